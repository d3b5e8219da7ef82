//! The top-level elements of a file, each parsed on its own, so that a malformed one costs no other.

use super::document::{BiopaxDocument, BiopaxNode, StatementObject};
use super::{Exporter, TermKind};
use crate::formats::xml::{self, Child};
use crate::formats::{Batch, Emit, Format, FormatError, Item, TextReader};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::Arc;

pub(super) struct Biopax {
    pub exporter: &'static Exporter,
    /// A scan has one batch at a time, which it then parses on all cores.
    pub is_scan: bool,
}

pub(super) enum BiopaxRecord<'a> {
    Node(&'a BiopaxDocument, &'a BiopaxNode),
    /// The classes and predicates of a batch.
    Terms(&'a BTreeSet<(&'a str, TermKind)>),
}

impl Format for Biopax {
    type Context = (Arc<BiopaxDocument>, Vec<Child>);
    type Record<'a> = BiopaxRecord<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Self::Context>,
    ) -> Result<(), FormatError> {
        let file = input.name();
        let open = |root_tag: &str| BiopaxDocument::new(file, root_tag, self.exporter);
        let document = xml::split_children("RDF", input, open, emit)?;
        input.findings.version =
            document.and_then(|document| document.file_context.version.clone());
        Ok(())
    }

    fn parse(
        &self,
        batch: &Batch<Self::Context>,
        visit: &mut dyn FnMut(u64, Item<'_, BiopaxRecord<'_>>),
    ) {
        let (document, children) = &batch.context;
        let parse = |child: &Child| document.nodes(&batch.text[child.range.clone()]);
        let parsed: Vec<_> = if self.is_scan {
            children.par_iter().map(parse).collect()
        } else {
            children.iter().map(parse).collect()
        };

        for (child, nodes) in children.iter().zip(&parsed) {
            match nodes {
                Ok(nodes) => {
                    for node in nodes {
                        visit(
                            child.line,
                            Item::Record(&BiopaxRecord::Node(document, node)),
                        );
                    }
                }
                Err(cause) => visit(child.line, Item::Malformed(cause.clone())),
            }
        }

        if self.is_scan {
            return;
        }

        let well_formed = parsed.iter().filter_map(|nodes| nodes.as_ref().ok());
        let nodes = well_formed.flatten();
        let statements = nodes.flat_map(|node| &node.statements);
        let terms: BTreeSet<_> = statements.map(term_of).collect();
        if !terms.is_empty() {
            visit(batch.first_line, Item::Record(&BiopaxRecord::Terms(&terms)));
        }
    }
}

fn term_of((predicate, value): &(String, StatementObject)) -> (&str, TermKind) {
    match value {
        StatementObject::Class(class) => (class, TermKind::Class),
        StatementObject::Node(_) => (predicate, TermKind::Link),
        StatementObject::Literal(_) => (predicate, TermKind::Value),
    }
}
