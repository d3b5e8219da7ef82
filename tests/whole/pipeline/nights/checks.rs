//! The comparison with the published release.

use super::{count, define, full_row, lab, publish, pubmed_path, put_pubmed, refuse, table};
use crate::support::upstream::{Fault, Upstream};
use crate::support::{Home, assert_has, read, shared};

#[test]
fn a_column_that_goes_empty_is_held_until_it_is_accepted() {
    let home = lab(20);
    let emptied = table(20, |n| format!("r{n},name {n},,{n}"));
    let renamed = table(20, full_row).replace("score", "rank");

    for text in [&renamed, &emptied] {
        let said = [
            "lab_vocabulary:score dropped from 20 to 0",
            "Only the input",
            "bioquad publish lab --accept-drop",
        ];
        assert_has(&refuse(&home, text), &said);
        assert_eq!(count(&home, "lab_vocabulary:score"), 20);
    }
    home.ok(&["publish", "lab", "--accept-drop"]);
    assert_eq!(count(&home, "lab_vocabulary:score"), 0);

    publish(&home, &renamed.replace("name 1,", "first,"));
    assert_has(
        &home.dump("lab").report["notices"].to_string(),
        &["the header lacks the mapped column \\\"score"],
    );
}

#[test]
fn a_small_table_may_lose_rare_values_but_no_whole_column() {
    let home = Home::new();
    define(&home, "lab", &["hits"]);
    publish(
        &home,
        &table(6, |n| {
            format!("r{n},name {n},{},{n}", if n < 3 { "1.5" } else { "" })
        }),
    );

    publish(&home, &table(6, |n| format!("r{n},name {n},,{n}")));
    assert_has(
        &refuse(&home, &table(6, |n| format!("r{n},,,{n}"))),
        &["name dropped from 6 to 0"],
    );
}

#[test]
fn a_jump_in_misfit_identifiers_is_held() {
    let home = lab(100);
    let with_symbols = |symbols| {
        table(100, |n| {
            if n <= symbols {
                format!("r{n},a,1,GENE{n}")
            } else {
                full_row(n)
            }
        })
    };

    publish(&home, &with_symbols(3));
    assert_has(
        &refuse(&home, &with_symbols(20)),
        &["identifiers that do not fit ncbigene rose from 3 to 20"],
    );

    home.settings("[checks]\nmin_change = 50");
    publish(&home, &with_symbols(20));
}

#[test]
fn the_users_own_change_is_named_as_the_cause() {
    let home = lab(20);
    home.write(
        "mappings/lab.toml",
        read(home.path("mappings/lab.toml")).replace("predicate = 'score'", "predicate = 'rank'"),
    );

    let said = refuse(&home, &table(20, full_row));
    assert_has(&said, &["The input is the same", "you changed the mapping"]);
    assert!(!said.contains("upstream"), "{said}");
}

#[test]
fn a_kind_of_file_that_goes_missing_is_held_unless_it_was_left_out() {
    let home = Home::new();
    define(&home, "lab", &["hits", "extras"]);
    home.write("input/hits.csv", table(50, full_row));
    let extras = home.write("input/extras.csv", table(2, |n| full_row(100 + n)));
    home.settings("[sources.lab]\ninput = 'input'").ok(&["run"]);

    std::fs::remove_file(extras).unwrap();
    assert_has(
        &home.fails(&["--quiet", "run"]),
        &["lacks extras.csv", "`extras` went from 1 to 0"],
    );
    assert_has(
        &home.run(&["run", "--files", "hits", "--force"]).stderr,
        &["published release"],
    );
    assert_eq!(count(&home, "lab_vocabulary:name"), 50);
}

#[test]
fn a_file_that_is_not_read_or_not_found_is_named() {
    let home = Home::new();
    define(&home, "lab", &["hits", "extras"]);
    home.write("input/hits.csv", table(2, full_row));
    home.write("input/new/hits.csv", table(3, full_row));

    let said = home
        .settings("[sources.lab]\ninput = 'input'")
        .run(&["run"])
        .stderr;
    assert_has(
        &said,
        &["new/hits.csv: not read", "not among the inputs: `extras`"],
    );
}

#[test]
fn an_older_version_or_file_is_held() {
    let home = Home::new();
    let upstream = Upstream::start();
    define(&home, "lab", &["hits"]);
    upstream.put(
        "/hits.csv",
        format!("# version 10\n{}", table(20, full_row)),
    );
    home.mirror(&upstream, &["lab"], "").ok(&["run"]);

    upstream.put("/hits.csv", format!("# version 9\n{}", table(19, full_row)));
    assert_has(
        &home.fails(&["--quiet", "run"]),
        &["version 9 is older than the published 10", "upstream's"],
    );

    upstream.put(
        "/hits.csv",
        format!("# version 10\n{}", table(19, full_row)),
    );
    upstream.always(
        "/hits.csv",
        Fault::Header("last-modified", "Sun, 01 Jan 2023 00:00:00 GMT".into()),
    );
    assert_has(
        &home.fails(&["--quiet", "run"]),
        &["hits.csv was last modified on 2023-01-01"],
    );
    assert_eq!(count(&home, "lab_vocabulary:name"), 20);
}

#[test]
fn a_gap_in_pubmed_is_held_and_a_new_year_is_not() {
    let home = Home::new();
    let upstream = Upstream::start();
    home.mirror(&upstream, &["pubmed"], "");
    [1, 2, 4]
        .into_iter()
        .for_each(|number| put_pubmed(&upstream, "baseline", 26, number));
    (5..=6).for_each(|number| put_pubmed(&upstream, "updatefiles", 26, number));
    assert_has(
        &home.fails(&["--quiet", "run"]),
        &["pubmed26n* has a gap", "lacks number 3"],
    );

    put_pubmed(&upstream, "baseline", 26, 3);
    home.ok(&["run"]);
    upstream.remove(&pubmed_path("updatefiles", 26, 6));
    assert_has(
        &home.fails(&["--quiet", "run"]),
        &[
            "lacks pubmed26n0006",
            "26n0005 is older than the published 26n0006",
        ],
    );
    assert!(home.path("downloads/pubmed/pubmed26n0006.xml.gz").exists());

    upstream.remove(&pubmed_path("updatefiles", 26, 5));
    (1..=4).for_each(|number| upstream.remove(&pubmed_path("baseline", 26, number)));
    (1..=7).for_each(|number| put_pubmed(&upstream, "baseline", 27, number));
    home.ok(&["run"]);
    assert_eq!(count(&home, "pubmed_vocabulary:pmid-version"), 7);
    assert!(!home.path("downloads/pubmed/pubmed26n0006.xml.gz").exists());
}

#[test]
fn with_nothing_sound_to_compare_a_release_is_held() {
    let home = lab(20);
    home.write("releases/lab/latest/report.json", "");
    assert_has(
        &refuse(&home, &table(19, full_row)),
        &["cannot be compared", "report.json"],
    );
    assert_eq!(count(&home, "lab_vocabulary:name"), 20);
}

/// Columns are blanked as the fault report describes it, in the real file.
#[test]
#[ignore = "reads ../shared"]
fn a_blanked_column_of_the_real_hgnc_is_held() {
    let text = read(shared("sources/hgnc/input/hgnc_complete_set.txt"));
    let home = Home::new();
    assert_eq!(home.run_genes(&text, &["--no-text-index"]).code, Some(0));

    for (column, predicate) in [
        ("symbol", "approved-symbol"),
        ("entrez_id", "x-ncbigene"),
        ("uniprot_ids", "x-uniprot"),
    ] {
        let position = text
            .lines()
            .next()
            .unwrap()
            .split('\t')
            .position(|name| name == column)
            .unwrap();
        let blank = |line: &str| {
            let cells = line
                .split('\t')
                .enumerate()
                .map(|(at, cell)| if at == position { "" } else { cell });
            cells.collect::<Vec<_>>().join("\t") + "\n"
        };
        let (header, rows) = text.split_once('\n').unwrap();
        let blanked = format!("{header}\n{}", rows.lines().map(blank).collect::<String>());

        let ran = home.run_genes(blanked, &["--quiet", "--no-text-index"]);
        assert_eq!(ran.code, Some(1), "{column}");
        assert_has(
            &ran.stderr,
            &[&format!("hgnc_vocabulary:{predicate} dropped")],
        );
    }
}
