//! `/dumps/`.

use super::running::{Reply, Server};
use super::{home_with, numbers, publish};
use crate::support::assert_has;
use sha2::{Digest, Sha256};

const LATEST: &str = "/dumps/lab/latest/lab.nq.gz";

#[test]
fn every_retained_release_is_listed_with_true_checksums_and_nothing_else_is_reached() {
    let home = home_with(&numbers(0, 5));
    publish(&home, "lab", &numbers(1, 5), &[]);
    let server = Server::start(home.settings("lean = false"));

    let listed = server.get_with("/dumps/", &[("accept", "application/json")]);
    let files: Vec<serde_json::Value> = serde_json::from_slice(&listed.body).unwrap();
    // Two releases and `latest`. Each has its dump, provenance, statistics, report, rejects and checksums.
    // All but the first have a patch too.
    assert_eq!(
        (
            files.len(),
            server.get("/dumps/lab/latest/").text().lines().count()
        ),
        (3 * 6 + 2, 7)
    );

    for file in files {
        let [release, name, url] =
            ["release", "file", "url"].map(|key| file[key].as_str().unwrap());
        let body = Reply::to(server.client.get(url)).body;
        assert_eq!(
            body,
            std::fs::read(home.path(&format!("releases/lab/{release}/{name}"))).unwrap()
        );
        assert!(
            name == "SHA256SUMS" || file["sha256"] == hex::encode(Sha256::digest(&body)),
            "{file}"
        );

        let applies_to = (name == "lab.rdfp.gz").then(|| home.releases("lab").remove(0));
        assert_eq!(file["kind"] == "patch", applies_to.is_some());
        assert_eq!(file["applies_to"].as_str(), applies_to.as_deref());
    }

    for path in [
        "lab/latest/counts.json",
        "lab/latest/..%2F..%2F..%2Fbioquad.toml",
        "..%2Fstore",
        "lab/1",
        "no/",
    ] {
        server
            .get(&format!("/dumps/{path}"))
            .assert_refused(404, "not on offer");
    }
}

#[test]
fn a_download_resumes_only_within_one_release() {
    let home = home_with(&numbers(0, 5));
    let server = Server::start(&home);
    let on_disk = || std::fs::read(home.path("releases/lab/latest/lab.nq.gz")).unwrap();
    let bytes = on_disk();

    let head = Reply::to(server.client.head(server.url(LATEST)));
    assert_eq!(
        [head.header("content-length"), head.header("accept-ranges")],
        [&bytes.len().to_string(), "bytes"]
    );
    assert_eq!(
        server
            .get_with(LATEST, &[("if-none-match", head.header("etag"))])
            .status,
        304
    );
    assert_eq!(
        server
            .get_with(LATEST, &[("range", &format!("bytes={}-", bytes.len()))])
            .status,
        416
    );

    let resume = || {
        server.get_with(
            LATEST,
            &[
                ("range", "bytes=10-"),
                ("if-range", head.header("etag")),
                ("accept-encoding", "gzip"),
            ],
        )
    };
    assert_eq!(
        (resume().status, resume().body),
        (206, bytes[10..].to_vec())
    );

    publish(&home, "lab", &numbers(100, 9), &[]);
    assert_eq!((resume().status, resume().body), (200, on_disk()));
}

#[test]
fn restricted_sources_are_left_out_and_warned_of() {
    let home = home_with(&numbers(0, 5));
    publish(&home, "lab", &numbers(1, 5), &["--not-redistributable"]);
    let server = Server::start(&home);

    let earlier = format!("/dumps/lab/{}/lab.nq.gz", home.releases("lab")[0]);
    assert_eq!(
        (
            server.get(LATEST).status,
            server.get(&earlier).status,
            server.get("/dumps/").text()
        ),
        (404, 404, "".into())
    );
    assert!(!server.log().contains("redistributed"));

    let server = Server::start(home.settings("public_url = 'https://example.org'"));
    assert_has(
        &server.log(),
        &["warning: lab may not be redistributed, and queries expose it to anyone"],
    );
    publish(&home, "later", &numbers(1, 5), &["--not-redistributable"]);
    server.wait_for_log("later may not be redistributed");

    let server =
        Server::start(home.settings(
            "public_url = 'https://example.org'\n[server]\noffer_restricted_dumps = true",
        ));
    assert_eq!(server.get(LATEST).status, 200);
    assert_has(&server.log(), &["queries and dumps expose it"]);
}
