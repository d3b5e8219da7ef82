//! `/map`, for a browser.

use super::parts::{count, scrolling};
use super::{Page, PageKind};
use crate::lookup::LookupError;
use crate::lookup::biology::mapping::{MapResults, MapRow, MapStatus};
use crate::server::error::Result;
use crate::server::explorer::answers::map_question;
use maud::{Markup, html};

/// The download has the rest.
const SHOWN_ROWS: usize = 1000;
const USUAL_TARGETS: &str = "ncbigene, ensembl, uniprot";

pub fn page(page: &Page<'_>) -> Result<Markup> {
    let parameters = &page.parameters;
    let (inputs, request) = map_question(parameters)?;

    let targets = if parameters.has("to") || !inputs.is_empty() {
        request.to.join(", ")
    } else {
        USUAL_TARGETS.to_owned()
    };

    let answer = if inputs.is_empty() {
        html! {}
    } else {
        match page.lookup.biology()?.map(&inputs, &request) {
            Ok(mapped) => results(page, &mapped)?,
            // The form stays, with what was pasted into it.
            Err(error @ (LookupError::BadQuestion(_) | LookupError::NotFound(_))) => {
                html! { p.notice.bad role="alert" { (error) } }
            }
            Err(error) => return Err(error.into()),
        }
    };

    let content = html! {
        h1 { "Map identifiers" }
        form #map-form method="post" action={ (page.root) "map" } {
            label for="terms" { "Symbols, names or identifiers, one to a line" }
            // A browser drops a line feed that comes first.
            textarea #terms name="terms" rows="8" required spellcheck="false" autocapitalize="off" placeholder="TP53\nENSG00000146648.21\nP38398" { "\n" (inputs.join("\n")) }

            p.actions {
                label { "To " input name="to" value=(targets) size="28" autocapitalize="off"; }
                label { "Taxon " input name="taxon" value=(parameters.text("taxon")?) placeholder="human first" size="10"; }
                label { "Bare numbers are " input name="from" value=(parameters.text("from")?) placeholder="any namespace" size="13" autocapitalize="off"; }
            }
            p.actions {
                input type="hidden" name="guard-formulas" value="true";
                button { "Map" }
                button.plain name="format" value="csv" { "Download as CSV" }
            }
        }
        (answer)
    };
    Ok(page.frame(PageKind::Map, "Map identifiers", content))
}

fn results(page: &Page<'_>, mapped: &MapResults) -> Result<Markup> {
    let table = html! {
        table.cards #mapped {
            thead { tr {
                @for name in ["Input", "Status", "Matched by", "Identifier and name"] { th { (name) } }
                @for namespace in &mapped.namespaces { th { (namespace) } }
            } }
            tbody { @for mapped_row in mapped.rows.iter().take(SHOWN_ROWS) { (row(page, mapped_row, &mapped.namespaces)?) } }
        }
    };

    Ok(html! {
        h2 #tally { (mapped.tally()) }
        @for note in &mapped.notes { p.notice.warn { (note) } }
        @if mapped.rows.len() > SHOWN_ROWS {
            p.quiet { "These are the first " (count(SHOWN_ROWS)) " rows. The download has all." }
        }
        (scrolling("Results", table))
    })
}

fn row(page: &Page<'_>, row: &MapRow, namespaces: &[String]) -> Result<Markup> {
    let tone = match row.status {
        MapStatus::Match => "good",
        MapStatus::None => "bad",
        _ => "warn",
    };

    Ok(html! {
        tr {
            td { (row.input) }
            td data-name="Status" { span class={ "badge " (tone) } { (row.status.as_str()) } }
            td data-name="Matched by" { (row.matched_by) }
            td data-name="Identifier" { @for (id, name) in row.ids.iter().zip(&row.names) { div { (page.identifier_link(id)?) " " (name) } } }
            @for (namespace, ids) in namespaces.iter().zip(&row.targets) { td data-name=(namespace) { @for id in ids { div { (page.identifier_link(id)?) } } } }
        }
    })
}

impl Page<'_> {
    /// A CURIE, as a link to its page.
    pub(super) fn identifier_link(&self, id: &str) -> Result<Markup> {
        let Some(term) = self.lookup.identify(id)? else {
            return Ok(html! { (id) });
        };

        let address = self
            .lookup
            .page_of(&self.lookup.text(term)?)
            .href(&self.root);
        Ok(html! { a href=(address) { (id) } })
    }
}
