//! The upstream version of sources that state it in a file of its own.

use super::uniprot::RELDATE;
use crate::support::{Home, fixture, read};

#[test]
fn the_version_is_taken_from_the_file_beside_the_data() {
    let idmapping = "HUMAN_9606_idmapping_selected.tab";
    let proteins = "human.1.protein.gpff";

    assert_eq!(
        version_of("uniprot", "uniprot_sprot.dat", "reldate.txt", RELDATE),
        "2031_02"
    );
    assert_eq!(
        version_of("iproclass", idmapping, "reldate.txt", RELDATE),
        "2031_02"
    );
    assert_eq!(
        version_of("refseq", proteins, "RELEASE_NUMBER", "301\n"),
        "301"
    );
    assert!(version_of("refseq", proteins, "RELEASE_NUMBER", "moved\n").is_null());
}

/// The version in the report, when the fixture's file `data` lies beside a file `note` that holds `text`.
fn version_of(source: &str, data: &str, note: &str, text: &str) -> serde_json::Value {
    let home = Home::new();
    home.write(&format!("in/{data}"), read(fixture(source).join(data)));
    home.write(&format!("in/{note}"), text);

    home.convert(source, home.path("in")).report["upstream_version"].clone()
}
