//! `/datasets/<name>`.

use super::parts::{count, counted, date, freshness, licence, outside, scrolling};
use super::{Page, PageKind, charts, history};
use crate::lookup::datasets::{DatasetStatus, rejects};
use crate::lookup::profile::{Profile, is_catch_all};
use crate::release::{Release, ReleaseFile, Report};
use crate::server::error::Result;
use indicatif::HumanBytes;
use maud::{Markup, html};

const SHOWN_REJECTS: usize = 20;
const SHOWN_WARNINGS: usize = 50;
const SHOWN_INPUTS: usize = 50;

pub fn page(page: &Page<'_>, name: &str) -> Result<Markup> {
    let dataset = page.lookup.dataset(name)?;
    let content = html! {
        h1 { (dataset.title()) " " span.id { (dataset.name) } }
        @match &dataset.published {
            Some((release, report)) => (published(page, &dataset, release, report)?),
            None => { p.notice { "This source has no published release." } (freshness(&dataset)) }
        }
    };
    Ok(page.frame(PageKind::Other, dataset.title(), content))
}

fn published(
    page: &Page<'_>,
    dataset: &DatasetStatus,
    release: &Release,
    report: &Report,
) -> Result<Markup> {
    let profile = Profile::of(release)?;
    let examples = page.lookup.examples(release)?;
    let example_links = html! {
    ul { @for example in &examples { li { (page.example_link(example)) } } }
    };

    // Each section's anchor, title and content.
    let sections = [
        ("provenance", "Provenance", provenance(dataset, report)),
        ("contents", "Contents", contents(page, &profile)?),
        (
            "schema",
            "What links to what",
            charts::schema(page, &profile.links())?,
        ),
        ("examples", "Example queries", example_links),
        ("downloads", "Downloads", downloads(page, release)),
        ("history", "Releases", history::table(page, release)?),
        ("rejects", "Rejects and warnings", faults(release, report)),
    ];

    Ok(html! {
        p { (report.about.description) }
        nav.actions aria-label="On this page" {
            a.button href={ (page.root) "datasets/" (dataset.name) "/matrix" } { "Matrix view" }
            @for (id, title, _) in &sections { a href={ "#" (id) } { (title) } }
        }
        @for (id, title, content) in sections { section id=(id) { h2 { (title) } (content) } }
    })
}

/// The classes and predicates, with those that every source has folded away.
fn contents(page: &Page<'_>, profile: &Profile) -> Result<Markup> {
    let (catch_all, own): (Vec<_>, Vec<_>) = profile
        .classes()
        .into_iter()
        .partition(|(class, _)| is_catch_all(class));
    let (routine, predicates): (Vec<_>, Vec<_>) = profile
        .predicates()
        .into_iter()
        .partition(|(iri, _)| page.lookup.is_routine(iri));

    Ok(html! {
        div.columns {
            section #classes { h3 { "Classes, by members" } (charts::bars(page, &own)?) }
            section #predicates { h3 { "Predicates, by triples" } (charts::bars(page, &predicates)?) }
        }
        @if !routine.is_empty() {
            details { summary { "Types, labels and identifiers, by triples" } (charts::bars(page, &routine)?) }
        }
        @if !catch_all.is_empty() {
            details { summary { "Identifiers that it mentions, by namespace" } (charts::bars(page, &catch_all)?) }
        }
    })
}

fn provenance(dataset: &DatasetStatus, report: &Report) -> Markup {
    let about = &report.about;
    let provider = about.homepage.as_ref().or(about.publisher.as_ref());
    let as_text = |text: &String| html! { (text) };
    let terms = html! {
        (licence(about))
        @if let Some(note) = &about.license_note { div.quiet { (note) } }
    };
    let release = html! {
        (report.release) ", made on " (date(report.created)) " by bioquad " (report.program_version)
    };
    let size = html! {
        (count(report.quads)) " quads from " (counted(report.tally.records, "record", "records"))
    };
    let graph = html! { code { (report.base.data_graph(&report.source).as_str()) } };

    let properties = [
        ("Provider", provider.map(|url| outside(url, url))),
        ("Licence", Some(terms)),
        (
            "Upstream version",
            report.upstream_version.as_ref().map(as_text),
        ),
        ("Upstream changes", about.frequency.as_ref().map(as_text)),
        ("Release", Some(release)),
        ("Size", Some(size)),
        ("Freshness", Some(freshness(dataset))),
        ("Data graph", Some(graph)),
    ];

    html! {
        dl.properties { @for (name, value) in properties { @if let Some(value) = value { div { dt { (name) } dd { (value) } } } } }
        details {
            summary { "Made from " (counted(report.inputs.len() as u64, "file", "files")) }
            (scrolling("Input files", html! { table {
                thead { tr { th { "File" } th.number { "Size" } th { "Retrieved" } th { "SHA-256" } } }
                tbody { @for input in report.inputs.iter().take(SHOWN_INPUTS) { tr {
                    td { @if let Some(url) = input.address.as_ref().filter(|_| input.downloaded) { (outside(url, &input.name)) } @else { (input.name) } }
                    td.number { (HumanBytes(input.size)) } td { (date(input.retrieved)) } td { code.sum { (input.sha256) } }
                } } }
            } }))
            @if report.inputs.len() > SHOWN_INPUTS { p.quiet { "The provenance graph lists them all." } }
        }
    }
}

fn downloads(page: &Page<'_>, release: &Release) -> Markup {
    let workspace = page.lookup.workspace;
    if !workspace
        .settings
        .server
        .offers(release, &workspace.catalogue)
    {
        return html! { p.notice { "This source’s terms do not allow its files to be passed on." } };
    }

    scrolling(
        "Downloads",
        html! { table {
            thead { tr { th { "File" } th.number { "Size" } th { "SHA-256" } } }
            tbody { @for ReleaseFile { file, bytes, sha256 } in release.downloads() { tr {
                td { a href={ (page.root) "dumps/" (release.source) "/" (release.name) "/" (file) } { (file) } }
                td.number { (HumanBytes(bytes)) }
                td { code.sum { (sha256.unwrap_or_default()) } }
            } } }
        } },
    )
}

fn faults(release: &Release, report: &Report) -> Markup {
    let tally = &report.tally;
    let rejects = rejects(release, SHOWN_REJECTS);

    html! {
        p {
            "Of " (counted(tally.records, "record", "records")) ": " (count(tally.converted)) " converted, " (count(tally.rejected)) " rejected"
            @for (reason, skipped) in &tally.skipped { ", " (count(*skipped)) " left out (" (reason) ")" } "."
        }

        @if !rejects.is_empty() {
            (scrolling("Rejected records", html! { table {
                thead { tr { th { "File" } th { "Line" } th { "Why it was rejected" } } }
                tbody { @for cells in &rejects { tr { @for cell in cells { td { (cell) } } } } }
            } }))
            @if tally.rejected > rejects.len() as u64 { p.quiet { "rejects.tsv lists them all." } }
        }

        @for notice in report.notices.iter().take(SHOWN_WARNINGS) { p.notice { (notice) } }
        @if !tally.warnings.is_empty() {
            (scrolling("Warnings", html! { table {
                thead { tr { th { "Warning" } th.number { "Times" } th { "First seen" } } }
                tbody { @for (kind, warning) in tally.warnings.iter().take(SHOWN_WARNINGS) { tr {
                    td { (kind) } td.number { (count(warning.count)) }
                    td { (warning.example) " " span.id { (warning.location().unwrap_or_default()) } }
                } } }
            } }))
            @if tally.warnings.len() > SHOWN_WARNINGS { p.quiet { "report.json lists them all." } }
        }
    }
}
