//! Input past a stated limit is refused, and input that would make vast statistics is not.

use crate::support::{Home, assert_has, gzip, read};
use std::process::Command;

/// Expects status 1 with 4 GB of address space, and returns standard error.
#[track_caller]
fn refusal(home: &Home, args: &[&str]) -> String {
    let program = home.command(args);
    let mut capped = Command::new("sh");
    capped
        .args(["-c", "ulimit -v 4000000; exec \"$@\"", "sh"])
        .arg(program.get_program())
        .args(program.get_args());

    let output = capped.env("RAYON_NUM_THREADS", "2").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{message}");
    message
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), inner.into(), close.repeat(depth)].concat()
}

fn rdf_xml(content: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e/'>\n<C>{content}</C></rdf:RDF>"
    )
}

#[test]
fn a_document_past_a_limit_is_not_imported() {
    let home = Home::new();
    let list = |items: usize| format!("[{}0]", "0,".repeat(items));

    for (name, text, limit) in [
        (
            "deep.jsonld",
            format!("\n{}", nested("{\"x:p\":", "1", "}", 129)),
            "limit of 128",
        ),
        (
            "wide.jsonld",
            format!("\n{{\"x:p\":\n{}}}", list(2_000_000)),
            "limit of 2,000,000 values",
        ),
        (
            "both.jsonld",
            format!("\n{}", nested("{\"x:p\":", &list(200_000), "}", 100)),
            "limit of 12,000,000 values",
        ),
        (
            "deep.ttl",
            format!("\n<x:s> <x:p> {} .", nested("( ", "1", " )", 10_001)),
            "limit of 10,000",
        ),
        (
            "deep.rdf",
            rdf_xml(&nested("<p><C>", "", "</C></p>", 5_000)),
            "limit of 10,000",
        ),
    ] {
        let message = refusal(&home, &["import", &home.write(name, text), "--name", "lab"]);
        assert_has(&message, &[&format!("{name}, line 2:"), limit]);
    }
}

#[test]
fn brackets_in_text_are_no_nesting() {
    let home = Home::new();
    let brackets = "[(".repeat(11_000);
    let tags = "<a>".repeat(11_000);

    for (name, text, triples) in [
        (
            "a.jsonld",
            nested("{\"x:p\":", &format!("\"\\\"{brackets}\""), "}", 128),
            128,
        ),
        (
            "b.ttl",
            format!("#{brackets}\n<x:s> <x:p> '', 'a\\'{brackets}', \"\"\"\"\n{brackets}\"\"\" ."),
            3,
        ),
        (
            "c.rdf",
            rdf_xml(&format!(
                "<!--{tags}--><p><![CDATA[{tags}]]></p>{}",
                "<q/>".repeat(11_000)
            )),
            3,
        ),
    ] {
        let answer = home.ok(&[
            "query",
            "--data",
            &home.write(name, text),
            "--format",
            "nt",
            "CONSTRUCT WHERE { ?s ?p ?o }",
        ]);
        assert_eq!(answer.lines().count(), triples, "{name}");
    }
}

#[test]
fn a_files_own_label_never_names_an_anonymous_node() {
    let home = Home::new();
    let file = home.write(
        "a.ttl",
        "[] <x:p> 1 . _:anonymous-0 <x:p> 2 . _:anonymous-labelled-0 <x:p> 3 . <x:s> <x:q> 4 .",
    );
    home.ok(&["import", &file, "--name", "lab"]);

    assert_eq!(
        home.select("SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s <x:p> ?o }"),
        ["3"]
    );
    assert_eq!(
        home.select("SELECT ?o { _:anonymous-0 <x:q> ?o . [] <x:p> 2 }"),
        ["4"]
    );
}

#[test]
fn a_record_with_too_many_elements_fails_its_source() {
    let home = Home::new();
    let title = "<i/>".repeat(8_000_000);
    let file =
        format!("<PubmedArticleSet>\n<PubmedArticle>{title}</PubmedArticle></PubmedArticleSet>");
    let path = home.write("in/pubmed26n0001.xml.gz", gzip(file));

    let message = refusal(&home, &["run", "pubmed", "--input", &path]);
    assert_has(
        &message,
        &[
            "pubmed26n0001.xml",
            "line 2:",
            "limit of 8,000,000 elements",
        ],
    );
}

/// Imports Turtle, and returns the report's notices.
fn import(home: &Home, turtle: &str) -> String {
    home.ok(&[
        "import",
        &home.write("a.ttl", turtle),
        "--name",
        "lab",
        "--no-text-index",
    ]);
    let report: serde_json::Value =
        serde_json::from_str(&read(home.path("releases/lab/latest/report.json"))).unwrap();
    report["notices"].to_string()
}

#[test]
fn of_very_many_combinations_of_classes_the_largest_are_stated_exactly() {
    let home = Home::new();
    let mut turtle: String = (0..600)
        .map(|n| format!("<x:a> a <x:C{n}> . <x:b> a <x:C{n}> .\n"))
        .collect();
    turtle.push_str("<x:a> <x:p> <x:b> . <x:c> a <x:C599> ; <x:p> <x:a>, <x:b> .");

    let notices = import(&home, &turtle);
    assert_has(
        &notices,
        &[
            "statistics leave out",
            "150 largest classes",
            "1,000 largest of 22,500 combinations",
        ],
    );

    let kind = "?r a ds:Dataset-Type-Property-Type-Count";
    assert_eq!(
        home.select(&format!("SELECT (COUNT(*) AS ?n) {{ {kind} }}")),
        ["1000"]
    );
    let ends = "void:subjectsTarget [ void:class <x:C599> ; void:entities ?n ; void:distinctEntities ?d ] ;
        void:objectsTarget [ void:class <x:C599> ]";
    assert_eq!(
        home.select(&format!("SELECT ?n ?d {{ {kind} ; {ends} }}")),
        ["3,2"]
    );
    assert_eq!(
        home.select("SELECT ?c ?e { ?d void:classes ?c ; void:entities ?e }"),
        ["600,3"]
    );
}

#[test]
fn the_totals_count_the_predicates_and_classes_that_are_left_out() {
    let home = Home::new();
    let mut turtle: String = (0..10_001)
        .map(|n| format!("<x:s{n}> <x:p{n}> 1 ; a <x:C{n}> .\n"))
        .collect();
    turtle.push_str("<x:s0> <x:p9999> 2, 3 .");

    let notices = import(&home, &turtle);
    assert_has(
        &notices,
        &["largest of 10,001 classes", "largest of 10,002 predicates"],
    );

    // Two triples for each of the 10,001 subjects, and two more; its own predicate for each, and `rdf:type`.
    let totals = "SELECT ?t ?p ?c ?e { ?d void:triples ?t ; void:properties ?p ; void:classes ?c ; void:entities ?e }";
    assert_eq!(home.select(totals), ["20004,10002,10001,10001"]);
    assert_eq!(
        home.select("SELECT ?n { ?r a ds:Dataset-Property-Count ; void:property <x:p9999> ; void:triples ?n }"),
        ["3"]
    );
}
