//! The second step: from files to a pending release, unless nothing has changed.

use super::recipe::{Extent, Recipe};
use super::{Pipeline, PipelineError, Result};
use crate::home::{History, Home};
use crate::rdfize::{Converted, ShardResult};
use crate::registry::SourceName;
use crate::release::export::ExportFormat;
use crate::release::metadata::Publisher;
use crate::release::{Assembled, Draft, Origin, Release, Report, Update};
use serde::Serialize;
use std::collections::BTreeSet;

/// What a conversion came to.
pub(super) enum ConversionOutcome {
    /// This release stays published.
    Unchanged(Release),
    Pending(Release),
}

/// A release that makes a conversion needless.
pub(super) enum MatchingRelease {
    Published(Release),
    Held(Release),
    Pending(Release),
}

/// What a conversion would make.
#[derive(Clone, Copy)]
pub(super) struct Expected<'a> {
    pub source: &'a SourceName,
    pub fingerprint: &'a str,
    pub text_index: bool,
    pub formats: &'a BTreeSet<ExportFormat>,
}

impl Expected<'_> {
    fn has_extras(&self, report: &Report) -> bool {
        (report.text_index || !self.text_index) && report.formats.is_superset(self.formats)
    }

    pub fn find(&self, home: &Home) -> Result<Option<MatchingRelease>> {
        let history = home.history(self.source)?;
        let has_output = |release: &Release| {
            let is_own = release
                .report()
                .is_ok_and(|report| report.fingerprint == self.fingerprint);
            is_own || home.gives_same_output(self.fingerprint, release)
        };
        let serves = |release: &Release| {
            let is_whole = || {
                history
                    .check_sizes(release)
                    .inspect_err(|fault| tracing::warn!("{fault}; converting again"))
                    .is_ok()
            };
            has_output(release)
                && release
                    .report()
                    .is_ok_and(|report| self.has_extras(&report))
                && is_whole()
        };

        // After a rollback the newest release is not the published one, and must not come back by itself.
        if history.rolled_back().is_some_and(has_output) {
            return Ok(Some(MatchingRelease::Published(stay_rolled_back(
                &history,
            )?)));
        }

        let serving = |release: &Option<Release>| release.clone().filter(serves);
        let published = serving(&history.latest).map(MatchingRelease::Published);
        Ok(published
            .or_else(|| serving(&history.held).map(MatchingRelease::Held))
            .or_else(|| serving(&history.pending).map(MatchingRelease::Pending)))
    }
}

/// The release that was rolled back to. If it is damaged, the present input cannot make it anew.
fn stay_rolled_back(history: &History) -> Result<Release> {
    let published = history.published()?;
    history.check_sizes(published).map_err(|fault| {
        PipelineError::Failed(format!(
            "{fault}. It belongs to the release that was rolled back to; restore it, roll back to another, or run \
             with --force"
        ))
    })?;
    Ok(published.clone())
}

impl Pipeline<'_> {
    pub(super) fn publisher(&self) -> Publisher {
        self.workspace.publisher()
    }

    /// A digest of all that shapes a release.
    pub(super) fn fingerprint(&self, particulars: impl Serialize) -> Result<String> {
        self.workspace.fingerprint(particulars)
    }

    /// Makes the [`MatchingRelease`] the source's candidate, if there is one.
    pub(super) fn existing(&self, expected: Expected<'_>) -> Result<Option<ConversionOutcome>> {
        Ok(match expected.find(&self.lock.home)? {
            Some(MatchingRelease::Published(latest)) => {
                self.lock.drop_unpublished(expected.source)?;
                Some(ConversionOutcome::Unchanged(latest))
            }
            Some(MatchingRelease::Held(held)) => {
                Some(ConversionOutcome::Pending(self.lock.resubmit(&held)?))
            }
            Some(MatchingRelease::Pending(pending)) => Some(ConversionOutcome::Pending(pending)),
            None => None,
        })
    }

    /// Makes a new release pending, unless it says nothing new: upstream may only have packed its files again.
    pub(super) fn submit(&self, assembled: Assembled, force: bool) -> Result<ConversionOutcome> {
        let Assembled {
            release, report, ..
        } = &assembled;
        let history = self.lock.home.history(&release.source)?;

        // Records that were added and all rejected leave the dump as it was, and must still be heard of.
        let is_faulty = self.checks_of(&release.source).faults(report).is_some();
        let is_same = |newest: &Release| -> Result<bool> {
            Ok(history
                .chain(release)?
                .has_same_data(&history.chain(newest)?)?)
        };
        let rolled_back = history
            .rolled_back()
            .filter(|newest| is_same(newest).unwrap_or(false));
        let published = history
            .latest
            .as_ref()
            .filter(|latest| release.has_same_data(latest) && can_stay(&history, latest, report));
        let earlier = match rolled_back.or(published) {
            Some(earlier) if !force && !is_faulty => earlier,
            _ => return Ok(ConversionOutcome::Pending(self.lock.submit(assembled)?)),
        };

        if let Ok(before) = earlier.report() {
            log_new_findings(&before, report);
        }
        self.lock.note_same_output(&report.fingerprint, earlier)?;
        self.lock.drop_unpublished(&release.source)?;
        Ok(ConversionOutcome::Unchanged(stay_rolled_back(&history)?))
    }

    /// What makes converting or merging needless.
    pub(super) fn made_already(&self, recipe: &Recipe<'_>) -> Result<Option<ConversionOutcome>> {
        if recipe.force {
            return Ok(None);
        }
        self.existing(recipe.expected(&recipe.fingerprint()?))
    }

    pub(super) fn convert(&self, recipe: Recipe<'_>) -> Result<ConversionOutcome> {
        if let Some(candidate) = self.made_already(&recipe)? {
            return Ok(candidate);
        }
        if let Some(assembled) = self.update(&recipe)? {
            return self.submit(assembled, recipe.force);
        }

        let draft = self.lock.draft(&recipe.source.name, self.memory)?;
        let result = recipe.convert(Extent::All, &draft.builder, &draft.rejects, &self.progress)?;
        self.write_release(recipe, draft, ShardResult::join([result])?)
    }

    pub(super) fn write_release(
        &self,
        recipe: Recipe<'_>,
        draft: Draft,
        converted: Converted,
    ) -> Result<ConversionOutcome> {
        let assembled = self.assemble(&recipe, draft, converted, None)?;
        self.submit(assembled, recipe.force)
    }

    pub(super) fn assemble(
        &self,
        recipe: &Recipe<'_>,
        draft: Draft,
        mut converted: Converted,
        update: Option<Update>,
    ) -> Result<Assembled> {
        let fingerprint = recipe.fingerprint()?;
        let made_with = recipe.made_with()?;
        converted.notices.extend(recipe.absent_kinds());
        if let Some(selection) = &recipe.fetched.selection {
            converted.notices.extend(selection.notices.iter().cloned());
            selection.add_to(&draft.rejects)?;
        }

        let Recipe {
            source,
            fetched,
            model,
            text_index,
            force,
            ..
        } = recipe;

        let modified = fetched
            .files
            .iter()
            .filter_map(|file| file.facts.last_modified)
            .max();
        let by_date = modified.map(|time| time.strftime("%Y-%m-%d").to_string());
        converted.version = converted
            .version
            .or(fetched.version.clone())
            .or(source.provenance.version.clone())
            .or(by_date);

        self.announce(format!("{}: writing the release", source.name));
        let origin = Origin {
            about: recipe.about(),
            base: &model.base,
            publisher: &self.publisher(),
            inputs: fetched
                .files
                .iter()
                .map(|file| file.facts.clone())
                .collect(),
            derived_from: None,
            namespaces: source.namespaces(),
            single_valued: source.single_valued(&model.base, &self.workspace.registry),
            imported: false,
            text_index: *text_index,
            formats: self.workspace.settings.formats_of(&source.name),
            fingerprint,
            made_with,
            dumping: self.dumping(&source.name, *force)?,
        };
        Ok(draft.finish(converted, origin, update)?)
    }
}

/// A conversion that makes no release leaves no report, so what it newly found is said here.
fn log_new_findings(before: &Report, now: &Report) {
    let source = &now.source;
    for notice in &now.notices {
        if !before.notices.contains(notice) {
            tracing::warn!("{source}: {notice}");
        }
    }

    for kind in now.tally.warnings.keys() {
        if !before.tally.warnings.contains_key(kind) {
            tracing::warn!("{source}: {kind}");
        }
    }

    if now.tally.rejected > before.tally.rejected {
        tracing::warn!(
            "{source}: {} records were rejected; a run with --force lists them",
            now.tally.rejected
        );
    }
}

/// Whether a published release with the same dump is whole, and has all else that a new one would bring.
fn can_stay(history: &History, published: &Release, new: &Report) -> bool {
    let (Ok(()), Ok(old)) = (history.check_sizes(published), published.report()) else {
        return false;
    };
    let expected = Expected {
        source: &new.source,
        fingerprint: &new.fingerprint,
        text_index: new.text_index,
        formats: &new.formats,
    };

    let is_described_alike =
        old.about == new.about && old.namespaces == new.namespaces && old.base == new.base;
    let publishers = old.made_with.as_ref().zip(new.made_with.as_ref());
    let has_same_publisher = publishers.is_none_or(|(old, new)| old.publisher == new.publisher);

    is_described_alike && has_same_publisher && expected.has_extras(&old)
}
