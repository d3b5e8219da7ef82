//! `/datasets/<name>/matrix`. `matrix.js` draws it.

use super::parts::needs_script;
use super::{Page, PageKind};
use crate::server::error::Result;
use maud::{Markup, html};

pub fn page(page: &Page<'_>, name: &str) -> Result<Markup> {
    let dataset = page.lookup.dataset(name)?;

    let content = html! {
        h1 { "Matrix of " a href={ (page.root) "datasets/" (dataset.name) } { (dataset.title()) } }
        p.quiet #help {
            "Each dot is a triple, with its subject down the side, its object along the top, and the colour of its predicate. "
            "Click a dot to see its predicate alone; drag to move, and scroll to zoom. "
            "By keyboard, arrows go from dot to dot, Enter isolates, + and − zoom, and 0 resets."
        }
        (needs_script())

        p.actions {
            label {
                "Sample "
                select #size {
                    option value="2000" { "2,000" }
                    option value="10000" selected { "10,000" }
                    option value="50000" { "50,000" }
                }
            }
            button.plain #zoom-in { "Zoom in" }
            button.plain #zoom-out { "Zoom out" }
            button.plain #reset { "Reset" }
            span.quiet #status role="status" {}
        }

        div.matrix {
            div {
                canvas #plot data-dataset=(dataset.name) tabindex="0" role="application" aria-label="Triples by subject and object" aria-describedby="help" {}
                p #triple aria-live="polite" {}
            }
            ul #legend aria-label="Predicates" {}
        }
    };

    Ok(page.frame(
        PageKind::Matrix,
        &format!("Matrix of {}", dataset.title()),
        content,
    ))
}
