//! The step before publishing: a pending release passes the checks, or is held.

use super::{Pipeline, PipelineError, Result};
use crate::registry::SourceName;
use crate::release::{Census, Checks, Measured, Objection, Refusal, Release};

impl Pipeline<'_> {
    pub(super) fn checks_of(&self, source: &SourceName) -> Checks {
        let settings = &self.workspace.settings;
        settings
            .of_source(source)
            .checks
            .unwrap_or_else(|| settings.checks.clone())
    }

    pub(super) fn check(&self, release: &Release, accept_drop: bool) -> Result {
        let reason = match self.checks_of(&release.source).faults(&release.report()?) {
            Some(fault) => Some(fault.to_string()),
            None if accept_drop => None,
            None => self.compare(release)?,
        };
        let Some(reason) = reason else { return Ok(()) };

        let held = self.lock.hold(release)?;
        let folder = held.folder.display();
        Err(PipelineError::Failed(format!(
            "not published: {reason}. The refused release is in {folder}"
        )))
    }

    /// Why a release may not take the place of the published one.
    fn compare(&self, release: &Release) -> Result<Option<String>> {
        let source = &release.source;
        let checks = self.checks_of(source);
        let provenance = self
            .workspace
            .catalogue
            .get(source)
            .ok()
            .map(|known| known.provenance);
        let candidate = self.measure(release)?;

        let is_selection = candidate.report.about.selection.is_some();
        let baseline = self
            .baseline(source)?
            .filter(|baseline| is_selection || !release.has_same_data(baseline));
        let published = baseline.map(|baseline| self.measure(&baseline));

        let mut objections = checks.gaps(&candidate.report, provenance.as_ref());
        let mut reports = None;
        match &published {
            None => {}
            Some(Err(fault)) => objections.push(Objection::NothingToCompare(fault.to_string())),
            Some(Ok(published)) if is_selection && published.report.about.selection.is_none() => {
                objections.push(Objection::SelectionForWhole);
            }
            Some(Ok(published)) => {
                objections.extend(checks.losses(published, &candidate, provenance.as_ref()));
                reports = Some((&published.report, &candidate.report));
            }
        }

        if objections.is_empty() {
            return Ok(None);
        }
        let refusal = Refusal {
            source,
            objections,
            reports,
        };
        Ok(Some(refusal.to_string()))
    }

    /// The published release, by whatever is left to tell. `None` only if the source has never been published.
    fn baseline(&self, source: &SourceName) -> Result<Option<Release>> {
        let mut history = self.lock.home.history(source)?;
        let stored = self
            .lock
            .home
            .stored_releases()?
            .into_iter()
            .find(|release| release.source == *source);

        Ok(history.latest.or(stored).or(history.retained.pop()))
    }

    fn measure(&self, release: &Release) -> Result<Measured> {
        let report = release.checked_report()?;
        let census = match release.counts() {
            Some(counts) => counts.census,
            None => {
                let chain = self.lock.home.history(&release.source)?.chain(release)?;
                let staging = self.lock.staging()?;
                let data = chain.index_data(&staging.path().join("data"), self.memory)?;
                Census::of(&data, &report.base)?
            }
        };

        Ok(Measured { report, census })
    }
}
