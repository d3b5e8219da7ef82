//! Kills, full disks, damage and rivals.

use crate::support::genes::{FILE, UPSTREAM_PATH, table};
use crate::support::upstream::{Fault, Upstream};
use crate::support::{Home, assert_has};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

fn leftovers(home: &Home) -> usize {
    let entries = |folder| std::fs::read_dir(home.path(folder)).unwrap().count();
    // The link, the published generation, the one before it, and what they share belong there.
    let bases = home.shared_folders("-base").len();
    entries("tmp") + entries("store").saturating_sub(4) + bases.saturating_sub(2)
}

#[test]
fn a_second_run_exits_75_and_a_dead_one_does_not_block() {
    let home = Home::new();
    let upstream = Upstream::start();
    upstream.put(UPSTREAM_PATH, table(5));
    upstream.script(UPSTREAM_PATH, [Fault::StallAfter(20)]);
    let mut first = home
        .mirror(&upstream, &["hgnc"], "")
        .command(&["run"])
        .spawn()
        .unwrap();

    while upstream.requests().is_empty() {
        assert!(first.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }

    assert_eq!(
        (home.run(&["run"]).code, home.run(&["status"]).code),
        (Some(75), Some(0))
    );

    first.kill().unwrap();
    first.wait().unwrap();
    home.ok(&["run"]);
    assert_eq!(home.genes(), 5);
}

/// The moments are spread over the length of a run. Whichever they hit, the outcome must be one of two.
#[test]
fn a_kill_at_any_moment_leaves_the_store_whole() {
    let home = Home::new();
    home.publish_genes(99);
    let started = Instant::now();
    home.publish_genes(100);
    let length = started.elapsed();
    let mut published = 100;

    for moment in 1..=24 {
        let input = home.write(&format!("input/{FILE}"), table(100 + moment));
        let mut run = home
            .command(&["run", "hgnc", "--input", &input])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(length * moment as u32 / 22);
        Command::new("sh")
            .args([
                "-c",
                &format!(
                    "kill -{} {}",
                    if moment % 3 == 0 { "INT" } else { "KILL" },
                    run.id()
                ),
            ])
            .status()
            .unwrap();
        run.wait().unwrap();
        let genes = home.genes();

        assert!(
            genes == published || genes == 100 + moment,
            "{genes} genes after moment {moment}"
        );

        published = genes;
    }

    home.publish_genes(130);
    home.ok(&["--quiet", "verify"]);
    assert_eq!(
        (home.genes(), leftovers(&home), home.releases("hgnc").len()),
        (130, 0, 3)
    );
}

/// The last steps of publishing are too quick to hit with a signal, so their half-done states are made by hand.
#[test]
fn a_crash_between_the_store_and_the_links_is_made_good() {
    let home = Home::new();
    home.publish_genes(5);
    home.publish_genes(6);
    let (releases, latest) = (home.releases("hgnc"), home.path("releases/hgnc/latest"));
    home.write("releases/hgnc/latest/PENDING", "");
    std::fs::remove_file(&latest).unwrap();
    std::os::unix::fs::symlink(&releases[0], &latest).unwrap();
    home.write("store/1/terms", "a generation that never came into view");
    home.publish_genes(6);

    assert_eq!(
        (
            home.genes(),
            &home.dump("hgnc").report["records"],
            home.releases("hgnc"),
            leftovers(&home)
        ),
        (6, &6.into(), releases, 0)
    );
}

/// A limit on file size makes writes fail as a full disk does, in a different step for each size.
#[test]
fn a_failed_write_leaves_the_store_whole() {
    let home = Home::new();
    home.publish_genes(300);
    let program = home.command(&[
        "--quiet",
        "run",
        "hgnc",
        "--input",
        &home.write(&format!("input/{FILE}"), table(301)),
    ]);

    for blocks in [0, 1, 8, 32, 64, 200] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"");
        let output = Command::new("sh")
            .args(["-c", &script, "sh"])
            .arg(program.get_program())
            .args(program.get_args())
            .output()
            .unwrap();

        assert_eq!(output.status.code(), Some(1));
        assert_has(
            &String::from_utf8(output.stderr).unwrap(),
            &[home.path("").to_str().unwrap(), "too large"],
        );
        assert_eq!((home.genes(), leftovers(&home)), (300, 0));
    }

    home.publish_genes(301);
    assert_eq!(home.genes(), 301);
}

fn flip_a_byte(home: &Home, file: &str) {
    let mut bytes = std::fs::read(home.path(file)).unwrap();
    bytes[100] ^= 1;
    home.write(file, bytes);
}

#[test]
fn verify_rebuilds_indexes_from_the_dumps_and_reports_a_damaged_dump() {
    let home = Home::new();
    home.publish_genes(20);
    let terms = home.base().join("terms");
    let index = std::fs::read(&terms).unwrap();
    flip_a_byte(&home, terms.to_str().unwrap());
    assert_has(
        &home.fails(&["query", "SELECT * { ?s ?p ?o }"]),
        &["damaged", "bioquad verify"],
    );
    home.ok(&["verify"]);
    assert!(std::fs::read(home.base().join("terms")).unwrap() == index);

    // A publication that meets damage does not build on it.
    flip_a_byte(&home, home.base().join("psog").to_str().unwrap());
    let lab = home.write("input/lab.nt", "<urn:s> <urn:p> <urn:o> .");
    home.ok(&["import", &lab, "--name", "lab"]);
    home.ok(&["--quiet", "verify"]);
    assert_eq!(home.genes(), 20);

    std::fs::remove_dir_all(home.path("store")).unwrap();
    home.publish_genes(20);
    assert_eq!((home.genes(), home.releases("hgnc").len()), (20, 1));

    flip_a_byte(&home, "releases/hgnc/latest/hgnc.nq.gz");
    assert_has(&home.fails(&["verify"]), &["hgnc.nq.gz is damaged"]);
    assert_eq!(home.genes(), 20);
}

#[test]
fn an_older_index_is_rebuilt_and_a_newer_one_is_left_alone() {
    let home = Home::new();
    home.publish_genes(3);
    let set_format = |version: u32| {
        let terms = home.base().join("terms");
        let mut bytes = std::fs::read(&terms).unwrap();
        let end = bytes.len();
        bytes[8..12].copy_from_slice(&version.to_le_bytes());
        let checksum = crc32fast::hash(&[&bytes[..16], &bytes[end - 28..end - 4]].concat());
        bytes[end - 4..].copy_from_slice(&checksum.to_le_bytes());
        std::fs::write(terms, bytes).unwrap();
    };
    set_format(0);

    assert_has(&home.fails(&["query", "ASK {}"]), &["outdated"]);

    home.ok(&["verify"]);
    assert_eq!(home.genes(), 3);

    set_format(99);
    assert_has(&home.fails(&["verify"]), &["upgrade bioquad"]);
    assert_has(&home.run_genes(table(4), &[]).stderr, &["upgrade bioquad"]);
}
