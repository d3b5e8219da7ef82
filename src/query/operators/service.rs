//! SERVICE, for the hosts that the settings allow.

use super::{Operator, Row, Rows, Sink};
use crate::formats::excerpt;
use crate::index::TermId;
use crate::query::QueryError;
use crate::query::algebra::Service;
use crate::query::context::{Context, Flow, Stop, UNBOUND};
use hashbrown::HashMap;
use oxrdf::{BlankNode, Term};
use reqwest::blocking::{Client, Response};
use reqwest::header::{ACCEPT, CONTENT_TYPE, LOCATION};
use sparesults::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use std::io::Read;
use url::Url;

const MAX_REDIRECTS: usize = 10;

/// Each endpoint is asked once, for the pattern as it was written, and the answer is joined here.
pub struct Remote<'q> {
    context: &'q Context<'q>,
    service: Service,
    /// `None` where a SILENT service failed.
    answers: HashMap<TermId, Option<Rows<'q>>>,
}

fn is_allowed(hosts: &[String], url: &Url) -> bool {
    let (Some(host), Some(port), "http" | "https") = (url.host_str(), url.port_or_known_default(), url.scheme()) else {
        return false;
    };
    hosts
        .iter()
        .any(|allowed| allowed.eq_ignore_ascii_case(host) || allowed.eq_ignore_ascii_case(&format!("{host}:{port}")))
}

/// reqwest keeps the reason in the error's sources.
fn explain(error: &dyn std::error::Error) -> String {
    std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

impl<'q> Remote<'q> {
    pub fn new(context: &'q Context<'q>, service: Service) -> Self {
        Self { context, service, answers: HashMap::new() }
    }

    /// Redirects are followed here, so that each host is checked and the query is sent again.
    fn send(&self, endpoint: &str, failed: &dyn Fn(String) -> QueryError) -> Result<Response, QueryError> {
        let mut url = Url::parse(endpoint).map_err(|_| QueryError::ServiceRefused(format!("<{endpoint}>")))?;
        let body =
            url::form_urlencoded::Serializer::new(String::new()).append_pair("query", &self.service.query).finish();
        let mut by_get = false;
        for _ in 0..=MAX_REDIRECTS {
            if !is_allowed(&self.context.limits.service_hosts, &url) {
                return Err(QueryError::ServiceRefused(format!("<{url}>")));
            }
            self.context.control.check()?;
            crate::fetch::install_crypto_provider();
            let client =
                Client::builder().redirect(reqwest::redirect::Policy::none()).timeout(self.context.control.remaining());
            let client = client
                .user_agent(concat!("bioquad/", env!("CARGO_PKG_VERSION")))
                .build()
                .map_err(|error| failed(explain(&error)))?;
            let request = if by_get {
                client.get(url.clone())
            } else {
                client.post(url.clone()).header(CONTENT_TYPE, "application/x-www-form-urlencoded").body(body.clone())
            };
            let response =
                request.header(ACCEPT, "application/sparql-results+json, application/sparql-results+xml;q=0.9").send();
            let response = response.map_err(|error| failed(explain(&error.without_url())))?;
            let location = response.headers().get(LOCATION).and_then(|location| url.join(location.to_str().ok()?).ok());
            match location.filter(|_| response.status().is_redirection()) {
                Some(location) => (url, by_get) = (location, by_get || response.status() == 303),
                None => return Ok(response),
            }
            if by_get && !url.query_pairs().any(|(name, _)| name == "query") {
                url.query_pairs_mut().append_pair("query", &self.service.query);
            }
        }
        Err(failed("it redirects too often".into()))
    }

    fn ask(&self, endpoint: TermId) -> Flow<Rows<'q>> {
        let endpoint = self.context.decoder().view(endpoint)?.map(|view| view.text().to_owned());
        let endpoint = endpoint
            .ok_or_else(|| QueryError::Service { endpoint: "?".into(), cause: "its variable is not bound".into() })?;
        let failed = |cause| {
            self.context
                .control
                .check()
                .err()
                .unwrap_or(QueryError::Service { endpoint: format!("<{endpoint}>"), cause })
        };
        let response = self.send(&endpoint, &failed)?;
        let (status, media_type) =
            (response.status(), response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok()));
        let Some(format) = media_type.and_then(QueryResultsFormat::from_media_type).filter(|_| status.is_success())
        else {
            let mut start = Vec::new();
            // The status is reason enough if the body cannot be read.
            let _ = response.take(200).read_to_end(&mut start);
            return Err(failed(format!(
                "it answered {status}, with no results: {}",
                excerpt(&String::from_utf8_lossy(&start))
            ))
            .into());
        };
        let body = response.take(self.context.limits.memory.0 as u64);
        let parsed =
            QueryResultsParser::from_format(format).for_reader(body).map_err(|error| failed(explain(&error)))?;
        let ReaderQueryResultsParserOutput::Solutions(solutions) = parsed else {
            return Err(failed("it answered as to ASK".into()).into());
        };
        let mut rows = Rows::new(self.context, self.service.columns.iter().map(|(_, slot)| *slot).collect());
        let answer = BlankNode::default();
        for solution in solutions {
            let solution = solution.map_err(|error| failed(explain(&error)))?;
            let id = |term: &Term| match term {
                // Labels mean nothing outside their own answer.
                Term::BlankNode(node) => {
                    self.context.intern((&BlankNode::new_unchecked([answer.as_str(), node.as_str()].concat())).into())
                }
                other => self.context.intern(other.as_ref()),
            };
            self.context.step(100)?;
            let values =
                self.service.columns.iter().map(|(variable, _)| solution.get(variable).map_or(Ok(UNBOUND), id));
            rows.push(values.collect::<Flow<Vec<_>>>()?)?;
        }
        Ok(rows)
    }
}

impl<'q> Operator<'q> for Remote<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let endpoint = self.service.endpoint.value(row);
        if !self.answers.contains_key(&endpoint) {
            let is_its_fault =
                |error: &QueryError| matches!(error, QueryError::Service { .. } | QueryError::ServiceRefused(_));
            let answer = match self.ask(endpoint) {
                Err(Stop::Failed(error)) if self.service.silent && is_its_fault(&error) => None,
                other => Some(other?),
            };
            self.context.pin(endpoint);
            self.answers.insert(endpoint, answer);
        }
        match self.answers.get_mut(&endpoint) {
            Some(Some(rows)) => rows.join(row, false, out),
            _ => out(row),
        }
    }
}
