//! Diseases, variants and trials.

mod clinicaltrials;
mod clinvar;
mod dbsnp;
mod hpoa;
mod kegg;
mod listings;
mod omim;
mod orphanet;
mod services;

use crate::support::{Dump, Home, shared};

/// Converts a folder of real samples, which must give no reject and no warning.
#[track_caller]
fn sample(source: &str, folder: &str) -> Dump {
    sample_in(&Home::new(), source, folder)
}

/// As [`sample`], for a test that needs the release's files to stay.
#[track_caller]
fn sample_in(home: &Home, source: &str, folder: &str) -> Dump {
    let dump = home.convert(source, shared(&format!("sources/{source}/{folder}")));
    assert_eq!(
        (&dump.report["rejected"], dump.warnings()),
        (&0.into(), Vec::new())
    );
    dump.assert_declared();
    dump
}

/// The titles of what a predicate leads to, sorted.
fn titles<'a>(dump: &'a Dump, subject: &str, predicate: &str) -> Vec<&'a str> {
    let mut titles: Vec<_> = beyond(dump, subject, predicate, "dct:title");
    titles
        .iter_mut()
        .for_each(|title| *title = &title[1..title.len() - "\"@en".len()]);
    titles
}

/// What two predicates in a row lead to, sorted.
fn beyond<'a>(dump: &'a Dump, subject: &str, first: &str, second: &str) -> Vec<&'a str> {
    let mut objects: Vec<_> = dump
        .objects(subject, first)
        .iter()
        .flat_map(|node| dump.objects(node, second))
        .collect();
    objects.sort_unstable();
    objects
}
