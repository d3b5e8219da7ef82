//! A run over several sources, in which one failing does not stop the others.

use super::convert::ConversionOutcome;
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
    /// A list of the records to fetch, in place of the files.
    pub records: Option<PathBuf>,
    /// Published sources, whose links name the records to fetch.
    pub linked_from: Vec<SourceName>,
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

impl From<ConversionOutcome> for Outcome {
    fn from(candidate: ConversionOutcome) -> Self {
        match candidate {
            ConversionOutcome::Unchanged(release) => Self::Unchanged(release),
            ConversionOutcome::Pending(release) => Self::Pending(release),
        }
    }
}

pub type Outcomes = Vec<(SourceName, Result<Outcome>)>;

impl Pipeline<'_> {
    /// Takes each source through the steps, and publishes all that pass their checks at once.
    ///
    /// A derived source or a linked selection reads what is published, so it starts after those that it reads.
    pub fn run(&self, sources: &[SourceName], options: &RunOptions) -> Result<Outcomes> {
        self.lock.restore_links()?;

        let mut all = Outcomes::new();
        for stage in self.workspace.stages(sources, options) {
            let outcomes = stage
                .iter()
                .map(|source| (source.clone(), self.prepare(source, options)))
                .collect();
            let concluded = self
                .conclude(outcomes, options)
                .inspect_err(|_| log_failures(&all))?;

            // Every publication tells of each source that is missing from the store. Once is enough.
            all.retain(|(name, _)| !stage.contains(name));
            for (name, outcome) in concluded {
                if stage.contains(&name) || !has_failed(&all, &name) {
                    all.push((name, outcome));
                }
            }
        }
        Ok(all)
    }

    fn prepare(&self, name: &SourceName, options: &RunOptions) -> Result<Outcome> {
        if options.steps == Steps::Publish {
            return self.awaiting_publication(name);
        }

        let source = self.workspace.catalogue.get(name)?;
        if let Some(derivation) = &source.mapping.derivation {
            return match options.steps {
                Steps::Fetch => Ok(Outcome::Fetched { files: 0, bytes: 0 }),
                _ => Ok(self.derive(&source, derivation, options)?.into()),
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
                    _ if settings.chooses_records() => self.fetch_selection(source, settings),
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

    /// The release that `publish` takes up. A held one is checked again.
    fn awaiting_publication(&self, name: &SourceName) -> Result<Outcome> {
        let history = self.lock.home.history(name)?;
        if let Some(pending) = history.pending {
            return Ok(Outcome::Pending(pending));
        }
        if let Some(held) = history.held {
            return Ok(Outcome::Pending(self.lock.resubmit(&held)?));
        }

        match history.latest {
            Some(latest) => Ok(Outcome::Unchanged(latest)),
            None => Err(PipelineError::Failed(format!(
                "there is nothing to publish; run `bioquad convert {name}` first"
            ))),
        }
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
            let failure = outcome.as_ref().err().or(published.as_ref().err());
            let recorded = match failure {
                Some(error) => self.record_failure(source, error),
                None if publishes => self.record_success(source),
                None => Ok(()),
            };
            if let Err(error) = recorded {
                tracing::warn!("{source}: the outcome is not recorded: {error}");
            }
        }

        // The caller then gets no outcomes, so the sources' own errors are told here.
        if let Err(failure) = published {
            log_failures(&outcomes);
            return Err(failure);
        }
        Ok(outcomes)
    }

    fn record_success(&self, source: &SourceName) -> Result {
        let now = Timestamp::now();
        Ok(self
            .lock
            .record(source, |activity| activity.last_success = Some(now))?)
    }

    /// A mistyped name leaves no trace in the home.
    fn record_failure(&self, source: &SourceName, error: &PipelineError) -> Result {
        let is_in_home = || {
            self.lock
                .home
                .sources()
                .is_ok_and(|all| all.contains(source))
        };
        if self.workspace.catalogue.expect(source).is_err() && !is_in_home() {
            return Ok(());
        }

        let failure = Failure {
            time: Timestamp::now(),
            message: error.to_string(),
        };
        Ok(self
            .lock
            .record(source, |activity| activity.last_failure = Some(failure))?)
    }

    fn publish(&self, outcomes: &mut Outcomes, accept_drop: bool) -> Result {
        let mut passed = Vec::new();
        for (_, outcome) in outcomes.iter_mut() {
            if let Ok(Outcome::Pending(release)) = outcome {
                *outcome = match self.check(release, accept_drop) {
                    Ok(()) => {
                        passed.push(release.clone());
                        Ok(Outcome::Published(release.clone()))
                    }
                    Err(error) => Err(error),
                };
            }
        }

        self.announce("publishing".into());
        self.lock.publish(&passed, self.store_budget())?;

        let keep = self.workspace.settings.keep_releases.get();
        for source in self.lock.home.sources()? {
            let Some(fault) = self.lock.home.link_fault(&source)? else {
                self.lock.prune(&source, keep)?;
                continue;
            };

            // A source that is missing from the store must be heard of, whichever sources the run was for.
            if !has_failed(outcomes, &source) {
                outcomes.push((source, Err(fault.into())));
            }
        }
        Ok(())
    }
}

fn has_failed(outcomes: &Outcomes, source: &SourceName) -> bool {
    let mut outcomes = outcomes.iter();
    outcomes.any(|(name, outcome)| name == source && outcome.is_err())
}

fn log_failures(outcomes: &Outcomes) {
    for (source, outcome) in outcomes {
        if let Err(error) = outcome {
            tracing::error!("{source}: {error}");
        }
    }
}
