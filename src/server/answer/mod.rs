//! Runs blocking work on a thread, and makes a response of what it writes.

mod body;
mod sink;

pub use body::Whole;
pub use sink::Sink;

use super::error::{Refusal, Result};
use crate::sparql::Control;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use body::{CancelOnDrop, Start};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use tokio::sync::{Semaphore, oneshot};

/// Limits how much work runs at once.
pub struct Slots {
    free: Arc<Semaphore>,
    count: usize,
}

impl Slots {
    pub fn new(count: usize) -> Self {
        Self {
            free: Arc::new(Semaphore::new(count)),
            count,
        }
    }

    pub fn taken(&self) -> usize {
        self.count - self.free.available_permits()
    }

    /// Runs `work`, which is cancelled when the response or its future is dropped, as happens when the client leaves.
    ///
    /// `conclude` gets the outcome, and the whole answer if the sink kept it. It runs, and the slot is freed, before
    /// the client has the last byte: a client that asks one thing after another never competes with itself.
    pub async fn answer<T>(
        &self,
        control: Control,
        gzip: bool,
        work: impl FnOnce(&mut Sink, &Control) -> Result<T> + Send + 'static,
        conclude: impl FnOnce(std::result::Result<(T, Option<Whole>), &Refusal>) + Send + 'static,
    ) -> Result<Response> {
        let Ok(slot) = Arc::clone(&self.free).try_acquire_owned() else {
            let message = format!(
                "the server is at its limit of {} queries at once; try again shortly",
                self.count
            );
            let refusal = Refusal::new(StatusCode::SERVICE_UNAVAILABLE, message);
            conclude(Err(&refusal));
            return Err(refusal);
        };

        let (start, started) = oneshot::channel();
        let guard = CancelOnDrop(control.clone());
        tokio::task::spawn_blocking(move || {
            let mut sink = Sink::new(start, control.clone(), gzip);
            let worked = catch_unwind(AssertUnwindSafe(|| work(&mut sink, &control)));
            let worked = worked.unwrap_or_else(|_| Err(Refusal::internal("its work panicked")));

            match worked.and_then(|value| Ok((value, sink.finish()?))) {
                Ok((value, (last, kept))) => {
                    conclude(Ok((value, kept)));
                    drop(slot);
                    sink.succeed(last);
                }
                Err(refusal) => {
                    conclude(Err(&refusal));
                    drop(slot);
                    sink.fail(refusal);
                }
            }
        });

        let start = started
            .await
            .map_err(|_| Refusal::internal("its thread was lost"))?;
        match start? {
            Start::Whole(answer) => Ok(answer.into_response()),
            Start::Streamed(answer) => Ok(answer.into_response(guard)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[tokio::test]
    async fn a_panic_fails_its_own_answer_only() {
        let slots = Slots::new(1);
        let write = |bytes: usize, panics: bool| {
            let work = move |sink: &mut Sink, _: &Control| {
                sink.write_all(&vec![b'x'; bytes])?;
                assert!(!panics, "on purpose");
                Ok(())
            };
            slots.answer(Control::new(None), false, work, |_| {})
        };
        let read = |response: Response| axum::body::to_bytes(response.into_body(), usize::MAX);

        assert_eq!(write(10, true).await.unwrap_err().status, 500);
        assert!(read(write(100_000, true).await.unwrap()).await.is_err());
        assert_eq!(
            read(write(100_000, false).await.unwrap())
                .await
                .unwrap()
                .len(),
            100_000
        );
    }
}
