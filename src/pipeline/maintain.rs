//! Going back, taking out, and checking.

use super::{Pipeline, PipelineError, Result};
use crate::model::SourceName;
use crate::release::{Release, ReleaseError, ReleaseName, Store};

/// What `verify` found in one release, or in the store.
#[derive(Debug)]
pub enum Finding {
    Sound,
    /// An index had this fault, and was rebuilt.
    Repaired(ReleaseError),
    Damaged(ReleaseError),
}

impl From<std::result::Result<Option<ReleaseError>, ReleaseError>> for Finding {
    fn from(repair: std::result::Result<Option<ReleaseError>, ReleaseError>) -> Self {
        repair.map_or_else(Self::Damaged, |fault| fault.map_or(Self::Sound, Self::Repaired))
    }
}

impl Pipeline<'_> {
    /// Publishes a retained release, by default the one before the published one.
    pub fn rollback(&self, source: &SourceName, to: Option<ReleaseName>) -> Result<Release> {
        let history = self.workspace.history(source)?;
        let release = to.map_or_else(|| history.before(history.published()?), |name| history.get(name))?;
        if !history.retained.iter().any(|retained| retained.name == release.name) {
            return Err(PipelineError::Failed(format!(
                "{} has not passed the checks; use `bioquad publish {source}`",
                release.name
            )));
        }
        release.check_files()?;
        self.lock.publish(std::slice::from_ref(release), self.memory)?;
        Ok(release.clone())
    }

    pub fn remove(&self, source: &SourceName) -> Result {
        self.workspace.history(source)?;
        if !self.lock.home.sources()?.contains(source) {
            return Err(PipelineError::Failed(format!(
                "{} holds nothing of {source}",
                self.lock.home.path().display()
            )));
        }
        Ok(self.lock.remove(source, self.memory)?)
    }

    /// Checks every retained release and then the store, each under a name for people.
    pub fn verify(&self) -> Result<Vec<(String, Finding)>> {
        let mut findings = Vec::new();
        for source in self.lock.home.sources()? {
            let history = self.lock.home.history(&source)?;
            let is_lost = |latest: &&Release| !history.retained.iter().any(|release| release.name == latest.name);
            for release in history.retained.iter().chain(history.latest.iter().filter(is_lost)) {
                self.announce(format!("{source}: verifying {}", release.name));
                let repair = release.check_files().and_then(|()| self.lock.repair_index(release, self.memory));
                findings.push((format!("{source} {}", release.name), repair.into()));
            }
        }
        if findings.is_empty()
            && let Err(nothing @ ReleaseError::NoStore { .. }) = Store::open(&self.lock.home)
        {
            return Err(nothing.into());
        }
        self.announce("verifying the store".into());
        findings.push(("store".into(), self.lock.repair_store(self.memory).into()));
        Ok(findings)
    }
}
