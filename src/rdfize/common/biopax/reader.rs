//! The top-level elements of a file, each parsed on its own, so that a malformed one costs no other.

use super::Role;
use super::document::{Dialect, Document, Node, Value};
use crate::formats::xml::{self, Child};
use crate::formats::{Batch, Emit, Format, FormatError, Item, TextReader};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::Arc;

pub(super) struct Biopax {
    pub dialect: &'static Dialect,
    /// A scan has one batch at a time, which it then parses on all cores.
    pub is_scan: bool,
}

pub(super) enum Part<'a> {
    Node(&'a Document, &'a Node),
    /// The classes and predicates of a batch.
    Terms(&'a BTreeSet<(&'a str, Role)>),
}

impl Format for Biopax {
    type Context = (Arc<Document>, Vec<Child>);
    type Record<'a> = Part<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError> {
        let file = input.name();
        let open = |root_tag: &str| Document::new(file, root_tag, self.dialect);
        let document = xml::split_children("RDF", input, open, emit)?;
        input.findings.version = document.and_then(|document| document.origin.version.clone());
        Ok(())
    }

    fn parse(&self, batch: &Batch<Self::Context>, visit: &mut dyn FnMut(u64, Item<'_, Part<'_>>)) {
        let (document, children) = &batch.context;
        let parse = |child: &Child| document.nodes(&batch.text[child.range.clone()]);
        let parsed: Vec<_> = if self.is_scan {
            children.par_iter().map(parse).collect()
        } else {
            children.iter().map(parse).collect()
        };
        for (child, nodes) in children.iter().zip(&parsed) {
            match nodes {
                Ok(nodes) => nodes
                    .iter()
                    .for_each(|node| visit(child.line, Item::Record(&Part::Node(document, node)))),
                Err(cause) => visit(child.line, Item::Malformed(cause.clone())),
            }
        }
        let statements = parsed
            .iter()
            .flatten()
            .flatten()
            .flat_map(|node| &node.statements);
        let terms: BTreeSet<_> = statements.filter(|_| !self.is_scan).map(term_of).collect();
        if !terms.is_empty() {
            visit(batch.first_line, Item::Record(&Part::Terms(&terms)));
        }
    }
}

fn term_of((predicate, value): &(String, Value)) -> (&str, Role) {
    match value {
        Value::Class(class) => (class, Role::Class),
        Value::Node(_) => (predicate, Role::Link),
        Value::Literal(_) => (predicate, Role::Value),
    }
}
