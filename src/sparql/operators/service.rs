//! SERVICE, for the hosts that the settings allow.
//!
//! The block is sent as it was written. Where local rows give values to its variables, it is sent once for each batch
//! of those, with the values beside it: a bind join. The answer is joined here in any case, so the values only narrow it.

use super::table::{JoinShape, Table};
use super::{Demand, Operator};
use crate::sparql::algebra::{ServicePattern, Slot, Slots, TermOrSlot};
use crate::sparql::batch::{BATCH_ROWS, Batch, Decoded, Encoded, Index, Sink, places_where};
use crate::sparql::context::{Flow, Stop, lock};
use crate::sparql::terms::UNBOUND;
use crate::sparql::worker::Worker;
use crate::sparql::{QueryError, ServiceAnswer, ServiceRequest, explain};
use crate::store::TermId;
use crate::store::term::View;
use hashbrown::HashMap;
use oxrdf::{BlankNode, Literal, Term, Variable};
use sparesults::{QueryResultsParser, QuerySolution, ReaderQueryResultsParserOutput};
use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// Public endpoints refuse much longer lists.
const VALUES_PER_REQUEST: usize = 200;

pub struct ServiceCall<'q> {
    service: ServicePattern,
    shape: JoinShape,
    /// By endpoint, the answer to the block alone. It is `None` where a SILENT service failed.
    whole_answers: Mutex<HashMap<String, Option<Arc<Table<'q>>>>>,
    narrowed_requests: AtomicUsize,
}

/// Shared variables whose values can be sent.
enum Narrowing<'a> {
    Iris(Vec<&'a (Variable, Slot)>),
    /// Endpoints differ on which literals are the same term, so one is narrowed by its text.
    Text(&'a (Variable, Slot)),
}

fn is_services_fault(stop: &Stop) -> bool {
    let Stop::Failed(error) = stop else {
        return false;
    };
    matches!(
        **error,
        QueryError::Service { .. } | QueryError::ServiceRefused(_)
    )
}

impl<'q> ServiceCall<'q> {
    /// `outer` are the variables that the input may have.
    pub fn new(service: ServicePattern, outer: &Slots) -> Self {
        let slots = service.columns.iter().map(|(_, slot)| *slot);
        let shape = JoinShape {
            shared: slots.filter(|&slot| outer.contains(slot)).collect(),
            ..JoinShape::default()
        };

        Self {
            service,
            shape,
            whole_answers: Mutex::default(),
            narrowed_requests: AtomicUsize::new(0),
        }
    }

    fn ask(&self, worker: &Worker<'q>, endpoint: &str, pattern: &str) -> Flow<Table<'q>> {
        let context = worker.context;
        let question = ServiceRequest {
            endpoint: endpoint.to_owned(),
            query: format!("{}SELECT * WHERE {{ {pattern} }}", self.service.prologue),
            hosts: context.limits.service_hosts.clone(),
            control: context.control.clone(),
        };
        let failed = |cause| question.failure(cause);

        let ServiceAnswer { format, body } = context.services.ask(&question)?;
        let body = body.take(context.limits.memory.0 as u64);
        let parsed = QueryResultsParser::from_format(format).for_reader(body);
        let ReaderQueryResultsParserOutput::Solutions(mut solutions) =
            parsed.map_err(|error| failed(explain(&error)))?
        else {
            return Err(failed("it answered as to ASK".into()).into());
        };

        let mut table = Table::new(worker, self.service.columns.iter().map(|(_, slot)| *slot));
        let answer = BlankNode::default();
        loop {
            let some = solutions
                .by_ref()
                .take(BATCH_ROWS)
                .collect::<Result<Vec<_>, _>>();
            let some = some.map_err(|error| failed(explain(&error)))?;
            worker.scoped(|| table.append(worker, &self.batch_of(worker, &some, &answer)?))?;
            if some.len() < BATCH_ROWS {
                return Ok(table);
            }
        }
    }

    fn batch_of(
        &self,
        worker: &Worker<'q>,
        solutions: &[QuerySolution],
        answer: &BlankNode,
    ) -> Flow<Batch> {
        let id = |term: Option<&Term>| match term {
            None => Ok(UNBOUND),
            // Labels mean nothing outside their own answer.
            Some(Term::BlankNode(node)) => worker.intern(
                (&BlankNode::new_unchecked([answer.as_str(), node.as_str()].concat())).into(),
            ),
            Some(other) => worker.intern(other.as_ref()),
        };

        let mut batch = Batch::new(solutions.len());
        for (variable, slot) in &self.service.columns {
            let ids = solutions.iter().map(|solution| id(solution.get(variable)));
            batch.set(*slot, ids.collect::<Flow<_>>()?);
        }
        Ok(batch)
    }

    fn join_whole(
        &self,
        worker: &Worker<'q>,
        endpoint: &str,
        rows: Batch,
        out: &mut Sink<'_>,
    ) -> Flow {
        let mut answers = lock(&self.whole_answers);
        if !answers.contains_key(endpoint) {
            let answer = match self.ask(worker, endpoint, &self.service.block) {
                Err(stop) if self.service.silent && is_services_fault(&stop) => None,
                other => Some(Arc::new(other?)),
            };
            answers.insert(endpoint.to_owned(), answer);
        }
        let answer = answers[endpoint].clone();
        drop(answers);

        match answer {
            Some(table) => table.join(worker, &rows, &self.shape, out),
            None => out(rows),
        }
    }

    fn narrowing(&self, worker: &Worker<'q>, rows: &Batch) -> Flow<Option<Narrowing<'_>>> {
        let mut iris = Vec::new();
        let mut text = None;

        for column in self
            .service
            .columns
            .iter()
            .filter(|(_, slot)| self.shape.shared.contains(slot))
        {
            let ids = rows.column(column.1);
            if ids.contains(&UNBOUND) {
                continue;
            }

            let kinds = ids
                .iter()
                .map(|&id| worker.kind(id))
                .collect::<Flow<Vec<_>>>()?;
            if kinds.iter().all(|&kind| kind == b'<') {
                iris.push(column);
            } else if !kinds.contains(&b'_') {
                text = text.or(Some(Narrowing::Text(column)));
            }
        }
        Ok(if iris.is_empty() {
            text
        } else {
            Some(Narrowing::Iris(iris))
        })
    }

    /// The block, with the values that `distinct` has.
    fn narrowed(
        &self,
        worker: &Worker<'q>,
        narrowing: &Narrowing<'_>,
        distinct: &Batch,
    ) -> Flow<String> {
        let block = &self.service.block;
        let written = |slot: Slot, write: fn(View<'_>) -> String| -> Flow<Vec<String>> {
            let decoded = Decoded::new(worker, &distinct.column(slot))?;
            let texts: Vec<_> = decoded
                .views()
                .map(|view| view.map(write).unwrap_or_default())
                .collect();
            Ok(decoded
                .codes
                .iter()
                .map(|&code| texts[code as usize].clone())
                .collect())
        };

        Ok(match narrowing {
            Narrowing::Text((variable, slot)) => {
                let texts =
                    written(*slot, |view| Literal::from(view.text()).to_string())?.join(", ");
                format!("{block} FILTER(!BOUND({variable}) || STR({variable}) IN ({texts}))")
            }
            Narrowing::Iris(columns) => {
                let mut names = String::new();
                let mut tuples = vec![String::new(); distinct.rows()];
                for (variable, slot) in columns {
                    names += &format!(" {variable}");
                    for (tuple, iri) in tuples.iter_mut().zip(written(*slot, escaped_iri)?) {
                        *tuple += &format!(" {iri}");
                    }
                }
                format!("VALUES ({names} ) {{ ({} ) }} {block}", tuples.join(" ) ("))
            }
        })
    }

    fn join_at(
        &self,
        worker: &Worker<'q>,
        endpoint: &str,
        rows: Batch,
        out: &mut Sink<'_>,
    ) -> Flow {
        let has_whole = || lock(&self.whole_answers).contains_key(endpoint);
        let Some(narrowing) = self.narrowing(worker, &rows)? else {
            return self.join_whole(worker, endpoint, rows, out);
        };
        let slots: Vec<_> = match &narrowing {
            Narrowing::Iris(columns) => columns.iter().map(|(_, slot)| *slot).collect(),
            Narrowing::Text((_, slot)) => vec![*slot],
        };

        // A remote row that lacks a variable takes each value that is sent, so the values must not repeat.
        let rows = worker.with_one_number_each(rows);
        let (codes, first_rows) = Encoded::tuples(&rows, &slots);

        for (request, firsts) in first_rows.chunks(VALUES_PER_REQUEST).enumerate() {
            let is_sent = |code: &Index| *code as usize / VALUES_PER_REQUEST == request;
            let some = rows.clone().keep(&places_where(codes.iter().map(is_sent)));
            if has_whole() {
                self.join_whole(worker, endpoint, some, out)?;
                continue;
            }

            let pattern = self.narrowed(
                worker,
                &narrowing,
                &rows.gather(firsts, &slots.as_slice().into()),
            )?;
            self.narrowed_requests.fetch_add(1, Relaxed);
            match self.ask(worker, endpoint, &pattern) {
                // An endpoint that is older than VALUES can still answer the block alone.
                Err(stop) if is_services_fault(&stop) => {
                    self.join_whole(worker, endpoint, some, out)?
                }
                answer => answer?.join(worker, &some, &self.shape, out)?,
            }
        }
        Ok(())
    }
}

/// No character of an IRI from the data can end it in the query. One that would makes it another IRI, which joins nothing.
fn escaped_iri(view: View<'_>) -> String {
    let is_forbidden = |character: char| character <= ' ' || "<>\"{}|^`\\".contains(character);
    format!("<{}>", view.text().replace(is_forbidden, "%00"))
}

impl<'q> Operator<'q> for ServiceCall<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        self.shape.carried = demand.slots.clone();
        let read = self
            .shape
            .shared
            .iter()
            .copied()
            .chain(self.service.endpoint.slot());
        demand.and(&read.collect(), self.shape.shared.first().copied())
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let endpoints = match self.service.endpoint {
            TermOrSlot::Variable(slot) => Encoded::new(&input.column(slot)),
            TermOrSlot::Term(id) => Encoded::new(&vec![id; input.rows()]),
        };

        for (code, &id) in endpoints.values.iter().enumerate() {
            let rows = input.clone().keep(&places_where(
                endpoints.codes.iter().map(|&own| own as usize == code),
            ));
            match endpoint_text(worker, id)? {
                Some(endpoint) => self.join_at(worker, &endpoint, rows, out)?,
                None if self.service.silent => out(rows)?,
                None => {
                    let cause = "its variable is not bound".into();
                    return Err(QueryError::Service {
                        endpoint: "?".into(),
                        cause,
                    }
                    .into());
                }
            }
        }
        Ok(())
    }

    fn keeps_order(&self) -> bool {
        false
    }

    fn method(&self) -> String {
        match self.narrowed_requests.load(Relaxed) {
            0 => String::new(),
            requests => format!("  [bind join, requests: {requests}]"),
        }
    }
}

fn endpoint_text(worker: &Worker<'_>, id: TermId) -> Flow<Option<String>> {
    Ok(worker
        .decoder()
        .view(id)?
        .map(|view| view.text().to_owned()))
}
