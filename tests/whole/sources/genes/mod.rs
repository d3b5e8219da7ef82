//! Genes, their annotations, and the model organisms.

mod genage;
mod gendr;
mod goa;
mod homologene;
mod mgi;
mod ncbigene;
mod sgd;
mod wormbase;

use crate::support::{Dump, Home, shared};

/// Converts a folder of real files, which must give no rejects and no warnings.
#[track_caller]
fn sample(home: &Home, source: &str, folder: &str) -> Dump {
    let dump = home.convert(source, shared(&format!("sources/{source}/{folder}")));
    assert_eq!(dump.report["rejected"].as_u64(), Some(0));
    assert_eq!(dump.warnings(), [""; 0]);
    dump.assert_declared();
    dump
}

/// Converts one file, whose rows are written with `;` for a tab.
#[track_caller]
fn convert_rows(home: &Home, source: &str, name: &str, rows: &[&str]) -> Dump {
    let text: String = rows
        .iter()
        .map(|row| row.replace(';', "\t") + "\n")
        .collect();
    home.convert(source, home.write(name, text))
}

/// The file and line of each rejected record.
fn rejected(home: &Home, source: &str) -> Vec<String> {
    home.dump(source)
        .rejects()
        .iter()
        .map(|line| line.split('\t').take(2).collect::<Vec<_>>().join(":"))
        .collect()
}

/// Compares with the legacy output. Each number is how many of legacy's triples `compare-legacy` does not find in ours.
///
/// `identity` is the shortfall of `bio2rdf_vocabulary:identifier`,
/// `bio2rdf_vocabulary:uri` and `dct:identifier`, which a node loses when it is named otherwise; `membership` is that of
/// `bio2rdf_vocabulary:namespace` and `void:inDataset`.
#[track_caller]
fn assert_shortfall(
    dumps: &[&Dump],
    legacy: &str,
    identity: [usize; 3],
    membership: usize,
    rest: &[(&str, usize)],
) {
    let names = [
        "bio2rdf_vocabulary:identifier",
        "bio2rdf_vocabulary:uri",
        "identifier",
    ];
    let mut all: Vec<_> = names
        .into_iter()
        .zip(identity)
        .chain(rest.iter().copied())
        .collect();
    all.extend([
        ("bio2rdf_vocabulary:namespace", membership),
        ("inDataset", membership),
    ]);
    all.retain(|(_, count)| *count > 0);
    Dump::assert_legacy_shortfall(dumps, &format!("sources/{legacy}"), &all);
}
