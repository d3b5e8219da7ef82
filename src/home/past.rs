//! A source's `history/` folder, which holds the [`Past`] of its releases.

use super::{Home, Lock, Result};
use crate::registry::SourceName;
use crate::release::past::{Past, lasting_records, read};
use crate::release::{ReleaseError, ReleaseName, disk};
use std::collections::BTreeSet;
use std::path::PathBuf;

const FOLDER: &str = "history";

impl Home {
    /// The history before a release. Damage there must not stop the release, so a bad file is passed over.
    pub(super) fn past(&self, source: &SourceName, before: ReleaseName) -> Result<Past> {
        let mut past = Past::default();
        for (name, file) in self.history_files(source)? {
            if name >= before {
                continue;
            }
            match read(&file) {
                Ok(triples) => past.add(file, triples),
                Err(error) => {
                    tracing::warn!("{error}; its records are left out of the provenance graph")
                }
            }
        }
        Ok(past)
    }

    fn history_files(&self, source: &SourceName) -> Result<Vec<(ReleaseName, PathBuf)>> {
        let named = |file: PathBuf| Some((disk::name_of(&file.with_extension(""))?, file));
        Ok(disk::entries(&self.releases(source).join(FOLDER))?
            .into_iter()
            .filter_map(named)
            .collect())
    }
}

impl Lock {
    /// Writes the history file of each retained release that lacks one, and returns the whole history.
    pub(super) fn record_past(&self, source: &SourceName, next: ReleaseName) -> Result<Past> {
        let mut past = self.home.past(source, next)?;

        for release in self.home.history(source)?.retained {
            let file = self
                .home
                .releases(source)
                .join(FOLDER)
                .join(format!("{}.nt", release.name));
            if past.files.contains(&file) {
                continue;
            }

            let mut triples = match lasting_records(&release) {
                Ok(triples) => triples,
                Err(error) => {
                    tracing::warn!("{error}");
                    continue;
                }
            };

            triples.retain(|triple| !past.has(triple));
            let lines: BTreeSet<String> = triples
                .iter()
                .map(|triple| format!("{triple} .\n"))
                .collect();
            disk::replace(&file, String::from_iter(lines).as_bytes())?;
            past.add(file, triples);
        }
        Ok(past)
    }

    /// The faults of the history files that cannot be read.
    pub fn check_past(&self, source: &SourceName) -> Result<Vec<(PathBuf, ReleaseError)>> {
        let mut faults = Vec::new();
        for (_, file) in self.home.history_files(source)? {
            if let Err(error) = read(&file) {
                faults.push((file, error));
            }
        }
        Ok(faults)
    }
}
