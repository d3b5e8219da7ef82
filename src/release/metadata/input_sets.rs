//! A release's many input files as a tree of sets, so that the next release shares nearly all of it.
//!
//! The files are sorted by name and cut into sets of about [`SET_SIZE`], and those sets likewise, until few are left.
//! A cut depends only on the name before it, and a set is named by its members. So a new or changed file makes one
//! new set on each level, and `dct:source/dct:hasPart*` still leads from any release to exactly its files.

use super::graph::MetadataGraph;
use md5::{Digest, Md5};
use oxrdf::NamedNode;

/// A release with no more files than this links to them directly.
const MAX_DIRECT: usize = 10;
const SET_SIZE: u8 = 8;

/// What follows the data graph's IRI in that of a set.
pub const SET_MARK: &str = ".sources.";

/// The files themselves if they are few, or else the top sets.
pub fn gather<'a>(
    graph: &mut MetadataGraph,
    data: &NamedNode,
    files: impl Iterator<Item = (&'a str, NamedNode)>,
) -> Vec<NamedNode> {
    let mut members: Vec<(&str, NamedNode)> = files.collect();
    members.sort();

    // Each level takes another byte of a name's digest for its cuts.
    for level in 0..Md5::output_size() {
        if members.len() <= MAX_DIRECT {
            break;
        }
        let ends_set =
            |(name, _): &(&str, NamedNode)| Md5::digest(name)[level].is_multiple_of(SET_SIZE);
        members = members
            .split_inclusive(ends_set)
            .map(|set| describe_set(graph, data, set))
            .collect();
    }
    members.into_iter().map(|(_, iri)| iri).collect()
}

/// Returns the set under the name of its last member.
fn describe_set<'a>(
    graph: &mut MetadataGraph,
    data: &NamedNode,
    members: &[(&'a str, NamedNode)],
) -> (&'a str, NamedNode) {
    let mut digest = Md5::new();
    for (_, iri) in members {
        digest.update(iri.as_str());
    }
    let key = hex::encode(digest.finalize());
    let set = NamedNode::new_unchecked(format!("{}{SET_MARK}{key}", data.as_str()));

    graph
        .about(&set)
        .a("dctypes:Collection")
        .each("dct:hasPart", members.iter().map(|(_, iri)| iri.clone()));

    let last_name = members.last().map_or("", |(name, _)| name);
    (last_name, set)
}
