//! Vocabularies whose terms keep their provider's IRI.

/// Where several prefixes share an IRI, the first is the one that an IRI is given.
const STANDARD: &[(&str, &str)] = &[
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("dc", "http://purl.org/dc/terms/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dc.terms", "http://purl.org/dc/terms/"),
    ("dctypes", "http://purl.org/dc/dcmitype/"),
    ("dc.types", "http://purl.org/dc/dcmitype/"),
    ("cito", "http://purl.org/spar/cito/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("faldo", "http://biohackathon.org/resource/faldo#"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("idot", "http://identifiers.org/idot/"),
    ("mailto", "mailto:"),
    ("pav", "http://purl.org/pav/"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("sio", "http://semanticscience.org/resource/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("void", "http://rdfs.org/ns/void#"),
];

/// The namespace IRI of a lower-case prefix that is not moved under the base IRI.
pub fn standard_vocabulary(prefix: &str) -> Option<&'static str> {
    STANDARD
        .iter()
        .find(|(standard, _)| *standard == prefix)
        .map(|(_, iri)| *iri)
}

/// What follows a standard namespace. After `mailto:`, slashes would start a host and a port, which need not be valid.
pub fn standard_term(written: &str) -> &str {
    written.trim_start_matches('/')
}

/// Whether a namespace with this loose key would hide a standard vocabulary.
pub(super) fn is_reserved(key: &str) -> bool {
    // The dotted spellings have their dotless twins in the table.
    standard_vocabulary(key).is_some()
}

/// The prefix and term of an IRI in a standard vocabulary.
pub(super) fn split(iri: &str) -> Option<(&'static str, &str)> {
    STANDARD
        .iter()
        .find_map(|(prefix, namespace)| Some((*prefix, iri.strip_prefix(namespace)?)))
}
