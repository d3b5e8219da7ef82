//! Downloads that pick from a directory's listing.

use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has, files_in};

fn downloads(home: &Home, source: &str) -> Vec<String> {
    let names = files_in(&home.path(&format!("downloads/{source}")))
        .into_iter()
        .map(|(name, _)| name);
    names.filter(|name| !name.starts_with('.')).collect()
}

#[test]
fn the_size_is_stated_before_the_first_byte() {
    let upstream = Upstream::start();
    let home = Home::new();
    for (chromosome, size) in [("1", 9000), ("21", 2048), ("22", 1024)] {
        upstream.put(
            &format!("/snp/latest_release/JSON/refsnp-chr{chromosome}.json.bz2"),
            "x".repeat(size),
        );
    }

    assert_has(
        &home.mirror(&upstream, &["dbsnp"], "").fails(&["fetch"]),
        &["nothing is downloaded by default"],
    );

    let ran = home.run(&[
        "fetch",
        "--files",
        "refsnp-chr21.json.bz2,refsnp-chr22.json.bz2",
    ]);

    assert!(
        ran.stderr
            .starts_with("dbsnp: the download is 2 file(s), 3.00 KiB in all\n"),
        "{}",
        ran.stderr
    );

    let for_data = upstream
        .requests()
        .into_iter()
        .filter(|request| request.path.ends_with(".bz2"));

    assert_eq!(
        for_data.map(|request| request.method).collect::<Vec<_>>(),
        ["HEAD", "HEAD", "GET", "GET"]
    );
    assert_eq!(
        downloads(&home, "dbsnp"),
        ["refsnp-chr21.json.bz2", "refsnp-chr22.json.bz2"]
    );
}

fn pubmed() -> (Upstream, Home) {
    let upstream = Upstream::start();
    let home = Home::new();
    for path in [
        "baseline/pubmed26n0001.xml.gz",
        "updatefiles/pubmed26n0002.xml.gz",
        "updatefiles/README.txt",
    ] {
        upstream.put(&format!("/pubmed/{path}"), path);
    }
    home.mirror(&upstream, &["pubmed"], "");
    (upstream, home)
}

#[test]
fn files_of_a_kind_that_now_lists_none_are_removed() {
    let (upstream, home) = pubmed();
    home.ok(&["fetch"]);

    assert_eq!(
        downloads(&home, "pubmed"),
        ["pubmed26n0001.xml.gz", "pubmed26n0002.xml.gz"]
    );

    upstream.remove("/pubmed/baseline/pubmed26n0001.xml.gz");
    upstream.remove("/pubmed/updatefiles/pubmed26n0002.xml.gz");
    upstream.put("/pubmed/baseline/pubmed27n0001.xml.gz", "new");
    home.ok(&["fetch"]);

    assert_eq!(downloads(&home, "pubmed"), ["pubmed27n0001.xml.gz"]);
}

#[test]
fn a_named_file_need_only_be_in_one_of_the_kinds_named_alike() {
    let (_upstream, home) = pubmed();
    home.ok(&["fetch", "--files", "pubmed26n0002.xml.gz"]);

    assert_eq!(downloads(&home, "pubmed"), ["pubmed26n0002.xml.gz"]);

    let error = home.fails(&[
        "fetch",
        "--files",
        "pubmed26n0001.xml.gz,pubmed26n0009.xml.gz",
    ]);

    assert_has(&error, &["lists no file like pubmed26n0009.xml.gz"]);
}
