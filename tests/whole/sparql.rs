//! `bioquad query`, and Bio2RDF's dialect on a real store.

use crate::support::{Home, assert_has};

#[test]
fn old_queries_are_answered_unless_strict() {
    let home = Home::new();
    home.publish_genes(3);

    for (query, answer) in [
        (
            "DEFINE sql:describe-mode \"CBD\" SELECT count(*) FROM <http://bio2rdf.org/hgnc_resource:bio2rdf.dataset.hgnc.R3> { ?s a hgnc_vocabulary:Gene-Symbol }",
            "3",
        ),
        (
            "SELECT ?c, count(?s) AS ?n { ?s a ?c FILTER regex(?c, 'Approved-Gene') }",
            "hgnc_vocabulary:Approved-Gene-Symbol,3",
        ),
        (
            "SELECT ?s { ?s hgnc_vocabulary:x-ncbigene geneid:102 ; void:inDataset hgnc_resource:bio2rdf.dataset.hgnc.R4 }",
            "hgnc:2",
        ),
        (
            "SELECT ?s { ?s hgnc_vocabulary:approved-symbol \"G1\"^^xsd:string }",
            "hgnc:1",
        ),
        (
            "SELECT ?n { GRAPH hgnc_resource:bio2rdf.dataset.hgnc.R5.statistics { [] void:class hgnc_vocabulary:Gene-Symbol ; a <http://bio2rdf.org/bio2rdf.dataset_vocabulary:Dataset-Type-Count> ; void:entities ?n } }",
            "3",
        ),
    ] {
        assert_eq!(home.select(query), [answer], "{query}");
        assert_has(&home.fails(&["query", "--strict", query]), &["line 1"]);
    }
}

#[test]
fn text_search_gives_the_same_rows_with_and_without_its_index() {
    let texts = [
        "BRCA1 repairs DNA",
        "IL-6 signalling",
        "the 5-HT2A receptor",
        "Ménière disease",
        "disease of DNA repair",
        "IL 2 and 6",
    ];
    let triples: String = texts
        .iter()
        .zip(0..)
        .map(|(text, n)| format!("<urn:{n}> <urn:p> {text:?} .\n"))
        .collect();

    for flags in [&[][..], &["--no-text-index"]] {
        let home = Home::new();
        home.ok(&[
            &["import", &home.write("a.nt", &triples), "--name", "lab"],
            flags,
        ]
        .concat());

        for (words, expected) in [
            ("brca1", "0"),
            ("'IL-6'", "1"),
            ("'5-HT2A'", "2"),
            ("meniere", "3"),
            ("'DNA repair'", "4"),
            ("'repair*' AND dna", "04"),
            ("disease AND NOT dna", "3"),
            ("brca1 OR receptor", "02"),
        ] {
            for condition in [
                format!(". ?o bif:contains {words:?}"),
                format!("FILTER bif:contains(?o, {words:?})"),
            ] {
                let query = format!("SELECT ?s {{ ?s <urn:p> ?o {condition} }} ORDER BY ?s");
                assert_eq!(
                    home.select(&query).concat().replace("urn:", ""),
                    expected,
                    "{query}"
                );
            }
        }

        let plan = home.ok(&[
            "query",
            "--explain",
            "SELECT * { ?s ?p ?o . ?o bif:contains 'brca1' }",
        ]);
        assert_eq!(plan.contains("text index"), flags.is_empty(), "{plan}");
    }
}

#[test]
fn answers_come_in_each_format() {
    let home = Home::new();
    home.publish_genes(1);
    let select = "SELECT ?name { hgnc:1 hgnc_vocabulary:approved-name ?name }";
    let construct = "CONSTRUCT WHERE { hgnc:1 hgnc_vocabulary:approved-name ?name }";

    for (query, format, expected) in [
        (select, "table", "name\n------------\ngene 1, café\n"),
        (select, "csv", "name\r\n\"gene 1, café\"\r\n"),
        (select, "tsv", "?name\n\"gene 1, café\"\n"),
        (
            select,
            "json",
            r#"{"name":{"type":"literal","value":"gene 1, café"}}"#,
        ),
        (select, "xml", "<literal>gene 1, café</literal>"),
        (
            construct,
            "nt",
            "<http://bio2rdf.org/hgnc:1> <http://bio2rdf.org/hgnc_vocabulary:approved-name> \"gene 1, café\" .\n",
        ),
        ("ASK { hgnc:2 ?p ?o }", "json", r#""boolean":false"#),
    ] {
        assert_has(
            &home.ok(&[
                "query",
                "--format",
                format,
                "-f",
                &home.write("query.rq", query),
            ]),
            &[expected],
        );
    }

    assert_eq!(
        home.ok(&[
            "query",
            "--format",
            "csv",
            "--guard-formulas",
            "SELECT ('=1' AS ?a) (-1 AS ?b) {}"
        ]),
        "a,b\r\n'=1,-1\r\n"
    );
    assert_eq!(
        home.run(&["query", "--format", "ttl", select]).code,
        Some(2)
    );
    assert_has(&home.fails(&["query", "DROP ALL"]), &["read-only"]);
}

#[test]
fn the_plan_starts_from_the_smallest_pattern() {
    let home = Home::new();
    home.publish_genes(50);
    let plan = home.ok(&[
        "query",
        "--explain",
        "SELECT * { ?s rdfs:label ?l . ?s a ?c . ?s hgnc_vocabulary:x-ncbigene ncbigene:107 }",
    ]);
    let first = plan.lines().nth(2).unwrap();
    assert!(
        first.contains("x-ncbigene") && first.split_whitespace().take(2).eq(["1", "1"]),
        "{plan}"
    );
}

#[test]
fn text_search_uses_the_indexes_that_there_are_within_the_querys_limits() {
    let home = Home::new();
    let labels = |predicate: &str, count: usize| -> String {
        (0..count)
            .map(|n| format!("<x:s{n}> <x:{predicate}> 'common {predicate} {n}' .\n"))
            .collect()
    };
    home.ok(&[
        "import",
        &home.write("a.ttl", labels("name", 2000)),
        "--name",
        "indexed",
    ]);
    home.ok(&[
        "import",
        &home.write("b.ttl", "<x:t> <x:name> 'plain 77' ."),
        "--name",
        "small",
        "--no-text-index",
    ]);
    home.ok(&[
        "import",
        &home.write("c.ttl", labels("note", 20_000)),
        "--name",
        "large",
        "--no-text-index",
    ]);

    let search = |word: &str| format!("SELECT ?s {{ ?s <x:name> ?o . ?o bif:contains '{word}' }}");
    let uses_index = |word| {
        home.ok(&["query", "--explain", &search(word)])
            .contains("text index")
    };
    assert!(uses_index("77") && uses_index("common"));
    assert_eq!(
        home.select(&format!("{} ORDER BY ?s", search("77"))),
        ["x:s77", "x:t"]
    );

    // The numbers of 2,000 matches do not fit in a quarter of this.
    home.settings("[query]\nmemory = '32K'");
    assert!(uses_index("77") && !uses_index("common"));
    assert_eq!(home.select(&search("common")).len(), 2000);
}

/// util-linux's `script` lends the terminal.
#[test]
#[cfg(target_os = "linux")]
fn data_cannot_steer_a_terminal_and_reaches_a_pipe_unchanged() {
    let home = Home::new();
    for (at, value) in [r"old", r"a\u001B[31m\u009Bb"].iter().enumerate() {
        home.ok(&[
            "import",
            &home.write(&format!("{at}.nt"), format!("<x:s> <x:p> \"{value}\" .\n")),
            "--name",
            "lab",
        ]);
    }
    let query = "CONSTRUCT WHERE { ?s <x:p> ?o }";
    assert!(
        home.ok(&["query", "--format", "csv", query])
            .contains("a\x1b[31m\u{9b}b")
    );

    let queries =
        ["csv", "tsv", "json", "nt"].map(|format| format!("query --format {format} '{query}'"));
    for args in queries
        .iter()
        .map(String::as_str)
        .chain(["diff lab", "export lab --format nt -o -"])
    {
        let mut script = std::process::Command::new("script");
        script.args([
            "-qec",
            &format!("\"$PROGRAM\" --home \"$FOLDER\" {args}"),
            "/dev/null",
        ]);
        script
            .env("PROGRAM", env!("CARGO_BIN_EXE_bioquad"))
            .env("FOLDER", home.path(""))
            .env("SHELL", "/bin/sh");

        let shown = String::from_utf8(script.output().unwrap().stdout).unwrap();
        assert!(
            shown.to_uppercase().contains(r"A\U001B[31M\U009BB"),
            "{args}: {shown:?}"
        );
    }
}
