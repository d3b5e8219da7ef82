//! Input that is packed, re-saved, changed or broken.

use crate::support::genes::{FILE, HEADER, table};
use crate::support::{Home, assert_has, files_in, fixture, gzip, tar_gz, zip};

#[test]
fn packing_and_spreadsheets_do_not_change_the_quads() {
    let home = Home::new();
    let clean = table(3);
    home.publish_genes(3);
    let expected = home.dump("hgnc").triples;

    let member = [(format!("folder/{FILE}"), clean.clone().into_bytes())];
    let quoted = |separator: &str| {
        clean
            .lines()
            .map(|line| {
                format!(
                    "\"{}\"\r\n",
                    line.replace('\t', &format!("\"{separator}\""))
                )
            })
            .collect::<String>()
    };
    let reordered = clean
        .lines()
        .map(|line| line.split('\t').rev().collect::<Vec<_>>().join("\t") + "\n")
        .collect::<String>();

    for (variant, bytes) in [
        (
            "two gzip members",
            [gzip(&clean[..40]), gzip(&clean[40..])].concat(),
        ),
        ("zstd", zstd::encode_all(clean.as_bytes(), 1).unwrap()),
        ("zip", zip(&member)),
        ("tar", tar_gz(&member)),
        (
            "UTF-16",
            format!("\u{feff}{clean}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
        ),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252.encode(&clean).0.into_owned(),
        ),
        ("CR", clean.replace('\n', "\r").into()),
        ("commas", quoted(",").into()),
        (
            "semicolons and a title",
            format!("Gene list;;\r\n\r\n{}", quoted(";")).into(),
        ),
        (
            "comments",
            format!("# one\n{}# end\n", clean.replace("hgnc_id", "HGNC ID")).into(),
        ),
        ("dates", clean.replace("2020-03-17", "3/17/20").into()),
        ("reordered", reordered.into()),
    ] {
        let ran = home.run_genes(bytes, &["--no-text-index", "--force"]);
        assert_has(&ran.stderr, &["published release"]);
        assert!(home.dump("hgnc").triples == expected, "{variant}");
    }
}

#[test]
fn a_new_column_gives_the_same_quads_and_one_notice() {
    let home = Home::new();
    home.publish_genes(3);
    let expected = home.dump("hgnc").triples;

    home.run_genes(
        table(3)
            .lines()
            .map(|line| format!("novelty\t{line}\n"))
            .collect::<String>(),
        &["--force"],
    );

    let dump = home.dump("hgnc");
    assert!(dump.triples == expected);
    assert_eq!(
        dump.report["notices"],
        serde_json::json!(["hgnc_complete_set.txt: unknown column \"novelty\" is not converted"])
    );
    assert_eq!(
        dump.warnings(),
        ["a value in an unknown column is not converted"]
    );
}

#[test]
fn broken_input_fails_with_its_cause_and_the_release_stays() {
    let home = Home::new();
    let clean = table(30);
    home.publish_genes(30);
    let packed = gzip(&clean);

    for (bytes, cause) in [
        (Vec::new(), "the file is empty"),
        (HEADER.into(), "holds no records"),
        (
            clean[..clean.len() - 20].into(),
            "line 31: the file is cut off",
        ),
        (packed[..packed.len() / 2].into(), "cut off"),
        (b"<!DOCTYPE html><h1>Maintenance</h1>".into(), "HTML page"),
        (
            clean.replace("symbol", "sign").into(),
            "the required column \"symbol\" is missing; the columns found are \"hgnc_id\", \"sign\"",
        ),
        (
            clean.replace("2020-03-17", "03/04/2020").into(),
            "line 2: the date \"03/04/2020\" is ambiguous",
        ),
    ] {
        let ran = home.run_genes(bytes, &["--quiet"]);
        assert_eq!(
            (ran.code, ran.stderr.lines().count()),
            (Some(1), 1),
            "{}",
            ran.stderr
        );
        assert_has(&ran.stderr, &[FILE, cause]);
    }

    home.settings("[sources.hgnc]\ndate_order = \"dmy\"");
    assert_has(
        &home.fails(&[
            "run",
            "hgnc",
            "--input",
            home.path("store").to_str().unwrap(),
        ]),
        &["is missing", FILE],
    );
    assert_has(
        &home.fails(&["run", "hgnc", "--input", "/no/such/folder"]),
        &["/no/such/folder"],
    );

    assert_eq!((home.releases("hgnc").len(), home.genes()), (1, 30));
    home.convert("hgnc", home.path("input"))
        .assert_holds(&["hgnc:1 v:date-modified \"2020-04-03\"^^xsd:date"]);
}

#[test]
fn every_record_is_converted_or_counted() {
    let home = Home::new();
    home.run_genes(format!("# a\n# b\n{}", table(1)), &[]);
    assert_eq!(home.dump("hgnc").report["records"], 1);

    home.run_genes(
        [
            table(2).as_bytes(),
            b"HGNC:8\tA\ta\t\t\tsurplus\n\tB\tb\t\t\nHGNC:9\tC\tcaf\xe9\tsoon\t\n# end\n",
        ]
        .concat(),
        &[],
    );

    let dump = home.dump("hgnc");
    // Two clean genes and the three rows above, of which one is too wide and one has no id.
    assert_eq!(
        [
            &dump.report["records"],
            &dump.report["converted"],
            &dump.report["rejected"]
        ],
        [5, 3, 2]
    );
    assert_eq!(
        dump.rejects(),
        [
            format!("{FILE}\t4\t6 cells where 5 are expected, starting \"HGNC:8\""),
            format!("{FILE}\t5\tthe column hgnc_id is empty")
        ]
    );

    assert_eq!(
        dump.report["warnings"]["a value of date-modified is not a date"]["line"],
        6
    );
    dump.assert_holds(&["hgnc:9 v:approved-name \"café\""]);
}

#[test]
fn a_column_inserted_without_a_header_or_a_cut_archive_fails() {
    let home = Home::new();
    let mut files = files_in(&fixture("taxonomy"));
    let whole = home.convert("taxonomy", home.write("a/taxdmp.zip", zip(&files)));

    let archive = tar_gz(&files);
    for (bytes, cause) in [
        (&archive[..archive.len() - 9], "cut off"),
        (&[], "empty"),
        (
            &tar_gz(&[("readme.txt".into(), b"text".into())]),
            "does not hold nodes.dmp",
        ),
    ] {
        assert_has(
            &home.fails(&[
                "run",
                "taxonomy",
                "--input",
                &home.write("b/taxdump.tar.gz", bytes),
            ]),
            &["taxdump.tar.gz", cause],
        );
    }

    let names = files
        .iter_mut()
        .find(|(name, _)| name == "names.dmp")
        .unwrap();
    names.1 = String::from_utf8_lossy(&names.1)
        .lines()
        .map(|line| format!("x\t|\t{line}\n"))
        .collect::<String>()
        .into();

    let error = home.fails(&[
        "run",
        "taxonomy",
        "--input",
        &home.write("c/taxdmp.zip", zip(&files)),
    ]);
    assert_has(
        &error,
        &[
            "taxdmp.zip:names.dmp, line 1",
            "rows have 5 columns, where 4 are expected",
        ],
    );
    assert_eq!(home.dump("taxonomy").folder, whole.folder);
}

#[test]
fn only_the_chosen_files_are_converted() {
    let home = Home::new();
    let input = fixture("taxonomy");
    home.ok(&[
        "run",
        "taxonomy",
        "--input",
        input.to_str().unwrap(),
        "--files",
        "names,merged.dmp",
    ]);

    let dump = home.dump("taxonomy");
    assert_eq!(
        [
            dump.count("", "v:scientific-name"),
            dump.count("", "v:merged-into"),
            dump.count("", "v:rank")
        ],
        [3, 1, 0]
    );

    let ran = home.run(&[
        "run",
        "taxonomy",
        "--input",
        input.to_str().unwrap(),
        "--files",
        "nmaes",
    ]);
    assert_eq!(ran.code, Some(2));
    assert_has(&ran.stderr, &["did you mean `names`?"]);
}

/// With 1M the input makes more index files than may be open at once.
#[test]
fn the_dump_does_not_depend_on_threads_memory_or_open_files() {
    let dump = |threads: &str, memory: &str| {
        let home = Home::new();
        let program = home.command(&[
            "run",
            "hgnc",
            "--no-text-index",
            "--memory",
            memory,
            "--input",
            &home.write(FILE, table(2500)),
        ]);

        let mut limited = std::process::Command::new("sh");
        limited
            .args(["-c", "ulimit -n 32; exec \"$@\"", "sh"])
            .arg(program.get_program())
            .args(program.get_args());

        let output = limited.env("RAYON_NUM_THREADS", threads).output().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        std::fs::read(home.path("releases/hgnc/latest/hgnc.nq.gz")).unwrap()
    };

    let expected = dump("1", "2G");
    assert!(dump("4", "2G") == expected && dump("2", "1M") == expected);
}
