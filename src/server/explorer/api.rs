//! `/explorer/…`: JSON for the pages' own scripts. It changes with them, and is no interface for other programs.

use crate::lookup::{DisplayTerm, Lookup};
use crate::server::App;
use crate::server::error::{Refusal, Result};
use crate::server::parameters::Parameters;
use crate::server::routes::read_parameters;
use crate::sparql::{Form, Prepared, QueryError};
use crate::store::{OBJECT, SUBJECT};
use axum::Router;
use axum::extract::{Request, State};
use axum::routing::{MethodRouter, get};
use serde::Serialize;
use std::sync::Arc;
use std::time::Instant;

const SAMPLE_SIZES: std::ops::RangeInclusive<u64> = 1..=50_000;
/// How many rows of an answer are sent at a time, unless their text is more than `WINDOW_BYTES`.
const WINDOW_ROWS: usize = 1000;
const WINDOW_BYTES: usize = 4 << 20;

pub fn router() -> Router<Arc<App>> {
    Router::new()
        .route("/explorer/complete", json(complete))
        .route("/explorer/pattern", json(pattern))
        .route("/explorer/sample", json(sample))
        .route("/explorer/rows", json(rows))
        .route("/explorer/plan", json(plan))
}

fn json<T: Serialize + 'static>(
    answer: fn(&App, &Lookup<'_>, &Parameters) -> Result<T>,
) -> MethodRouter<Arc<App>> {
    let handler = move |State(app): State<Arc<App>>, request: Request| async move {
        let (request, body) = request.into_parts();
        let parameters = read_parameters(&request, body, &app.workspace.settings).await?;

        let shared = Arc::clone(&app);
        let write = move |lookup: &Lookup<'_>| {
            serde_json::to_string(&answer(&shared, lookup, &parameters)?).map_err(Refusal::internal)
        };
        super::respond(&app, &request.headers, "application/json", write).await
    };
    get(handler).post(handler)
}

fn complete(
    _: &App,
    lookup: &Lookup<'_>,
    parameters: &Parameters,
) -> Result<impl Serialize + use<>> {
    let field = |name| parameters.text(name).map(str::trim);
    let text = field("text")?;

    let offers = match field("for")? {
        "search" => lookup.suggest(text),
        "subject" => lookup.complete_subject_or_object(text, field("predicate")?, SUBJECT),
        "predicate" => lookup.complete_predicate(text, field("subject")?),
        "object" => lookup.complete_subject_or_object(text, field("predicate")?, OBJECT),
        "word" => lookup.complete_word(text),
        _ => {
            return Err(Refusal::bad_request(
                "`for` must be search, subject, predicate, object or word",
            ));
        }
    };
    Ok(offers?)
}

fn pattern(
    _: &App,
    lookup: &Lookup<'_>,
    parameters: &Parameters,
) -> Result<impl Serialize + use<>> {
    let pattern =
        serde_json::from_str(parameters.text("pattern")?).map_err(Refusal::bad_request)?;
    Ok(lookup.build(&pattern)?)
}

fn sample(_: &App, lookup: &Lookup<'_>, parameters: &Parameters) -> Result<impl Serialize + use<>> {
    let published = lookup.dataset(parameters.text("dataset")?)?.published;
    let (release, _) =
        published.ok_or_else(|| Refusal::not_found("this dataset has no published release"))?;

    let size = parameters
        .number("size")?
        .filter(|size| SAMPLE_SIZES.contains(size))
        .ok_or_else(|| Refusal::bad_request(format!("`size` must be in {SAMPLE_SIZES:?}")))?;

    Ok(lookup.sample(&release.source, size)?)
}

fn prepare<'a>(lookup: &Lookup<'a>, parameters: &Parameters) -> Result<Prepared<'a>> {
    let engine = lookup.workspace.engine(lookup.store);
    let mut query = engine.prepare(parameters.text("query")?)?;
    query.infer(parameters.inference()?);
    Ok(query)
}

fn plan(_: &App, lookup: &Lookup<'_>, parameters: &Parameters) -> Result<String> {
    Ok(prepare(lookup, parameters)?.explain(lookup.control)?)
}

#[derive(Serialize)]
struct Window {
    form: &'static str,
    columns: Vec<String>,
    rows: Vec<Vec<Option<DisplayTerm>>>,
    more: bool,
    /// Why there may be no rows.
    hints: Vec<String>,
}

/// The rows of an answer from `offset` on. The query stops when the window is full.
fn rows(app: &App, lookup: &Lookup<'_>, parameters: &Parameters) -> Result<Window> {
    let started = Instant::now();
    let window = window(lookup, parameters);
    let rows = window.as_ref().map(|window| window.rows.len() as u64);

    app.record_query(
        parameters.text("query")?,
        lookup.store,
        started.elapsed(),
        rows,
        false,
    );
    window
}

fn window(lookup: &Lookup<'_>, parameters: &Parameters) -> Result<Window> {
    let query = prepare(lookup, parameters)?;
    let mut skip = parameters.number("offset")?.unwrap_or(0);

    let mut terms = Vec::new();
    let mut bytes = 0;
    let mut more = false;
    let ran = query.for_each(lookup.control, |row| {
        more = terms.len() == WINDOW_ROWS || bytes > WINDOW_BYTES;
        if more {
            return Err(QueryError::Cancelled);
        }
        if skip > 0 {
            skip -= 1;
            return Ok(());
        }

        let lengths = row.iter().flatten().map(|term| term.to_string().len());
        bytes += lengths.sum::<usize>();
        terms.push(row.to_vec());
        Ok(())
    });
    // With a full window, the error is the cancellation above.
    if !more {
        ran?;
    }

    let mut rows = Vec::new();
    for row in &terms {
        let mut cells = Vec::new();
        for term in row {
            cells.push(
                term.as_ref()
                    .map(|term| lookup.display_term(term))
                    .transpose()?,
            );
        }
        rows.push(cells);
    }

    let form = match query.form() {
        Form::Solutions => "table",
        Form::Boolean => "boolean",
        Form::Graph => "graph",
    };
    let variables = query.variables().into_iter();
    let columns = variables.map(|variable| variable.into_string()).collect();

    let is_empty = rows.is_empty() && !parameters.has("offset");
    let hints = if is_empty {
        lookup.hints(parameters.text("query")?)?
    } else {
        Vec::new()
    };

    Ok(Window {
        form,
        columns,
        rows,
        more,
        hints,
    })
}
