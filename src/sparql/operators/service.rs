//! SERVICE, for the hosts that the settings allow.

use super::{Operator, Row, Rows, Sink};
use crate::sparql::algebra::ServicePattern;
use crate::sparql::context::{Context, Flow, Stop, UNBOUND};
use crate::sparql::{QueryError, ServiceAnswer, ServiceRequest, explain};
use crate::store::TermId;
use hashbrown::HashMap;
use oxrdf::{BlankNode, Term};
use sparesults::{QueryResultsParser, ReaderQueryResultsParserOutput};
use std::io::Read;

/// Each endpoint is asked once, for the pattern as it was written, and the answer is joined here.
pub struct ServiceCall<'q> {
    context: &'q Context<'q>,
    service: ServicePattern,
    /// `None` where a SILENT service failed.
    answers: HashMap<TermId, Option<Rows<'q>>>,
}

impl<'q> ServiceCall<'q> {
    pub fn new(context: &'q Context<'q>, service: ServicePattern) -> Self {
        Self {
            context,
            service,
            answers: HashMap::new(),
        }
    }

    fn ask(&self, endpoint: TermId) -> Flow<Rows<'q>> {
        let endpoint = self
            .context
            .decoder()
            .view(endpoint)?
            .map(|view| view.text().to_owned());
        let endpoint = endpoint.ok_or_else(|| QueryError::Service {
            endpoint: "?".into(),
            cause: "its variable is not bound".into(),
        })?;
        let question = ServiceRequest {
            endpoint,
            query: self.service.query.clone(),
            hosts: self.context.limits.service_hosts.clone(),
            control: self.context.control.clone(),
        };
        let failed = |cause| question.failure(cause);
        let ServiceAnswer { format, body } = self.context.services.ask(&question)?;
        let body = body.take(self.context.limits.memory.0 as u64);
        let parsed = QueryResultsParser::from_format(format)
            .for_reader(body)
            .map_err(|error| failed(explain(&error)))?;
        let ReaderQueryResultsParserOutput::Solutions(solutions) = parsed else {
            return Err(failed("it answered as to ASK".into()).into());
        };
        let mut rows = Rows::new(
            self.context,
            self.service.columns.iter().map(|(_, slot)| *slot).collect(),
        );
        let answer = BlankNode::default();
        for solution in solutions {
            let solution = solution.map_err(|error| failed(explain(&error)))?;
            let id = |term: &Term| match term {
                // Labels mean nothing outside their own answer.
                Term::BlankNode(node) => self.context.intern(
                    (&BlankNode::new_unchecked([answer.as_str(), node.as_str()].concat())).into(),
                ),
                other => self.context.intern(other.as_ref()),
            };
            self.context.step(100)?;
            let values = self
                .service
                .columns
                .iter()
                .map(|(variable, _)| solution.get(variable).map_or(Ok(UNBOUND), id));
            rows.push(values.collect::<Flow<Vec<_>>>()?)?;
        }
        Ok(rows)
    }
}

impl<'q> Operator<'q> for ServiceCall<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let endpoint = self.service.endpoint.value(row);
        if !self.answers.contains_key(&endpoint) {
            let is_its_fault = |error: &QueryError| {
                matches!(
                    error,
                    QueryError::Service { .. } | QueryError::ServiceRefused(_)
                )
            };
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
