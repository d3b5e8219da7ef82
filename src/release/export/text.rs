//! N-Triples and Turtle.

use super::{Export, Result};
use crate::store::{Segment, TermId, term};
use oxrdf::{BlankNodeRef, NamedNodeRef, NamedOrBlankNodeRef, TripleRef};
use oxrdfio::{RdfFormat, RdfSerializer};
use std::io::Write;

const PREFIXES: [(&str, &str); 6] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("void", "http://rdfs.org/ns/void#"),
];

/// Visits each triple of the union of the graphs, in order, and counts them.
fn each_triple(segment: &Segment, mut visit: impl FnMut([TermId; 3]) -> Result) -> Result<u64> {
    let mut last = None;
    let mut count = 0;
    for quad in segment.by_subject(None) {
        let [triple @ .., _] = quad?;
        if last != Some(triple) {
            last = Some(triple);
            visit(triple)?;
            count += 1;
        }
    }
    Ok(count)
}

/// The dump's lines without their graph.
pub(super) fn write_ntriples(segment: &Segment, out: &mut impl Write) -> Result<u64> {
    let mut readers = [(); 3].map(|()| segment.terms.reader());
    let mut line = Vec::new();
    each_triple(segment, |triple| {
        line.clear();
        for (reader, id) in readers.iter_mut().zip(triple) {
            term::write_nquads(reader.stored(id)?, &mut line);
            line.push(b' ');
        }
        line.extend_from_slice(b".\n");
        Ok(out.write_all(&line)?)
    })
}

pub(super) fn write_turtle(export: &Export<'_>, out: &mut impl Write) -> Result<u64> {
    let common = PREFIXES.map(|(prefix, namespace)| (prefix.to_owned(), namespace.to_owned()));
    let source = export.source.as_str();
    let own = [
        source,
        &format!("{source}_vocabulary"),
        &format!("{source}_resource"),
        "bio2rdf_vocabulary",
    ]
    .map(|prefix| {
        (
            prefix.to_owned(),
            format!("{}{prefix}:", export.base.as_str()),
        )
    });
    let is_prefix = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic()) && !name.ends_with('.')
    };

    let mut serializer = RdfSerializer::from_format(RdfFormat::Turtle);
    for (prefix, namespace) in own.into_iter().chain(common) {
        if !is_prefix(&prefix) {
            continue;
        }
        serializer = serializer
            .with_prefix(prefix, namespace)
            .map_err(super::ExportError::of_writer)?;
    }

    let mut serializer = serializer.for_writer(out);
    let [mut subjects, mut predicates, mut objects] =
        [(); 3].map(|()| export.segment.terms.reader());
    let count = each_triple(export.segment, |[subject, predicate, object]| {
        let subject = subjects.view(subject)?;
        let predicate = predicates.view(predicate)?;
        let object = objects.view(object)?;

        let subject: NamedOrBlankNodeRef<'_> = match &subject {
            term::View::Blank(label) => BlankNodeRef::new_unchecked(label).into(),
            iri => NamedNodeRef::new_unchecked(iri.text()).into(),
        };
        let predicate = NamedNodeRef::new_unchecked(predicate.text());
        Ok(serializer.serialize_triple(TripleRef::new(subject, predicate, object.as_term()))?)
    })?;
    serializer.finish()?;
    Ok(count)
}
