//! Sets of shards that must not become a release.

use super::{convert_together, merge_and_publish};
use crate::support::genes::{FILE, HEADER, UPSTREAM_PATH, table};
use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has};
use std::process::Command;
use std::time::Duration;

/// A home that reads `hgnc` from a folder of its own.
fn home_with_genes(genes: usize) -> Home {
    let home = Home::new();
    home.settings("[sources.hgnc]\ninput = 'in'")
        .write(&format!("in/{FILE}"), table(genes));
    home
}

#[track_caller]
fn convert(home: &Home, shard: &str) -> String {
    let ran = home.run(&["convert", "hgnc", "--shard", shard]);
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    ran.stderr
}

#[track_caller]
fn assert_refused(home: &Home, parts: &[&str]) {
    assert_has(&home.fails(&["merge", "hgnc"]), parts);
    assert!(home.releases("hgnc").is_empty());
}

#[test]
fn missing_and_repeated_shards_are_named() {
    let home = home_with_genes(5);
    assert_refused(&home, &["there are no shards"]);
    convert(&home, "1/3");
    assert_refused(&home, &["shards 2/3, 3/3 are missing"]);
    convert(&home, "3/3");
    let [first, second] = ["1", "2"].map(|number| home.path(&format!("shards/hgnc/{number}-of-3")));
    assert!(
        Command::new("cp")
            .arg("-r")
            .args([first, second])
            .status()
            .unwrap()
            .success()
    );
    assert_refused(
        &home,
        &["shard 1/3 is repeated", "2-of-3", "shard 2/3 is missing"],
    );

    convert(&home, "1/2");
    convert(&home, "2/3");
    assert_refused(&home, &["shard 1/2 is of another split"]);
    std::fs::remove_dir_all(home.path("shards/hgnc/1-of-2")).unwrap();
    assert_has(&convert(&home, "3/3"), &["converted already"]);
    merge_and_publish(&home, "hgnc");
    assert_eq!(home.genes(), 5);
    assert_has(
        &home.run(&["merge", "hgnc", "--no-text-index"]).stderr,
        &["nothing new"],
    );
}

#[test]
fn stale_shards_are_named() {
    let home = home_with_genes(5);
    convert_together(&home, "hgnc", 2, &[]);
    home.write(&format!("in/{FILE}"), table(6));
    assert_refused(&home, &["shards 1/2, 2/2 are stale", "other input files"]);
    convert(&home, "2/2");
    assert_refused(&home, &["shard 1/2 is stale", "other input files"]);
    home.settings("[sources.hgnc]\ninput = 'in'\nlean = true");
    convert(&home, "1/2");
    assert_refused(&home, &["shard 2/2 is stale", "other settings"]);
    convert(&home, "2/2");
    merge_and_publish(&home, "hgnc");
    assert_eq!(home.genes(), 6);
}

#[test]
fn a_damaged_shard_is_named_and_converted_again() {
    let home = home_with_genes(5);
    convert_together(&home, "hgnc", 2, &[]);
    for file in ["segment/terms", "segment/psog", "rejects.tsv", "shard.json"] {
        let path = home.path(&format!("shards/hgnc/1-of-2/{file}"));
        let bytes = std::fs::read(&path).unwrap();
        std::fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
        assert_refused(&home, &[&format!("1-of-2/{file}"), "damaged"]);
        assert_has(&convert(&home, "1/2"), &["converted shard 1/2"]);
    }
    merge_and_publish(&home, "hgnc");
    assert_eq!(home.genes(), 5);
}

#[test]
fn a_file_without_records_is_refused_as_in_a_single_run() {
    let home = home_with_genes(0);
    home.write(&format!("in/{FILE}"), format!("{HEADER}# a comment\n"));
    convert_together(&home, "hgnc", 2, &[]);
    assert_refused(&home, &[FILE, "holds no records"]);
    home.ok(&["remove", "hgnc"]);
    assert!(!home.path("shards/hgnc").exists());
}

#[test]
fn a_killed_shard_leaves_nothing_that_passes_for_whole() {
    let home = Home::new();
    let upstream = Upstream::start();
    upstream.put(UPSTREAM_PATH, table(5));
    home.mirror(&upstream, &["hgnc"], "").ok(&["fetch"]);
    convert(&home, "2/2");
    let download = home.write(&format!("downloads/hgnc/{FILE}"), table(4));
    assert_has(
        &home.fails(&["convert", "hgnc", "--shard", "1/2"]),
        &[FILE, "changed since the last complete download"],
    );

    // A pipe in place of the download holds the shard in the middle of its work.
    std::fs::remove_file(&download).unwrap();
    assert!(
        Command::new("mkfifo")
            .arg(&download)
            .status()
            .unwrap()
            .success()
    );
    let attempts = || {
        let entries = std::fs::read_dir(home.path("shards/hgnc")).unwrap();
        entries
            .filter(|entry| {
                entry
                    .as_ref()
                    .unwrap()
                    .file_name()
                    .to_string_lossy()
                    .contains("attempt")
            })
            .count()
    };
    let mut held = home
        .command(&["convert", "hgnc", "--shard", "1/2"])
        .spawn()
        .unwrap();
    while attempts() == 0 {
        assert!(held.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    let rival = home.run(&["convert", "hgnc", "--shard", "1/2"]);
    let other_run = home.run(&["publish"]);
    held.kill().unwrap();
    held.wait().unwrap();
    assert_eq!((rival.code, other_run.code), (Some(75), Some(0)));
    assert_has(&rival.stderr, &["shard 1/2"]);

    std::fs::remove_file(&download).unwrap();
    std::fs::write(&download, table(5)).unwrap();
    assert_refused(&home, &["shard 1/2 is missing or unfinished"]);
    let home_lock = std::fs::File::open(home.path("lock")).unwrap();
    home_lock.lock().unwrap();
    convert(&home, "1/2");
    home_lock.unlock().unwrap();
    assert_eq!(attempts(), 0);
    merge_and_publish(&home, "hgnc");
    assert_eq!(home.genes(), 5);
}

#[test]
fn a_shard_is_k_of_n_of_one_source() {
    let home = Home::new();
    for shard in ["0/3", "4/3", "1/0", "1", "a/b", "1/4294967295"] {
        let ran = home.run(&["convert", "hgnc", "--shard", shard]);
        assert_eq!(ran.code, Some(2));
        assert_has(&ran.stderr, &["K from 1 to N"]);
    }
    assert_eq!(
        home.run(&["convert", "hgnc", "mesh", "--shard", "1/2"])
            .code,
        Some(2)
    );
}
