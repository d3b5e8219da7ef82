//! A dataset's releases, and what changed with each.

use super::Page;
use super::parts::{count, date, scrolling};
use crate::lookup::profile::{Profile, changes};
use crate::release::{Release, Report};
use crate::server::error::Result;
use maud::{Markup, html};

const SHOWN_CHANGES: usize = 30;
const SHOWN_FILES: usize = 10;

fn difference(before: u64, after: u64) -> String {
    format!(
        "{}{}",
        if after < before { '−' } else { '+' },
        count(before.abs_diff(after))
    )
}

pub fn table(page: &Page<'_>, served: &Release) -> Result<Markup> {
    let releases = page.lookup.history(&served.source)?;

    Ok(html! {
        ol.releases { @for (at, current @ (release, report)) in releases.iter().enumerate() { li {
            strong { (release.name) }
            @if release.name == served.name { " " span.badge.good { "served" } }
            div.quiet {
                (date(report.created))
                @if let Some(version) = &report.upstream_version { " · version " (version) }
                " · " (count(report.quads)) " quads · " (count(report.tally.rejected)) " rejected"
                @if page.lookup.workspace.settings.server.offers(release, &page.lookup.workspace.catalogue) {
                    @for (file, title) in [(release.dump_name(), "dump"), (release.patch_name(), "patch")] {
                        @if report.files().contains(&file) {
                            " · " a href={ (page.root) "dumps/" (release.source) "/" (release.name) "/" (file) } { (title) }
                        }
                    }
                }
            }
            @match releases.get(at + 1) {
                Some(previous) => (changed(page, previous, current)?),
                None => div.quiet { (if report.previous.is_some() { "Earlier releases are no longer kept." } else { "The first release." }) },
            }
        } } }
    })
}

fn changed(
    page: &Page<'_>,
    (old, before): &(Release, Report),
    (new, after): &(Release, Report),
) -> Result<Markup> {
    let is_new = |file: &&crate::release::metadata::InputFile| {
        before
            .inputs
            .iter()
            .all(|earlier| earlier.sha256 != file.sha256)
    };
    let files: Vec<_> = after
        .inputs
        .iter()
        .filter(is_new)
        .map(|file| file.name.as_str())
        .collect();

    // An older release may be about to be pruned.
    let counts = match (Profile::of(old), Profile::of(new)) {
        (Ok(old), Ok(new)) => vec![
            ("Class", changes(old.classes(), new.classes())),
            ("Predicate", changes(old.predicates(), new.predicates())),
        ],
        _ => Vec::new(),
    };

    Ok(html! {
        details {
            summary {
                (difference(before.quads, after.quads)) " quads and " (difference(before.tally.records, after.tally.records))
                " records since " (old.name)
            }

            @if !files.is_empty() {
                p { "New or changed input: " (files[..files.len().min(SHOWN_FILES)].join(", ")) @if files.len() > SHOWN_FILES { " and " (files.len() - SHOWN_FILES) " more" } }
            }

            @for (kind, changes) in counts.iter().filter(|(_, changes)| !changes.is_empty()) {
                (scrolling("Changed counts", html! { table {
                    thead { tr { th { (kind) } th.number { "Before" } th.number { "After" } th.number { "Change" } } }
                    tbody { @for (iri, before, after) in changes.iter().take(SHOWN_CHANGES) { tr {
                        td { (page.value(&page.lookup.vocabulary_term(iri)?)) }
                        td.number { (count(*before)) } td.number { (count(*after)) } td.number { (difference(*before, *after)) }
                    } } }
                } }))
            }
            p.quiet { "These are the largest net changes. " code { "bioquad diff " (new.source) } " lists each statement that was added or removed." }
        }
    })
}
