//! Tables as their providers and as spreadsheets write them.

use super::*;
use crate::formats::read_all;

fn genes() -> Table {
    Table::with_header(&["gene_id", "name"])
        .optional(&["note"])
        .alias("note", "remark")
        .separated(b'\t', true)
}

fn read(table: &Table, text: &str) -> Result<Vec<String>, String> {
    read_all(table, text.as_bytes(), |row| row.first::<3>().join("/"))
}

fn cells(table: &Table, text: &str) -> Vec<String> {
    read(table, text)
        .unwrap()
        .iter()
        .map(|item| item.split_once(": ").unwrap().1.to_owned())
        .collect()
}

#[test]
fn what_a_spreadsheet_leaves_behind_reads_like_the_clean_file() {
    for text in [
        "gene_id\tname\tnote\n1\ta, b\t\n2\tc\tx\n",
        "Gene list\n\n# exported\n Gene ID \tNAME\tRemark\n\n1\t a, b \t\n\t\t\n2\tc\tx\n# end\n",
        "#gene_id\tname\tnote\n1\ta, b\n2\tc\tx",
        "gene_id,name,note,,\n1,\"a, b\",,,\n2,c,x,,\n",
        "sep=;\n\"note\";\"name\";\"gene_id\"\n\"\";\"a, b\";\"1\"\n\"x\";\"c\";\"2\"\n",
        "gene_id\tname\tnote\n1\ta, b\t\ngene_id\tname\tnote\n2\tc\tx\n",
    ] {
        let records: Vec<_> = cells(&genes(), text)
            .into_iter()
            .filter(|item| !item.starts_with("warning"))
            .collect();
        assert_eq!(records, ["1/a, b/", "2/c/x"], "{text}");
    }
}

#[test]
fn quotes_keep_later_columns_and_rows_in_place() {
    let text = "gene_id\tname\tnote\n1\t\"a\tb\n\"\"c\"\"\"\tx\n2\t\"5 prime\ty\n3\t\"d\" e\tz\n";
    assert_eq!(
        read(&genes(), text).unwrap(),
        ["2: 1/a\tb\n\"c\"/x", "4: 2/\"5 prime/y", "5: 3/\"d\" e/z"]
    );

    let unquoted = Table::without_header(&["a", "b", "c"]);
    assert_eq!(
        cells(&unquoted, "1\t\"x\ty\n2\tz\"\tw\n"),
        ["1/\"x/y", "2/z\"/w"]
    );

    let wide = Table::with_header(&["a", "b", "c", "d"]).separated(b'\t', true);
    assert_eq!(
        cells(&wide, "a\tb\tc\td\n1\t\"x\ty\t\n2\tz\"\tw\t\n"),
        ["1/\"x/y", "2/z\"/w"]
    );
}

#[test]
fn quoted_line_breaks_survive_the_edges_of_batches() {
    let rows: String = (0..300_000)
        .map(|n| format!("{n}\t\"a\nb\"\tsome note or other\n"))
        .collect();
    let expected = (0..300_000).map(|n| format!("{}: {n}/a\nb/some note or other", 2 + 2 * n));

    assert!(
        read(&genes(), &format!("gene_id\tname\tnote\n{rows}"))
            .unwrap()
            .into_iter()
            .eq(expected)
    );
}

#[test]
fn a_row_of_another_width_is_rejected_alone() {
    let items = read(
        &genes(),
        "gene_id\tname\tnote\n1\ta\t\n2\tb\tc\td\nTimed out\n4\tf\t\n",
    )
    .unwrap();

    assert_eq!(
        items[1],
        "3: malformed: 4 cells where 3 are expected, starting \"2\""
    );
    assert_eq!(
        items[2],
        "4: malformed: 1 cells where 3 are expected, starting \"Timed out\""
    );
    assert_eq!(items[3], "5: 4/f/");
}

#[test]
fn a_row_whose_empty_last_cells_were_trimmed_is_ordinary() {
    let rows = "1\ta\n2\tb\n3\tc\t\n4\td\tx\n";
    let expected = ["1/a/", "2/b/", "3/c/", "4/d/x"];

    assert_eq!(
        cells(
            &Table::with_header(&["id", "name", "note"]),
            &format!("id\tname\tnote\n{rows}")
        ),
        expected
    );
    assert_eq!(
        cells(
            &Table::without_header(&["id", "name", "note"]),
            &rows.replace("\t\n", "\n")
        ),
        expected
    );
}

#[test]
fn both_halves_of_a_broken_row_are_rejected() {
    let items = cells(
        &genes(),
        "gene_id\tname\tnote\n1\ttumour\nprotein\tx\n2\tb\ty\n",
    );

    assert!(
        items[..2]
            .iter()
            .all(|item| item.starts_with("malformed: it is half of a row")),
        "{items:?}"
    );
    assert_eq!(items[2..], ["2/b/y"]);
}

#[test]
fn the_edge_of_a_batch_does_not_hide_a_broken_row() {
    const ROWS: usize = 40_000;

    for whole_row in ["", "2\t\"b\"\ty\n"] {
        let rows = format!("1\ttumour\nprotein{}\tx\n{whole_row}", "p".repeat(60)).repeat(ROWS);
        let items = cells(&genes(), &format!("gene_id\tname\tnote\n{rows}"));

        let halves = items.iter().filter(|item| item.starts_with("malformed"));
        assert_eq!(halves.count(), 2 * ROWS, "{whole_row:?}");
    }
}

#[test]
fn a_changed_layout_fails() {
    assert_eq!(
        read(&genes(), "# x\nid\tname\tnote\n1\ta\t\n").unwrap_err(),
        r#"file, line 2: the required column "gene_id" is missing; the columns found are "id", "name", "note""#
    );
    assert!(
        read(&genes(), "gene_id\tname\tName\n1\ta\tb\n")
            .unwrap_err()
            .contains("appears twice")
    );

    let positional = Table::without_header(&["a", "b"]);
    assert!(
        read(&positional, "1\tnew\tx\n2\tnew\ty\n")
            .unwrap_err()
            .contains("rows have 3 columns, where 2")
    );
}

#[test]
fn a_cut_off_file_fails() {
    let cut = "file, line 3: the file is cut off in the record that starts here";
    assert_eq!(
        read(&genes(), "gene_id\tname\tnote\n1\ta\t\n2\tb").unwrap_err(),
        cut
    );
    assert_eq!(
        read(&genes(), "gene_id\tname\tnote\n1\ta\t\n2\tb\t\"p53|L").unwrap_err(),
        cut
    );
    assert_eq!(
        read(&Table::dump(&["a", "b"]), "1\t|\t2\t|\n3\t|\t4\t|\n5\t|\t6").unwrap_err(),
        cut
    );
}

#[test]
fn dump_rows_keep_empty_last_cells_and_bars_in_text() {
    assert_eq!(
        cells(&Table::dump(&["a", "b", "c"]), "1\t|\tx|y\t|\t\t|\n"),
        ["1/x|y/"]
    );
    assert_eq!(cells(&Table::dump(&["a"]), "1729519\t|\n"), ["1729519//"]);
}

#[test]
fn a_header_may_be_optional() {
    let table = Table::with_header(&["tax_id", "GeneID"])
        .optional(&["Symbol"])
        .header_optional()
        .null("-");
    assert_eq!(cells(&table, "#GeneID\ttax_id\n1\t9606\n"), ["9606/1/"]);
    assert_eq!(
        cells(&table, "#Format: tax_id GeneID (tab is used)\n9606\t1\t-\n"),
        ["9606/1/"]
    );
}

#[test]
fn an_endless_row_is_refused() {
    let text = format!("gene_id\tname\n{}", "x".repeat(MAX_ROW_BYTES + (1 << 20)));
    assert!(
        read(&genes(), &text)
            .unwrap_err()
            .contains("over the limit of 64 MiB")
    );
}

#[test]
fn a_header_may_spill_onto_a_second_line() {
    assert_eq!(
        read(&genes(), "gene_id\tname\n\tnote\n1\ta\tx\n").unwrap(),
        ["3: 1/a/x"]
    );
    assert_eq!(
        read(&genes(), "gene_id\tname\n1\tnote\n").unwrap(),
        ["2: 1/note/"]
    );
}

#[test]
fn a_file_with_a_header_may_have_other_columns_than_one_without() {
    let table = Table::with_header(&["id", "old", "mass"])
        .dispensable("old")
        .only_by_name(&["new"])
        .header_optional();
    let read = |text: &str| read_all(&table, text.as_bytes(), |row| row.first::<4>().join("/"));

    assert_eq!(read("1\ta\t5\n").unwrap(), ["1: 1/a/5/"]);
    assert_eq!(read("id\tnew\tmass\n1\tb\t5\n").unwrap(), ["2: 1//5/b"]);
    assert!(
        read("1\ta\t5\tb\n")
            .unwrap_err()
            .contains("rows have 4 columns, where 3 are expected")
    );
}

#[test]
fn an_open_ended_row_keeps_its_surplus() {
    let table = Table::without_header(&["id", "first"]).open_ended();
    let rows = read_all(&table, b"1\ta\tb\tc\n2\ta\n", |row| {
        row.surplus().collect::<Vec<_>>().join("/")
    });
    assert_eq!(rows.unwrap(), ["1: b/c", "2: "]);
}

#[test]
fn a_file_without_a_header_survives_a_spreadsheet() {
    let table = Table::without_header(&["id", "name", "note"]).comment("!");
    for text in [
        "\"!a\"\n\"!b\"\n\"1\"\t\"a, b\"\t\"\"\n",
        "!a\n1\ta, b\t\t\n",
        "\"!a, b\",,\n1,\"a, b\",\n",
    ] {
        assert_eq!(cells(&table, text), ["1/a, b/"], "{text}");
    }

    assert!(
        read(&table, "1\ta\tb\t\n2\ta\tb\tc\n")
            .unwrap_err()
            .contains("the layout has changed")
    );
}
