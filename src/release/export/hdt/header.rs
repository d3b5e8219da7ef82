//! The header: a VoID description, and what HDT's tools say of a file's layout.

use super::dictionary::{STRINGS_PER_BLOCK, Sections};
use crate::release::export::Export;
use hdt::vocab::*;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};

const HDT_DATASET: &str = "http://purl.org/HDT/hdt#Dataset";

/// As N-Triples. The crate's own header type writes literals without their escapes.
pub(super) fn text(export: &Export<'_>, sections: &Sections, triples: u64) -> String {
    let iri = |iri: &str| Term::from(NamedNode::new_unchecked(iri));
    // hdt-cpp and hdt-java write these counts without a datatype, and parse them so.
    let count = |count: usize| Term::from(Literal::from(count.to_string()));

    let dataset = NamedOrBlankNode::from(export.base.data_graph(export.source));
    let [format, dictionary, bitmaps] = ["format", "dictionary", "triples"]
        .map(|label| NamedOrBlankNode::from(BlankNode::new_unchecked(label)));
    let shared = sections.shared.len();

    let statements = [
        (&dataset, RDF_TYPE, iri(HDT_DATASET)),
        (&dataset, RDF_TYPE, iri(VOID_DATASET)),
        (&dataset, VOID_TRIPLES, count(triples as usize)),
        (&dataset, VOID_PROPERTIES, count(sections.predicates.len())),
        (
            &dataset,
            VOID_DISTINCT_SUBJECTS,
            count(shared + sections.subjects.len()),
        ),
        (
            &dataset,
            VOID_DISTINCT_OBJECTS,
            count(shared + sections.objects.len()),
        ),
        (&dataset, HDT_FORMAT_INFORMATION, format.clone().into()),
        (&format, HDT_DICTIONARY, dictionary.clone().into()),
        (&format, HDT_TRIPLES, bitmaps.clone().into()),
        (&dictionary, DC_TERMS_FORMAT, iri(HDT_DICTIONARY_TYPE_FOUR)),
        (&dictionary, HDT_DICT_SHARED_SO, count(shared)),
        (&dictionary, HDT_DICT_BLOCK_SIZE, count(STRINGS_PER_BLOCK)),
        (&bitmaps, DC_TERMS_FORMAT, iri(HDT_TYPE_BITMAP)),
        (&bitmaps, HDT_NUM_TRIPLES, count(triples as usize)),
        (&bitmaps, HDT_TRIPLES_ORDER, Literal::from("SPO").into()),
    ]
    .map(|(subject, predicate, object)| {
        Triple::new(subject.clone(), NamedNode::new_unchecked(predicate), object)
    });

    statements
        .iter()
        .chain(export.description)
        .map(|triple| format!("{triple} .\n"))
        .collect()
}
