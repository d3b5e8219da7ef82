//! Going back, taking out, and checking.

use super::{Pipeline, PipelineError, Result};
use crate::fetch;
use crate::home::{Generation, HomeError};
use crate::registry::SourceName;
use crate::release::{Release, ReleaseName};
use std::path::PathBuf;

/// What `verify` found in one release, or in the store.
#[derive(Debug)]
pub enum Finding {
    Sound,
    /// The store had this fault, and was rebuilt.
    Repaired(HomeError),
    /// The store could not be rebuilt, as on a full disk.
    Unrepaired(HomeError),
    /// A file of the published release is damaged.
    Damaged(HomeError),
    /// What is at this path is damaged, and the store does not need it.
    Dispensable(HomeError, PathBuf),
    /// This download had lost its checksum, and was deleted.
    DamagedDownload(PathBuf),
    /// A source is not published as it should be. The error says how to mend that.
    Unlinked(HomeError),
}

impl Finding {
    fn of_repair(repair: std::result::Result<Option<HomeError>, HomeError>) -> Self {
        match repair {
            Ok(None) => Self::Sound,
            Ok(Some(fault)) => Self::Repaired(fault),
            Err(error) => Self::Unrepaired(error),
        }
    }

    pub fn is_fault(&self) -> bool {
        !matches!(self, Self::Sound | Self::Repaired(_))
    }
}

impl Pipeline<'_> {
    /// Publishes a retained release, by default the one before the published one.
    pub fn rollback(&self, source: &SourceName, to: Option<ReleaseName>) -> Result<Release> {
        self.lock.restore_links()?;
        let history = self.workspace.history(source)?;
        let release = match to {
            Some(name) => history.get(name)?,
            None => history.before(history.published()?)?,
        };

        let is_retained = history
            .retained
            .iter()
            .any(|retained| retained.name == release.name);
        if !is_retained {
            return Err(PipelineError::Failed(format!(
                "{} has not passed the checks; use `bioquad publish {source}`",
                release.name
            )));
        }

        release.check_files()?;
        history.chain(release)?.check()?;
        self.lock
            .publish(std::slice::from_ref(release), self.store_budget())?;
        Ok(release.clone())
    }

    pub fn remove(&self, sources: &[SourceName]) -> Result {
        self.lock.restore_links()?;
        for source in sources {
            self.workspace.history(source)?;
            if !self.lock.home.sources()?.contains(source) {
                let home = self.lock.home.path().display();
                return Err(PipelineError::Failed(format!(
                    "{home} holds nothing of {source}"
                )));
            }
        }
        Ok(self.lock.remove(sources, self.store_budget())?)
    }

    /// Checks every retained release and then the store, each under a name for people.
    pub fn verify(&self) -> Result<Vec<(String, Finding)>> {
        let home = &self.lock.home;
        // Without the store's link too, this is a copy that lost them all, and its owner should know.
        if Generation::current_number(home)?.is_some() {
            self.lock.restore_links()?;
        }

        let mut findings = Vec::new();
        for source in home.sources()? {
            findings.extend(self.verify_source(&source)?);
        }
        if findings.is_empty()
            && let Err(nothing @ HomeError::NoStore { .. }) = Generation::open_if_migrated(home)
        {
            return Err(nothing.into());
        }

        // The store may then be the last copy of a source's data.
        let has_unlinked = findings
            .iter()
            .any(|(_, finding)| matches!(finding, Finding::Unlinked(_)));
        if !has_unlinked {
            self.announce("verifying the store".into());
            let finding = Finding::of_repair(self.lock.repair_store(self.store_budget()));
            findings.push(("store".into(), finding));
        }
        Ok(findings)
    }

    fn verify_source(&self, source: &SourceName) -> Result<Vec<(String, Finding)>> {
        let history = self.lock.home.history(source)?;
        let mut findings = Vec::new();
        if let Some(fault) = self.lock.home.link_fault(source)? {
            findings.push((source.to_string(), Finding::Unlinked(fault)));
        }

        let needed = history.needed_by(&history.latest);
        for release in &history.retained {
            self.announce(format!("{source}: verifying {}", release.name));
            let is_superseded = history.latest.is_some() && !needed.contains(&release.name);

            let checked = release.verify().map_err(HomeError::from);
            let finding = match checked.and_then(|()| history.chain(release)) {
                Ok(_) => Finding::Sound,
                Err(fault) if is_superseded => Finding::Dispensable(fault, release.folder.clone()),
                Err(fault) => Finding::Damaged(fault),
            };
            findings.push((format!("{source} {}", release.name), finding));
        }

        self.announce(format!("{source}: verifying the downloads"));
        for path in fetch::discard_damaged(&self.lock.home.downloads(source))? {
            findings.push((format!("{source} download"), Finding::DamagedDownload(path)));
        }

        for (file, fault) in self.lock.check_past(source)? {
            findings.push((
                format!("{source} history"),
                Finding::Dispensable(fault.into(), file),
            ));
        }
        Ok(findings)
    }
}
