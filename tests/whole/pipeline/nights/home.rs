//! A home that is damaged, or copied without its links, and input that changes without saying anything new.

use super::{count, define, full_row, lab, offer, publish, table};
use crate::support::{Home, assert_has, read};
use std::fs::{remove_dir_all, remove_file};

/// A home with 20 rows in `lab`, and the source `other` beside it.
fn two_sources() -> Home {
    let home = lab(20);
    define(&home, "other", &["other"]);
    publish_other(&home, 2).unwrap();
    home
}

fn publish_other(home: &Home, rows: usize) -> Result<(), String> {
    let ran = home.run(&[
        "run",
        "other",
        "--input",
        &home.write("other.csv", table(rows, full_row)),
    ]);
    if ran.code == Some(0) {
        Ok(())
    } else {
        Err(ran.stderr)
    }
}

#[test]
fn the_same_dump_is_nothing_new_and_keeps_a_rollback() {
    let home = lab(5);
    publish(&home, &table(6, full_row));
    home.ok(&["rollback", "lab"]);
    let releases = home.releases("lab");

    for padding in ["\n", "\n\n", "\n\n\n"] {
        publish(&home, &(table(6, full_row) + padding));
    }
    assert_eq!(
        (home.releases("lab"), count(&home, "lab_vocabulary:name")),
        (releases, 5)
    );
}

#[test]
fn a_comment_or_the_public_url_causes_no_conversion() {
    let home = lab(5);
    home.write(
        "mappings/lab.toml",
        format!("# Our hits.\n{}", read(home.path("mappings/lab.toml"))),
    );
    home.settings("public_url = 'https://data.lab.example'");
    publish(&home, &table(5, full_row));

    // A conversion would have left either a release or a note.
    assert_eq!(home.releases("lab").len(), 1);
    assert!(!home.path("releases/lab/same-output.json").exists());
}

#[test]
fn a_change_of_licence_makes_a_release_of_the_same_dump() {
    let home = lab(5);
    home.write(
        "provenance/lab.toml",
        read(home.path("provenance/lab.toml")).replace("= true", "= false"),
    );
    publish(&home, &table(5, full_row));
    assert_eq!(home.dump("lab").report["about"]["redistributable"], false);
}

#[test]
fn a_lost_or_cut_file_is_made_anew_and_verify_names_the_folder_to_delete() {
    for cut in [false, true] {
        let home = lab(5);
        let damaged = home.dump("lab");
        if cut {
            std::fs::write(&damaged.file, &std::fs::read(&damaged.file).unwrap()[..50]).unwrap();
        } else {
            remove_file(&damaged.file).unwrap();
        }

        publish(&home, &table(5, full_row));
        assert_eq!(home.dump("lab").triples, damaged.triples);
        let name = damaged.folder.file_name().unwrap().to_str().unwrap();
        assert_has(
            &home.fails(&["verify"]),
            &[&format!(
                "delete {}",
                home.path("releases/lab").join(name).display()
            )],
        );

        remove_dir_all(&damaged.folder).unwrap();
        home.ok(&["verify"]);
    }
}

#[test]
fn a_lost_link_is_restored_by_any_command() {
    let home = two_sources();
    let failing = offer(&home, "");

    for command in [
        vec!["verify"],
        vec!["publish"],
        failing.iter().map(String::as_str).collect(),
    ] {
        remove_file(home.path("releases/lab/latest")).unwrap();
        assert_has(&home.run(&command).stderr, &["lab: the lost link"]);
        assert_eq!(
            (
                count(&home, "lab_vocabulary:name"),
                home.path("releases/lab/latest").exists()
            ),
            (20, true)
        );
    }
}

#[test]
fn a_copy_without_links_fails_verify_with_the_command_that_mends_it() {
    let home = two_sources();
    for link in [
        "releases/lab/latest",
        "releases/other/latest",
        "store/current",
    ] {
        remove_file(home.path(link)).unwrap();
    }
    assert_has(
        &home.fails(&["verify"]),
        &["`bioquad publish` restores them"],
    );
    home.ok(&["publish"]);
    assert_eq!(count(&home, "lab_vocabulary:name"), 20);

    remove_file(home.path("releases/lab/latest")).unwrap();
    remove_dir_all(home.path("store")).unwrap();
    let release = &home.releases("lab")[0];
    assert_has(
        &publish_other(&home, 3).unwrap_err(),
        &[&format!("bioquad rollback lab --to {release}")],
    );
    home.ok(&["rollback", "lab", "--to", release]);
    assert_eq!(count(&home, "lab_vocabulary:name"), 20);
}

#[test]
fn the_store_stays_when_it_is_the_last_copy() {
    let home = two_sources();
    remove_dir_all(home.path("releases")).unwrap();

    assert_has(
        &home.fails(&["verify"]),
        &["lab is published, but", "bioquad remove lab"],
    );
    assert_has(
        &publish_other(&home, 3).unwrap_err(),
        &["cannot be compared"],
    );
    assert_has(
        &home.fails(&["publish", "other", "--accept-drop"]),
        &["lab is published, but"],
    );
    assert_eq!(count(&home, "lab_vocabulary:name"), 20);

    home.ok(&["remove", "lab", "other"]);
    assert_eq!(count(&home, "lab_vocabulary:name"), 0);
}

#[test]
fn one_damaged_report_does_not_block_the_other_sources() {
    let home = two_sources();
    home.write("releases/lab/latest/report.json", "{");
    publish_other(&home, 3).unwrap();

    remove_dir_all(home.path("store")).unwrap();
    publish_other(&home, 4).unwrap();
    assert_eq!(
        (
            count(&home, "lab_vocabulary:name"),
            count(&home, "other_vocabulary:name")
        ),
        (20, 4)
    );
}

#[test]
fn the_previous_generation_stays_until_the_next_publication() {
    let home = lab(5);
    let first = home.path("store/current").canonicalize().unwrap();
    let first_lists = home.shared_folders("-lists-").remove(0);

    publish(&home, &table(6, full_row));
    publish(&home, &table(6, full_row));
    home.ok(&["verify"]);
    assert!(first.exists() && first_lists.exists());

    publish(&home, &table(7, full_row));
    assert!(!first.exists() && !first_lists.exists());
}
