//! What a file in another format says of itself.

use super::graph::name;
use oxrdf::{NamedNode, Triple};
use oxrdfio::{RdfFormat, RdfParser, RdfSyntaxError};

/// What holds for the data in any format.
const PREDICATES: [&str; 12] = [
    "dct:title",
    "dct:description",
    "dct:publisher",
    "dct:creator",
    "dct:license",
    "dct:rights",
    "dct:issued",
    "pav:version",
    "foaf:page",
    "void:uriSpace",
    "void:vocabulary",
    "void:exampleResource",
];

/// The VoID description of a data graph, from the N-Quads of its provenance.
pub fn void_description(
    provenance: &[u8],
    data_graph: &NamedNode,
) -> Result<Vec<Triple>, RdfSyntaxError> {
    let predicates = PREDICATES.map(name);
    let subject = data_graph.clone().into();
    let quads = RdfParser::from_format(RdfFormat::NQuads)
        .for_slice(provenance)
        .collect::<Result<Vec<_>, _>>()?;

    let about_data = quads
        .into_iter()
        .filter(|quad| quad.subject == subject && predicates.contains(&quad.predicate));
    Ok(about_data.map(Triple::from).collect())
}
