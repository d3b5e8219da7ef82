//! The working thread's end of an answer.
//!
//! An answer of less than a chunk is sent whole, or as an error status. With the first full chunk the status is
//! sent, and from then on a failure can only break the stream off.

use super::body::{Ending, Head, Start, Streamed, Whole};
use crate::server::error::{Refusal, Result};
use crate::sparql::{Control, QueryError};
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::{self, Write};
use std::mem;
use tokio::runtime::Handle;
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::{mpsc, oneshot};

/// Nothing is sent until there is this much, so that an early failure still gets its own status.
const CHUNK_BYTES: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 4;
/// Less fits in one packet as it is.
const SMALLEST_GZIPPED: usize = 1400;

pub struct Sink {
    /// To be set before anything is written.
    pub media_type: &'static str,
    pending: Vec<u8>,
    control: Control,
    may_gzip: bool,
    encoder: Option<GzEncoder<Vec<u8>>>,
    /// Taken when the status is sent. From then on there is a `stream`.
    start: Option<oneshot::Sender<Result<Start>>>,
    stream: Option<(mpsc::Sender<Bytes>, oneshot::Sender<Ending>)>,
    kept: Option<KeptCopy>,
}

/// What was sent so far, for the cache.
struct KeptCopy {
    bytes: Vec<u8>,
    /// Beyond this many bytes it is given up.
    limit: usize,
}

impl Sink {
    pub(super) fn new(
        start: oneshot::Sender<Result<Start>>,
        control: Control,
        may_gzip: bool,
    ) -> Self {
        let media_type = "application/octet-stream";
        let pending = Vec::with_capacity(1024);
        Self {
            media_type,
            pending,
            control,
            may_gzip,
            encoder: None,
            start: Some(start),
            stream: None,
            kept: None,
        }
    }

    /// Keeps a copy of the answer, unless it grows beyond `limit` bytes.
    pub fn keep(&mut self, limit: usize) {
        self.kept = Some(KeptCopy {
            bytes: Vec::new(),
            limit,
        });
    }

    fn head(&self) -> Head {
        Head {
            media_type: self.media_type,
            gzipped: self.encoder.is_some(),
        }
    }

    /// Takes what is pending as it is to be sent. `close` flushes or finishes the encoder after it.
    fn encode(
        &mut self,
        close: fn(&mut GzEncoder<Vec<u8>>) -> io::Result<()>,
    ) -> io::Result<Bytes> {
        let is_first_chunk = self.start.is_some();
        if self.may_gzip && is_first_chunk && self.pending.len() >= SMALLEST_GZIPPED {
            self.encoder = Some(GzEncoder::new(Vec::new(), Compression::fast()));
        }

        let chunk = match &mut self.encoder {
            Some(encoder) => {
                encoder.write_all(&self.pending)?;
                self.pending.clear();
                close(encoder)?;
                mem::take(encoder.get_mut())
            }
            None => mem::take(&mut self.pending),
        };

        if let Some(kept) = &mut self.kept {
            if kept.bytes.len() + chunk.len() > kept.limit {
                self.kept = None;
            } else {
                kept.bytes.extend_from_slice(&chunk);
            }
        }
        Ok(chunk.into())
    }

    #[cold]
    fn send_pending(&mut self) -> io::Result<()> {
        let chunk = self.encode(Write::flush)?;
        // The write that fills a chunk goes a little beyond it.
        self.pending.reserve(CHUNK_BYTES + CHUNK_BYTES / 16);

        if let Some(start) = self.start.take() {
            let (sender, chunks) = mpsc::channel(CHUNKS_AHEAD);
            let (end, ending) = oneshot::channel();
            self.stream = Some((sender, end));
            // If the client has left, the channel is closed with this.
            let _ = start.send(Ok(Start::Streamed(Streamed {
                head: self.head(),
                chunks,
                ending,
            })));
        }

        if self.send_chunk(chunk) {
            return Ok(());
        }
        let reason = self.control.check().err().unwrap_or(QueryError::Cancelled);
        Err(io::Error::other(reason))
    }

    /// Waits for a slow client, up to the query's time limit. Returns whether the chunk was taken.
    fn send_chunk(&self, chunk: Bytes) -> bool {
        let Some((sender, _)) = &self.stream else {
            return false;
        };
        let chunk = match sender.try_send(chunk) {
            Ok(()) => return true,
            Err(TrySendError::Closed(_)) => return false,
            Err(TrySendError::Full(chunk)) => chunk,
        };

        Handle::current().block_on(async {
            match self.control.remaining() {
                Some(remaining) => sender.send_timeout(chunk, remaining).await.is_ok(),
                None => sender.send(chunk).await.is_ok(),
            }
        })
    }

    /// The last bytes to send, and the whole answer if it was kept.
    pub(super) fn finish(&mut self) -> io::Result<(Bytes, Option<Whole>)> {
        let last = self.encode(GzEncoder::try_finish)?;
        let whole = self.kept.take().map(|kept| Whole {
            head: self.head(),
            body: kept.bytes.into_boxed_slice().into(),
        });
        Ok((last, whole))
    }

    // The sends below fail only when the client has left.

    pub(super) fn succeed(mut self, last: Bytes) {
        if let Some(start) = self.start.take() {
            let _ = start.send(Ok(Start::Whole(Whole {
                head: self.head(),
                body: last,
            })));
        } else if let Some((_, end)) = self.stream {
            let _ = end.send(Ending {
                last,
                is_complete: true,
            });
        }
    }

    pub(super) fn fail(mut self, refusal: Refusal) {
        if let Some(start) = self.start.take() {
            let _ = start.send(Err(refusal));
            return;
        }

        // For whoever looks at what arrived. A gzip stream is left without its trailer.
        self.pending = format!(
            "\n\nERROR: this answer is incomplete: {}\n",
            refusal.message
        )
        .into_bytes();

        if let (Ok(last), Some((_, end))) = (self.encode(Write::flush), self.stream.take()) {
            let _ = end.send(Ending {
                last,
                is_complete: false,
            });
        }
    }
}

impl Write for Sink {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() < CHUNK_BYTES {
            Ok(())
        } else {
            self.send_pending()
        }
    }

    /// Only a full chunk or the end sends anything.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
