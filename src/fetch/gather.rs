//! Gathers a service's replies into one `.tar.gz`, which a later run can continue.
//!
//! Each reply is a gzip member of its own, so the archive can be cut back to the last checkpoint.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use flate2::Compression;
use flate2::write::GzEncoder;
use indicatif::ProgressBar;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::cache::{Record, Slot, Version, read_json, remove};
use super::partial::PartialFile;
use super::retry::RetryPolicy;
use super::service::{Ask, Cursor, Service, Walk};
use super::target::Target;
use super::{Address, Download, FetchError, Fetcher, Request, sha256_of};

/// Long enough for the next nightly run. Older replies would be too far behind the new ones.
const RESUMABLE_FOR: SignedDuration = SignedDuration::from_hours(48);
const TAR_BLOCK: usize = 512;

#[derive(Deserialize, Serialize)]
struct Checkpoint {
    plan: String,
    started: Timestamp,
    cursor: Cursor,
    /// How much of the partial file the cursor accounts for.
    length: u64,
    is_published: bool,
}

impl Checkpoint {
    fn new(plan: String) -> Checkpoint {
        Checkpoint {
            plan,
            started: Timestamp::now(),
            cursor: Cursor::default(),
            length: 0,
            is_published: false,
        }
    }
}

impl Fetcher {
    /// Walks a service into `folder/<file_name>`. The same replies give the same bytes.
    ///
    /// Until [`forget_walk`] is called, another call continues this walk, or returns its result if it is over.
    pub fn gather(
        &self,
        request: &Request,
        service: &Service,
        folder: &Path,
        progress: &ProgressBar,
    ) -> Result<Download, FetchError> {
        let slot = Slot::new(folder, &request.file_name)?;
        let address = request.address.to_string();
        let target =
            |address: &Address| Target::new(address, request.login.as_ref(), &self.secrets);
        self.client
            .slow_down(&target(&request.address)?, interval(service)?);
        let retry = RetryPolicy {
            throttles_with: service.throttles_with,
            ..self.retry
        };
        let ask = |address: &Address| Ok(self.page_with(&retry, &target(address)?, false)?.text);
        let mut walk = service.walk(&request.address, &ask)?;
        fs::create_dir_all(folder).map_err(FetchError::io("create", folder))?;

        let earlier = slot.record()?;
        let plan = walk.plan();
        let saved = read_json::<Checkpoint>(&slot.checkpoint_path())?.filter(|saved| {
            saved.plan == plan && Timestamp::now().duration_since(saved.started) < RESUMABLE_FOR
        });
        let earlier = match earlier {
            Some(record)
                if saved.as_ref().is_some_and(|saved| saved.is_published)
                    && slot.holds(&record)? =>
            {
                return Ok(slot.download(record));
            }
            other => other,
        };
        let stored = fs::metadata(slot.partial_path()).map_or(0, |file| file.len());
        let saved =
            saved.filter(|saved| !saved.is_published && (1..=stored).contains(&saved.length));
        let mut checkpoint = saved.unwrap_or_else(|| Checkpoint::new(plan.clone()));
        let version = Version {
            address: address.clone(),
            etag: None,
            last_modified: None,
            length: None,
        };
        let gathering = Gathering {
            slot: &slot,
            service,
            version: &version,
            ask: &ask,
            progress,
        };
        let resumed_at = checkpoint.cursor.steps;
        if resumed_at > 0 {
            tracing::info!("{address}: continuing after {resumed_at} replies");
        }
        match gathering.run(&mut *walk, &mut checkpoint) {
            // The token that was kept has expired.
            Err(error)
                if resumed_at > 0
                    && checkpoint.cursor.steps == resumed_at
                    && matches!(error.status(), Some(400 | 404 | 410)) =>
            {
                tracing::info!("{error}; starting over");
                checkpoint = Checkpoint::new(plan);
                gathering.run(&mut *walk, &mut checkpoint)?;
            }
            outcome => outcome?,
        }

        let path = slot.partial_path();
        let (sha256, size) = sha256_of(&path).map_err(FetchError::io("read", &path))?;
        let unchanged = earlier.filter(|earlier| earlier.sha256 == sha256);
        let retrieved = unchanged.map_or_else(Timestamp::now, |earlier| earlier.retrieved);
        let record = Record {
            version,
            sha256,
            size,
            retrieved,
            modified: slot.partial_modified(),
            is_checked: false,
        };
        slot.publish(&record)?;
        slot.save_checkpoint(&Checkpoint {
            is_published: true,
            ..checkpoint
        })?;
        Ok(slot.download(record))
    }
}

/// Makes the next [`Fetcher::gather`] of this file ask the service anew.
pub fn forget_walk(folder: &Path, file_name: &str) -> Result<(), FetchError> {
    remove(&Slot::new(folder, file_name)?.checkpoint_path())
}

fn interval(service: &Service) -> Result<Duration, FetchError> {
    let limits = super::FetchLimits {
        requests_per_second: service.requests_per_second,
        ..Default::default()
    };
    limits.request_interval()
}

struct Gathering<'a> {
    slot: &'a Slot<'a>,
    service: &'a Service,
    version: &'a Version,
    ask: &'a Ask<'a>,
    progress: &'a ProgressBar,
}

impl Gathering<'_> {
    /// Leaves the whole archive in the partial file.
    fn run(&self, walk: &mut dyn Walk, checkpoint: &mut Checkpoint) -> Result<(), FetchError> {
        let slot = self.slot;
        let path = self.slot.partial_path();
        let mut file = if checkpoint.length > 0 {
            PartialFile::reopen(slot, checkpoint.length)?
        } else {
            remove(&slot.checkpoint_path())?;
            PartialFile::create(slot, self.version)?
        };
        let message = self.progress.message();
        while let Some(reply) = walk.step(&mut checkpoint.cursor, self.ask)? {
            if !reply.text.is_empty() {
                let name = self.service.member.replace("{}", &reply.name);
                file.append(&member(&name, &reply.text).map_err(FetchError::io("write", &path))?)?;
                file.sync()?;
            }
            checkpoint.length = file.size();
            slot.save_checkpoint(checkpoint)?;
            self.progress
                .set_message(format!("{message}, reply {}", checkpoint.cursor.steps));
        }
        if file.size() == 0 {
            let cause = "the service gives none of the entries that it lists".to_owned();
            return Err(FetchError::UnexpectedReply {
                address: self.version.address.clone(),
                cause,
            });
        }
        file.append(&gzip(&[&[0; 2 * TAR_BLOCK]]).map_err(FetchError::io("write", &path))?)?;
        file.sync()
    }
}

fn member(name: &str, text: &str) -> io::Result<Vec<u8>> {
    let mut header = tar::Header::new_ustar();
    header.set_path(name)?;
    header.set_size(text.len() as u64);
    header.set_mode(0o644);
    header.set_cksum();
    let padding = text.len().next_multiple_of(TAR_BLOCK) - text.len();
    gzip(&[
        header.as_bytes(),
        text.as_bytes(),
        &[0; TAR_BLOCK][..padding],
    ])
}

fn gzip(pieces: &[&[u8]]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    pieces
        .iter()
        .try_for_each(|piece| encoder.write_all(piece))?;
    encoder.finish()
}
