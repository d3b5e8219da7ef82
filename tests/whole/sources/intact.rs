//! IntAct. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_text, sample};
use crate::support::{Dump, check_source, files_in, fixture, read};
use std::io::{Cursor, Write};

const A: &str = "uniprot:P04637";

/// Converts copies of the fixture's row, each with other cells in some columns. They count from 1, as in the standard.
fn convert_changed(name: &str, rows: &[&[(usize, &str)]]) -> Dump {
    let fixture = read(fixture("intact").join("intact.txt"));
    let (header, row) = fixture.trim_end().split_once('\n').unwrap();

    let mut text = format!("{header}\n");
    for changes in rows {
        let mut cells: Vec<_> = row.split('\t').collect();
        for (column, cell) in *changes {
            cells[column - 1] = cell;
        }
        text += &(cells.join("\t") + "\n");
    }
    convert_text("intact", name, &text)
}

/// The fixture's files, with the 64-bit sizes that upstream's archive needs.
fn zip64() -> Vec<u8> {
    let options = zip::write::SimpleFileOptions::default().large_file(true);
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files_in(&fixture("intact")) {
        writer.start_file(name, options).unwrap();
        writer.write_all(&bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn fixture_converts_from_a_zip64() {
    let answer = ["uniprot:Q00987-2,two hybrid,0.56"];
    check_source("intact", "intact", &answer, |upstream, _| {
        upstream.put("/pub/databases/intact/current/psimitab/intact.zip", zip64());
        Some(String::new())
    });
}

#[test]
fn only_a_row_that_is_not_negative_gives_a_plain_edge() {
    let row = |partner, id, negative| [(2, partner), (14, id), (36, negative)];
    let dump = convert_changed(
        "intact.txt",
        &[
            &row("uniprotkb:P00001", "intact:EBI-1", "false"),
            &row("uniprotkb:P00002", "intact:EBI-2", "TRUE"),
            &row("uniprotkb:P00003", "intact:EBI-3", "perhaps"),
        ],
    );

    assert_eq!(dump.objects(A, "v:interacts-with"), ["uniprot:P00001"]);
    assert_eq!(dump.objects(A, "v:not-interacts-with"), ["uniprot:P00002"]);
    assert_eq!(dump.subjects("a", "psi.mi:0915"), ["intact:EBI-1"]);
    assert_eq!(dump.subjects("v:interactor", A), ["intact:EBI-1"]);
    assert_eq!(dump.report["unknown_values"]["negative"], 1);

    let unstated = convert_changed("intact_negative.txt", &[&[(36, "-")]]);
    assert_eq!(unstated.count("", "v:interacts-with"), 0);
    assert_eq!(unstated.count(A, "v:uncertain-interacts-with"), 1);
}

#[test]
fn a_group_or_a_shared_place_is_no_binding() {
    let spoke = (16, r#"psi-mi:"MI:1060"(spoke expansion)"#);
    let dump = convert_changed(
        "intact.txt",
        &[
            &[spoke, (2, "uniprotkb:P00001"), (15, "intact-miscore:0.35")],
            &[spoke, (2, "uniprotkb:P00002"), (15, "intact-miscore:0.9")],
            &[
                (2, "uniprotkb:P00003"),
                (12, r#"psi-mi:"MI:0403"(colocalization)"#),
                (14, "intact:EBI-2"),
            ],
            &[(2, "-"), (14, "intact:EBI-3")],
        ],
    );

    assert_eq!(dump.count("", "v:interacts-with"), 0);
    assert_eq!(
        dump.objects(A, "v:grouped-with"),
        ["uniprot:P00001", "uniprot:P00002"]
    );
    assert_eq!(dump.objects(A, "v:colocalizes-with"), ["uniprot:P00003"]);

    // The rows of a group share an identifier, and keep their own scores.
    assert_eq!(dump.subjects("v:interaction", "intact:EBI-900010").len(), 2);
    assert_eq!(dump.objects("intact:EBI-3", "v:interactor"), [A]);
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2020_and_2024() {
    let dump = sample("intact", "input");
    let count = |class| dump.subjects("a", class).len();

    // tail -n +2 FILE | cut -f14 | sort -u | wc -l, and the rows of intact_negative.txt
    assert_eq!(count("v:Interaction"), 30);
    assert_eq!(count("v:Negative-Interaction"), 18);
    assert_eq!(count("v:Negative-Pair"), 19);

    // intact.txt has 28 unordered pairs in its first two columns, and none of a molecule with itself.
    assert_eq!(dump.count("", "v:interacts-with"), 2 * 28);
    dump.assert_holds(&[
        "uniprot:P49418 v:interacts-with uniprot:O43426",
        "intact:EBI-7121552 v:article pubmed:10542231",
        "intact:EBI-48419970 v:not-interactor chebi:16243",
    ]);
}
