//! Compares dumps with what legacy Bio2RDF made of the same samples, by `compare-legacy`.
//!
//! A shortfall is a predicate, as that tool prints it, with the number of legacy's triples that it does not find in
//! ours. The numbers in the tests are the tool's; each test says what they stand for.

use super::{Dump, Home, shared};
use flate2::read::GzDecoder;
use std::fs::File;
use std::process::Command;

pub type Shortfall<'a> = (&'a str, usize);

/// Legacy's output was made with a stand-in for its registry, which kept KEGG's parts apart.
pub const KEGG: [(&str, &str); 5] = [
    ("kegg.compound", "kegg"),
    ("kegg.glycan", "kegg"),
    ("kegg.orthology", "kegg"),
    ("kegg.pathway", "kegg"),
    ("kegg.reaction", "kegg"),
];

/// Checks that the dumps fall short of the file `legacy` by exactly what is `explained`.
#[track_caller]
pub fn assert_legacy_shortfall(dumps: &[&Dump], legacy: &str, explained: &[Shortfall<'_>]) {
    let output = Command::new("python3")
        .arg(shared("tools/compare-legacy"))
        .arg(shared(legacy))
        .args(dumps.iter().map(|dump| &dump.file))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("legacy triples kept"), "{text}");

    let mut found: Vec<_> = text.lines().filter_map(shortfall_in).collect();
    found.sort();
    let mut explained = explained.to_vec();
    explained.sort();
    assert_eq!(found, explained, "\n{text}");
}

fn shortfall_in(line: &str) -> Option<Shortfall<'_>> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [predicate, "lacks", count, ..] => Some((predicate, count.parse().unwrap())),
        _ => None,
    }
}

/// As [`assert_legacy_shortfall`], with the triples that every node has given apart.
///
/// `identity` is the shortfall of `bio2rdf_vocabulary:identifier`, `bio2rdf_vocabulary:uri` and `dct:identifier`, which
/// a node loses when it is named otherwise. `membership` is that of `bio2rdf_vocabulary:namespace` and `void:inDataset`.
#[track_caller]
pub fn assert_shortfall(
    dumps: &[&Dump],
    legacy: &str,
    identity: [usize; 3],
    membership: usize,
    rest: &[Shortfall<'_>],
) {
    let mut all = vec![
        ("bio2rdf_vocabulary:identifier", identity[0]),
        ("bio2rdf_vocabulary:uri", identity[1]),
        ("identifier", identity[2]),
        ("bio2rdf_vocabulary:namespace", membership),
        ("inDataset", membership),
    ];
    all.extend(rest);
    all.retain(|(_, count)| *count > 0);

    assert_legacy_shortfall(dumps, &format!("sources/{legacy}"), &all);
}

/// The shortfall in the triples that every mention has, for nodes of legacy that have another name here or are gone.
///
/// The tool finds the namespace and dataset of a `_resource` node under any name, but not those of `others`.
pub fn mentions(resources: usize, others: usize) -> Vec<Shortfall<'static>> {
    let mut all = vec![
        ("identifier", resources + others),
        ("bio2rdf_vocabulary:identifier", resources + others),
        ("bio2rdf_vocabulary:uri", resources + others),
        ("bio2rdf_vocabulary:namespace", others),
        ("inDataset", others),
    ];
    all.retain(|(_, count)| *count > 0);
    all
}

/// The shortfall of nodes that only have another name here.
pub fn renamed(count: usize) -> [Shortfall<'static>; 2] {
    [("bio2rdf_vocabulary:uri", count), ("identifier", count)]
}

/// What each BioPAX source lacks: two labels that have an IRI in them, and the triples of nodes that are gone or renamed.
pub fn biopax_shortfall([identity, namespaces, in_dataset]: [usize; 3]) -> [Shortfall<'static>; 6] {
    [
        ("label", 2),
        ("title", 2),
        ("bio2rdf_vocabulary:uri", identity),
        ("bio2rdf_vocabulary:namespace", namespaces),
        ("identifier", identity),
        ("inDataset", in_dataset),
    ]
}

/// Writes a copy of a source's legacy output with its faulty names replaced, so that what it says of them can be
/// compared. Returns its path.
pub fn mended_legacy(home: &Home, source: &str, replacements: &[(&str, &str)]) -> String {
    let file = File::open(shared(&format!("sources/{source}/legacy.nt.gz"))).unwrap();
    let mut text = std::io::read_to_string(GzDecoder::new(file)).unwrap();

    for (from, to) in replacements {
        text = text.replace(from, to);
    }
    home.write("legacy.nt", text)
}
