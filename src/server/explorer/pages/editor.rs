//! `/query`. `editor.js` runs it.

use super::parts::needs_script;
use super::{Page, PageKind};
use crate::server::error::Result;
use maud::{Markup, html};

/// Each format's parameter and name, and the forms of answer that it is offered for.
const DOWNLOADS: [(&str, &str, &str); 7] = [
    ("csv", "CSV", "table graph"),
    ("tsv", "TSV", "table"),
    ("json", "JSON", "table boolean"),
    ("xml", "XML", "table boolean"),
    ("ttl", "Turtle", "graph"),
    ("nt", "N-Triples", "graph"),
    ("jsonld", "JSON-LD", "graph"),
];

pub fn page(page: &Page<'_>) -> Result<Markup> {
    let mut groups = vec![("General".to_owned(), page.lookup.general_examples())];
    for release in page.lookup.store.releases() {
        groups.push((release.source.to_string(), page.lookup.examples(&release)?));
    }

    let given = page.parameters.one("query")?;
    let (_, general) = &groups[0];
    let first_example = general.first().map(|example| example.query.as_str());
    let query = given.or(first_example).unwrap_or_default();

    let inference = page.parameters.inference()?;

    let content = html! {
        div.heading {
            h1 { label for="query" { "SPARQL query" } }
            select #examples aria-label="Examples" {
                option value="" { "Examples…" }
                @for (name, examples) in groups.iter().filter(|(_, examples)| !examples.is_empty()) {
                    optgroup label=(name) { @for example in examples { option value=(example.query) { (example.title) } } }
                }
            }
        }
        (needs_script())

        div.editor {
            pre.code #highlighted aria-hidden="true" {}
            // A browser drops a line feed that comes first.
            textarea.code #query data-run[given.is_some()] wrap="off" spellcheck="false" autocapitalize="off" autocomplete="off" aria-describedby="keys" { "\n" (query) }
        }

        p.actions {
            button #run { "Run" }
            button.plain #cancel disabled { "Cancel" }
            button.plain #explain { "Show the plan" }
            button.plain #share { "Copy the address" }
            label { input type="checkbox" name="infer" value="rdfs" checked[inference.rdfs]; " Infer RDFS" }
            label { input type="checkbox" name="infer" value="same-as" checked[inference.same_as]; " Follow owl:sameAs" }
            span.quiet #keys { "Ctrl+Enter runs, and Ctrl+Space completes." }
        }
        p.notice.bad #error role="alert" hidden {}

        div.heading {
            p #status role="status" {}
            form.actions #downloads method="post" action={ (page.root) "sparql" } hidden {
                input type="hidden" name="query";
                input type="hidden" name="infer";
                input type="hidden" name="guard-formulas" value="true";
                input type="hidden" name="download" value="true";
                span.quiet { "Download all as" }
                @for (format, name, forms) in DOWNLOADS { button.plain name="format" value=(format) data-forms=(forms) { (name) } }
            }
        }
        div #hints role="note" {}
        div #results {}
    };

    Ok(page.frame(PageKind::Editor, "SPARQL query", content))
}
