//! Identifiers, addresses and dates.

use super::REGISTRY;
use crate::formats::{DateOrder, parse_date};
use crate::rdfize::absolute_iri;
use crate::registry::{decode_identifier, encode_identifier};
use oxrdf::NamedNode;

/// Every IRI that is made is valid, and encoding can be undone.
pub fn identifiers(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut encoded = Vec::new();
    encode_identifier(&text, &mut encoded);
    assert_eq!(decode_identifier(&String::from_utf8_lossy(&encoded)), text);

    if let Ok(name) = REGISTRY.normalize(&text) {
        let iri = name.iri("http://bio2rdf.org/");
        assert!(
            !name.identifier.is_empty() && NamedNode::new(&iri).is_ok(),
            "{iri:?}"
        );
    }

    let mut url = String::new();
    if absolute_iri(&text, &mut url) {
        assert!(NamedNode::new(&url).is_ok(), "{url:?}");
    }

    for date in [None, Some(DateOrder::Dmy), Some(DateOrder::Mdy)]
        .into_iter()
        .flat_map(|order| parse_date(&text, order))
    {
        assert!(
            date.to_string().parse::<oxsdatatypes::Date>().is_ok(),
            "{date}"
        );
    }
}
