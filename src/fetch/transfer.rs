//! One attempt to bring a file's bytes into its partial file: conditions and ranges.
//!
//! One `GET` asks both whether the held copy is current, and for the rest of a partial file. The status tells which
//! applies: 304 keeps the copy, 206 is appended, and 200 starts the file anew.

use indicatif::ProgressBar;
use reqwest::Method;
use reqwest::header::{
    CONTENT_RANGE, ETAG, HeaderMap, HeaderName, HeaderValue, IF_MODIFIED_SINCE, IF_NONE_MATCH,
    IF_RANGE, LAST_MODIFIED, RANGE,
};

use super::FetchError;
use super::cache::{Slot, Version};
use super::client::{Answer, Client};
use super::partial::{PartialFile, Resume};
use super::target::Target;

pub(super) struct Transfer<'a> {
    pub client: &'a Client,
    pub target: &'a Target,
    pub slot: &'a Slot<'a>,
    pub progress: &'a ProgressBar,
}

impl Transfer<'_> {
    /// Returns the version now complete in the partial file, or `None` if `held` is still current.
    pub fn run(&self, held: Option<&Version>) -> Result<Option<Version>, FetchError> {
        let mut resume = Resume::find(self.slot, &self.target.shown())?;
        // Goes round a second time only if the partial file cannot be continued.
        loop {
            let headers = headers(held, resume.as_ref());
            let answer = self.client.send(Method::GET, self.target, &headers)?;

            match (answer.status(), resume.take()) {
                (304, _) if held.is_some() => return Ok(None),
                (206, Some(resume))
                    if let Some(length) = self.continued_length(&answer, &resume) =>
                {
                    let file = PartialFile::reopen(self.slot, resume.offset)?;
                    let version = Version {
                        length: Some(length),
                        ..resume.version
                    };
                    return self.receive(answer, file, version).map(Some);
                }
                (206 | 416, Some(_)) => {
                    tracing::info!("{} cannot be resumed; starting over", self.target.shown());
                    self.slot.remove_partial()?;
                }
                _ => {
                    let answer = answer.expect_whole(self.target)?;
                    let version = self.version_of(&answer);
                    let file = PartialFile::create(self.slot, &version)?;
                    return self.receive(answer, file, version).map(Some);
                }
            }
        }
    }

    fn version_of(&self, answer: &Answer) -> Version {
        let storable = |name: HeaderName| {
            answer
                .header(name)
                .filter(|text| !self.target.is_revealed_by(text))
                .map(str::to_owned)
        };
        Version {
            address: self.target.shown(),
            etag: storable(ETAG),
            last_modified: storable(LAST_MODIFIED),
            length: answer.length(),
        }
    }

    /// The whole file's length, if this answer carries on exactly where we stopped, in the same version.
    fn continued_length(&self, answer: &Answer, resume: &Resume) -> Option<u64> {
        // `bytes 100-999/1000`
        let (range, length) = answer
            .header(CONTENT_RANGE)?
            .strip_prefix("bytes ")?
            .split_once('/')?;
        let first: u64 = range.split_once('-')?.0.parse().ok()?;
        let length: u64 = length.parse().ok()?;

        // Some servers honour Range and ignore If-Range.
        let now = self.version_of(answer);
        let before = &resume.version;
        let is_same = agree(now.etag.as_ref(), before.etag.as_ref())
            && agree(now.last_modified.as_ref(), before.last_modified.as_ref())
            && agree(Some(length), before.length);
        (is_same && first == resume.offset).then_some(length)
    }

    fn receive(
        &self,
        answer: Answer,
        mut file: PartialFile,
        version: Version,
    ) -> Result<Version, FetchError> {
        match version.length {
            Some(length) => self.progress.set_length(length),
            None => self.progress.unset_length(),
        }
        self.progress.set_position(file.size());

        answer.read_body(self.target, |piece| {
            self.progress.inc(piece.len() as u64);
            file.append(piece)
        })?;
        file.sync()?;

        let address = self.target.shown();
        let received = file.size();
        match version.length {
            Some(length) if received < length => Err(FetchError::CutShort {
                address,
                received,
                cause: format!("{length} were announced"),
            }),
            Some(length) if received > length => {
                self.slot.remove_partial()?;
                Err(FetchError::Network {
                    address,
                    cause: format!("{received} bytes came of a file of {length}"),
                })
            }
            _ => Ok(version),
        }
    }
}

/// Whether the two are equal, or either is unknown.
fn agree<T: PartialEq>(left: Option<T>, right: Option<T>) -> bool {
    left.zip(right).is_none_or(|(left, right)| left == right)
}

fn headers(held: Option<&Version>, resume: Option<&Resume>) -> HeaderMap {
    let mut headers = HeaderMap::new();
    let mut add = |name: HeaderName, text: Option<&str>| {
        if let Some(text) = text
            && let Ok(value) = HeaderValue::try_from(text)
        {
            headers.insert(name, value);
        }
    };

    if let Some(held) = held {
        add(IF_NONE_MATCH, held.etag.as_deref());
        add(IF_MODIFIED_SINCE, held.last_modified.as_deref());
    }
    if let Some(resume) = resume {
        add(RANGE, Some(&format!("bytes={}-", resume.offset)));
        add(IF_RANGE, Some(&resume.validator));
    }
    headers
}
