//! Runs the steps in order: fetch, convert, check, publish. This is the only place that knows them all.

mod addresses;
mod check;
mod convert;
mod demo;
mod derive;
mod download;
mod error;
mod file_store;
mod import;
mod join_example;
mod maintain;
mod merge;
mod merge_steps;
mod query_log;
mod recipe;
mod records;
mod run;
mod select;
mod shard;
mod stages;
mod update;
mod wanted;

pub use addresses::Probe;
pub use error::PipelineError;
pub use file_store::store_of_file;
pub use import::ImportOptions;
pub use maintain::Finding;
pub use query_log::read_query_log;
pub use run::{Outcome, Outcomes, RunOptions, Steps};
pub use shard::ShardOutcome;

use crate::home::{Lock, StoreBudget, Workspace};
use indicatif::ProgressBar;

type Result<T = ()> = std::result::Result<T, PipelineError>;

impl Workspace {
    /// Takes the lock, or fails at once if another process has it.
    pub fn pipeline(&self, progress: ProgressBar) -> Result<Pipeline<'_>> {
        Ok(Pipeline {
            workspace: self,
            lock: self.home.lock()?,
            memory: self.settings.memory.0,
            progress,
        })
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
    fn store_budget(&self) -> StoreBudget {
        StoreBudget {
            memory: self.memory,
            max_delta_percent: self.workspace.settings.max_delta_percent,
        }
    }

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
