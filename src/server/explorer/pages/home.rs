//! `/`.

use super::parts::{count, counted, date, freshness, licence, scrolling, search_box};
use super::{Page, PageKind, charts};
use crate::lookup::datasets::{DatasetStatus, LinkCounts};
use crate::server::error::Result;
use indicatif::HumanBytes;
use maud::{Markup, html};

/// Offered where they find something.
const SEARCHES: [&str; 6] = [
    "TP53",
    "HGNC:11998",
    "marfan",
    "Homo sapiens",
    "DNA repair",
    "aspirin",
];

pub fn page(page: &Page<'_>) -> Result<Markup> {
    let lookup = page.lookup;
    let datasets = lookup.datasets()?;
    let links = lookup.links_between_datasets();
    let sources = &lookup.store.manifest.sources;
    let quads = sources.values().map(|published| published.quads).sum();

    let mut searches = Vec::new();
    for text in SEARCHES {
        if lookup.finds_something(text)? {
            searches.push(text);
        }
    }

    let content = html! {
        section.hero {
            h1 { "Biomedical databases as one graph" }
            p.quiet { (counted(quads, "statement", "statements")) " from " (counted(sources.len() as u64, "dataset", "datasets")) }
            (search_box(&page.root, ""))
            @if !searches.is_empty() {
                p.tries { "Try" @for text in searches { " " a href=(page.address("search", &[("q", text)])) { (text) } } }
            }
        }

        @if !datasets.is_empty() {
            h2 { "Datasets" }
            table.cards #datasets {
                thead { tr { @for name in ["Dataset", "Version", "Converted", "Size", "Licence", "Freshness"] { th { (name) } } } }
                tbody { @for dataset in &datasets { (row(page, dataset)) } }
            }

            h2 { "Links between datasets" }
            @if links.is_empty() {
                p.quiet { "No dataset here links to the records of another." }
            } @else {
                p.quiet { "An arrow leads from a dataset to one whose records it refers to. The more links, the thicker it is." }
                (charts::map(page, &links))
                details {
                    summary { "The links as a table" }
                    (scrolling("Links between datasets", html! { table {
                        thead { tr { th { "From" } th { "To" } th.number { "Links" } th.number { "That find their record" } } }
                        tbody { @for ((from, to), LinkCounts { all, resolved }) in &links {
                            tr { td { (page.dataset_link(from)) } td { (page.dataset_link(to)) } td.number { (count(*all)) } td.number { (count(*resolved)) } }
                        } }
                    } }))
                }
            }
        }
    };

    Ok(page.frame(PageKind::Home, "Datasets", content))
}

fn row(page: &Page<'_>, dataset: &DatasetStatus) -> Markup {
    html! {
        tr {
            th scope="row" { a href={ (page.root) "datasets/" (dataset.name) } { (dataset.title()) } " " span.id { (dataset.name) } }
            @if let Some((release, report)) = &dataset.published {
                td data-name="Version" { (report.upstream_version.as_deref().unwrap_or("–")) }
                td data-name="Converted" { (date(report.created)) }
                td data-name="Size" {
                    (count(report.quads)) " quads"
                    @if let Ok(dump) = release.folder.join(release.dump_name()).metadata() { " " span.id { (HumanBytes(dump.len())) } }
                }
                td data-name="Licence" { (licence(&report.about)) }
            } @else {
                td.quiet colspan="4" { "Not published" }
            }
            td data-name="Freshness" { (freshness(dataset)) }
        }
    }
}
