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

use super::cache::{CacheRecord, Slot, Version, read_json, remove};
use super::partial::PartialFile;
use super::retry::RetryPolicy;
use super::service::{Ask, Cursor, Service, ServiceWalk};
use super::target::Target;
use super::{Address, Download, FetchError, Fetcher, Request, sha256_of};

/// Long enough for the next nightly run. Older replies would be too far behind the new ones.
const RESUMABLE_FOR: SignedDuration = SignedDuration::from_hours(48);
pub(super) const TAR_BLOCK: usize = 512;
const MEMBER_MODE: u32 = 0o644;

/// How far a walk has come, saved after each reply.
#[derive(Deserialize, Serialize)]
struct Checkpoint {
    /// See [`ServiceWalk::plan`].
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

    /// The saved checkpoint, if it is recent and of a walk with this plan.
    fn load(slot: &Slot<'_>, plan: &str) -> Result<Option<Checkpoint>, FetchError> {
        let saved = read_json::<Checkpoint>(&slot.checkpoint_path())?;
        Ok(saved.filter(|saved| {
            let age = Timestamp::now().duration_since(saved.started);
            saved.plan == plan && age < RESUMABLE_FOR
        }))
    }

    /// Whether the walk is unfinished, and the partial file has all the replies that the cursor accounts for.
    fn is_resumable(&self, slot: &Slot<'_>) -> bool {
        let stored = fs::metadata(slot.partial_path()).map_or(0, |file| file.len());
        !self.is_published && (1..=stored).contains(&self.length)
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
        let saved = Checkpoint::load(&slot, &plan)?;
        let is_over = saved.as_ref().is_some_and(|saved| saved.is_published);
        if is_over
            && let Some(record) = &earlier
            && slot.holds(record)?
        {
            return Ok(slot.download(record.clone()));
        }

        let mut checkpoint = match saved {
            Some(saved) if saved.is_resumable(&slot) => saved,
            _ => Checkpoint::new(plan),
        };
        let version = Version {
            address: request.address.to_string(),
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
        gathering.resume_or_restart(&mut *walk, &mut checkpoint)?;

        let record = publish(&slot, version, earlier)?;
        checkpoint.is_published = true;
        slot.save_checkpoint(&checkpoint)?;
        Ok(slot.download(record))
    }
}

/// Publishes the finished archive. If it has the bytes of the `earlier` one, it keeps that one's time of retrieval.
fn publish(
    slot: &Slot<'_>,
    version: Version,
    earlier: Option<CacheRecord>,
) -> Result<CacheRecord, FetchError> {
    let path = slot.partial_path();
    let (sha256, size) = sha256_of(&path).map_err(FetchError::io("read", &path))?;
    let retrieved = match earlier {
        Some(earlier) if earlier.sha256 == sha256 => earlier.retrieved,
        _ => Timestamp::now(),
    };

    let record = CacheRecord {
        version,
        sha256,
        size,
        retrieved,
        modified: slot.partial_modified(),
        is_checked: false,
    };
    slot.publish(&record)?;
    Ok(record)
}

/// Makes the next [`Fetcher::gather`] of this file ask the service anew.
pub fn forget_walk(folder: &Path, file_name: &str) -> Result<(), FetchError> {
    remove(&Slot::new(folder, file_name)?.checkpoint_path())
}

/// The time between a service's requests, checked as the user's own setting is.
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
    /// Runs from the checkpoint, and from the start if the service refuses the first request after it.
    fn resume_or_restart(
        &self,
        walk: &mut dyn ServiceWalk,
        checkpoint: &mut Checkpoint,
    ) -> Result<(), FetchError> {
        let resumed_at = checkpoint.cursor.steps;
        if resumed_at > 0 {
            let address = &self.version.address;
            tracing::info!("{address}: continuing after {resumed_at} replies");
        }

        let Err(error) = self.run(walk, checkpoint) else {
            return Ok(());
        };

        let is_stuck = resumed_at > 0 && checkpoint.cursor.steps == resumed_at;
        let has_token_expired = is_stuck && matches!(error.status(), Some(400 | 404 | 410));
        if !has_token_expired {
            return Err(error);
        }

        tracing::info!("{error}; starting over");
        *checkpoint = Checkpoint::new(walk.plan());
        self.run(walk, checkpoint)
    }

    /// Leaves the whole archive in the partial file.
    fn run(
        &self,
        walk: &mut dyn ServiceWalk,
        checkpoint: &mut Checkpoint,
    ) -> Result<(), FetchError> {
        let slot = self.slot;
        let path = slot.partial_path();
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
                let member = member(&name, &reply.text).map_err(FetchError::io("write", &path))?;
                file.append(&member)?;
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

        // Two empty blocks end a tar archive.
        let ending = gzip(&[&[0; 2 * TAR_BLOCK]]).map_err(FetchError::io("write", &path))?;
        file.append(&ending)?;
        file.sync()
    }
}

/// One file of the tar archive, compressed by itself. `tar::Builder` would end the archive after it.
fn member(name: &str, text: &str) -> io::Result<Vec<u8>> {
    let header = tar_header(name, text.len() as u64)?;
    let padding = text.len().next_multiple_of(TAR_BLOCK) - text.len();
    gzip(&[
        header.as_bytes(),
        text.as_bytes(),
        &[0; TAR_BLOCK][..padding],
    ])
}

pub(super) fn tar_header(name: &str, size: u64) -> io::Result<tar::Header> {
    let mut header = tar::Header::new_ustar();
    header.set_path(name)?;
    header.set_size(size);
    header.set_mode(MEMBER_MODE);
    header.set_cksum();
    Ok(header)
}

pub(super) fn gzip(pieces: &[&[u8]]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    for piece in pieces {
        encoder.write_all(piece)?;
    }
    encoder.finish()
}
