//! The steps of a download: look in the cache, transfer, verify, publish.

use std::fs;
use std::path::Path;

use indicatif::ProgressBar;
use jiff::Timestamp;

use super::cache::{Record, Slot, Version};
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
}

impl Fetcher {
    /// Brings `folder/<file_name>` up to date. On failure an earlier download stays as it was.
    ///
    /// The caller sees to it that no two calls work on the same file at once.
    pub fn download(&self, request: &Request, folder: &Path, progress: &ProgressBar) -> Result<Download, FetchError> {
        let slot = Slot::new(folder, &request.file_name)?;
        let earlier = slot.record()?;
        let held = match &earlier {
            Some(record) if record.version.address == request.address.to_string() && slot.holds(record)? => {
                Some(&record.version)
            }
            _ => None,
        };
        let is_settled = request.immutable && held.is_some();
        let fresh = if is_settled { None } else { self.fetch_if_changed(request, folder, &slot, held, progress)? };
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

    /// Leaves a verified partial file and returns its record, unless `held` is still current.
    fn fetch_if_changed(
        &self,
        request: &Request,
        folder: &Path,
        slot: &Slot<'_>,
        held: Option<&Version>,
        progress: &ProgressBar,
    ) -> Result<Option<Record>, FetchError> {
        let target = Target::new(&request.address, request.login.as_ref(), &self.secrets)?;
        fs::create_dir_all(folder).map_err(FetchError::io("create", folder))?;
        let transfer = Transfer { client: &self.client, target: &target, slot, progress };
        let path = slot.partial_path();
        // Wrong bytes must never be resumed.
        let start_over = |error: FetchError| slot.remove_partial().and(Err(error));
        self.retry.run(|| {
            let Some(version) = transfer.run(held)? else { return Ok(None) };
            let allows_html = content::names_a_page(&request.file_name);
            content::check_file(&path, allows_html, version.length.is_some(), &target).or_else(start_over)?;
            // Read on each attempt: upstream may have replaced the file and its checksum meanwhile.
            let checksum = self.upstream_checksum(request, &target)?;
            let (sha256, size) = sha256_of(&path).map_err(FetchError::io("read", &path))?;
            if let Some(checksum) = checksum {
                checksum.verify(&path, &sha256, &target).or_else(start_over)?;
            }
            Ok(Some(Record { version, sha256, size, retrieved: Timestamp::now() }))
        })
    }

    fn upstream_checksum(&self, request: &Request, file: &Target) -> Result<Option<Checksum>, FetchError> {
        let Some(address) = &request.checksum else { return Ok(None) };
        let mut target = Target::new(address, None, &self.secrets)?;
        target.share_login(file);
        let list = match self.page(&target, false) {
            Err(error) if error.status() == Some(404) => {
                tracing::warn!("{error}, so {} is not checked against a checksum", request.file_name);
                return Ok(None);
            }
            other => other?.text,
        };
        let file_name = request.address.file_name().unwrap_or_else(|| request.file_name.clone());
        match Checksum::find(&list, &[&file_name, &request.file_name]) {
            None => Err(FetchError::NoChecksum { address: target.shown(), file_name }),
            found => Ok(found),
        }
    }
}
