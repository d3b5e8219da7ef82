//! `/search`.

use super::parts::{count, counted, pager, search_box};
use super::{Page, PageKind};
use crate::lookup::Lookup;
use crate::lookup::biology::hits::{SearchAnswer, SearchHit};
use crate::lookup::search::{Hit, SearchRequest, SearchResults, USUAL_EFFORT};
use crate::server::error::Result;
use crate::server::parameters::Parameters;
use crate::store::TermId;
use maud::{Markup, html};

const PAGE_SIZE: usize = 25;
const SHOWN_CLASSES: usize = 12;
const SHOWN_BADGES: usize = 3;
const SNIPPET_CHARACTERS: usize = 200;

/// All hits, and those of the page that is asked for.
pub fn search(
    lookup: &Lookup<'_>,
    parameters: &Parameters,
) -> Result<(SearchResults, SearchAnswer)> {
    let text = parameters.text("q")?.trim();
    let dataset = parameters.text("dataset")?;
    let class = parameters.text("class")?;
    let number = parameters.number("page")?.unwrap_or(1);

    // A class that the store lacks gets a number that nothing has, and so finds nothing.
    let class_term = match class {
        "" => None,
        iri => Some(lookup.find(iri)?.unwrap_or(TermId::MAX)),
    };
    let found = lookup.search(&SearchRequest {
        text,
        dataset: Some(dataset).filter(|name| !name.is_empty()),
        class: class_term,
        effort: USUAL_EFFORT,
    })?;

    let answer = lookup
        .biology()?
        .search_answer(text, &found, skipped(number), PAGE_SIZE)?;
    Ok((found, answer))
}

/// How many hits come before a page, which is counted from 1.
fn skipped(number: u64) -> usize {
    let pages = usize::try_from(number.saturating_sub(1)).unwrap_or(usize::MAX);
    pages.saturating_mul(PAGE_SIZE)
}

pub fn page(page: &Page<'_>) -> Result<Markup> {
    let lookup = page.lookup;
    let parameters = &page.parameters;

    let text = parameters.text("q")?.trim();
    let dataset = parameters.text("dataset")?;
    let class = parameters.text("class")?;
    let number = parameters.number("page")?.unwrap_or(1).max(1);

    let (found, answer) = search(lookup, parameters)?;

    let address = |dataset: &str, class: &str, number: &str| {
        page.address(
            "search",
            &[
                ("q", text),
                ("dataset", dataset),
                ("class", class),
                ("page", number),
            ],
        )
    };
    let shown = found.hits.iter().skip(skipped(number)).zip(&answer.results);

    let content = html! {
        h1.hidden { "Search" }
        (search_box(&page.root, text))

        @if !text.is_empty() {
            div #summary {
                @if found.is_complete { (counted(found.hits.len() as u64, "result", "results")) }
                @else { "At least " (counted(found.hits.len() as u64, "result", "results")) }
                @if !dataset.is_empty() { " " a.chip href=(address("", class, "")) title="Remove this filter" { "in " (dataset) " ✕" } }
                @if !class.is_empty() {
                    " " a.chip href=(address(dataset, "", "")) title="Remove this filter" { (lookup.vocabulary_term(class)?.text) " ✕" }
                }
                @if !found.is_complete {
                    div.quiet { "Not every match was looked at, and the counts are of those that were. Add a word or choose a dataset to narrow it." }
                } @else if found.hits.is_empty() && answer.suggestions.is_empty() {
                    div.quiet { "Check the spelling, use fewer words, or write an identifier as prefix:number." }
                }
                @if !answer.suggestions.is_empty() {
                    p.tries #suggestions {
                        "Did you mean"
                        @for spelling in &answer.suggestions { " " a href=(page.address("search", &[("q", spelling)])) { (spelling) } }
                    }
                }
            }
        }

        @if !found.hits.is_empty() {
            div.faceted {
                div {
                    ol.hits { @for (hit, explained) in shown { (result(page, hit, explained, text)?) } }
                    (pager(number, found.hits.len().div_ceil(PAGE_SIZE) as u64, |number| address(dataset, class, &number.to_string())))
                }

                aside aria-label="Filters" {
                    section {
                        h2 { "Dataset" }
                        ul.facet #by-dataset { @for (name, hits) in found.by_dataset() {
                            li { a href=(address(name.as_str(), class, "")) { (name) } span { (count(hits)) } }
                        } }
                    }
                    section {
                        h2 { "Class" }
                        ul.facet #by-class { @for (id, hits) in found.by_class().into_iter().take(SHOWN_CLASSES) {
                            @let iri = lookup.text(id)?;
                            @let node = lookup.vocabulary_term(&iri)?;
                            li { a href=(address(dataset, &iri, "")) title=[node.id] { (node.text) } span { (count(hits)) } }
                        } }
                    }
                }
            }
        }
    };

    Ok(page.frame(
        PageKind::Search,
        if text.is_empty() { "Search" } else { text },
        content,
    ))
}

fn result(page: &Page<'_>, hit: &Hit, explained: &SearchHit, text: &str) -> Result<Markup> {
    let lookup = page.lookup;
    let [before, matched, after] = snippet(&explained.matched_text, text);

    Ok(html! {
        li {
            a.title href=(lookup.page_of(&explained.iri).href(&page.root)) { (explained.name) }
            @if explained.id != explained.name { " " span.id { (explained.id) } }
            div.quiet {
                @if let Some(species) = &explained.species { i.species { (species) } " " }
                @for &class in hit.classes.iter().take(SHOWN_BADGES) {
                    span.badge { (lookup.vocabulary_term(&lookup.text(class)?)?.text) } " "
                }
                "in " (explained.sources.join(", "))
            }
            div.reason { span.quiet { (explained.matched_by) ": " } (before) mark { (matched) } (after) }
        }
    })
}

/// The text before the first word that was searched for, that word, and the text after it.
fn snippet(text: &str, searched: &str) -> [String; 3] {
    let word = searched
        .split_whitespace()
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();

    let lower = text.to_ascii_lowercase();
    let (start, end) = lower
        .find(&word)
        .map_or((0, 0), |start| (start, start + word.len()));

    let from = text.floor_char_boundary(start.saturating_sub(SNIPPET_CHARACTERS / 3));
    let before = format!("{}{}", if from > 0 { "…" } else { "" }, &text[from..start]);
    [
        before,
        text[start..end].to_owned(),
        super::parts::shortened(&text[end..], SNIPPET_CHARACTERS),
    ]
}
