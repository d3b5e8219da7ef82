//! The second step: from files to a pending release, unless nothing has changed.

use super::download::Fetched;
use super::{Pipeline, PipelineError, Result, RunOptions};
use crate::fetch::sha256_of;
use crate::formats::suggestion;
use crate::metadata::Publisher;
use crate::model::{Model, SourceName};
use crate::release::{Draft, Origin, Release};
use crate::settings::SourceSettings;
use crate::sources::{Cache, Conversion, Source};
use serde::Serialize;
use sha2::{Digest, Sha256};

/// What a conversion came to.
pub(super) enum Candidate {
    /// This published release has the same fingerprint.
    Unchanged(Release),
    Pending(Release),
}

impl Pipeline<'_> {
    pub(super) fn publisher(&self) -> Publisher {
        let settings = &self.workspace.settings;
        Publisher { identity: settings.publisher.clone(), public_url: settings.public_url.clone() }
    }

    /// A digest of all that shapes a release.
    pub(super) fn fingerprint(&self, particulars: impl Serialize) -> Result<String> {
        let registry = sha256_of(&self.lock.home.path().join("mappings/namespaces.tsv")).ok();
        let all = serde_json::to_vec(&(env!("CARGO_PKG_VERSION"), self.publisher(), registry, particulars));
        Ok(hex::encode(Sha256::digest(all.map_err(|error| PipelineError::Failed(error.to_string()))?)))
    }

    /// A release that has this fingerprint, and the text index if one is wanted.
    pub(super) fn existing(
        &self,
        source: &SourceName,
        fingerprint: &str,
        text_index: bool,
    ) -> Result<Option<Candidate>> {
        let history = self.lock.home.history(source)?;
        let matches = |release: &&Release| {
            release.report().is_ok_and(|report| report.fingerprint == fingerprint && (report.text_index || !text_index))
        };
        // After a rollback the newest release is not the published one, and must not come back by itself.
        if let (Some(latest), Some(_)) =
            (&history.latest, history.latest.iter().chain(history.retained.last()).find(matches))
        {
            self.lock.drop_unpublished(source)?;
            return Ok(Some(Candidate::Unchanged(latest.clone())));
        }
        if let Some(held) = history.held.iter().find(matches) {
            return Ok(Some(Candidate::Pending(self.lock.resubmit(held)?)));
        }
        Ok(history.pending.iter().find(matches).cloned().map(Candidate::Pending))
    }

    pub(super) fn convert(
        &self,
        source: &Source,
        settings: &SourceSettings,
        fetched: Fetched,
        options: &RunOptions,
    ) -> Result<Candidate> {
        let (name, general) = (&source.name, &self.workspace.settings);
        let model = Model {
            base: general.base.clone(),
            lean: settings.lean.unwrap_or(general.lean),
            date_order: settings.date_order,
        };
        let text_index = general.text_index && !options.no_text_index;
        let files: Vec<_> = fetched.files.iter().map(|file| (&file.ids, &file.facts.sha256)).collect();
        let fingerprint = self.fingerprint((&source.definition, &model, &settings.options, files))?;
        if !options.force
            && let Some(candidate) = self.existing(name, &fingerprint, text_index)?
        {
            return Ok(candidate);
        }
        let cache = Cache {
            folder: self.lock.home.cache(name),
            settings: self.fingerprint((&source.definition, &model, &settings.options))?,
            checksums: fetched.files.iter().map(|file| file.facts.sha256.to_string()).collect(),
            reuse: !options.force,
        };
        let draft = Draft::new(&self.lock, name, self.memory)?;
        let conversion = Conversion {
            source,
            inputs: &fetched.inputs(),
            downloaded: fetched.downloaded,
            options: &settings.options,
            model: &model,
            registry: &self.workspace.registry,
            builder: &draft.builder,
            rejects: &draft.rejects,
            progress: &self.progress,
            cache: &cache,
        };
        let mut converted = conversion.run()?;
        let modified = fetched.files.iter().filter_map(|file| file.facts.last_modified).max();
        let by_date = modified.map(|time| time.strftime("%Y-%m-%d").to_string());
        converted.version = converted.version.or(fetched.version).or(source.provenance.version.clone()).or(by_date);
        self.announce(format!("{name}: writing the release"));
        let origin = Origin {
            about: source.provenance.about(),
            base: &model.base,
            publisher: &self.publisher(),
            inputs: fetched.files.into_iter().map(|file| file.facts).collect(),
            namespaces: source.namespaces(),
            imported: false,
            text_index,
            fingerprint,
        };
        Ok(Candidate::Pending(draft.finish(converted, origin)?))
    }
}

/// An option that the source does not have is most likely misspelt.
pub(super) fn check_options(source: &Source, settings: &SourceSettings) -> Result {
    let known = &source.provenance.options;
    let Some(unknown) = settings.options.keys().find(|option| !known.contains_key(*option)) else { return Ok(()) };
    let (name, hint) = (&source.name, suggestion(unknown, known.keys().map(String::as_str)));
    Err(PipelineError::Usage(format!("bioquad.toml: unknown key `{unknown}` under [sources.{name}.options]{hint}")))
}
