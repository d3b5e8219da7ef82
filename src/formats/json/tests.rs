//! Splitting and reading JSON.

use super::*;
use crate::formats::read_all;

const PAGES: Json = Json::Documents {
    list: "items",
    beside: &["next"],
};

fn ids(format: Json, text: &str) -> Result<Vec<String>, String> {
    read_all(&format, text.as_bytes(), |record| {
        record.get("id").to_string()
    })
}

#[test]
fn every_wrapping_gives_the_same_records() {
    let a = r#"{"id": "a}\"]\\"}"#;
    let b = r#"{"id": 2}"#;

    for text in [
        format!("{a}\n{b}"),
        format!("[{a},\n{b}]\n"),
        format!("{{\"next\": null, \"items\": [{a},\n{b}]}}"),
        format!("{{\"items\": [{a}], \"next\": \"x\"}}\n{{ \"items\" : [{b}]}}"),
    ] {
        assert_eq!(
            ids(PAGES, &text).unwrap(),
            [r#"1: a}"]\"#, "2: 2"],
            "{text}"
        );
    }
}

#[test]
fn what_is_not_read_is_reported() {
    let found = ids(
        PAGES,
        r#"{"items": [{"id": {"a": 1}, "b": [{"c": false, "d": null}]}], "new": [1]}"#,
    )
    .unwrap();

    let unknown = |path| format!("1: warning: unknown field {path} is not converted");
    assert_eq!(
        found,
        [
            "1: ".into(),
            unknown("b.c"),
            unknown("id.a"),
            unknown("new")
        ]
    );
}

#[test]
fn a_broken_record_costs_no_other() {
    for (format, text) in [
        (PAGES, "[{\"id\" 1},\n7,\n{\"id\": 3}]"),
        (Json::Lines, "{\"id\n7\n{\"id\": 3}"),
    ] {
        let found = ids(format, text).unwrap();
        assert!(
            found[0].starts_with("1: malformed: the JSON is malformed"),
            "{found:?}"
        );
        assert_eq!(
            found[1..],
            [
                "2: malformed: a record must be a JSON object, not \"7\"",
                "3: 3"
            ]
        );
    }
}

#[test]
fn a_file_that_is_cut_anywhere_fails() {
    let text = r#"{"items": [{"id": "é\"x"}, {"id": 2}], "next": 10}"#;
    for (end, _) in text.char_indices().skip(1) {
        assert!(
            ids(PAGES, &text[..end]).unwrap_err().contains("cut off"),
            "{}",
            &text[..end]
        );
    }

    assert!(
        ids(Json::Lines, "{\"id\": 1}\n{\"id\": 2")
            .unwrap_err()
            .starts_with("file, line 2: the file is cut off")
    );
    assert!(
        ids(PAGES, "id,name\n")
            .unwrap_err()
            .contains("a JSON record is expected")
    );
}

#[test]
fn records_survive_the_edge_of_a_read() {
    let records: Vec<_> = (0..40_000).map(|id| format!("{{\"id\": {id}}}")).collect();
    let expected: Vec<_> = (0..40_000).map(|id| format!("{}: {id}", id + 1)).collect();

    assert!(ids(PAGES, &format!("{{\"items\": [{}]}}", records.join(",\n"))).unwrap() == expected);
    assert!(ids(Json::Lines, &records.join("\n")).unwrap() == expected);
}
