//! Conversions split into shards, and merged.

mod refusals;

use crate::support::genes::{FILE, table};
use crate::support::{Dump, Home, assert_has, files_in, fixture, gzip, project, shared, zip};
use std::path::Path;
use std::process::Stdio;

/// Starts all shards at once, and expects each to succeed.
#[track_caller]
fn convert_together(home: &Home, source: &str, count: usize, flags: &[&str]) {
    let start = |number| {
        let mut command =
            home.command(&["convert", source, "--shard", &format!("{number}/{count}")]);
        command.args(flags).stderr(Stdio::piped()).spawn().unwrap()
    };
    for shard in Vec::from_iter((1..=count).map(start)) {
        let output = shard.wait_with_output().unwrap();
        assert!(
            output.status.success(),
            "{source}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[track_caller]
fn merge_and_publish(home: &Home, source: &str) -> Dump {
    home.ok(&["merge", source, "--no-text-index"]);
    home.ok(&["publish", source]);
    home.dump(source)
}

/// Takes the steps ahead of a merge.
#[track_caller]
fn take_steps(home: &Home, source: &str, ranges: usize) {
    for (alone, spread) in [("terms", "quads"), ("index", "files")] {
        home.ok(&["merge", source, "--step", alone]);
        for number in (1..=ranges).rev() {
            home.ok(&[
                "merge",
                source,
                "--step",
                spread,
                "--range",
                &format!("{number}/{ranges}"),
            ]);
        }
    }
}

/// The release that waits for `publish`.
fn pending(home: &Home, source: &str) -> Dump {
    let [release] = &home.releases(source)[..] else {
        panic!("{source} does not have one release")
    };
    Dump::read(home, source, release)
}

/// The report without what depends on the time, and with its notices in one order.
fn findings(dump: &Dump) -> serde_json::Value {
    let mut report = dump.report.clone();
    report["notices"]
        .as_array_mut()
        .unwrap()
        .sort_by_key(ToString::to_string);
    report
        .as_object_mut()
        .unwrap()
        .retain(|key, _| !["created", "release"].contains(&key.as_str()));
    report
}

/// Compares a split into each of `counts` with a single run, and returns the single run's release.
#[track_caller]
fn assert_like_a_single_run(source: &str, input: &Path, counts: &[usize]) -> (Home, Dump) {
    let single_home = Home::new();
    let input = input.to_str().unwrap();
    single_home.ok(&["convert", source, "--input", input, "--no-text-index"]);
    let single = pending(&single_home, source);

    for &count in counts {
        let home = Home::new();
        convert_together(&home, source, count, &["--input", input]);
        home.ok(&["merge", source, "--no-text-index"]);
        let merged = pending(&home, source);

        for name in [&format!("{source}.nq.gz"), "rejects.tsv", "statistics.nq"] {
            let [merged, single] =
                [&merged, &single].map(|dump| std::fs::read(dump.folder.join(name)).unwrap());
            assert!(
                merged == single,
                "{name} of {source} differs in {count} shards"
            );
        }

        assert_eq!(
            findings(&merged),
            findings(&single),
            "{source} in {count} shards"
        );
        assert!(!home.path(&format!("shards/{source}")).exists());
    }

    (single_home, single)
}

#[test]
fn every_source_gives_the_bytes_of_a_single_run() {
    let mut sources = 0;
    for entry in std::fs::read_dir(project("tests/fixtures")).unwrap() {
        let source = entry.unwrap().file_name().into_string().unwrap();
        if ["homes", "lab-tables"].contains(&source.as_str()) {
            continue;
        }
        assert_like_a_single_run(&source, &fixture(&source), &[3]);
        sources += 1;
    }
    assert!(sources > 30);
}

#[test]
#[ignore = "reads ../shared"]
fn real_samples_give_the_bytes_of_a_single_run() {
    for source in ["pubmed", "mesh", "refseq", "taxonomy", "sgd"] {
        assert_like_a_single_run(source, &shared(&format!("sources/{source}/input")), &[5]);
    }
}

#[test]
fn a_source_with_several_passes_may_have_more_shards_than_files() {
    assert_like_a_single_run("mesh", &fixture("mesh"), &[1, 8]);
}

#[test]
fn the_members_of_an_archive_are_dealt_out() {
    let home = Home::new();
    let archive = home.write("in/taxdmp.zip", zip(&files_in(&fixture("taxonomy"))));
    assert_like_a_single_run("taxonomy", Path::new(&archive), &[4]);
}

#[test]
fn one_file_is_split_among_the_shards_with_its_rejects() {
    // Long rows, so that few make many batches. Every hundredth has a cell too many.
    let padding = "x".repeat(2000);
    let text = table(600)
        .replace("café", &padding)
        .replace("00\tG", "00\tfaulty\tG");
    let home = Home::new();
    let input = home.write(&format!("in/{FILE}.gz"), gzip(text));
    let (_kept, single) = assert_like_a_single_run("hgnc", Path::new(&input), &[3]);
    let lines: Vec<_> = single
        .rejects()
        .iter()
        .map(|row| row.split('\t').nth(1).unwrap().to_owned())
        .collect();
    assert_eq!(lines, ["101", "201", "301", "401", "501", "601"]);

    convert_together(&home, "hgnc", 3, &["--input", &input]);
    for number in 1..=3 {
        let label =
            std::fs::read(home.path(&format!("shards/hgnc/{number}-of-3/shard.json"))).unwrap();
        let label: serde_json::Value = serde_json::from_slice(&label).unwrap();
        let records = label["content"]["portion"]["found"]["tally"]["records"]
            .as_u64()
            .unwrap();
        assert!(
            (60..400).contains(&records),
            "shard {number} has {records} of 600 records"
        );
    }
}

/// A citation that is a quarter of a batch long.
fn article(pmid: u32, version: u32, title: &str) -> String {
    format!(
        "<PubmedArticle><MedlineCitation><PMID Version='{version}'>{pmid}</PMID><Article><ArticleTitle>{title}\
         </ArticleTitle></Article></MedlineCitation><!--{}--></PubmedArticle>\n",
        " ".repeat(32 << 10)
    )
}

fn write_series_file(home: &Home, number: u32, records: &[String]) {
    let xml = format!(
        "<PubmedArticleSet>\n{}</PubmedArticleSet>\n",
        records.concat()
    );
    home.write(&format!("in/pubmed26n{number:04}.xml"), xml);
}

fn titles(dump: &Dump) -> Vec<String> {
    let is_title = |[subject, predicate, _]: &&[String; 3]| {
        subject.starts_with("pubmed:") && predicate == "dct:title"
    };
    dump.triples
        .iter()
        .filter(is_title)
        .map(|[subject, _, title]| format!("{subject} {title}"))
        .collect()
}

#[test]
fn pubmed_replaces_and_deletes_across_shards() {
    let deletion =
        |pmid: u32| format!("<DeleteCitation><PMID Version='1'>{pmid}</PMID></DeleteCitation>\n");
    let home = Home::new();
    let mut baseline = Vec::from_iter((1..=5).map(|pmid| article(pmid, 1, "first")));
    baseline.extend([article(6, 2, "high"), article(0, 1, "faulty")]);
    baseline.extend((0..20).map(|turn| article(7, 1, &format!("turn {turn}"))));
    write_series_file(&home, 1, &baseline);
    write_series_file(
        &home,
        2,
        &[
            article(2, 1, "second"),
            article(6, 1, "low"),
            deletion(3),
            deletion(4),
        ],
    );
    write_series_file(
        &home,
        3,
        &[
            article(2, 1, "third"),
            article(4, 1, "back"),
            article(8, 1, "brief"),
        ],
    );
    write_series_file(&home, 4, &[deletion(5), deletion(8)]);
    let (_kept, single) = assert_like_a_single_run("pubmed", &home.path("in"), &[2, 9]);
    let expected = [
        (1, "first"),
        (2, "third"),
        (4, "back"),
        (6, "high"),
        (7, "turn 19"),
    ];
    assert_eq!(
        titles(&single),
        expected.map(|(pmid, title)| format!("pubmed:{pmid} \"{title}\"@en"))
    );

    // One after the other and last first, as a queue might run them; then a night later.
    home.settings("[checks]\nmax_rejected_percent = 100");
    let input = home.path("in");
    let refresh = |home: &Home| {
        for shard in ["3/3", "2/3", "1/3"] {
            home.ok(&[
                "convert",
                "pubmed",
                "--shard",
                shard,
                "--input",
                input.to_str().unwrap(),
            ]);
        }
        merge_and_publish(home, "pubmed")
    };
    assert!(refresh(&home).triples == single.triples);
    write_series_file(&home, 4, &[deletion(1), deletion(8)]);
    let nightly = refresh(&home);
    assert_eq!(nightly.subjects("dct:title", "\"first\"@en"), ["pubmed:5"]);
    assert_eq!(
        nightly.report["files"],
        serde_json::json!({"parsed": 1, "reused": 3})
    );
    assert_eq!(files_in(&home.path("cache/pubmed")).len(), 4);
}

#[test]
fn shards_of_a_published_input_convert_nothing_unless_forced() {
    let home = Home::new();
    home.publish_genes(5);
    let input = home.path("input");
    let flags = ["--input", input.to_str().unwrap()];
    convert_together(&home, "hgnc", 2, &flags);
    assert!(!home.path("shards/hgnc/1-of-2/segment").exists());
    assert_has(
        &home.fails(&["merge", "hgnc", "--force"]),
        &["shards 1/2, 2/2 are stale"],
    );
    assert_has(&home.run(&["merge", "hgnc"]).stderr, &["nothing new"]);
    assert_eq!(home.releases("hgnc").len(), 1);

    convert_together(&home, "hgnc", 2, &[&flags[..], &["--force"]].concat());
    merge_and_publish(&home, "hgnc");
    assert_eq!((home.releases("hgnc").len(), home.genes()), (2, 5));
}

/// 3,000 genes make several pieces of the dump.
#[test]
fn a_merge_in_steps_gives_the_bytes_and_the_words_of_a_single_run() {
    const SEARCH: &str = "SELECT ?s { ?s a hgnc_vocabulary:Resource ; dct:title ?t . ?t bif:contains \"'G29*'\" } ORDER BY ?s";
    let single = Home::new();
    let input = single.write(FILE, table(3000));
    single.ok(&["run", "hgnc", "--input", &input]);
    let dump = |home: &Home| std::fs::read(home.path("releases/hgnc/latest/hgnc.nq.gz")).unwrap();

    for (ranges, is_damaged) in [(2, false), (5, false), (2, true)] {
        let home = Home::new();
        convert_together(&home, "hgnc", 3, &["--input", &input]);
        assert_has(
            &home.fails(&["merge", "hgnc", "--step", "index"]),
            &["--step quads --range K/N"],
        );
        take_steps(&home, "hgnc", ranges);

        let entries = std::fs::read_dir(home.path("shards/hgnc")).unwrap();
        let mut pieces = entries.map(|entry| {
            entry
                .unwrap()
                .path()
                .join(format!("files/2-of-{ranges}/pieces"))
        });
        let pieces = pieces.find(|path| path.exists()).unwrap();
        if is_damaged {
            std::fs::write(pieces, "damaged").unwrap();
        }

        let merged = home.run(&["merge", "hgnc"]);
        assert_eq!(
            (merged.code, merged.stderr.contains("anew")),
            (Some(0), is_damaged)
        );
        home.ok(&["publish"]);
        assert!(dump(&home) == dump(&single));

        // G29, G290 to G299, and G2900 to G2999.
        assert_eq!(home.select(SEARCH).len(), 111);
        assert!(
            home.ok(&["query", "--explain", SEARCH])
                .contains("text index")
        );
    }
}
