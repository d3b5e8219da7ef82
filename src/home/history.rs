//! The releases of one source.

use super::{Home, HomeError, Lock, Result};
use crate::registry::SourceName;
use crate::release::{Assembled, Chain, Draft, Lineage, Release, ReleaseName, disk};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Marks a release that has never been published.
const PENDING: &str = "PENDING";
const LATEST: &str = "latest";

impl Release {
    pub(super) fn is_marked_pending(&self) -> bool {
        self.folder.join(PENDING).exists()
    }
}

#[derive(Debug)]
pub struct History {
    source: SourceName,
    /// The releases that have been published and are still kept, oldest first.
    pub retained: Vec<Release>,
    pub latest: Option<Release>,
    /// Converted, and not yet checked or published.
    pub pending: Option<Release>,
    /// Converted, and refused by the checks.
    pub held: Option<Release>,
    /// Pending releases that a newer one has replaced.
    abandoned: Vec<Release>,
}

impl History {
    pub(super) fn read(home: &Home, source: &SourceName) -> Result<Self> {
        let list = |folder: PathBuf| -> Result<Vec<Release>> {
            let mut releases = Vec::new();
            for folder in disk::entries(&folder)? {
                if let Some(name) = disk::name_of(&folder) {
                    releases.push(Release {
                        source: source.clone(),
                        name,
                        folder,
                    });
                }
            }
            Ok(releases)
        };

        let folder = home.releases(source);
        let name = disk::link_target::<ReleaseName>(&folder.join(LATEST))?;
        let latest = name.map(|name| Release {
            source: source.clone(),
            name,
            folder: folder.join(name.to_string()),
        });

        let (mut abandoned, retained): (Vec<_>, _) = list(folder)?
            .into_iter()
            .partition(|release| Some(release.name) != name && release.is_marked_pending());
        let held = list(home.held(source))?.pop();

        Ok(Self {
            source: source.clone(),
            retained,
            latest,
            pending: abandoned.pop(),
            held,
            abandoned,
        })
    }

    /// The retained releases, then the pending and the held one.
    pub(super) fn releases(&self) -> impl Iterator<Item = &Release> {
        self.retained.iter().chain(&self.pending).chain(&self.held)
    }

    /// Fails, and says which there are, unless such a release is kept.
    pub fn get(&self, name: ReleaseName) -> Result<&Release> {
        if let Some(release) = self.releases().find(|release| release.name == name) {
            return Ok(release);
        }

        let names: Vec<_> = self
            .releases()
            .map(|release| release.name.to_string())
            .collect();
        Err(HomeError::Refused(format!(
            "{} has no release {name}; it has: {}",
            self.source,
            names.join(", ")
        )))
    }

    pub fn published(&self) -> Result<&Release> {
        self.latest
            .as_ref()
            .ok_or_else(|| HomeError::Refused(format!("{} has no published release", self.source)))
    }

    /// The retained release that came before another.
    pub fn before(&self, release: &Release) -> Result<&Release> {
        let none = || {
            HomeError::Refused(format!(
                "{} has no retained release before {}",
                self.source, release.name
            ))
        };
        self.retained
            .iter()
            .rfind(|earlier| earlier.name < release.name)
            .ok_or_else(none)
    }

    /// The dump and the patches that give a release's data.
    pub fn chain(&self, release: &Release) -> Result<Chain> {
        let mut dumped = release.clone();
        let mut patched = Vec::new();

        while !dumped.has_dump() {
            let previous = dumped.report()?.previous.filter(|&name| name < dumped.name);
            let mut retained = self.retained.iter();
            let Some(previous) = retained.find(|earlier| Some(earlier.name) == previous) else {
                return Err(HomeError::Refused(format!(
                    "{} is a patch against a release that is gone; `bioquad run {} --force` makes a whole one",
                    dumped.folder.display(),
                    self.source
                )));
            };
            patched.push(std::mem::replace(&mut dumped, previous.clone()));
        }

        patched.reverse();
        Ok(Chain { dumped, patched })
    }

    /// Checks that the files of a release, and of those that it needs, are there with their sizes.
    pub fn check_sizes(&self, release: &Release) -> Result {
        let chain = self.chain(release)?;
        Ok(chain.releases().try_for_each(Release::check_sizes)?)
    }

    /// The names of these releases, and of those whose dumps and patches they need.
    pub fn needed_by<'a>(
        &self,
        releases: impl IntoIterator<Item = &'a Release>,
    ) -> BTreeSet<ReleaseName> {
        let mut needed = BTreeSet::new();
        for release in releases {
            match self.chain(release) {
                Ok(chain) => needed.extend(chain.releases().map(|link| link.name)),
                // What it needs cannot be told, and may yet be restored.
                Err(_) => {
                    let names = self.releases().map(|any| any.name);
                    needed.extend(names.filter(|&name| name <= release.name));
                }
            }
        }
        needed
    }

    /// The release that a rollback has set aside, if it is still the newest.
    pub fn rolled_back(&self) -> Option<&Release> {
        let latest = self.latest.as_ref()?;
        self.retained
            .last()
            .filter(|newest| newest.name > latest.name)
    }
}

impl Lock {
    /// Begins the source's next release, out of view.
    pub fn draft(&self, source: &SourceName, memory: usize) -> Result<Draft> {
        let history = self.home.history(source)?;
        let name = self.next_name(&history)?;
        let lineage = Lineage {
            previous: history.latest.as_ref().map(|latest| latest.name),
            chain: history
                .latest
                .as_ref()
                .and_then(|latest| history.chain(latest).ok()),
            is_open: history
                .latest
                .iter()
                .flat_map(Release::checked_report)
                .any(|report| report.about.redistributable),
            past: self.record_past(source, name)?,
        };

        Ok(Draft::new(self.staging()?, source, name, lineage, memory)?)
    }

    /// The store counts too, since it may hold a release whose folder is lost.
    fn next_name(&self, history: &History) -> Result<ReleaseName> {
        let mut stored = self.home.stored_releases()?;
        stored.retain(|release| release.source == history.source);

        let releases = history.releases().chain(&history.latest).chain(&stored);
        let newest = releases.map(|release| release.name).max();
        Ok(ReleaseName::after(newest))
    }

    /// Makes a new release the source's pending one.
    pub fn submit(&self, assembled: Assembled) -> Result<Release> {
        let release = &assembled.release;
        disk::write(&release.folder.join(PENDING), b"")?;
        self.drop_unpublished(&release.source)?;
        move_into(release, &self.home.releases(&release.source))
    }

    pub(super) fn point_latest(&self, release: &Release) -> Result {
        disk::relink(
            &self.home.releases(&release.source).join(LATEST),
            &release.name.to_string(),
        )?;
        Ok(disk::remove_mark(&release.folder.join(PENDING))?)
    }

    /// Moves a release that failed its checks out of the way of `publish`, and returns it.
    pub fn hold(&self, release: &Release) -> Result<Release> {
        let held = self.home.held(&release.source);
        self.discard(&held)?;
        move_into(release, &held)
    }

    /// Makes a held release pending again, and returns it.
    pub fn resubmit(&self, release: &Release) -> Result<Release> {
        move_into(release, &self.home.releases(&release.source))
    }

    /// Deletes a source's pending and held releases, because its input has moved on.
    pub fn drop_unpublished(&self, source: &SourceName) -> Result {
        let history = self.home.history(source)?;
        for release in history.abandoned.iter().chain(&history.pending) {
            self.discard(&release.folder)?;
        }
        self.discard(&self.home.held(source))
    }

    /// Keeps the newest `keep` releases of a source, the published one, and those whose files they need.
    pub fn prune(&self, source: &SourceName, keep: usize) -> Result {
        let history = self.home.history(source)?;
        let Some(latest) = &history.latest else {
            return Ok(());
        };

        disk::remove_mark(&latest.folder.join(PENDING))?;

        let newest = history.retained.iter().rev().take(keep);
        let waiting = history.pending.iter().chain(&history.held);
        let needed = history.needed_by(newest.chain([latest]).chain(waiting));

        // The newest first, so that a kill leaves no patch without what it applies to.
        let old = history.retained.iter().rev();
        let old = old.filter(|release| !needed.contains(&release.name));
        for release in old.chain(&history.abandoned) {
            self.discard(&release.folder)?;
        }
        Ok(())
    }
}

/// Moves a release's folder into `parent`, and returns the release as it is there.
fn move_into(release: &Release, parent: &Path) -> Result<Release> {
    let folder = parent.join(release.name.to_string());
    disk::move_into_view(&release.folder, &folder)?;
    Ok(Release {
        folder,
        ..release.clone()
    })
}
