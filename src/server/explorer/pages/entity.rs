//! `/<namespace>:<id>` and `/entity?iri=`, for a browser.

use super::parts::{count, pager};
use super::{Page, PageKind, thing, with_parameters};
use crate::lookup::DisplayTerm;
use crate::lookup::entity::{Direction, Property, Section};
use crate::server::error::{Refusal, Result};
use crate::store::TermId;
use maud::{Markup, html};

const SHOWN_CLASSES: usize = 6;

const FORMATS: [(&str, &str); 5] = [
    ("ttl", "Turtle"),
    ("nt", "N-Triples"),
    ("nq", "N-Quads"),
    ("jsonld", "JSON-LD"),
    ("rdf", "RDF/XML"),
];

fn parameter(direction: Direction) -> &'static str {
    if direction == Direction::Incoming {
        "in"
    } else {
        "out"
    }
}

pub fn page(page: &Page<'_>, entity: TermId) -> Result<Markup> {
    let lookup = page.lookup;
    let iri = lookup.text(entity)?;
    let node = lookup.display(entity)?;
    let address = lookup.page_of(&iri).href(&page.root);

    // `?out=` or `?in=` asks for all values of one predicate.
    let outgoing = page.parameters.one(parameter(Direction::Outgoing))?;
    let incoming = page.parameters.one(parameter(Direction::Incoming))?;
    let chosen = match (outgoing, incoming) {
        (Some(predicate), _) => Some((Direction::Outgoing, predicate)),
        (None, Some(predicate)) => Some((Direction::Incoming, predicate)),
        (None, None) => None,
    };

    let biology = lookup.biology()?;
    let thing = biology.thing(entity)?;
    let title = match &thing {
        Some(thing) => biology.title_of(thing)?,
        None => node.text.clone(),
    };

    let content = html! {
        h1 { (title) }
        p.subtitle {
            code title=(iri) { (node.id.as_deref().unwrap_or_default()) }
            @if let Some(thing) = &thing { " " span.badge.good { (thing.category.words()) } }
            @for class in lookup.classes_of(entity)?.into_iter().take(SHOWN_CLASSES) {
                " " span.badge { (lookup.vocabulary_term(&lookup.text(class)?)?.text) }
            }
        }

        p.actions {
            @if let Some((name, link)) = lookup.provider(&iri) { a.button.outside #provider href=(link.href("")) { "View at " (name) } }
            @if lookup.is_described(entity)? {
                span #formats { "RDF:" @for (format, name) in FORMATS { " " a href=(with_parameters(&address, &[("format", format)])) { (name) } } }
            }
        }

        @match (chosen, page.parameters.one("table")?) {
            (Some((direction, predicate)), _) => (all_values(page, entity, &address, direction, predicate)?),
            (None, Some(id)) => (thing::one_table(page, &biology, entity, id, &address)?),
            (None, None) => {
                @if let Some(thing) = &thing { (thing::overview(page, &biology, thing, &address)?) }
                (overview(page, entity, &address)?)
            },
        }
    };

    Ok(page.frame(PageKind::Other, &title, content))
}

fn overview(page: &Page<'_>, entity: TermId, address: &str) -> Result<Markup> {
    let sections = page.lookup.sections(entity)?;
    let incoming = page.lookup.incoming(entity)?;

    let table =
        |properties: &[Property], direction| properties_table(page, properties, address, direction);
    let name = |source: &Option<_>| html! { @if let Some(name) = source { (page.dataset_link(name)) } @else { "other graphs" } };

    Ok(html! {
        @for (source, Section { properties, .. }) in sections.iter().filter(|(_, section)| !section.properties.is_empty()) {
            section.statements { h2 { "From " (name(source)) } (table(properties, Direction::Outgoing)) }
        }
        @if sections.iter().all(|(_, section)| section.properties.is_empty()) {
            p.notice { "The datasets here refer to this, and none of them describes it." }
        }

        @if !incoming.is_empty() {
            section #incoming { h2 { "What links here" } (table(&incoming, Direction::Incoming)) }
        }

        @if sections.iter().any(|(_, section)| !section.routine.is_empty()) {
            details #routine {
                summary { "Identifiers and other routine statements" }
                @for (source, Section { routine, .. }) in sections.iter().filter(|(_, section)| !section.routine.is_empty()) {
                    h3 { "From " (name(source)) } (table(routine, Direction::Outgoing))
                }
            }
        }
    })
}

/// Whose vocabulary an incoming link is in. Many sources have a predicate of the same name.
fn source_of(predicate: &DisplayTerm, direction: Direction) -> Option<&str> {
    if direction == Direction::Outgoing {
        return None;
    }
    let (source, _) = predicate.id.as_deref()?.split_once("_vocabulary:")?;
    Some(source)
}

fn properties_table(
    page: &Page<'_>,
    properties: &[Property],
    address: &str,
    direction: Direction,
) -> Markup {
    html! {
        dl.properties {
            @for Property { iri, predicate, values, total } in properties {
                div {
                    dt {
                        (page.link(predicate))
                        @if let Some(source) = source_of(predicate, direction) {
                            " " span.badge { (source) }
                        }
                    }

                    dd { ul {
                        @for value in values { li { (page.value(value)) } }
                        @if let Some(total) = total {
                            li { a.more href=(with_parameters(address, &[(parameter(direction), iri)])) { "All " (count(*total)) } }
                        }
                    } }
                }
            }
        }
    }
}

fn all_values(
    page: &Page<'_>,
    entity: TermId,
    address: &str,
    direction: Direction,
    iri: &str,
) -> Result<Markup> {
    let predicate = page
        .lookup
        .find(iri)?
        .ok_or_else(|| Refusal::not_found(format!("there is no predicate {iri}")))?;
    let number = page.parameters.number("page")?.unwrap_or(1).max(1);
    let (property, pages) = page.lookup.values(entity, predicate, direction, number)?;

    let pager = pager(number, pages, |number| {
        with_parameters(
            address,
            &[(parameter(direction), iri), ("page", &number.to_string())],
        )
    });

    Ok(html! {
        p { a href=(address) { "← All properties" } }
        h2 {
            (if direction == Direction::Incoming { "What links here by " } else { "Values of " }) (page.link(&property.predicate))
            " " span.quiet { "(" (count(property.total.unwrap_or(property.values.len() as u64))) ")" }
        }
        (pager)
        ul.values { @for value in &property.values { li { (page.value(value)) } } }
        (pager)
    })
}
