//! Runs the steps in order: fetch, convert, check, publish. This is the only place that knows them all.

mod addresses;
mod check;
mod convert;
mod demo;
mod download;
mod error;
mod file_store;
mod import;
mod maintain;
mod merge;
mod recipe;
mod run;
mod shard;
mod wanted;

pub use addresses::Probe;
pub use demo::DEMO_QUERY;
pub use error::PipelineError;
pub use file_store::store_of_file;
pub use import::ImportOptions;
pub use maintain::Finding;
pub use run::{Outcome, Outcomes, RunOptions, Steps};
pub use shard::ShardOutcome;

use crate::home::{Catalogue, History, Home, Lock, Settings};
use crate::registry::{Registry, SourceName};
use crate::release::ReleaseError;
use indicatif::ProgressBar;
use std::path::Path;
use std::sync::Arc;

type Result<T = ()> = std::result::Result<T, PipelineError>;

/// A home folder, with its settings and what it adds to the built-in registry and sources.
pub struct Workspace {
    pub home: Home,
    pub settings: Settings,
    pub registry: Arc<Registry>,
    pub catalogue: Catalogue,
}

impl Workspace {
    /// Writes nothing, and the folder need not exist.
    pub fn open(folder: &Path) -> Result<Self> {
        Ok(Self {
            home: Home::new(folder),
            settings: Settings::read(folder)?,
            registry: Arc::new(Registry::with_overrides(&folder.join("mappings/namespaces.tsv"))?),
            catalogue: Catalogue::new(folder),
        })
    }

    /// The releases of a source. For a name that neither the home nor the catalogue has, the error suggests one.
    pub fn history(&self, source: &SourceName) -> Result<History> {
        let present = self.home.sources()?;
        if !present.contains(source) {
            self.catalogue.expect_among(source, &present)?;
        }
        Ok(self.home.history(source)?)
    }

    /// For steps that work on what is there, so that taking the lock does not create a mistyped home.
    pub fn existing(&self) -> Result<&Self> {
        let home = self.home.path();
        if home.exists() { Ok(self) } else { Err(ReleaseError::NoStore { home: home.to_owned() }.into()) }
    }

    /// Takes the lock, or fails at once if another process has it.
    pub fn pipeline(&self, progress: ProgressBar) -> Result<Pipeline<'_>> {
        Ok(Pipeline { workspace: self, lock: self.home.lock()?, memory: self.settings.memory.0, progress })
    }
}

/// Changes a home folder, for as long as it holds the lock. Use it from outside rayon's threads.
pub struct Pipeline<'a> {
    workspace: &'a Workspace,
    lock: Lock,
    /// The budget for building an index, in bytes.
    pub memory: usize,
    progress: ProgressBar,
}

impl Pipeline<'_> {
    /// Shows a step whose length is not known.
    fn announce(&self, step: String) {
        self.progress.unset_length();
        self.progress.set_message(step);
    }
}

impl Drop for Pipeline<'_> {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}
