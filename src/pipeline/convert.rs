//! The second step: from files to a pending release, unless nothing has changed.

use super::recipe::Recipe;
use super::{Pipeline, Result};
use crate::export::ExportFormat;
use crate::metadata::Publisher;
use crate::model::SourceName;
use crate::release::{Draft, History, Origin, Release};
use crate::sources::{Converted, Portion};
use serde::Serialize;
use std::collections::BTreeSet;

/// What a conversion came to.
pub(super) enum Candidate {
    /// This published release has the same fingerprint.
    Unchanged(Release),
    Pending(Release),
}

/// A release that has a given fingerprint, and the text index if one is wanted.
pub(super) enum Twin {
    Published(Release),
    Held(Release),
    Pending(Release),
}

impl Twin {
    pub fn find(
        history: History,
        fingerprint: &str,
        text_index: bool,
        formats: &BTreeSet<ExportFormat>,
    ) -> Option<Self> {
        let matches = |release: &Release| {
            release.report().is_ok_and(|report| {
                report.fingerprint == fingerprint
                    && (report.text_index || !text_index)
                    && report.formats.is_superset(formats)
            })
        };
        // After a rollback the newest release is not the published one, and must not come back by itself.
        let published = history.latest.filter(|latest| matches(latest) || history.retained.last().is_some_and(matches));
        (published.map(Self::Published))
            .or_else(|| history.held.filter(matches).map(Self::Held))
            .or_else(|| history.pending.filter(matches).map(Self::Pending))
    }
}

impl Pipeline<'_> {
    pub(super) fn publisher(&self) -> Publisher {
        self.workspace.publisher()
    }

    /// A digest of all that shapes a release.
    pub(super) fn fingerprint(&self, particulars: impl Serialize) -> Result<String> {
        self.workspace.fingerprint(particulars)
    }

    /// Makes the [`Twin`] the source's candidate, if there is one.
    pub(super) fn existing(
        &self,
        source: &SourceName,
        fingerprint: &str,
        text_index: bool,
        formats: &BTreeSet<ExportFormat>,
    ) -> Result<Option<Candidate>> {
        Ok(match Twin::find(self.lock.home.history(source)?, fingerprint, text_index, formats) {
            Some(Twin::Published(latest)) => {
                self.lock.drop_unpublished(source)?;
                Some(Candidate::Unchanged(latest))
            }
            Some(Twin::Held(held)) => Some(Candidate::Pending(self.lock.resubmit(&held)?)),
            Some(Twin::Pending(pending)) => Some(Candidate::Pending(pending)),
            None => None,
        })
    }

    /// What makes converting or merging needless.
    pub(super) fn made_already(&self, recipe: &Recipe<'_>) -> Result<Option<Candidate>> {
        if recipe.force {
            return Ok(None);
        }
        let name = &recipe.source.name;
        self.existing(name, &recipe.fingerprint()?, recipe.text_index, self.workspace.settings.formats_of(name))
    }

    pub(super) fn convert(&self, recipe: Recipe<'_>) -> Result<Candidate> {
        if let Some(candidate) = self.made_already(&recipe)? {
            return Ok(candidate);
        }
        let draft = Draft::new(&self.lock, &recipe.source.name, self.memory)?;
        let portion = recipe.convert(None, &draft.builder, &draft.rejects, &self.progress)?;
        self.write_release(recipe, draft, Portion::join([portion])?)
    }

    pub(super) fn write_release(
        &self,
        recipe: Recipe<'_>,
        draft: Draft<'_>,
        mut converted: Converted,
    ) -> Result<Candidate> {
        let fingerprint = recipe.fingerprint()?;
        let Recipe { source, fetched, model, text_index, .. } = recipe;
        let modified = fetched.files.iter().filter_map(|file| file.facts.last_modified).max();
        let by_date = modified.map(|time| time.strftime("%Y-%m-%d").to_string());
        converted.version = converted.version.or(fetched.version).or(source.provenance.version.clone()).or(by_date);
        self.announce(format!("{}: writing the release", source.name));
        let origin = Origin {
            about: source.provenance.about(),
            base: &model.base,
            publisher: &self.publisher(),
            inputs: fetched.files.into_iter().map(|file| file.facts).collect(),
            namespaces: source.namespaces(),
            single_valued: source.single_valued(&model.base, &self.workspace.registry),
            imported: false,
            text_index,
            formats: self.workspace.settings.formats_of(&source.name),
            fingerprint,
        };
        Ok(Candidate::Pending(draft.finish(converted, origin)?))
    }
}
