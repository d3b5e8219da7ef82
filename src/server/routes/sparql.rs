//! `/sparql`.

use super::{Shared, descriptions, protocol};
use crate::pipeline::Workspace;
use crate::query::{Control, Engine};
use crate::server::App;
use crate::server::answer::Sink;
use crate::server::cache::{Cached, Question};
use crate::server::error::{Refusal, Result};
use crate::server::query_log::Entry;
use crate::server::snapshot::Snapshot;
use axum::extract::{Request, State};
use axum::http::Method;
use axum::response::{IntoResponse, Response};
use std::sync::Arc;
use std::time::Instant;

pub async fn answer(State(app): Shared, request: Request) -> Result<Response> {
    let (request, body) = request.into_parts();
    let parameters = protocol::parameters(&request, body, &app.workspace.settings).await?;
    if request.method != Method::POST && !parameters.has("query") {
        return descriptions::service(&app, &parameters, &request.headers).await;
    }
    let question = Arc::new(protocol::question(&parameters, &request.headers)?);
    let time_limit = protocol::time_limit(&parameters, &app.workspace.settings.query)?;
    let asked = Asked { app: Arc::clone(&app), snapshot: app.stores.current(), question, at: Instant::now() };
    if let Some(Cached { answer, rows }) = asked.snapshot.cache.get(&asked.question) {
        asked.record(Ok(rows), true);
        return Ok(answer.into_response());
    }
    let (gzip, running) = (asked.question.gzip, asked.clone());
    let work = move |sink: &mut Sink, control: &Control| running.evaluate(sink, control);
    let answered = app.slots.answer(Control::new(time_limit), gzip, work, move |outcome| match outcome {
        Ok((rows, kept)) => {
            asked.record(Ok(rows), false);
            if let Some(answer) = kept {
                asked.snapshot.cache.insert(asked.question, Cached { answer, rows });
            }
        }
        Err(refusal) => asked.record(Err(refusal), false),
    });
    answered.await
}

#[derive(Clone)]
struct Asked {
    app: Arc<App>,
    snapshot: Arc<Snapshot>,
    question: Arc<Question>,
    at: Instant,
}

impl Asked {
    fn evaluate(&self, sink: &mut Sink, control: &Control) -> Result<u64> {
        let (Workspace { settings, registry, .. }, question) = (&self.app.workspace, &*self.question);
        let engine = Engine { store: &self.snapshot.store, registry, base: &settings.base, limits: &settings.query };
        let mut query = engine.prepare(&question.text)?;
        if !question.default_graphs.is_empty() || !question.named_graphs.is_empty() {
            query.set_dataset(question.default_graphs.clone(), question.named_graphs.clone());
        }
        let (format, largest) = (question.formats.for_form(query.form())?, self.snapshot.cache.largest_entry());
        sink.media_type = format.media_type();
        if largest > 0 && query.is_repeatable() {
            sink.keep(largest);
        }
        Ok(query.write(format, sink, control)?)
    }

    fn record(&self, rows: std::result::Result<u64, &Refusal>, cached: bool) {
        let took = self.at.elapsed();
        self.app.metrics.count_query(took, cached, rows.is_err());
        if let Some(log) = &self.app.query_log {
            log.write(&Entry {
                time: jiff::Timestamp::now(),
                query: &self.question.text,
                status: rows.map_or_else(|refusal| refusal.status.as_u16(), |_| 200),
                seconds: took.as_secs_f64(),
                rows: rows.ok(),
                cached,
                generation: self.snapshot.store.manifest.generation,
                error: rows.err().map(|refusal| refusal.message.as_str()),
            });
        }
    }
}
