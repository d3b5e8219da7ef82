//! Replacing, deleting, and the cache of parsed files.

use crate::support::upstream::Upstream;
use crate::support::{Dump, Home, assert_has, files_in, gzip};
use md5::{Digest, Md5};

/// Puts a file and its checksum where NLM does.
pub fn publish(upstream: &Upstream, folder: &str, name: &str, xml: &str) {
    let bytes = gzip(xml);
    let path = format!("/pubmed/{folder}/{name}.xml.gz");
    upstream.put(
        &format!("{path}.md5"),
        format!("MD5({name}.xml.gz)= {}\n", hex::encode(Md5::digest(&bytes))),
    );
    upstream.put(&path, bytes);
}

fn set(records: &[String]) -> String {
    format!(
        "<PubmedArticleSet>\n{}\n</PubmedArticleSet>\n",
        records.join("\n")
    )
}

/// A citation that alone mentions `doi:10.1000/<word>`.
fn article(pmid: u32, version: u32, word: &str) -> String {
    format!(
        "<PubmedArticle><MedlineCitation><PMID Version='{version}'>{pmid}</PMID><Article><ArticleTitle>{word}\
         </ArticleTitle><ELocationID EIdType='doi'>10.1000/{word}</ELocationID></Article></MedlineCitation></PubmedArticle>"
    )
}

fn deletion(pmid: u32) -> String {
    format!("<DeleteCitation><PMID Version='1'>{pmid}</PMID></DeleteCitation>")
}

fn parsed_and_reused(dump: &Dump) -> [u64; 2] {
    ["parsed", "reused"].map(|count| dump.report["files"][count].as_u64().unwrap())
}

fn bytes(dump: &Dump) -> Vec<u8> {
    std::fs::read(&dump.file).unwrap()
}

#[test]
fn a_nightly_run_takes_only_the_new_file_and_leaves_nothing_stale() {
    let upstream = Upstream::start();
    let home = Home::new();
    let run = || {
        home.mirror(&upstream, &["pubmed"], "")
            .ok(&["run", "--no-text-index", "--accept-drop"]);
        home.dump("pubmed")
    };
    let doomed = article(3, 1, "deleted")
        .replace("</Article>", "</Article><CoiStatement>None</CoiStatement>");
    let baseline = [
        article(1, 1, "kept"),
        article(2, 1, "old"),
        doomed,
        article(4, 2, "high"),
        article(0, 1, "faulty"),
    ];
    publish(&upstream, "baseline", "pubmed26n0001", &set(&baseline));
    publish(
        &upstream,
        "updatefiles",
        "pubmed26n0002",
        &set(&[article(2, 1, "newer")]),
    );
    let first = run();

    assert_eq!(parsed_and_reused(&first), [2, 0]);

    first.assert_holds(&[
        "pubmed:3 v:x-doi doi:10.1000/deleted",
        "pubmed:2 dct:title \"newer\"@en",
    ]);

    upstream.clear_requests();
    publish(
        &upstream,
        "updatefiles",
        "pubmed26n0003",
        &set(&[article(2, 1, "new"), article(4, 1, "low"), deletion(3)]),
    );
    let nightly = run();

    assert_eq!(parsed_and_reused(&nightly), [1, 2]);
    assert_eq!(
        nightly.rejects(),
        ["pubmed26n0001.xml.gz\t6\tthe PMID \"0\" is not a positive number"]
    );

    let mut fetched: Vec<_> = upstream
        .requests()
        .into_iter()
        .filter(|request| request.method == "GET")
        .map(|request| request.path)
        .collect();
    fetched.retain(|path| path.ends_with(".gz"));

    assert_eq!(fetched, ["/pubmed/updatefiles/pubmed26n0003.xml.gz"]);

    // The same bytes as from a file that never held the dead citations, so no trace of them is left.
    let fresh = Home::new();
    let survivors = set(&[
        article(1, 1, "kept"),
        article(2, 1, "new"),
        article(4, 2, "high"),
    ]);
    let survivors = fresh.convert("pubmed", fresh.write("pubmed26n0001.xml", survivors));

    assert!(bytes(&nightly) == bytes(&survivors));

    let totals = "SELECT ?p ?n { ?d void:distinctLiterals ?any ; ?p ?n FILTER(isNumeric(?n)) } ORDER BY ?p ?n";
    assert_eq!(home.select(totals), fresh.select(totals));
    assert!(home.select(totals).len() >= 6);

    home.ok(&["run", "--no-text-index", "--force"]);
    assert_eq!(parsed_and_reused(&home.dump("pubmed")), [3, 0]);
    assert!(bytes(&home.dump("pubmed")) == bytes(&survivors));
}

#[test]
fn a_new_baseline_replaces_the_old_one_and_is_never_mixed_with_it() {
    let upstream = Upstream::start();
    let home = Home::new();
    publish(
        &upstream,
        "baseline",
        "pubmed26n0001",
        &set(&[article(1, 1, "old")]),
    );
    publish(
        &upstream,
        "updatefiles",
        "pubmed26n0002",
        &set(&[article(2, 1, "update")]),
    );
    home.mirror(&upstream, &["pubmed"], "")
        .ok(&["run", "--no-text-index"]);

    upstream.remove("/pubmed/baseline/pubmed26n0001.xml.gz");
    publish(
        &upstream,
        "baseline",
        "pubmed27n0001",
        &set(&[article(5, 1, "new"), article(6, 1, "too")]),
    );

    assert_has(
        &home.fails(&["run", "--no-text-index"]),
        &["pubmed26n0002.xml.gz", "another year than pubmed27n0001"],
    );
    assert_eq!(
        home.dump("pubmed").subjects("a", "v:PubMedRecord"),
        ["pubmed:1", "pubmed:2"]
    );

    upstream.remove("/pubmed/updatefiles/pubmed26n0002.xml.gz");
    home.ok(&["run", "--no-text-index"]);

    assert_eq!(
        home.dump("pubmed").subjects("a", "v:PubMedRecord"),
        ["pubmed:5", "pubmed:6"]
    );
    assert_eq!(
        files_in(&home.path("downloads/pubmed"))
            .iter()
            .filter(|(name, _)| name.contains("26n0001"))
            .count(),
        0
    );
}

#[test]
fn the_cache_is_mended_pruned_and_removed() {
    let home = Home::new();
    let put = |number: u32, word| {
        home.write(
            &format!("in/pubmed26n000{number}.xml"),
            set(&[article(number, 1, word)]),
        )
    };
    let run = || {
        home.ok(&[
            "run",
            "pubmed",
            "--input",
            home.path("in").to_str().unwrap(),
            "--no-text-index",
            "--accept-drop",
        ]);
        (
            parsed_and_reused(&home.dump("pubmed")),
            files_in(&home.path("cache/pubmed")).len(),
        )
    };
    let first = put(1, "one");
    let _ = put(2, "two");

    assert_eq!(run(), ([2, 0], 2));

    // One entry gets a flipped bit, and the other is cut short.
    let entries = files_in(&home.path("cache/pubmed"));
    for (index, (name, mut entry)) in entries.into_iter().enumerate() {
        if index == 0 {
            entry[40] ^= 1
        } else {
            entry.truncate(5)
        }
        home.write(&format!("cache/pubmed/{name}"), entry);
    }
    put(3, "three");

    assert_eq!(run(), ([3, 0], 3));

    put(2, "changed");
    std::fs::remove_file(first).unwrap();

    assert_eq!(run(), ([1, 1], 2));
    assert_eq!(
        home.dump("pubmed").objects("pubmed:2", "dct:title"),
        ["\"changed\"@en"]
    );

    home.settings("[sources.pubmed]\nfiles = ['pubmed26n0003.xml']");
    assert_eq!(run(), ([0, 1], 2));

    home.settings("base = 'http://example.org/'");
    assert_eq!(run(), ([2, 0], 2));

    home.ok(&["remove", "pubmed"]);
    assert!(!home.path("cache/pubmed").exists());
}

#[test]
fn order_within_a_file_holds_across_batches() {
    let padded = |pmid, word| format!("{}<!--{}-->", article(pmid, 1, word), " ".repeat(4000));
    let records: Vec<_> = (0..600)
        .map(|n| padded(1 + n % 300, if n < 300 { "first" } else { "second" }))
        .collect();
    let home = Home::new();
    let dump = home.convert(
        "pubmed",
        home.write(
            "pubmed26n0001.xml",
            set(&[records.join("\n"), deletion(150)]),
        ),
    );

    // Each of the 300 citations comes twice, and one is then deleted.
    assert_eq!(dump.subjects("dct:title", "\"second\"@en").len(), 299);
    assert_eq!(dump.count("pubmed:", "dct:title"), 299);
    assert_eq!(dump.count("pubmed:150", "a"), 0);
}

#[test]
fn a_cut_file_or_a_changed_layout_fails_the_run() {
    let home = Home::new();
    home.write("in/pubmed26n0001.xml", set(&[article(1, 1, "one")]));
    let update = set(&Vec::from_iter(
        (1..20)
            .map(|pmid| article(pmid, 1, "two"))
            .chain([deletion(30)]),
    ));

    for (text, cause) in [
        (update[..update.len() - 10].to_owned(), "cut off"),
        (
            update.replace("MedlineCitation", "Citation"),
            "the layout has changed",
        ),
        (
            update.replace("PubmedArticle>", "Paper>"),
            "the layout has changed",
        ),
    ] {
        home.write("in/pubmed26n0002.xml", text);
        let error = home.fails(&[
            "run",
            "pubmed",
            "--input",
            home.path("in").to_str().unwrap(),
        ]);
        assert_has(&error, &["pubmed26n0002.xml", cause]);
        assert_eq!(files_in(&home.path("cache/pubmed")).len(), 1);
    }
}
