//! A run over several sources, in which one failing does not stop the others.

use super::convert::Candidate;
use super::download::Fetched;
use super::{Pipeline, PipelineError, Result};
use crate::home::Failure;
use crate::registry::SourceName;
use crate::release::Release;
use jiff::Timestamp;
use std::path::PathBuf;

/// Which steps a run takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Steps {
    #[default]
    All,
    Fetch,
    Convert,
    /// In place of `Convert`, where shards have done the converting.
    Merge,
    Publish,
}

#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    pub steps: Steps,
    /// A folder that replaces the download.
    pub input: Option<PathBuf>,
    /// Overrides the `files` of the settings.
    pub files: Vec<String>,
    /// Convert even if nothing has changed.
    pub force: bool,
    pub accept_drop: bool,
    pub no_text_index: bool,
}

/// How a source fared.
#[derive(Debug)]
pub enum Outcome {
    Fetched {
        files: usize,
        bytes: u64,
    },
    /// Converted, and waiting for `publish`.
    Pending(Release),
    Published(Release),
    /// There was nothing new; this release stays published.
    Unchanged(Release),
}

impl From<Candidate> for Outcome {
    fn from(candidate: Candidate) -> Self {
        match candidate {
            Candidate::Unchanged(release) => Self::Unchanged(release),
            Candidate::Pending(release) => Self::Pending(release),
        }
    }
}

pub type Outcomes = Vec<(SourceName, Result<Outcome>)>;

impl Pipeline<'_> {
    /// Takes each source through the steps, and publishes all that pass their checks at once.
    pub fn run(&self, sources: &[SourceName], options: &RunOptions) -> Result<Outcomes> {
        self.lock.restore_links()?;
        let outcomes = sources
            .iter()
            .map(|source| (source.clone(), self.prepare(source, options)))
            .collect();
        self.conclude(outcomes, options)
    }

    fn prepare(&self, name: &SourceName, options: &RunOptions) -> Result<Outcome> {
        if options.steps == Steps::Publish {
            let history = self.lock.home.history(name)?;
            return match (history.pending, history.held, history.latest) {
                (Some(pending), ..) => Ok(Outcome::Pending(pending)),
                (_, Some(held), _) => Ok(Outcome::Pending(self.lock.resubmit(&held)?)),
                (.., Some(latest)) => Ok(Outcome::Unchanged(latest)),
                _ => Err(PipelineError::Failed(format!(
                    "there is nothing to publish; run `bioquad convert {name}` first"
                ))),
            };
        }
        if options.steps == Steps::Merge {
            return Ok(self.merge(name, options)?.into());
        }
        let recipe = self
            .workspace
            .recipe(name, options, |source, settings, selection| {
                match options.steps {
                    Steps::Convert => Fetched::verified(&self.lock.home, source, selection),
                    _ => self.download(source, settings, selection),
                }
            })?;
        if options.steps == Steps::Fetch {
            let files = &recipe.fetched.files;
            return Ok(Outcome::Fetched {
                files: files.len(),
                bytes: files.iter().map(|file| file.facts.size).sum(),
            });
        }
        Ok(self.convert(recipe)?.into())
    }

    /// Checks and publishes what is pending, and records how each source fared.
    pub(super) fn conclude(
        &self,
        mut outcomes: Outcomes,
        options: &RunOptions,
    ) -> Result<Outcomes> {
        let publishes = matches!(options.steps, Steps::All | Steps::Publish);
        let published = if publishes {
            self.publish(&mut outcomes, options.accept_drop)
        } else {
            Ok(())
        };
        for (source, outcome) in &outcomes {
            let failure = match outcome {
                Err(error) => Some(error),
                Ok(_) => published.as_ref().err(),
            };
            let is_known = || {
                self.workspace.catalogue.expect(source).is_ok()
                    || self
                        .lock
                        .home
                        .sources()
                        .is_ok_and(|all| all.contains(source))
            };
            let recorded = match failure {
                Some(error) if is_known() => self.lock.record(source, |activity| {
                    activity.last_failure = Some(Failure {
                        time: Timestamp::now(),
                        message: error.to_string(),
                    });
                }),
                None if publishes => self.lock.record(source, |activity| {
                    activity.last_success = Some(Timestamp::now())
                }),
                _ => Ok(()),
            };
            if let Err(error) = recorded {
                tracing::warn!("{source}: the outcome is not recorded: {error}");
            }
        }
        if published.is_err() {
            for (source, error) in outcomes
                .iter()
                .filter_map(|(source, outcome)| Some((source, outcome.as_ref().err()?)))
            {
                tracing::error!("{source}: {error}");
            }
        }
        published.map(|()| outcomes)
    }

    fn publish(&self, outcomes: &mut Outcomes, accept_drop: bool) -> Result {
        let mut passed = Vec::new();
        for (_, outcome) in outcomes.iter_mut() {
            if let Ok(Outcome::Pending(release)) = outcome {
                *outcome = self.check(release, accept_drop).map(|()| {
                    passed.push(release.clone());
                    Outcome::Published(release.clone())
                });
            }
        }
        self.announce("publishing".into());
        self.lock.publish(&passed, self.memory)?;

        let keep = self.workspace.settings.keep_releases.get();
        for source in self.lock.home.sources()? {
            // A source that is missing from the store must be heard of, whichever sources the run was for.
            match self.lock.home.link_fault(&source)? {
                None => self.lock.prune(&source, keep)?,
                Some(_)
                    if outcomes
                        .iter()
                        .any(|(name, outcome)| *name == source && outcome.is_err()) => {}
                Some(fault) => outcomes.push((source, Err(fault.into()))),
            }
        }
        Ok(())
    }
}
