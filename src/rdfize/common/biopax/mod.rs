//! BioPAX level 3. Its classes and predicates keep their IRIs, and its nodes get Bio2RDF names.
//!
//! References point forward as well as backward, so the files are read twice: once for [`Names`], once to convert.

mod document;
mod names;
mod reader;
mod terms;
mod xref;

pub(crate) use document::{Dialect, Labels, Origin};
pub(crate) use terms::{BIOPAX, Role, declare};

use crate::formats::markup;
use crate::rdfize::{Entity, Job, Outcome, Output, Result};
use document::{Document, Node, Value};
use names::Names;
use reader::{Biopax, Part};
use xref::Xref;

/// A node's label is the first of these that it has.
const NAMES: [&str; 5] = ["displayName", "term", "standardName", "name", "title"];

/// Converts the files of the kinds `ids`.
pub(crate) fn convert(job: &Job<'_>, ids: &[&str], dialect: &'static Dialect) -> Result {
    let names = Names::gather(job, ids, dialect)?;
    let convert = |part: &Part<'_>, out: &Output<'_>| match part {
        Part::Node(document, node) => convert_node(document, node, &names, out),
        Part::Terms(terms) => {
            out.not_a_record();
            // An xref that is known by its IRI may lack them, and its record still gets both.
            for name in ["db", "id"] {
                declare(out, &[BIOPAX, name].concat(), Role::Value);
            }
            for (iri, role) in *terms {
                declare(out, iri, *role);
            }
            Ok(())
        }
    };
    ids.iter()
        .fold(job.pass(), |pass, id| {
            pass.file(
                id,
                Biopax {
                    dialect,
                    is_scan: false,
                },
                convert,
            )
        })
        .run()
}

fn convert_node(document: &Document, node: &Node, names: &Names, out: &Output<'_>) -> Outcome {
    let xref = Xref::of(node, out.registry());
    let target = xref
        .as_ref()
        .map_or(out.absent(), |xref| xref.describe_target(out));
    if xref.is_some_and(|xref| !xref.is_kept) {
        target.link(
            "owl:sameAs",
            node.id.iri().map_or(out.absent(), |iri| out.url(iri)),
        );
        return Ok(());
    }
    let subject = names.subject(document, node, out)?;
    if subject != target {
        subject.link("biopax_vocabulary:target", target);
    }
    for (predicate, value) in &node.statements {
        match value {
            Value::Literal(literal) => subject.as_written(out.url(predicate), literal.as_ref()),
            Value::Class(class) => subject.a(out.url(class)),
            Value::Node(id) => match names.xref(document, id) {
                Some(xref) if predicate.strip_prefix(BIOPAX) == Some("xref") => {
                    let kept = if xref.is_kept {
                        names.entity(document, id, out)
                    } else {
                        out.absent()
                    };
                    subject
                        .cross_link(xref.relation.predicate(), xref.target(out))
                        .link(out.url(predicate), kept)
                }
                Some(xref) if !xref.is_kept => subject.link(out.url(predicate), xref.target(out)),
                _ => subject.link(out.url(predicate), names.entity(document, id, out)),
            },
        };
    }
    label(subject, node, document.dialect.labels);
    Ok(())
}

fn label(subject: Entity<'_, '_>, node: &Node, labels: Labels) {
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
