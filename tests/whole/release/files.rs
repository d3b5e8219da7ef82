use super::{AWKWARD, export, home_with, numbered, publish, triples};
use crate::support::{assert_has, read};
use oxrdfio::RdfFormat;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use std::io::Read;
use std::process::Stdio;

#[test]
fn text_formats_hold_each_triple_once() {
    let home = home_with(AWKWARD);
    let expected = triples(RdfFormat::TriG, AWKWARD);
    let lines = home.ok(&["export", "lab", "--format", "nt", "--output", "-"]);
    assert_eq!(lines.lines().count(), expected.len());
    assert_eq!(triples(RdfFormat::NTriples, lines), expected);
    let mut turtle = Vec::new();
    let file = std::fs::File::open(export(&home, "lab.ttl.gz", &[])).unwrap();
    flate2::read::GzDecoder::new(file)
        .read_to_end(&mut turtle)
        .unwrap();
    assert_eq!(triples(RdfFormat::Turtle, turtle), expected);
}

#[test]
fn parquet_has_a_row_for_each_quad() {
    let home = home_with(
        "<urn:g> { <urn:s> <urn:p> 'a\\n'@en, 'b', 007, <urn:o> } <urn:h> { <urn:s> <urn:p> <urn:o> }",
    );
    let file =
        SerializedFileReader::new(std::fs::File::open(export(&home, "lab.parquet", &[])).unwrap())
            .unwrap();
    let cell = |field: &Field| {
        if let Field::Str(text) = field {
            text.clone()
        } else {
            field.to_string()
        }
    };
    let rows = file.get_row_iter(None).unwrap().map(Result::unwrap);
    let rows: Vec<_> = rows
        .map(|row| {
            row.get_column_iter()
                .map(|(_, field)| cell(field))
                .collect::<Vec<_>>()
                .join(" ")
        })
        .collect();

    assert_eq!(
        rows,
        [
            "urn:s urn:p 007 http://www.w3.org/2001/XMLSchema#integer null urn:g",
            "urn:s urn:p a\n http://www.w3.org/1999/02/22-rdf-syntax-ns#langString en urn:g",
            "urn:s urn:p b http://www.w3.org/2001/XMLSchema#string null urn:g",
            "urn:s urn:p urn:o null null urn:g",
            "urn:s urn:p urn:o null null urn:h",
        ]
    );
}

#[test]
fn an_earlier_release_can_be_exported() {
    let home = home_with("<urn:s> <urn:p> <urn:old> .");
    publish(&home, "<urn:s> <urn:p> <urn:new> .");
    assert_eq!(
        read(export(&home, "a.nt", &[])),
        "<urn:s> <urn:p> <urn:new> .\n"
    );
    assert_eq!(
        read(export(
            &home,
            "a.nt",
            &["--release", &home.releases("lab")[0]]
        )),
        "<urn:s> <urn:p> <urn:old> .\n"
    );
}

#[test]
fn a_failed_export_says_why_and_changes_nothing() {
    let home = home_with("<urn:s> <urn:p> 'a\\u0000b' .");
    let earlier = home.write("out/lab.hdt", "earlier");
    assert_has(
        &home.fails(&["export", "lab", "--output", &earlier]),
        &["NUL", "a\\0b"],
    );
    assert_eq!(
        crate::support::files_in(&home.path("out")),
        [("lab.hdt".into(), b"earlier".into())]
    );
    assert_has(
        &home.fails(&["export", "hgnc", "--output", &earlier]),
        &["hgnc has no published release"],
    );
    let nowhere = home.path("missing/lab.nt");
    assert_has(
        &home.fails(&["export", "lab", "--output", nowhere.to_str().unwrap()]),
        &["missing/lab.nt: No such"],
    );
    assert_has(
        &home.fails(&[
            "export",
            "lab",
            "--format",
            "parquet",
            "--output",
            "/dev/full",
        ]),
        &["No space left"],
    );

    let dump = home.path("releases/lab/latest/lab.nq.gz");
    assert_eq!(
        home.run(&[
            "export",
            "lab",
            "--format",
            "nt",
            "--output",
            dump.to_str().unwrap()
        ])
        .code,
        Some(2)
    );
    assert_eq!(home.run(&["export", "lab", "--output", "-"]).code, Some(2));
    home.ok(&["verify"]);
}

#[test]
fn a_closed_pipe_is_success() {
    let home = home_with(&numbered(3000, "text"));
    for format in ["hdt", "parquet", "nt", "ttl"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = home.command(&[
            "--quiet", "export", "lab", "--format", format, "--output", "-",
        ]);
        let output = command
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();

        assert_eq!(
            (
                output.status.code(),
                String::from_utf8(output.stderr).unwrap()
            ),
            (Some(0), String::new())
        );
    }
}
