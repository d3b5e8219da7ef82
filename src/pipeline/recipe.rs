//! A source with its settings and its files: all that shapes a release. Working it out takes no lock.

use super::convert::Expected;
use super::download::{Fetched, FetchedFile};
use super::{PipelineError, Result, RunOptions};
use crate::formats::suggestion;
use crate::home::{SourceSettings, Workspace};
use crate::rdfize::{
    About, Cache, Conversion, FileSpec, Model, Rejects, Selection, SeriesUpdate, ShardInput,
    ShardResult, Source,
};
use crate::registry::SourceName;
use crate::release::MadeWith;
use crate::release::metadata::Publisher;
use crate::store::Builder;
use indicatif::ProgressBar;
use serde::Serialize;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;

pub(super) struct Recipe<'a> {
    workspace: &'a Workspace,
    pub source: Source,
    settings: SourceSettings,
    pub fetched: Fetched,
    pub model: Model,
    pub text_index: bool,
    pub force: bool,
}

/// How much of the input is converted.
#[derive(Clone, Copy)]
pub(super) enum Extent<'a> {
    All,
    Shard(&'a ShardInput),
    Update(&'a SeriesUpdate),
}

impl Workspace {
    pub(super) fn publisher(&self) -> Publisher {
        Publisher {
            identity: self.settings.publisher.clone(),
            public_url: self.settings.public_url.clone(),
        }
    }

    /// A digest of `particulars`, and of what shapes every release.
    pub(super) fn fingerprint(&self, particulars: impl Serialize) -> Result<String> {
        // `public_url` is left out: it changes no data, and the next release states it.
        digest((
            env!("CARGO_PKG_VERSION"),
            &self.settings.publisher,
            self.registry_rows(),
            particulars,
        ))
    }

    /// The rows of the home's own registry file, without its comments.
    fn registry_rows(&self) -> Vec<String> {
        let bytes =
            std::fs::read(self.home.path().join("mappings/namespaces.tsv")).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        text.lines()
            .filter(|line| !line.starts_with('#') && !line.trim().is_empty())
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn made_with(
        &self,
        files: &[String],
        definition: &str,
        options: impl Serialize,
    ) -> Result<MadeWith> {
        let distinct_files: BTreeSet<_> = files.iter().cloned().collect();
        Ok(MadeWith {
            files: distinct_files.into_iter().collect(),
            mapping: digest((definition, self.registry_rows()))?,
            options: digest(options)?,
            publisher: self.settings.publisher.clone(),
        })
    }

    /// The user's choices about the shape of a source's data.
    pub fn model(&self, source: &SourceSettings) -> Model {
        Model {
            base: self.settings.base.clone(),
            lean: source.lean.unwrap_or(self.settings.lean),
            date_order: source.date_order,
        }
    }

    /// `download` gives the files unless there is an input folder.
    pub(super) fn recipe(
        &self,
        name: &SourceName,
        options: &RunOptions,
        download: impl FnOnce(&Source, &SourceSettings, &Selection<'_>) -> Result<Fetched>,
    ) -> Result<Recipe<'_>> {
        let source = self.catalogue.get(name)?;
        if source.mapping.derivation.is_some() {
            let cause = format!("{name} is derived by a query, so it has no files and no shards");
            return Err(PipelineError::Usage(cause));
        }

        let settings = self.settings_for(name, options)?;
        check_options(&source, &settings)?;

        let selection = Selection::new(&source, &settings.files)?;
        let configured_input = settings
            .input
            .as_ref()
            .map(|input| self.home.path().join(input));
        let fetched = match options.input.clone().or(configured_input) {
            Some(folder) => Fetched::local(&source, &selection, &folder)?,
            None => download(&source, &settings, &selection)?,
        };

        let model = self.model(&settings);
        let text_index = self.settings.text_index && !options.no_text_index;
        Ok(Recipe {
            workspace: self,
            source,
            settings,
            fetched,
            model,
            text_index,
            force: options.force,
        })
    }
}

impl Recipe<'_> {
    /// Covers the settings and the files' contents, but not their names.
    pub fn fingerprint(&self) -> Result<String> {
        self.fingerprint_of(&self.fetched.files)
    }

    /// The fingerprint that it would have with only these files.
    pub fn fingerprint_of<'a>(
        &self,
        files: impl IntoIterator<Item = &'a FetchedFile>,
    ) -> Result<String> {
        let files = files.into_iter();
        let files: Vec<_> = files.map(|file| (&file.ids, &file.facts.sha256)).collect();
        let particulars = (
            &self.source.definition,
            &self.model,
            &self.settings.options,
            files,
        );

        match &self.fetched.selection {
            Some(selection) => self.workspace.fingerprint((particulars, selection)),
            None => self.workspace.fingerprint(particulars),
        }
    }

    pub fn about(&self) -> About {
        let about = self.source.provenance.about();
        match &self.fetched.selection {
            Some(findings) => about.of_selection(&findings.selection),
            None => about,
        }
    }

    pub fn expected<'a>(&'a self, fingerprint: &'a str) -> Expected<'a> {
        let source = &self.source.name;
        Expected {
            source,
            fingerprint,
            text_index: self.text_index,
            formats: self.workspace.settings.formats_of(source),
        }
    }

    pub fn made_with(&self) -> Result<MadeWith> {
        // A built-in definition changes with the program, which is not the user's doing.
        let definition = if self.source.is_users {
            self.source.definition.as_str()
        } else {
            ""
        };
        self.workspace.made_with(
            &self.settings.files,
            definition,
            (&self.model, &self.settings.options),
        )
    }

    /// A notice of the kinds of file that a whole download would have brought, and that the input lacks.
    pub fn absent_kinds(&self) -> Option<String> {
        let has_chosen_files = !self.settings.files.is_empty();
        if has_chosen_files {
            return None;
        }
        if self.fetched.downloaded {
            let chosen = self.fetched.chosen.join(",");
            let notice = format!("only the files of `fetch --files {chosen}` were converted");
            return (!chosen.is_empty()).then_some(notice);
        }

        let is_found = |kind: &FileSpec| {
            self.fetched
                .files
                .iter()
                .any(|file| file.ids.contains(&kind.id) || kind.answers_to(&file.facts.name))
        };
        let usual = self
            .source
            .provenance
            .files
            .iter()
            .filter(|kind| !kind.on_request && !kind.optional && !kind.supplement);
        let absent: Vec<_> = usual
            .filter(|kind| !is_found(kind))
            .map(|kind| format!("`{}` ({})", kind.id, kind.names[0]))
            .collect();

        if absent.is_empty() {
            return None;
        }
        Some(format!("not among the inputs: {}", absent.join(", ")))
    }

    /// Covers all but the files.
    pub fn settings_digest(&self) -> Result<String> {
        self.workspace
            .fingerprint((&self.source.definition, &self.model, &self.settings.options))
    }

    /// Covers the files, with their names and their order, which decide what each shard takes.
    pub fn inputs_digest(&self) -> Result<String> {
        let files: Vec<_> = self
            .fetched
            .files
            .iter()
            .map(|file| (&file.facts.name, &file.ids, &file.facts.sha256))
            .collect();
        digest(files)
    }

    pub fn cache(&self) -> Result<Cache> {
        Ok(Cache {
            folder: self.workspace.home.cache(&self.source.name),
            settings: self.settings_digest()?,
            checksums: self
                .fetched
                .files
                .iter()
                .map(|file| file.facts.sha256.to_string())
                .collect(),
            reuse: !self.force,
        })
    }

    pub fn convert(
        &self,
        extent: Extent<'_>,
        builder: &Builder,
        rejects: &Rejects,
        progress: &ProgressBar,
    ) -> Result<ShardResult> {
        let (shard, update) = match extent {
            Extent::All => (None, None),
            Extent::Shard(shard) => (Some(shard), None),
            Extent::Update(update) => (None, Some(update)),
        };
        let conversion = Conversion {
            source: &self.source,
            inputs: &self.fetched.inputs(),
            downloaded: self.fetched.downloaded,
            shard,
            update,
            options: &self.settings.options,
            model: &self.model,
            registry: &self.workspace.registry,
            builder,
            rejects,
            progress,
            cache: &self.cache()?,
        };
        Ok(conversion.run()?)
    }
}

fn digest(content: impl Serialize) -> Result<String> {
    let json =
        serde_json::to_vec(&content).map_err(|error| PipelineError::Failed(error.to_string()))?;
    Ok(hex::encode(Sha256::digest(json)))
}

/// An option that the source does not have is most likely misspelt.
fn check_options(source: &Source, settings: &SourceSettings) -> Result {
    let known = &source.provenance.options;
    let Some(unknown) = settings
        .options
        .keys()
        .find(|option| !known.contains_key(*option))
    else {
        return Ok(());
    };

    let name = &source.name;
    let hint = suggestion(unknown, known.keys().map(String::as_str));
    Err(PipelineError::Usage(format!(
        "bioquad.toml: unknown key `{unknown}` under [sources.{name}.options]{hint}"
    )))
}
