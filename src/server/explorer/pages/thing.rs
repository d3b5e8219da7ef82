//! The joined view of a gene, a disease, a drug or a term, and the page of one of its tables.

use super::parts::{count, counted, pager, scrolling, shortened};
use super::{Page, with_parameters};
use crate::lookup::biology::description::{Description, Effort, Fact, Table, Value, Window};
use crate::lookup::biology::{Biology, Thing};
use crate::server::error::Result;
use crate::server::parameters::Parameters;
use crate::store::TermId;
use maud::{Markup, html};
use url::form_urlencoded::byte_serialize;

const FIRST_ROWS: usize = 10;
const PAGE_SIZE: usize = 100;
/// A fact shows so many values, and folds the rest away. Beyond `MOST_VALUES`, they are among the statements.
const OPEN_VALUES: usize = 12;
const MOST_VALUES: usize = 200;
const VALUES_IN_A_CELL: usize = 3;
const LONGEST_CELL: usize = 160;

pub fn overview<'a>(
    page: &Page<'_>,
    biology: &'a Biology<'a>,
    thing: &Thing,
    address: &str,
) -> Result<Markup> {
    let Description {
        species,
        is_withdrawn,
        facts,
        tables,
        ..
    } = biology.describe_thing(thing, Effort::FIRST_VIEW, FIRST_ROWS, MOST_VALUES)?;

    Ok(html! {
        @if is_withdrawn { p.notice.warn { "This record was withdrawn, or is obsolete." } }
        nav.actions #contents aria-label="On this page" {
            @for table in tables.iter().filter(|table| !table.is_set_apart) { a.chip href={ "#" (table.id) } { (table.title) } }
            a.chip href="#statements" { "Raw statements" }
        }

        dl.properties #facts {
            @if let Some(species) = species { div { dt { "species" } dd { i { (species) } } } }
            @for fact in &facts { div { dt { (fact.name) } dd { (fact_values(page, fact)) } } }
        }

        @for table in &tables {
            section.associations.apart[table.is_set_apart] id=(table.id) {
                (heading(page, table, address))
                (rows(page, table, address, Window::first(FIRST_ROWS)))
                @if table.is_cut || table.total > table.rows.len() {
                    p { a.more href=(with_parameters(address, &[("table", &table.id)])) { "All rows" } }
                }
            }
        }

        h2.divide #statements { "Raw statements" }
    })
}

/// The rows that `sort` and `order` ask for, all of them.
pub fn window(parameters: &Parameters) -> Result<Window<'_>> {
    Ok(Window {
        sort: parameters.one("sort")?,
        is_descending: parameters.text("order")? == "desc",
        ..Window::first(usize::MAX)
    })
}

pub fn one_table<'a>(
    page: &Page<'_>,
    biology: &'a Biology<'a>,
    entity: TermId,
    id: &str,
    address: &str,
) -> Result<Markup> {
    let parameters = &page.parameters;
    let number = parameters.number("page")?.unwrap_or(1).max(1);
    let skipped = usize::try_from(number - 1)
        .unwrap_or(usize::MAX)
        .saturating_mul(PAGE_SIZE);

    let window = Window {
        skipped,
        most: PAGE_SIZE,
        ..window(parameters)?
    };
    let table = biology.table(entity, id, window)?;

    let sorted = sorted_address(
        address,
        id,
        window.sort.unwrap_or_default(),
        window.is_descending,
    );
    let pages = table.total.div_ceil(PAGE_SIZE) as u64;
    let pager = pager(number, pages, |number| {
        with_parameters(&sorted, &[("page", &number.to_string())])
    });

    Ok(html! {
        p { a href=(address) { "← Overview" } }
        section.associations.apart[table.is_set_apart] id=(table.id) {
            (heading(page, &table, address))
            (pager)
            (rows(page, &table, address, window))
            (pager)
        }
    })
}

fn sorted_address(address: &str, id: &str, column: &str, is_descending: bool) -> String {
    let order = if is_descending { "desc" } else { "" };
    with_parameters(
        address,
        &[("table", id), ("sort", column), ("order", order)],
    )
}

fn heading(page: &Page<'_>, table: &Table, address: &str) -> Markup {
    // After `#`, a long query is not sent to the server.
    let query: String = byte_serialize(table.sparql.as_bytes()).collect();

    html! {
        div.heading {
            h2 { (table.title) }
            p.actions {
                span.quiet.total {
                    @if table.is_cut { "At least " }
                    (counted(table.total as u64, "row", "rows"))
                    @if table.distinct < table.total { ", " (count(table.distinct)) " distinct" }
                }
                a href=(with_parameters(address, &[("table", &table.id), ("format", "csv")])) { "CSV" }
                @if !table.is_cut { a href={ (page.root) "query#query=" (query) } { "SPARQL" } }
            }
        }
    }
}

fn rows(page: &Page<'_>, table: &Table, address: &str, window: Window<'_>) -> Markup {
    let direction = if window.is_descending {
        "descending"
    } else {
        "ascending"
    };
    let has_values = |column: usize| table.rows.iter().any(|row| !row[column].is_empty());
    let shown: Vec<usize> = (0..table.columns.len())
        .filter(|&column| has_values(column))
        .collect();

    let content = html! {
        table.cards {
            thead { tr { @for title in shown.iter().map(|&column| &table.columns[column]) {
                @let is_sorted = window.sort == Some(title);
                th aria-sort=[is_sorted.then_some(direction)] {
                    a href=(sorted_address(address, &table.id, title, is_sorted && !window.is_descending)) { (title) }
                }
            } } }
            tbody { @for row in &table.rows { tr { @for &column in &shown {
                @if column == 0 {
                    td { @for value in &row[0] { (named(page, value)) } }
                } @else {
                    td data-name=(table.columns[column]) { (cell(page, &row[column])) }
                }
            } } } }
        }
    };
    html! { @if !table.rows.is_empty() { (scrolling(&table.title, content)) } }
}

fn cell(page: &Page<'_>, values: &[Value]) -> Markup {
    html! {
        @for (index, value) in values.iter().take(VALUES_IN_A_CELL).enumerate() {
            @if index > 0 { ", " }
            (linked(page, value, &shortened(&value.text, LONGEST_CELL)))
        }
        @if values.len() > VALUES_IN_A_CELL { " and " (values.len() - VALUES_IN_A_CELL) " more" }
    }
}

fn fact_values(page: &Page<'_>, fact: &Fact) -> Markup {
    let (open, folded) = fact.values.split_at(fact.values.len().min(OPEN_VALUES));
    let list = |values: &[Value]| html! { ul.inline { @for value in values { li { (named(page, value)) } } } };

    html! {
        (list(open))
        @if !folded.is_empty() {
            details.long {
                summary { (count(fact.total - open.len())) " more" }
                (list(folded))
                @if fact.total > fact.values.len() { a href="#statements" { "The rest are among the statements" } }
            }
        }
    }
}

/// With its identifier beside it.
fn named(page: &Page<'_>, value: &Value) -> Markup {
    html! {
        (linked(page, value, &value.text))
        @if let Some(id) = value.id.as_ref().filter(|id| **id != value.text) { " " span.id { (id) } }
    }
}

fn linked(page: &Page<'_>, value: &Value, text: &str) -> Markup {
    html! {
        @match &value.link {
            Some(link) => a.outside[!link.is_own()] href=(link.href(&page.root)) { (text) },
            None => (text),
        }
    }
}
