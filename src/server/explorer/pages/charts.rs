//! Drawings, as SVG that the style sheet colours.

use super::Page;
use super::parts::{count, counted, scrolling, shortened};
use crate::lookup::DisplayTerm;
use crate::lookup::datasets::{DatasetLinks, LinkCounts};
use crate::lookup::profile::{ClassLink, is_catch_all};
use crate::server::error::Result;
use maud::{Markup, html};
use std::collections::BTreeSet;
use std::f64::consts::TAU;

const OPEN_BARS: usize = 12;
const MOST_BARS: usize = 300;
const DRAWN_LINKS: usize = 30;
const LISTED_LINKS: usize = 500;

/// From 1 for a single link to 6 for the most, by orders of magnitude.
fn thickness(links: u64, most: u64) -> String {
    format!(
        "{:.1}",
        1.0 + 5.0 * (links.max(1) as f64).ln() / (most.max(2) as f64).ln()
    )
}

/// A catch-all class is known by its namespace.
fn term(page: &Page<'_>, iri: &str) -> Result<DisplayTerm> {
    let mut node = page.lookup.vocabulary_term(iri)?;
    if is_catch_all(iri) {
        node.text = page.lookup.curie(iri).replace("_vocabulary:Resource", ":…");
    }
    Ok(node)
}

pub fn bars(page: &Page<'_>, counts: &[(String, u64)]) -> Result<Markup> {
    let most = counts.first().map_or(1, |(_, most)| *most.max(&1)) as f64;
    let table = |counts: &[(String, u64)]| -> Result<Markup> {
        Ok(
            html! { table.bars { tbody { @for (iri, number) in counts { tr {
                th scope="row" { (page.link(&term(page, iri)?)) }
                td.bar { svg aria-hidden="true" width="100%" height="12" { rect rx="2" height="12" width=(format!("{:.1}%", (100.0 * *number as f64 / most).max(0.8))) {} } }
                td.number { (count(*number)) }
            } } } } },
        )
    };
    let listed = &counts[..counts.len().min(MOST_BARS)];
    let (first, rest) = listed.split_at(listed.len().min(OPEN_BARS));

    Ok(html! {
        @if counts.is_empty() { p.quiet { "None." } } @else { (table(first)?) }
        @if !rest.is_empty() { details { summary { "The next " (rest.len()) } (table(rest)?) } }
    })
}

/// The datasets on a circle, and an arrow for each pair that is linked.
pub fn map(page: &Page<'_>, links: &DatasetLinks<'_>) -> Markup {
    const ROOM_FOR_LABELS: f64 = 105.0;
    /// With more datasets than this, labels are turned to point away from the centre.
    const MOST_LEVEL_LABELS: usize = 20;
    /// The circle grows with the datasets, so that their labels stay apart.
    const RADIUS_PER_DATASET: f64 = 5.5;
    const LEAST_RADIUS: f64 = 130.0;
    /// A curve stops this far short of its end, to leave room for the arrowhead and the dot.
    const ARROW_GAP: f64 = 19.0;

    // The centre is the origin, and angles go clockwise from the top.
    let sources = &page.lookup.store.manifest.sources;
    let radius = (sources.len() as f64 * RADIUS_PER_DATASET).max(LEAST_RADIUS);
    let angle = |name| {
        let index = sources.keys().position(|source| source == name);
        TAU * index.unwrap_or_default() as f64 / sources.len() as f64
    };
    let point = |name, distance: f64| {
        (
            distance * f64::sin(angle(name)),
            -distance * f64::cos(angle(name)),
        )
    };
    let most = links
        .values()
        .map(|counts| counts.all)
        .max()
        .unwrap_or_default();

    let is_crowded = sources.len() > MOST_LEVEL_LABELS;
    let half_width = radius + ROOM_FOR_LABELS;
    let half_height = if is_crowded {
        half_width
    } else {
        radius + 40.0
    };

    html! {
        svg.map.crowded[is_crowded] #map role="group" aria-label="Map of the links between datasets"
            viewBox=(format!("{} {} {} {}", -half_width, -half_height, 2.0 * half_width, 2.0 * half_height)) {
            defs { marker #arrow viewBox="0 0 10 10" refX="2" refY="5" markerWidth="11" markerHeight="11" markerUnits="userSpaceOnUse" orient="auto" {
                path d="M0 0L10 5L0 10z" {}
            } }

            @for ((from, to), LinkCounts { all, resolved }) in links {
                @let (x1, y1) = point(*from, radius);
                @let (x2, y2) = point(*to, radius);
                // Bent to one side, so that the two directions of a pair lie apart.
                @let x = (x1 + x2) * 0.25 + (y2 - y1) * 0.1;
                @let y = (y1 + y2) * 0.25 - (x2 - x1) * 0.1;
                @let short = ARROW_GAP / f64::hypot(x2 - x, y2 - y).max(ARROW_GAP);
                path.edge marker-end="url(#arrow)" stroke-width=(thickness(*all, most))
                    d=(format!("M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {:.1} {:.1}", x2 + (x - x2) * short, y2 + (y - y2) * short)) {
                    title { (from) " → " (to) ": " (counted(*all, "link", "links")) ", " (count(*resolved)) " with a record" }
                }
            }

            @for (name, published) in sources {
                @let (x, y) = point(name, radius);
                @let (label_x, label_y) = point(name, radius + 17.0);
                @let degrees = angle(name).to_degrees();
                @let anchor = if !is_crowded && x.abs() < 1.0 { "middle" } else if degrees < 180.0 { "start" } else { "end" };
                @let turn = if !is_crowded { 0.0 } else if degrees < 180.0 { degrees - 90.0 } else { degrees + 90.0 };
                a href={ (page.root) "datasets/" (name) } {
                    title { (name) ": " (count(published.quads)) " quads" }
                    circle cx=(format!("{x:.1}")) cy=(format!("{y:.1}")) r=(format!("{:.1}", 3.0 + (published.quads.max(1) as f64).log10())) {}
                    text text-anchor=(anchor) transform=(format!("translate({label_x:.1} {label_y:.1}) rotate({turn:.1})")) { (shortened(name.as_str(), 15)) }
                }
            }
        }
    }
}

/// A row for each link, with its predicate in the middle, between the classes of subjects and those of objects.
///
/// The drawing is 900 wide: subjects' classes up to 200, predicates from 350 to 550, and objects' classes from 700.
pub fn schema(page: &Page<'_>, links: &[ClassLink]) -> Result<Markup> {
    const ROW_HEIGHT: usize = 26;
    if links.is_empty() {
        return Ok(html! { p.quiet { "No members of classes are linked to each other." } });
    }

    // Links with the same ends lie together, so that few lines cross.
    let mut drawn: Vec<_> = links.iter().take(DRAWN_LINKS).collect();
    let first_of = |end: fn(&ClassLink) -> &String, link: &ClassLink| {
        links.iter().position(|other| end(other) == end(link))
    };
    drawn.sort_by_key(|link| {
        (
            first_of(|link| &link.from, link),
            first_of(|link| &link.to, link),
        )
    });

    let height = drawn.len().max(2) * ROW_HEIGHT + 8;
    let most = links[0].triples;
    let middle_of = |row: usize, rows: usize| (2 * row + 1) * height / (2 * rows);

    let classes = |end: fn(&ClassLink) -> &String| {
        let mut seen = BTreeSet::new();
        drawn
            .iter()
            .map(|link| end(link))
            .filter(|class| seen.insert(*class))
            .collect::<Vec<_>>()
    };
    let starts = classes(|link| &link.from);
    let ends = classes(|link| &link.to);
    let y_of = |classes: &[&String], class| {
        let row = classes.iter().position(|other| *other == class);
        middle_of(row.unwrap_or_default(), classes.len())
    };

    let label = |iri: &str, x: usize, y: usize, is_class: bool| -> Result<Markup> {
        let node = term(page, iri)?;
        Ok(
            html! { a href=[node.link.as_ref().map(|link| link.href(&page.root))] {
                title { (node.id.unwrap_or_default()) }
                @if is_class { rect x=(x - 99) y=(y - 11) width="198" height="22" rx="6" {} }
                text x=(x) y=(y) text-anchor="middle" { (shortened(&node.text, 28)) }
            } },
        )
    };

    Ok(html! {
        p.quiet {
            "Read from left to right: a class, a predicate, and the class or namespace that it leads to."
            @if links.len() > DRAWN_LINKS { " These are the " (DRAWN_LINKS) " commonest of " (count(links.len())) "." }
        }

        (scrolling("Diagram of classes and predicates", html! { svg.schema viewBox={ "0 0 900 " (height) } {
            @for (at, link) in drawn.iter().enumerate() {
                @let start = y_of(&starts, &link.from);
                @let y = middle_of(at, drawn.len());
                @let end = y_of(&ends, &link.to);
                g {
                    path.edge stroke-width=(thickness(link.triples, most))
                        d=(format!("M200 {start}C280 {start} 270 {y} 350 {y}M550 {y}C630 {y} 620 {end} 700 {end}")) {
                        title { (counted(link.triples, "triple", "triples")) }
                    }
                    (label(&link.predicate, 450, y, false)?)
                }
            }
            @for (classes, x) in [(&starts, 101), (&ends, 799)] { @for class in classes { (label(class, x, y_of(classes, class), true)?) } }
        } }))

        details {
            summary { "The links as a table" }
            (scrolling("Links between classes", html! { table {
                thead { tr { th { "From" } th { "By" } th { "To" } th.number { "Triples" } } }
                tbody { @for link in links.iter().take(LISTED_LINKS) { tr {
                    @for iri in [&link.from, &link.predicate, &link.to] { td { (page.link(&term(page, iri)?)) } }
                    td.number { (count(link.triples)) }
                } } }
            } }))
        }
    })
}
