//! Proteins, sequences and structures.

mod affymetrix;
mod genbank;
mod interpro;
mod iproclass;
mod irefindex;
mod pdb;
mod refseq;
mod uniprot;

use crate::support::upstream::Upstream;
use crate::support::{Dump, Home, fixture, gzip, read, shared};

/// Puts a fixture's file, compressed, in a folder of the server.
fn serve(upstream: &Upstream, source: &str, folder: &str, name: &str) {
    upstream.put(&format!("{folder}/{name}.gz"), gzip(read(fixture(source).join(name))));
}

/// A folder of real samples, which must convert without complaint.
#[track_caller]
fn sample(source: &str, folder: &str) -> (Home, Dump) {
    let home = Home::new();
    let dump = home.convert(source, shared(&format!("sources/{source}/{folder}")));
    assert_eq!((dump.rejects(), dump.warnings()), (vec![], vec![]));
    dump.assert_declared();
    (home, dump)
}

/// The predicates by which a node that has another name here falls short of legacy's.
fn renamed(count: usize) -> [(&'static str, usize); 2] {
    [("bio2rdf_vocabulary:uri", count), ("identifier", count)]
}
