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
    upstream.put(
        &format!("{folder}/{name}.gz"),
        gzip(read(fixture(source).join(name))),
    );
}

const RELDATE: &str = "UniProt Knowledgebase Release 2031_02 consists of:\nUniProtKB/Swiss-Prot Release 2031_02 of 02-Apr-2031\n";
const UNIPROT_FOLDER: &str = "/pub/databases/uniprot/current_release/knowledgebase/complete";

/// A folder of real samples, which must convert without complaint.
#[track_caller]
pub(super) fn sample(source: &str, folder: &str) -> (Home, Dump) {
    let home = Home::new();
    let dump = home.convert(source, shared(&format!("sources/{source}/{folder}")));
    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), [""; 0]);
    dump.assert_declared();
    (home, dump)
}

/// Converts one file with this name and text.
#[track_caller]
pub(super) fn convert_text(source: &str, name: &str, text: &str) -> Dump {
    let home = Home::new();
    home.convert(source, home.write(name, text))
}

/// The predicates by which a node that has another name here falls short of legacy's.
fn renamed(count: usize) -> [(&'static str, usize); 2] {
    [("bio2rdf_vocabulary:uri", count), ("identifier", count)]
}

#[test]
fn the_version_is_taken_from_the_file_beside_the_data() {
    for (source, data, note, text, version) in [
        (
            "uniprot",
            "uniprot_sprot.dat",
            "reldate.txt",
            RELDATE,
            Some("2031_02"),
        ),
        (
            "iproclass",
            "HUMAN_9606_idmapping_selected.tab",
            "reldate.txt",
            RELDATE,
            Some("2031_02"),
        ),
        (
            "refseq",
            "human.1.protein.gpff",
            "RELEASE_NUMBER",
            "301\n",
            Some("301"),
        ),
        (
            "refseq",
            "human.1.protein.gpff",
            "RELEASE_NUMBER",
            "moved\n",
            None,
        ),
    ] {
        let home = Home::new();
        home.write(&format!("in/{data}"), read(fixture(source).join(data)));
        home.write(&format!("in/{note}"), text);
        assert_eq!(
            home.convert(source, home.path("in")).report["upstream_version"].as_str(),
            version,
            "{source}"
        );
    }
}
