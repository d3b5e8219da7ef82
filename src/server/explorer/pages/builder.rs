//! `/builder`. `builder.js` makes the rows.

use super::parts::needs_script;
use super::{Page, PageKind};
use crate::server::error::Result;
use maud::{Markup, html};

pub fn page(page: &Page<'_>) -> Result<Markup> {
    let content = html! {
        h1 { "Pattern builder" }
        p.quiet {
            "Each row is a statement to look for. Type a name and choose from the list, or write a " code { "?variable" }
            " for what you want to find. Rows that share a variable are joined by it."
        }
        (needs_script())

        ol #rows {}
        template #row {
            li {
                @for (position, hint) in [("Subject", "?thing"), ("Predicate", "a property"), ("Object", "a value, or ?variable")] {
                    label { span { (position) } input name=(position.to_lowercase()) placeholder=(hint) autocomplete="off" autocapitalize="off" spellcheck="false"; }
                }
                output.quiet {}
                button.plain.remove { "Remove" }
                label.descendants { input type="checkbox" name="descendants"; " or any descendant" }
            }
        }

        p.actions {
            button.plain #add { "Add a row" }
            label { "Keep results where " select #filtered { option value="" { "any variable" } } }
            label { "contains " input #contains autocomplete="off"; }
        }

        p.notice.bad #error role="alert" hidden {}
        h2 #total role="status" {}
        div #hints role="note" {}
        div #results {}
        section #made hidden {
            h2 { "The same in SPARQL" }
            pre.code #sparql tabindex="0" {}
            p { a.button #open href={ (page.root) "query" } { "Open in the editor" } }
        }
    };

    Ok(page.frame(PageKind::Builder, "Pattern builder", content))
}
