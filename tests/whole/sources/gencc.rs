//! GenCC. Counts of the real samples are from Python's `csv`.

use crate::support::inputs::{convert_rows, sample};
use crate::support::upstream::{Fault, Upstream};
use crate::support::{Home, assert_has, check_source, fixture, read, shared};

const FILE: &str = "gencc-submissions.tsv";
const EXPORT: &str = "/download/action/submissions-export-tsv";

#[test]
fn fixture_converts() {
    let answer = ["TP53,example deficiency,Definitive,Example Panel"];
    check_source("gencc", "gencc", &answer, |upstream, _| {
        upstream.put(EXPORT, read(fixture("gencc").join(FILE)));
        Some(String::new())
    });
}

#[test]
fn the_daily_downloads_are_spared() {
    let upstream = Upstream::start();
    upstream.put(EXPORT, read(fixture("gencc").join(FILE)));
    let home = Home::new();
    home.mirror(&upstream, &["gencc"], "").ok(&["run"]);
    home.ok(&["run"]);
    assert_eq!(upstream.statuses(EXPORT), [200, 304]);

    upstream.clear_requests();
    upstream.always(EXPORT, Fault::Status(429));
    assert_has(&home.fails(&["run"]), &["429", "20 downloads a day"]);
    assert_eq!(upstream.statuses(EXPORT), [429, 429]);
    assert_eq!(home.dump("gencc").count("hgnc:", "v:associated-with"), 1);
}

#[test]
fn only_a_supported_claim_is_an_association() {
    // Each disease has the number of its classification. The last is unknown.
    let rows: Vec<_> = (100_001..=100_010)
        .map(|code| format!("SGC-{code};HGNC:5;MONDO:0{code};GENCC:{code}"))
        .collect();
    let mut lines = vec!["sgc_id;gene_curie;disease_curie;classification_curie"];
    lines.extend(rows.iter().map(String::as_str));
    let dump = convert_rows("gencc", FILE, &lines);

    for (predicate, numbers) in [
        ("v:associated-with", &[1, 2, 3, 4, 9][..]),
        ("v:uncertain-associated-with", &[5, 10]),
        ("v:refuted-associated-with", &[6]),
        ("v:conditional-associated-with", &[7]),
        ("v:not-associated-with", &[8]),
    ] {
        let diseases: Vec<_> = numbers.iter().map(|n| format!("mondo:01{n:05}")).collect();
        assert_eq!(dump.objects("hgnc:5", predicate), diseases);
    }
    assert_eq!(dump.subjects("a", "v:Association").len(), 5);
    assert_eq!(dump.count("", "v:disease"), 5);
    assert_eq!(dump.report["unknown_values"]["classification"], 1);
}

#[test]
fn rows_of_the_former_layout_stay_apart() {
    let dump = convert_rows(
        "gencc",
        FILE,
        &[
            r#""uuid";"gene_curie";"disease_curie";"classification_curie";"submitted_as_submission_id""#,
            r#""GENCC_1-HGNC_5";"HGNC:5";"MONDO:0000001";"GENCC:100001";"a""#,
            r#""GENCC_1-HGNC_5";"HGNC:5";"MONDO:0000001";"GENCC:100001";"b""#,
        ],
    );

    assert_eq!(dump.subjects("a", "v:Association").len(), 2);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2026() {
    let dump = sample("gencc", "input");

    for (name, count) in [("Strong", 111), ("Definitive", 69), ("Limited", 8)] {
        let rows = dump.subjects("v:classification", &format!("{name:?}"));
        assert_eq!(rows.len(), count);
    }
    assert_eq!(
        dump.subjects("a", "v:Unsupported-Claim"),
        ["gencc:SGC-101746", "gencc:SGC-109635"]
    );

    let commas = shared("sources/gencc/input/gencc-submissions.csv");
    let dump = Home::new().convert("gencc", commas);
    assert_eq!(dump.count("gencc:SGC-180239", "v:article"), 4);
}
