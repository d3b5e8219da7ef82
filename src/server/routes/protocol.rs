//! Reads a request of the SPARQL 1.1 Protocol, with Virtuoso's parameters.

use crate::home::Settings;
use crate::server::cache::QueryRequest;
use crate::server::error::{Refusal, Result};
use crate::server::jsonp;
use crate::server::negotiation::{WantedFormats, accepts_gzip};
use crate::server::parameters::Parameters;
use crate::sparql::dialect::DialectError;
use crate::sparql::{QueryError, QueryLimits};
use axum::body::Body;
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, StatusCode};
use futures_util::TryStreamExt;
use oxrdf::NamedNode;
use std::time::Duration;

/// Room in a form for what stands beside the query.
const OTHER_FIELDS_BYTES: usize = 64 << 10;

/// The parameters of the address and the body together; a query that is the body becomes `query`.
pub async fn parameters(request: &Parts, body: Body, settings: &Settings) -> Result<Parameters> {
    let refuse_update = || Err(QueryError::from(DialectError::Update).into());
    let mut parameters = Parameters::of(&request.uri)?;

    if request.method == Method::POST {
        match media_type(&request.headers).as_str() {
            "application/x-www-form-urlencoded" => {
                parameters.add_encoded(&read_body(body, settings).await?)?
            }
            "application/sparql-query" => {
                let text = String::from_utf8(read_body(body, settings).await?);
                parameters.add(
                    "query",
                    text.map_err(|_| Refusal::bad_request("the query is not UTF-8"))?,
                );
            }
            "application/sparql-update" => return refuse_update(),
            _ => {
                let message =
                    "post a query as application/sparql-query or application/x-www-form-urlencoded";
                return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
            }
        }
    }

    if parameters.has("update") {
        refuse_update()
    } else {
        Ok(parameters)
    }
}

/// The body's media type, in lower case and without parameters.
fn media_type(headers: &HeaderMap) -> String {
    let content_type = headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.to_str().ok());
    let essence = content_type.and_then(|text| text.split(';').next());
    essence.unwrap_or_default().trim().to_ascii_lowercase()
}

async fn read_body(body: Body, settings: &Settings) -> Result<Vec<u8>> {
    let limit = settings.query.max_bytes.0;
    // In a form, each byte may be written as three.
    let most = limit.saturating_mul(3).saturating_add(OTHER_FIELDS_BYTES);

    let mut chunks = body.into_data_stream();
    let read_all = async {
        let mut bytes = Vec::new();
        while let Some(chunk) = chunks.try_next().await.map_err(Refusal::bad_request)? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > most {
                let message =
                    format!("the request is too long; the limit for a query is {limit} bytes");
                return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message));
            }
        }
        Ok(bytes)
    };

    let too_slow = |_| {
        Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "the request took too long to arrive",
        )
    };
    tokio::time::timeout(settings.server.idle(), read_all)
        .await
        .map_err(too_slow)?
}

pub fn query_request(parameters: &Parameters, headers: &HeaderMap) -> Result<QueryRequest> {
    let graphs = |name: &'static str| {
        let graph = |iri: &str| {
            NamedNode::new(iri.trim())
                .map_err(|error| Refusal::bad_request(format!("{name} {iri:?} is no IRI: {error}")))
        };
        parameters.all(name).map(graph).collect::<Result<Vec<_>>>()
    };

    let text = parameters
        .one("query")?
        .ok_or_else(|| Refusal::bad_request("the request has no `query`"))?;
    let formats = WantedFormats::of(parameters, headers)?;
    let callback = if formats.may_be_json() {
        jsonp::callback(parameters)?
    } else {
        None
    };

    Ok(QueryRequest {
        text: text.to_owned(),
        default_graphs: graphs("default-graph-uri")?,
        named_graphs: graphs("named-graph-uri")?,
        inference: parameters.inference()?,
        formats,
        callback,
        gzip: accepts_gzip(headers),
    })
}

/// `timeout` is in milliseconds, and can only shorten the server's limit.
pub fn time_limit(parameters: &Parameters, limits: &QueryLimits) -> Result<Option<Duration>> {
    let asked = parameters
        .number("timeout")?
        .filter(|&milliseconds| milliseconds > 0)
        .map(Duration::from_millis);
    Ok(asked.into_iter().chain(limits.timeout()).min())
}
