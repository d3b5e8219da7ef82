//! BioPAX level 3. Its classes and predicates keep their IRIs, and its nodes get Bio2RDF names.
//!
//! References point forward as well as backward, so the files are read twice: once for [`NodeNames`], once to convert.

mod document;
mod exporter;
mod names;
mod reader;
mod terms;
mod xref;

pub(crate) use exporter::{Exporter, FileContext, Labels};
pub(crate) use terms::{BIOPAX, TermKind, declare};

use crate::formats::markup;
use crate::rdfize::{Entity, Job, Outcome, Output, Result};
use document::{BiopaxDocument, BiopaxNode, Id, StatementObject};
use names::NodeNames;
use reader::{Biopax, BiopaxRecord};
use xref::Xref;

/// A node's label is the first of these that it has.
const NAMES: [&str; 5] = ["displayName", "term", "standardName", "name", "title"];

/// Converts the files of the kinds `ids`.
pub(crate) fn convert(job: &Job<'_>, ids: &[&str], exporter: &'static Exporter) -> Result {
    let names = NodeNames::gather(job, ids, exporter)?;
    let convert = |record: &BiopaxRecord<'_>, out: &Output<'_>| match record {
        BiopaxRecord::Node(document, node) => convert_node(document, node, &names, out),
        BiopaxRecord::Terms(terms) => {
            out.not_a_record();
            // An xref that is known by its IRI may lack them, and its record still gets both.
            for name in ["db", "id"] {
                declare(out, &[BIOPAX, name].concat(), TermKind::Value);
            }
            for (iri, kind) in *terms {
                declare(out, iri, *kind);
            }
            Ok(())
        }
    };

    let mut pass = job.pass();
    for id in ids {
        let format = Biopax {
            exporter,
            is_scan: false,
        };
        pass = pass.file(id, format, convert);
    }
    pass.run()
}

fn convert_node(
    document: &BiopaxDocument,
    node: &BiopaxNode,
    names: &NodeNames,
    out: &Output<'_>,
) -> Outcome {
    let xref = Xref::of(node, out.registry());
    let target = xref
        .as_ref()
        .map_or(out.absent(), |xref| xref.describe_target(out));

    // An xref that says no more than a link does is replaced by the record that it names.
    if xref.is_some_and(|xref| !xref.is_kept) {
        let original = node.id.iri().map_or(out.absent(), |iri| out.url(iri));
        target.link("owl:sameAs", original);
        return Ok(());
    }

    let subject = names.subject(document, node, out)?;
    if subject != target {
        subject.link("biopax_vocabulary:target", target);
    }

    for (predicate, value) in &node.statements {
        match value {
            StatementObject::Literal(literal) => {
                subject.as_written(out.url(predicate), literal.as_ref())
            }
            StatementObject::Class(class) => subject.a(out.url(class)),
            StatementObject::Node(id) => link_node(subject, predicate, id, document, names),
        };
    }

    label(subject, node, document.exporter.labels);
    Ok(())
}

/// Links to another node of the file. A link to an xref leads to the record that it names.
fn link_node<'r, 'd>(
    subject: Entity<'r, 'd>,
    predicate: &str,
    object: &Id,
    document: &BiopaxDocument,
    names: &NodeNames,
) -> Entity<'r, 'd> {
    let out = subject.output();
    let is_xref_predicate = predicate.strip_prefix(BIOPAX) == Some("xref");

    match names.xref(document, object) {
        Some(xref) if is_xref_predicate => {
            let xref_node = if xref.is_kept {
                names.entity(document, object, out)
            } else {
                out.absent()
            };
            subject
                .cross_link(xref.relation.predicate(), xref.target(out))
                .link(out.url(predicate), xref_node)
        }
        Some(xref) if !xref.is_kept => subject.link(out.url(predicate), xref.target(out)),
        _ => subject.link(out.url(predicate), names.entity(document, object, out)),
    }
}

fn label(subject: Entity<'_, '_>, node: &BiopaxNode, labels: Labels) {
    // The names of BioCyc's compounds are HTML: `H<sub>2</sub>O`.
    let name = NAMES
        .iter()
        .find_map(|predicate| node.text(predicate))
        .map(markup::plain);
    let name = name.as_deref();

    match (labels, node.id.iri()) {
        // Another database's record has its title from that database's own source.
        (_, Some(_)) => subject.text("rdfs:label", name.unwrap_or_default()),
        (Labels::Standard, _) => subject.label(name.unwrap_or_default()),
        (Labels::Plain, _) => plain_label(subject, name.unwrap_or_default()),
        (Labels::PlainOrIdentifier, _) => {
            plain_label(subject, name.or(node.id.local()).unwrap_or_default())
        }
    };
}

/// Legacy's label for BioPAX, with no language and no identifier after it; and the usual title.
pub(crate) fn plain_label<'r, 'd>(subject: Entity<'r, 'd>, name: &str) -> Entity<'r, 'd> {
    subject
        .text("rdfs:label", name)
        .tagged("dct:title", name, "en")
}
