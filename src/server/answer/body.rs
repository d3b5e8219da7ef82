//! The connection's end of an answer.

use crate::sparql::Control;
use axum::body::Body;
use axum::http::HeaderValue;
use axum::http::header::{CONTENT_ENCODING, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use futures_util::stream::try_unfold;
use std::io;
use tokio::sync::{mpsc, oneshot};

pub struct CancelOnDrop(pub Control);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[derive(Clone, Copy)]
pub struct Head {
    pub media_type: &'static str,
    pub gzipped: bool,
}

impl Head {
    fn with_body(self, body: Body) -> Response {
        let mut response = Response::new(body);
        let headers = response.headers_mut();
        headers.insert(CONTENT_TYPE, HeaderValue::from_static(self.media_type));
        headers.insert(VARY, HeaderValue::from_static("accept, accept-encoding"));
        if self.gzipped {
            headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        }
        response
    }
}

/// What the working thread hands over first: all of a short answer, or the stream of a long one.
pub enum Start {
    Whole(Whole),
    Streamed(Streamed),
}

/// A complete answer, as it is sent.
#[derive(Clone)]
pub struct Whole {
    pub head: Head,
    pub body: Bytes,
}

impl IntoResponse for Whole {
    fn into_response(self) -> Response {
        self.head.with_body(self.body.into())
    }
}

pub struct Ending {
    pub last: Bytes,
    pub is_complete: bool,
}

/// An answer that is still being written. It counts as complete only if its ending says so.
pub struct Streamed {
    pub head: Head,
    pub chunks: mpsc::Receiver<Bytes>,
    /// Apart from the chunks, so that ending never waits for the client.
    pub ending: oneshot::Receiver<Ending>,
}

enum Progress {
    Reading(Streamed, CancelOnDrop),
    Complete,
    Broken,
}

impl Streamed {
    pub fn into_response(self, guard: CancelOnDrop) -> Response {
        let head = self.head;
        let chunks = try_unfold(Progress::Reading(self, guard), next_chunk);
        head.with_body(Body::from_stream(chunks))
    }
}

async fn next_chunk(progress: Progress) -> io::Result<Option<(Bytes, Progress)>> {
    match progress {
        Progress::Reading(mut answer, guard) => {
            if let Some(chunk) = answer.chunks.recv().await {
                return Ok(Some((chunk, Progress::Reading(answer, guard))));
            }

            let Ending { last, is_complete } = answer.ending.await.map_err(io::Error::other)?;
            let next = if is_complete {
                Progress::Complete
            } else {
                Progress::Broken
            };
            Ok(Some((last, next)))
        }
        Progress::Complete => Ok(None),
        Progress::Broken => {
            // Lets the connection send what it has, which ends with the reason.
            tokio::task::yield_now().await;
            Err(io::Error::other("the answer broke off"))
        }
    }
}
