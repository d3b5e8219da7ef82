//! Pathways, models and kinetics.

mod biomodels;
mod biopax;
mod pathwaycommons;
mod reactome;
mod sabiork;

use super::proteins::{convert_text, sample};
use crate::support::Dump;

fn bp(term: &str) -> String {
    format!("<http://www.biopax.org/release/biopax-level3.owl#{term}>")
}

/// The number of members of each BioPAX class.
fn members<const N: usize>(dump: &Dump, classes: [&str; N]) -> [usize; N] {
    classes.map(|class| dump.subjects("a", &bp(class)).len())
}

/// What each source lacks: two labels that have an IRI in them, and the blocks of nodes that are gone or renamed.
fn shared_faults([blocks, namespaces, in_dataset]: [usize; 3]) -> [(&'static str, usize); 6] {
    [
        ("label", 2),
        ("title", 2),
        ("bio2rdf_vocabulary:uri", blocks),
        ("bio2rdf_vocabulary:namespace", namespaces),
        ("identifier", blocks),
        ("inDataset", in_dataset),
    ]
}

/// Legacy's output was made with a stand-in for its registry, which kept KEGG's parts apart.
const KEGG: [(&str, &str); 5] = [
    ("kegg.compound", "kegg"),
    ("kegg.glycan", "kegg"),
    ("kegg.orthology", "kegg"),
    ("kegg.pathway", "kegg"),
    ("kegg.reaction", "kegg"),
];
