//! A newcomer's slips, and a home that other users read.

use crate::support::genes::{FILE, table};
use crate::support::{Home, assert_has};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_bioquad");

/// Expects the same read bits for group and others on everything below `path`, and returns how many were seen.
fn expect_readers(path: &Path, readers: u32) -> usize {
    assert_eq!(
        path.metadata().unwrap().permissions().mode() & 0o044,
        readers,
        "{}",
        path.display()
    );
    let below = std::fs::read_dir(path).into_iter().flatten();
    1 + below
        .map(|entry| expect_readers(&entry.unwrap().path(), readers))
        .sum::<usize>()
}

#[test]
fn the_umask_alone_decides_who_can_read_what_is_published() {
    for (umask, readers) in [("022", 0o044), ("027", 0o040), ("077", 0)] {
        let home = Home::new();
        let input = home.write(FILE, table(2));
        let run = |args: &[&str]| {
            let mut shell = Command::new("sh");
            shell.args([
                "-c",
                r#"umask "$0" && exec "$@""#,
                umask,
                PROGRAM,
                "--quiet",
                "--home",
            ]);
            assert!(
                shell
                    .arg(home.path(""))
                    .args(args)
                    .status()
                    .unwrap()
                    .success()
            );
            assert!(expect_readers(&home.shared_folders("-text-")[0], readers) > 3);
            expect_readers(&home.path("releases"), readers);
            expect_readers(&home.path("store"), readers);
        };

        run(&["run", "hgnc", "--input", &input]);
        std::fs::remove_dir_all(home.base()).unwrap();
        run(&["verify"]);
    }
}

#[test]
fn an_empty_variable_is_unset_and_a_tilde_is_the_users_folder() {
    for (variable, expected) in [
        ("", "/users/me/data/bioquad"),
        ("~/graph", "/users/me/graph"),
        ("~graph", "~graph"),
    ] {
        let variables = [
            ("BIOQUAD_HOME", variable),
            ("HOME", "/users/me"),
            ("XDG_DATA_HOME", "/users/me/data"),
        ];
        let output = Command::new(PROGRAM)
            .arg("status")
            .envs(variables)
            .output()
            .unwrap();
        assert_has(
            &String::from_utf8_lossy(&output.stdout),
            &[&format!("published in {expected}.")],
        );
    }
}

#[test]
fn a_mistyped_home_is_neither_created_nor_called_sound() {
    let home = Home::new();
    for args in [
        &["verify"][..],
        &["publish"],
        &["merge", "hgnc"],
        &["rollback", "hgnc"],
        &["remove", "hgnc"],
    ] {
        let output = Command::new(PROGRAM)
            .arg("--home")
            .arg(home.path("typo"))
            .args(args)
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), home.path("typo").exists()),
            (Some(1), false),
            "{args:?}"
        );
    }

    assert_has(&home.fails(&["verify"]), &["nothing is published"]);
    let ran = home.run(&["publish"]);
    assert_eq!(
        (ran.code, &*ran.stderr),
        (Some(0), "no release waits to be published\n")
    );
}

#[test]
fn a_file_in_place_of_a_query_and_a_negative_timeout_are_wrong_usage() {
    let home = Home::new();
    let file = home.write("question.rq", "ASK {}");
    for (args, advice) in [
        (&["query", &file][..], "put -f before"),
        (&["query", "--timeout=-1", "ASK {}"], "number of seconds"),
        (&["query", "--timeout=nan", "ASK {}"], "number of seconds"),
    ] {
        let ran = home.run(args);
        assert_eq!(ran.code, Some(2), "{args:?}");
        assert_has(&ran.stderr, &[advice]);
    }
}

#[test]
fn the_list_of_sources_marks_logins_and_leaves_the_details_to_each_source() {
    let home = Home::new();
    let list = home.ok(&["sources"]);
    for (source, note) in [
        ("affymetrix", "login"),
        ("drugbank", "login"),
        ("homologene", "retired"),
    ] {
        assert_has(
            list.lines().find(|line| line.starts_with(source)).unwrap(),
            &[note],
        );
    }

    assert!(!list.contains("DRUGBANK_USER"));
    assert_has(&home.ok(&["sources", "drugbank"]), &["DRUGBANK_USER"]);
}

#[test]
fn a_suggested_command_can_be_pasted_into_a_shell() {
    let home = Home::new();
    let file = home.write("Ann's $screen (2).csv", "id,name\n1,one\n");
    let advice = home
        .run(&["sources", "new", "screen", "--from", &file])
        .stderr;

    let word = advice.split_once("--input ").unwrap().1;
    let echoed = Command::new("sh")
        .args(["-c", &format!("printf %s {word}")])
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&echoed.stdout), file);
}
