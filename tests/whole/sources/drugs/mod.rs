//! Drugs and chemicals.

mod chembl;
mod ctd;
mod dailymed;
mod drugbank;
mod joins;
mod ndc;
mod pharmgkb;
mod pubchem;
mod sider;

use crate::support::{Dump, Home, files_in, fixture, shared, zip};

/// A zip of the fixture's files whose names start with any of `starts`.
fn archive(source: &str, starts: &[&str]) -> Vec<u8> {
    let mut files = files_in(&fixture(source));
    files.retain(|(name, _)| starts.iter().any(|start| name.starts_with(start)));
    zip(&files)
}

/// Converts real files, which must give no rejects and only these warnings. The dump's file lasts as long as the home.
#[track_caller]
fn sample(source: &str, folder: &str, warnings: &[&str]) -> (Dump, Home) {
    let home = Home::new();
    let dump = home.convert(source, shared(&format!("sources/{source}/{folder}")));
    assert_eq!(dump.report["rejected"], 0);
    assert_eq!(dump.warnings(), warnings);
    dump.assert_declared();
    (dump, home)
}

/// The shortfall in the triples that every mention has, for nodes of legacy that have another name here or are gone.
/// `compare-legacy` finds the namespace and dataset of a `_resource` node under any name, but not those of `others`.
fn mentions(resources: usize, others: usize) -> Vec<(&'static str, usize)> {
    let named = [
        "identifier",
        "bio2rdf_vocabulary:identifier",
        "bio2rdf_vocabulary:uri",
    ]
    .map(|p| (p, resources + others));
    let placed = ["bio2rdf_vocabulary:namespace", "inDataset"].map(|predicate| (predicate, others));
    named
        .into_iter()
        .chain(placed)
        .filter(|(_, count)| *count > 0)
        .collect()
}

/// Converts files that the test writes, each a name and a text.
#[track_caller]
pub fn convert(source: &str, files: &[(&str, &str)]) -> Dump {
    let home = Home::new();
    for (name, text) in files {
        home.write(&format!("input/{name}"), text);
    }
    home.convert(source, home.path("input"))
}

/// What a row of predicates leads to, sorted.
pub fn along<'a>(dump: &'a Dump, subject: &'a str, path: &[&str]) -> Vec<&'a str> {
    let mut reached = vec![subject];
    for predicate in path {
        reached = reached
            .iter()
            .flat_map(|node| dump.objects(node, predicate))
            .collect();
    }
    reached.sort_unstable();
    reached
}

/// The one subject of a predicate and an object.
#[track_caller]
pub fn only<'a>(dump: &'a Dump, predicate: &str, object: &str) -> &'a str {
    let subjects = dump.subjects(predicate, object);
    assert_eq!(subjects.len(), 1, "{predicate} {object}: {subjects:?}");
    subjects[0]
}
