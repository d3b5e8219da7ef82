//! Classes and predicates that keep their own IRIs, and their declarations.

use crate::rdfize::{Entity, Output};

pub(crate) const BIOPAX: &str = "http://www.biopax.org/release/biopax-level3.owl#";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TermKind {
    Class,
    Link,
    Value,
}

/// Gives a term its type and label, unless it is the W3C's.
pub(crate) fn declare<'r, 'd>(out: &'r Output<'d>, iri: &str, kind: TermKind) -> Entity<'r, 'd> {
    let class = match kind {
        _ if iri.starts_with("http://www.w3.org/") => return out.url(iri),
        _ if iri.strip_prefix(BIOPAX) == Some("comment") => "owl:AnnotationProperty",
        TermKind::Class => "owl:Class",
        TermKind::Link => "owl:ObjectProperty",
        TermKind::Value => "owl:DatatypeProperty",
    };
    out.url(iri)
        .a(class)
        .text("rdfs:label", iri.rsplit(['#', '/']).next().unwrap_or(iri))
}
