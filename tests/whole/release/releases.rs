//! The formats that the settings add to each release.

use super::{AWKWARD, export, home_with, publish};
use crate::server::running::Server;
use crate::support::{Home, assert_has, fixture, read};
use sha2::{Digest, Sha256};

const FILES: [&str; 4] = ["lab.hdt", "lab.parquet", "lab.nt.gz", "lab.ttl.gz"];

#[test]
fn each_format_is_written_summed_described_and_verified() {
    let home = Home::new();
    publish(
        home.settings(
            "public_url = 'https://data.example'\nformats = ['hdt', 'parquet', 'nt', 'ttl']",
        ),
        AWKWARD,
    );
    let release = &home.releases("lab")[0];
    let sums = read(home.path("releases/lab/latest/SHA256SUMS"));
    let types = [
        "application/vnd.hdt",
        "application/vnd.apache.parquet",
        "application/n-triples",
        "text/turtle",
    ];

    for (name, media_type) in FILES.into_iter().zip(types) {
        let bytes = std::fs::read(home.path(&format!("releases/lab/latest/{name}"))).unwrap();
        assert!(
            bytes == std::fs::read(export(&home, name, &[])).unwrap(),
            "{name}"
        );

        let sha256 = hex::encode(Sha256::digest(&bytes));
        assert_has(&sums, &[&format!("{sha256}  {name}\n")]);

        let described = home.select(&format!(
            "SELECT ?url ?size ?sum {{ ?version dcat:distribution ?file . ?file dct:format '{media_type}' ;
             dcat:downloadURL ?url ; dcat:byteSize ?size ; <http://spdx.org/rdf/terms#checksum> [
             <http://spdx.org/rdf/terms#checksumValue> ?sum ] }}"
        ));
        assert_eq!(
            described,
            [format!(
                "https://data.example/dumps/lab/{release}/{name},{},{sha256}",
                bytes.len()
            )]
        );
    }

    home.ok(&["verify"]);
    home.write("releases/lab/latest/lab.parquet", "changed");
    assert_has(&home.fails(&["verify"]), &["lab.parquet is damaged"]);
}

#[test]
fn a_format_that_is_added_makes_one_new_release() {
    let home = Home::new();
    let input = fixture("hgnc");
    home.convert("hgnc", &input);
    home.settings("formats = ['nt']\n[sources.hgnc]\nformats = ['parquet']");
    let folder = home.convert("hgnc", &input).folder;
    assert_eq!(
        ["hgnc.parquet", "hgnc.nt.gz"].map(|name| folder.join(name).exists()),
        [true, false]
    );

    home.convert("hgnc", &input);
    home.ok(&["rollback", "hgnc"]);
    assert!(
        !home
            .convert("hgnc", &input)
            .folder
            .join("hgnc.parquet")
            .exists()
    );
    assert_eq!(home.releases("hgnc").len(), 2);
    assert_has(
        &home.settings("formats = ['hdf']").fails(&["status"]),
        &["bioquad.toml, line 1", "hdf"],
    );
}

#[test]
fn a_format_that_cannot_hold_the_data_is_reported_and_stops_no_release() {
    let home = home_with("<urn:s> <urn:p> 'a\\u0000b' .");
    home.settings("formats = ['hdt', 'nt']");
    let input = home.path("input.trig");
    let ran = home.run(&["import", input.to_str().unwrap(), "--name", "lab"]);
    assert_eq!(ran.code, Some(0));
    assert_has(&ran.stderr, &["lab.hdt is left out", "NUL"]);

    let dump = home.dump("lab");
    assert_has(
        &dump.report["notices"].to_string(),
        &["lab.hdt is left out"],
    );
    assert_eq!(
        ["lab.hdt", "lab.nt.gz"].map(|name| dump.folder.join(name).exists()),
        [false, true]
    );
    assert!(!read(dump.folder.join("provenance.nq")).contains("hdt"));

    home.ok(&["verify"]);
}

#[test]
fn each_format_is_listed_and_served() {
    let home = Home::new();
    publish(
        home.settings("formats = ['hdt', 'parquet', 'nt', 'ttl']"),
        AWKWARD,
    );
    let server = Server::start(&home);
    let list = server.get("/dumps/").text();
    let types = [
        "application/vnd.hdt",
        "application/vnd.apache.parquet",
        "application/gzip",
        "application/gzip",
    ];

    for (name, media_type) in FILES.into_iter().zip(types) {
        assert_has(&list, &[&format!("/dumps/lab/latest/{name}\n")]);
        let reply = server.get(&format!("/dumps/lab/latest/{name}"));
        assert_eq!(reply.header("content-type"), media_type);
        assert_eq!(
            reply.body,
            std::fs::read(home.path(&format!("releases/lab/latest/{name}"))).unwrap()
        );
    }
}
