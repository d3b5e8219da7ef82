//! The steps of a download: look in the cache, transfer, verify, publish.

use std::fs;
use std::path::Path;

use indicatif::ProgressBar;
use jiff::Timestamp;

use super::cache::{CacheRecord, Slot, Version};
use super::checksum::Checksum;
use super::target::Target;
use super::transfer::Transfer;
use super::{Address, Download, FetchError, Fetcher, Login, content, sha256_of};

/// A file to download.
#[derive(Clone, Debug)]
pub struct Request {
    pub address: Address,
    /// Its name on disk.
    pub file_name: String,
    /// Upstream's MD5 or SHA-256 file or list.
    pub checksum: Option<Address>,
    pub login: Option<Login>,
    /// An intact local copy is used without asking upstream.
    pub immutable: bool,
    /// Where to look if upstream has nothing at `address`.
    pub fallback: Option<Address>,
}

impl Request {
    /// Asks for the address, and for the fallback if there is nothing there.
    pub fn or_fallback<T>(
        &self,
        ask: impl Fn(&Self) -> Result<T, FetchError>,
    ) -> Result<T, FetchError> {
        match (ask(self), &self.fallback) {
            (Err(error), Some(address)) if error.is_absence() => {
                tracing::info!("{error}; trying {address}");
                ask(&Self {
                    address: address.clone(),
                    fallback: None,
                    ..self.clone()
                })
            }
            (outcome, _) => outcome,
        }
    }
}

impl Fetcher {
    /// Brings `folder/<file_name>` up to date. On failure an earlier download stays as it was.
    ///
    /// The caller sees to it that no two calls work on the same file at once.
    pub fn download(
        &self,
        request: &Request,
        folder: &Path,
        progress: &ProgressBar,
    ) -> Result<Download, FetchError> {
        let slot = Slot::new(folder, &request.file_name)?;
        let earlier = slot.record()?;
        // The version on disk, if it is intact and from this address.
        let held = match &earlier {
            Some(record) if self.is_usable(request, &slot, record)? => Some(&record.version),
            _ => None,
        };

        let is_known_current = request.immutable && held.is_some();
        let fresh = if is_known_current {
            None
        } else {
            self.fetch_if_changed(request, folder, &slot, held, progress)?
        };

        let record = match (fresh, earlier) {
            (Some(mut record), earlier) => {
                if let Some(earlier) = earlier.filter(|earlier| earlier.sha256 == record.sha256) {
                    record.retrieved = earlier.retrieved;
                }
                slot.publish(&record)?;
                record
            }
            (None, Some(record)) => {
                slot.remove_partial()?;
                record
            }
            (None, None) => unreachable!("only a held copy can be current"),
        };

        progress.set_length(record.size);
        progress.set_position(record.size);
        Ok(slot.download(record))
    }

    /// Whether an earlier download is intact. One that came without a checksum is checked once upstream has one.
    fn is_usable(
        &self,
        request: &Request,
        slot: &Slot<'_>,
        record: &CacheRecord,
    ) -> Result<bool, FetchError> {
        if record.version.address != request.address.to_string() || !slot.holds(record)? {
            return Ok(false);
        }
        if record.is_checked || request.checksum.is_none() {
            return Ok(true);
        }

        let target = Target::new(&request.address, request.login.as_ref(), &self.secrets)?;
        let Some(checksum) = self.upstream_checksum(request, &target)? else {
            return Ok(true);
        };

        match checksum.verify(&slot.path(), &record.sha256, &target) {
            Ok(()) => {
                slot.update(CacheRecord {
                    is_checked: true,
                    ..record.clone()
                })?;
                Ok(true)
            }
            Err(mismatch @ FetchError::ChecksumMismatch { .. }) => {
                tracing::warn!("the earlier download of {mismatch}; fetching it again");
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }

    /// Leaves a verified partial file and returns its record, unless `held` is still current.
    fn fetch_if_changed(
        &self,
        request: &Request,
        folder: &Path,
        slot: &Slot<'_>,
        held: Option<&Version>,
        progress: &ProgressBar,
    ) -> Result<Option<CacheRecord>, FetchError> {
        let target = Target::new(&request.address, request.login.as_ref(), &self.secrets)?;
        fs::create_dir_all(folder).map_err(FetchError::io("create", folder))?;

        let transfer = Transfer {
            client: &self.client,
            target: &target,
            slot,
            progress,
        };

        let path = slot.partial_path();
        // Wrong bytes must never be resumed.
        let start_over = |error: FetchError| slot.remove_partial().and(Err(error));
        let received = || fs::metadata(&path).map_or(0, |file| file.len());

        self.retry.run_while_advancing(received, || {
            let Some(version) = transfer.run(held)? else {
                return Ok(None);
            };

            let allows_html = content::names_a_page(&request.file_name);
            content::check_file(&path, allows_html, version.length.is_some(), &target)
                .or_else(start_over)?;

            // Read on each attempt: upstream may have replaced the file and its checksum meanwhile.
            let checksum = self.upstream_checksum(request, &target)?;
            let (sha256, size) = sha256_of(&path).map_err(FetchError::io("read", &path))?;
            let is_checked = checksum.is_some();
            if let Some(checksum) = checksum {
                checksum
                    .verify(&path, &sha256, &target)
                    .or_else(start_over)?;
            }

            let modified = slot.partial_modified();
            Ok(Some(CacheRecord {
                version,
                sha256,
                size,
                retrieved: Timestamp::now(),
                modified,
                is_checked,
            }))
        })
    }

    fn upstream_checksum(
        &self,
        request: &Request,
        file: &Target,
    ) -> Result<Option<Checksum>, FetchError> {
        let Some(address) = &request.checksum else {
            return Ok(None);
        };

        let mut target = Target::new(address, None, &self.secrets)?;
        target.share_login(file);

        let list = match self.page(&target, false) {
            Err(error) if error.status() == Some(404) => {
                tracing::warn!(
                    "{error}, so {} is not checked against a checksum",
                    request.file_name
                );
                return Ok(None);
            }
            other => other?.text,
        };

        let file_name = request
            .address
            .file_name()
            .unwrap_or_else(|| request.file_name.clone());
        match Checksum::find(&list, &[&file_name, &request.file_name]) {
            None => Err(FetchError::NoChecksum {
                address: target.shown(),
                file_name,
            }),
            found => Ok(found),
        }
    }
}
