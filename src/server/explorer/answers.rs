//! The addresses that give a page to a browser, and the same answer as data to a program.

use super::pages::{self, Page};
use super::{as_page, refuse, respond, show};
use crate::display::{Sheet, SheetFormat};
use crate::lookup::Lookup;
use crate::lookup::biology::mapping::{MapRequest, inputs_of, parse_taxon};
use crate::server::App;
use crate::server::error::{Refusal, Result};
use crate::server::negotiation::wants_page_at;
use crate::server::parameters::Parameters;
use crate::server::routes::read_parameters;
use axum::extract::{Request, State};
use axum::http::header::{ACCEPT, CONTENT_DISPOSITION, VARY};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue};
use axum::response::Response;
use clap::ValueEnum;
use std::sync::Arc;

/// `/search`. It is a page unless JSON is asked for.
pub async fn search(State(app): State<Arc<App>>, request: Parts) -> Response {
    let parameters = Parameters::of(&request.uri).unwrap_or_default();
    let wants_json = match parameters.all("format").next() {
        Some(name) => name.eq_ignore_ascii_case("json"),
        None => accepts(&request.headers, "application/json"),
    };
    if !wants_json {
        return negotiated(
            Ok(show(&app, &request.uri, &request.headers, pages::search::page).await),
            &request,
        );
    }

    let address = request.uri.clone();
    let write = move |lookup: &Lookup<'_>| {
        let (_, answer) = pages::search::search(lookup, &Parameters::of(&address)?)?;
        serde_json::to_string(&answer).map_err(Refusal::internal)
    };
    negotiated(
        respond(&app, &request.headers, "application/json", write).await,
        &request,
    )
}

/// `/map`.
pub async fn map(State(app): State<Arc<App>>, request: Request) -> Response {
    let (request, body) = request.into_parts();
    let answer = match read_parameters(&request, body, &app.workspace.settings).await {
        Ok(parameters) if wants_page_at(&parameters, &request.headers) => {
            map_page(&app, &request, parameters).await
        }
        Ok(parameters) => map_sheet(&app, &request.headers, parameters).await,
        Err(refusal) => Err(refusal),
    };
    negotiated(answer, &request)
}

async fn map_page(app: &Arc<App>, request: &Parts, parameters: Parameters) -> Result<Response> {
    let root = pages::root_of(&request.uri);
    let write = move |lookup: &Lookup<'_>| {
        Ok(pages::map::page(&Page {
            lookup,
            root,
            parameters,
        })?
        .into_string())
    };
    respond(app, &request.headers, "text/html; charset=utf-8", write)
        .await
        .map(as_page)
}

async fn map_sheet(
    app: &Arc<App>,
    headers: &HeaderMap,
    parameters: Parameters,
) -> Result<Response> {
    let format = sheet_format(&parameters, headers)?;
    let write = move |lookup: &Lookup<'_>| {
        let (inputs, request) = map_question(&parameters)?;
        if inputs.is_empty() {
            return Err(Refusal::bad_request(
                "give `terms`, one to a line, or `term` once for each",
            ));
        }

        let mut sheet = lookup.biology()?.map(&inputs, &request)?.sheet();
        if parameters.flag("guard-formulas")? {
            sheet.guard_formulas();
        }
        text_of(&sheet, format)
    };

    let response = respond(app, headers, format.media_type(), write).await?;
    Ok(match format {
        SheetFormat::Csv => as_download(response, "attachment; filename=\"mapped.csv\""),
        _ => response,
    })
}

/// One whole table of a resource. Its CSV and TSV are meant for spreadsheets, and so are guarded.
pub async fn table(
    app: &Arc<App>,
    headers: &HeaderMap,
    parameters: Parameters,
    iri: String,
) -> Result<Response> {
    let format = sheet_format(&parameters, headers)?;
    let write = move |lookup: &Lookup<'_>| {
        let term = lookup
            .find(&iri)?
            .ok_or_else(|| Refusal::not_found(format!("nothing is known of {iri}")))?;
        let window = pages::thing::window(&parameters)?;

        let mut sheet = lookup
            .biology()?
            .table(term, parameters.text("table")?, window)?
            .sheet();
        if format != SheetFormat::Json {
            sheet.guard_formulas();
        }
        text_of(&sheet, format)
    };

    let response = respond(app, headers, format.media_type(), write).await?;
    Ok(match format {
        SheetFormat::Csv => as_download(response, "attachment; filename=\"table.csv\""),
        _ => response,
    })
}

pub(super) fn map_question(parameters: &Parameters) -> Result<(Vec<&str>, MapRequest)> {
    let inputs = parameters
        .all("term")
        .chain(parameters.all("terms").flat_map(inputs_of));
    let namespaces = parameters.all("to").flat_map(|list| list.split([',', ' ']));
    let taxon = parameters.one("taxon")?.map(parse_taxon).transpose();

    let request = MapRequest {
        to: namespaces
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect(),
        from: parameters.one("from")?.map(str::to_owned),
        taxon: taxon.map_err(Refusal::bad_request)?,
    };
    Ok((inputs.collect(), request))
}

fn sheet_format(parameters: &Parameters, headers: &HeaderMap) -> Result<SheetFormat> {
    match parameters.one("format")? {
        Some(name) => SheetFormat::from_str(name, true)
            .map_err(|_| Refusal::bad_request("`format` must be json, csv, tsv, table or html")),
        None if accepts(headers, "text/csv") => Ok(SheetFormat::Csv),
        None if accepts(headers, "text/tab-separated-values") => Ok(SheetFormat::Tsv),
        None => Ok(SheetFormat::Json),
    }
}

/// Whether the media type is the first that the client names.
fn accepts(headers: &HeaderMap, media_type: &str) -> bool {
    let accept = headers.get(ACCEPT).and_then(|value| value.to_str().ok());
    accept.is_some_and(|list| list.trim_start().starts_with(media_type))
}

fn text_of(sheet: &Sheet, format: SheetFormat) -> Result<String> {
    let mut bytes = Vec::new();
    sheet.write(format, &mut bytes)?;
    String::from_utf8(bytes).map_err(Refusal::internal)
}

fn as_download(mut response: Response, disposition: &'static str) -> Response {
    response
        .headers_mut()
        .insert(CONTENT_DISPOSITION, HeaderValue::from_static(disposition));
    response
}

fn negotiated(answer: Result<Response>, request: &Parts) -> Response {
    let mut response =
        answer.unwrap_or_else(|refusal| refuse(refusal, &request.uri, &request.headers));
    response
        .headers_mut()
        .append(VARY, HeaderValue::from_static("accept"));
    response
}
