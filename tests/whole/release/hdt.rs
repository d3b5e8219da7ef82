use super::{AWKWARD, export, home_with, numbered, triples};
use crate::support::{Home, assert_has, gzip};
use hdt::Hdt;
use oxrdfio::RdfFormat;

const EVERYTHING: &str = "CONSTRUCT WHERE { ?s ?p ?o }";

#[test]
fn triples_come_back_from_either_spelling() {
    let input = format!("{AWKWARD}\n{}", numbered(100, "text"));
    let home = home_with(&input);
    let expected = triples(RdfFormat::TriG, &input);

    for flags in [&[][..], &["--escape-literals"]] {
        let file = export(&home, "lab.hdt", flags);
        let other = Home::new();
        assert_eq!(
            triples(
                RdfFormat::NTriples,
                other.ok(&["query", "--data", &file, EVERYTHING])
            ),
            expected
        );
        assert_eq!(std::fs::read_dir(other.path("")).unwrap().count(), 0);

        let packed = other.write("unnamed.gz", gzip(std::fs::read(file).unwrap()));
        other.ok(&["import", &packed, "--name", "copy", "--format", "hdt"]);
        let lines = other.ok(&["export", "copy", "--format", "nt", "--output", "-"]);
        assert_eq!(triples(RdfFormat::NTriples, lines), expected);
    }
}

/// A search finds a term only if the sections are sorted, which reading all triples does not show.
#[test]
fn the_crate_finds_each_term_by_searching() {
    let home = home_with(&format!("{AWKWARD}\n{}", numbered(100, "text")));
    let hdt = Hdt::read(
        std::fs::read(export(&home, "lab.hdt", &[]))
            .unwrap()
            .as_slice(),
    )
    .unwrap();

    for number in 0..100 {
        let subject = format!("urn:s{number}");
        let object = format!("\"text {number}\"");
        assert_eq!(
            hdt.subjects_with_po("urn:p", &object).collect::<Vec<_>>(),
            [subject.as_str()]
        );
        assert_eq!(
            hdt.triples_with_pattern(Some(&subject), None, None).count(),
            1
        );
    }

    for text in [
        "\"say \"no\"\"",
        "\"two\nlines\r\n\"",
        "\"a\\b\\n\"",
        "\"β 日本語 🧬\"@ja",
    ] {
        assert_eq!(
            hdt.subjects_with_po("http://example.org/text", text)
                .collect::<Vec<_>>(),
            ["http://example.org/a"]
        );
    }
}

#[test]
fn a_file_is_queried_in_the_dialect_and_keeps_its_blank_nodes() {
    let home = home_with(
        "<http://bio2rdf.org/hgnc:5> <urn:p> [ <http://www.w3.org/2000/01/rdf-schema#label> 'red fox' ] .",
    );
    let query = "SELECT ?l { hgnc:5 <urn:p>/rdfs:label ?l . ?l bif:contains 'fox' }";
    let file = export(&home, "lab.hdt", &[]);
    assert_eq!(
        Home::new().ok(&["query", "--data", &file, "--format", "csv", query]),
        "l\r\nred fox\r\n"
    );
}

#[test]
fn what_does_not_fit_is_refused_with_the_size_that_would() {
    let home =
        home_with(&numbered(300, "text").replace("\" .", &format!("{}\" .", "x".repeat(2000))));
    let output = home.path("lab.hdt");
    let message = home.fails(&[
        "export",
        "lab",
        "--output",
        output.to_str().unwrap(),
        "--memory",
        "1M",
    ]);

    assert_has(
        &message,
        &[
            "the 300 triples of lab need 2M where the budget is 1M",
            "--memory",
        ],
    );
    assert!(!output.exists());

    let file = export(&home, "lab.hdt", &["--memory", "2M"]);
    for command in [
        &["import", &file, "--name", "copy"][..],
        &["query", "--data", &file, "ASK {}"],
    ] {
        assert_has(
            &home.fails(&[command, &["--memory", "2M"]].concat()),
            &["lab.hdt", "need 3M where the budget is 2M"],
        );
        home.ok(&[command, &["--memory", "3M"]].concat());
    }
}

#[test]
fn a_damaged_file_is_named_and_nothing_is_published() {
    let home = home_with(AWKWARD);
    let bytes = std::fs::read(export(&home, "lab.hdt", &[])).unwrap();
    let cut = home.write("cut.hdt", &bytes[..bytes.len() - 9]);
    assert_has(
        &home.fails(&["import", &cut, "--name", "copy"]),
        &["cut.hdt: the HDT is damaged or cut off"],
    );
    let text = home.write("text.hdt", "<urn:s> <urn:p> <urn:o> .");
    assert_has(
        &home.fails(&["query", "--data", &text, "ASK {}"]),
        &["text.hdt: it does not start as an HDT file"],
    );
    assert!(home.releases("copy").is_empty());
}

#[test]
fn a_bad_term_is_named_by_its_triple_and_skipping_it_is_a_choice() {
    let home = home_with("<urn:a> <urn:p> 1 . <urn:b> <urn:p> 2 .");
    let mut hdt = Hdt::read(
        std::fs::read(export(&home, "lab.hdt", &[]))
            .unwrap()
            .as_slice(),
    )
    .unwrap();
    hdt.dict.subjects = hdt::dict_sect_pfc::DictSectPFC::compress(&["urn:a", "urn:b c"].into(), 16);
    let mut bytes = Vec::new();
    hdt.write(&mut bytes).unwrap();
    let file = home.write("bad.hdt", bytes);

    assert_has(
        &home.fails(&["import", &file, "--name", "copy"]),
        &["bad.hdt: triple 2: \"urn:b c\"", "--skip-invalid"],
    );

    home.ok(&["import", &file, "--name", "copy", "--skip-invalid"]);
    let dump = home.dump("copy");
    assert_eq!(
        [
            &dump.report["records"],
            &dump.report["rejected"],
            &dump.report["quads"]
        ],
        [2, 1, 1]
    );
    assert!(dump.rejects()[0].starts_with("bad.hdt\t2\t"));
}
