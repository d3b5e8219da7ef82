//! `/sparql`.

use super::{Shared, descriptions, protocol};
use crate::server::answer::{Sink, Whole};
use crate::server::cache::{Cached, QueryRequest};
use crate::server::error::{Refusal, Result};
use crate::server::legacy_formats::LegacyFormat;
use crate::server::negotiation::{AnswerFormat, wants_page_at};
use crate::server::parameters::Parameters;
use crate::server::snapshot::Snapshot;
use crate::server::{App, jsonp};
use crate::sparql::Control;
use axum::extract::{Request, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE, VARY};
use axum::http::{HeaderMap, Method};
use axum::response::{IntoResponse, Redirect, Response};
use oxrdfio::RdfFormat;
use sparesults::QueryResultsFormat;
use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

pub async fn answer(State(app): Shared, request: Request) -> Result<Response> {
    let (request, body) = request.into_parts();
    let parameters = protocol::parameters(&request, body, &app.workspace.settings).await?;

    if request.method != Method::POST && !parameters.has("query") {
        // Whoever opens a Bio2RDF endpoint in a browser expects a form.
        if wants_page_at(&parameters, &request.headers) {
            let editor = if request.uri.path().ends_with('/') {
                "../query"
            } else {
                "query"
            };
            return Ok(([(VARY, "accept")], Redirect::to(editor)).into_response());
        }
        return descriptions::service(&app, &parameters, &request.headers).await;
    }

    let is_download = parameters.flag("download")?;
    let mut response = run_query(app, &parameters, &request.headers).await?;
    if is_download {
        mark_as_download(response.headers_mut());
    }
    Ok(response)
}

fn mark_as_download(headers: &mut HeaderMap) {
    let media_type = headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default();

    let disposition = format!(
        "attachment; filename=\"results.{}\"",
        extension_of(media_type)
    );
    if let Ok(value) = disposition.parse() {
        headers.insert(CONTENT_DISPOSITION, value);
    }
}

fn extension_of(media_type: &str) -> &'static str {
    if media_type.starts_with("text/plain") {
        return "txt";
    }
    if media_type == LegacyFormat::Excel.media_type() {
        return "xls";
    }
    if media_type == LegacyFormat::RdfJson.media_type() {
        return "rj";
    }

    match QueryResultsFormat::from_media_type(media_type) {
        Some(QueryResultsFormat::Json) => "json",
        Some(QueryResultsFormat::Xml) => "xml",
        Some(table) => table.file_extension(),
        None => RdfFormat::from_media_type(media_type).map_or("txt", RdfFormat::file_extension),
    }
}

async fn run_query(
    app: Arc<App>,
    parameters: &Parameters,
    headers: &HeaderMap,
) -> Result<Response> {
    let request = Arc::new(protocol::query_request(parameters, headers)?);
    let time_limit = protocol::time_limit(parameters, &app.workspace.settings.query)?;
    let run = QueryRun {
        app: Arc::clone(&app),
        snapshot: app.stores.current(),
        request,
        started: Instant::now(),
    };

    if run.request.callback.is_some() {
        jsonp::admit(&app, &run.snapshot)?;
    }
    if let Some(Cached { answer, rows }) = run.snapshot.cache.get(&run.request) {
        run.record(Ok(rows), true);
        return Ok(answer.into_response());
    }

    let gzip = run.request.gzip;
    let running = run.clone();
    let work = move |sink: &mut Sink, control: &Control| running.evaluate(sink, control);
    let control = Control::new(time_limit).sharing(&app.memory);
    app.slots
        .answer(control, gzip, work, move |outcome| run.conclude(outcome))
        .await
}

/// One request's query, on the store that it began with.
#[derive(Clone)]
struct QueryRun {
    app: Arc<App>,
    snapshot: Arc<Snapshot>,
    request: Arc<QueryRequest>,
    started: Instant,
}

impl QueryRun {
    fn evaluate(&self, sink: &mut Sink, control: &Control) -> Result<u64> {
        let request = &*self.request;
        let engine = self.app.workspace.engine(&self.snapshot.store);
        let mut query = engine.prepare(&request.text)?;

        if !request.default_graphs.is_empty() || !request.named_graphs.is_empty() {
            query.set_dataset(request.default_graphs.clone(), request.named_graphs.clone());
        }
        query.infer(request.inference);

        let format = request.formats.for_form(query.form())?;
        let largest = self.snapshot.cache.largest_entry();
        if largest > 0 && query.is_repeatable() {
            sink.keep(largest);
        }

        let callback = request.callback.as_ref().filter(|_| format.is_json());
        sink.media_type = format.media_type();
        if let Some(callback) = callback {
            sink.media_type = jsonp::MEDIA_TYPE;
            write!(sink, "{callback}(")?;
        }

        let rows = match format {
            AnswerFormat::Standard(format) => query.write(format, &mut *sink, control)?,
            AnswerFormat::Legacy(format) => {
                format.write(&query, &mut *sink, control, engine.limits.memory.0)?
            }
        };
        if callback.is_some() {
            write!(sink, ")")?;
        }
        Ok(rows)
    }

    /// Logs how the query ended, and caches its answer if that was kept.
    fn conclude(self, outcome: std::result::Result<(u64, Option<Whole>), &Refusal>) {
        match outcome {
            Ok((rows, kept)) => {
                self.record(Ok(rows), false);
                if let Some(answer) = kept {
                    self.snapshot
                        .cache
                        .insert(self.request, Cached { answer, rows });
                }
            }
            Err(refusal) => self.record(Err(refusal), false),
        }
    }

    fn record(&self, rows: std::result::Result<u64, &Refusal>, cached: bool) {
        self.app.record_query(
            &self.request.text,
            &self.snapshot.store,
            self.started.elapsed(),
            rows,
            cached,
        );
    }
}
