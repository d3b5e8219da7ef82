//! `bioquad analyze-log`.

use crate::support::{Home, assert_has, gzip};
use serde_json::{Value, json};

fn analyze(log: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let home = Home::new();
    serde_json::from_str(
        &home.ok(&[&["analyze-log", &home.write("log", log), "--json"], flags].concat()),
    )
    .unwrap()
}

fn query_log(entries: &[(&str, f64)]) -> String {
    entries
        .iter()
        .map(|(query, seconds)| format!("{}\n", json!({ "query": query, "seconds": seconds })))
        .collect()
}

/// One table's names with one of its columns, sorted by name.
fn column(report: &Value, table: &str, column: &str) -> String {
    let cell = |row: &Value| format!("{}:{}", row["name"].as_str().unwrap(), row[column]);
    let mut cells: Vec<_> = report[table].as_array().unwrap().iter().map(cell).collect();
    cells.sort();
    cells.join(", ")
}

#[test]
fn repeats_errors_and_the_extremes_are_counted() {
    let ask = "ASK { hgnc:5 ?p ?o }";
    let select = "SELECT * { ?s a ?c . ?s ?p ?o }";
    let deep = format!("ASK {}{}", "{".repeat(300), "}".repeat(300));
    let others = [
        ("SELECT {", 0.0),
        ("DROP ALL", 0.0),
        (&deep, 0.0),
        ("DESCRIBE <urn:a>", 3.0),
    ];
    let log = query_log(
        &[
            &others[..],
            &[
                (ask, 0.5),
                (select, 2.0),
                (ask, 4.0),
                (ask, 1.0),
                (select, 0.1),
                (ask, 0.1),
            ],
        ]
        .concat(),
    );

    let report = analyze(&log, &["--top", "2"]);
    assert_eq!(
        (&report["queries"], &report["distinct"]["count"]),
        (&json!(10), &json!(6))
    );
    assert_eq!(report["repeats"], json!({ "count": 4, "share": 0.4 }));
    for part in ["syntax_errors", "updates", "over_limits"] {
        assert_eq!(report[part], json!({ "count": 1, "share": 0.1 }), "{part}");
    }

    assert_eq!(
        column(&report, "forms", "queries"),
        "ASK:4, DESCRIBE:1, SELECT:2"
    );
    assert_eq!(
        column(&report, "forms", "distinct"),
        "ASK:1, DESCRIBE:1, SELECT:1"
    );
    // Four of the seven queries that parse.
    assert_eq!(report["forms"][0]["share"], json!(4.0 / 7.0));
    assert_eq!(
        column(&report, "patterns_per_query", "queries"),
        "0:1, 1:4, 2:2"
    );

    let example =
        |query, times, seconds| json!({ "query": query, "times": times, "max_seconds": seconds });
    assert_eq!(
        report["slowest"],
        json!([example(ask, 4, 4.0), example("DESCRIBE <urn:a>", 1, 3.0)])
    );
    assert_eq!(
        report["commonest"],
        json!([example(ask, 4, 4.0), example(select, 2, 2.0)])
    );

    // The malformed query, and the four that use `hgnc:` without declaring it.
    assert_eq!(analyze(&log, &["--strict"])["syntax_errors"]["count"], 5);
}

#[test]
fn patterns_are_joined_only_where_they_can_meet() {
    for (pattern, shapes, joins, path) in [
        (
            "?a <p> ?b . ?b <p> ?c . ?c <p> 1 . ?a ?q ?c",
            "V C C:1, V C V:2, V V V:1",
            "O-O:1, S-O:3, S-S:1",
            3,
        ),
        (
            "?a ?p ?a . <s> ?p ?b . ?p <p> 1 . <s> <p> ?p",
            "C C V:1, C V V:1, V C C:1, V V V:1",
            "P-O:2, P-P:1, S-O:1, S-P:2",
            2,
        ),
        (
            "{ <s> <p> ?b } UNION { ?b <p> <s> }",
            "C C V:1, V C C:1",
            "",
            1,
        ),
        (
            "?a <p> ?b { ?b <p> 1 } UNION { ?b <p> 2 }",
            "V C C:2, V C V:1",
            "S-O:2",
            2,
        ),
        (
            "?a <p> ?b { SELECT ?a { ?a <p> 1 . ?b <p> 2 } }",
            "V C C:2, V C V:1",
            "S-S:1",
            1,
        ),
        ("?a <p>/<p> [ <p>+ ?a ]", "V C V:2, V path V:1", "S-O:3", 3),
        (
            "?a <p> ?b OPTIONAL { ?b <p> ?c } FILTER NOT EXISTS { ?c <p> 1 }",
            "V C C:1, V C V:2",
            "S-O:2",
            3,
        ),
    ] {
        let report = analyze(
            query_log(&[(&format!("SELECT * {{ {pattern} }}"), 0.0)]),
            &[],
        );
        let found = ["pattern_shapes", "join_kinds", "longest_path"]
            .map(|table| column(&report, table, "uses"));
        assert_eq!(found, [shapes, joins, &format!("{path}:1")], "{pattern}");
    }
}

#[test]
fn operators_and_filter_functions_are_those_that_were_written() {
    let query = "SELECT DISTINCT (UCASE(?l) AS ?u) (COUNT(*) AS ?n) { # UNION
        ?s rdfs:label ?l . ?l bif:contains 'limit' OPTIONAL { ?s ?p ?o FILTER(?o != 1) } { SELECT ?s { ?s a ?c } }
        FILTER(regex(?l, 'MINUS') && !bound(?o) && str(?s) NOT IN ('a')) } GROUP BY ?l HAVING (COUNT(*) > 1) LIMIT 5";

    let report = analyze(query_log(&[(query, 0.0)]), &[]);
    assert_eq!(
        column(&report, "operators", "uses"),
        "COUNT:2, DISTINCT:1, FILTER:2, GROUP BY:1, HAVING:1, LIMIT:1, OPTIONAL:1, subquery:1"
    );
    assert_eq!(
        column(&report, "filter_functions", "uses"),
        "!:1, !=:1, &&:2, BOUND:1, NOT IN:1, REGEX:1, STR:1, bif:contains:1"
    );
}

#[test]
fn access_logs_give_their_queries_and_times() {
    let lines = [
        r#""GET /sparql?format=json&query=ASK+%7B%3Fs+%3Fp+%22%C3%A9%22%7D HTTP/1.1" 200 51 "-" "curl/8.1 9.5" 0.250"#,
        r#""GET /sparql?query=ASK%20{?s%20?p%20\x22\xC3\xA9\"} HTTP/1.1" 200 51"#,
        r#""GET /sparql?query=DESCRIBE+%3Curn:a%3E HTTP/1.0" 200 9 "-" "a \" 7.0" 1500000"#,
        r#""GET /sparql?query=SELECT HTTP/2.0" 400 9 "-" "x" rt=0.004 urt=8.0"#,
        r#""GET /a.css HTTP/1.1" 200 9 "http://127.0.0.1/sparql?query=ASK%7B%7D" "x""#,
        r#""POST /sparql HTTP/1.1" 200 9"#,
        r#""\x16\x03" 400 0 "-" "-""#,
    ];
    let log: String = lines
        .iter()
        .map(|line| format!("127.0.0.1 - - [01/Mar/2024:10:00:00 +0000] {line}\r\n"))
        .collect();

    let report = analyze(gzip(log), &[]);
    let counts =
        ["lines", "queries", "other_requests", "unreadable_lines"].map(|name| report[name].clone());
    assert_eq!(counts, [7, 4, 2, 1]);
    assert_eq!(
        ["repeats", "syntax_errors", "failed"].map(|part| report[part]["count"].clone()),
        [1, 1, 1]
    );

    assert_eq!(
        report["slowest"],
        json!([
            { "query": "DESCRIBE <urn:a>", "times": 1, "max_seconds": 1.5 },
            { "query": "ASK {?s ?p \"é\"}", "times": 2, "max_seconds": 0.25 },
            { "query": "SELECT", "times": 1, "max_seconds": 0.004 },
        ])
    );
}

#[test]
fn a_bad_line_is_named_and_the_table_keeps_text_as_text() {
    let home = Home::new();
    let log = query_log(&[("PREFIX a: <urn:a>\nASK {\n ?s ?p '\u{1b}[2J' }", 1.0)])
        + "\n{\"query\": \"cut";

    let ran = home.run(&["analyze-log", &home.write("queries.jsonl", log)]);
    assert_has(&ran.stderr, &["queries.jsonl, line 3"]);
    assert_has(
        &ran.stdout,
        &[
            "ASK         1        100.0%",
            "1      1.000        ASK { ?s ?p '\\u{1b}[2J' }",
        ],
    );

    assert_has(
        &home.fails(&["analyze-log", &home.write("notes.txt", "\nhello\n")]),
        &["notes.txt, line 2: this is neither"],
    );
    assert_has(
        &home.fails(&["analyze-log", "missing.log"]),
        &["missing.log: No such file"],
    );

    assert_eq!(
        analyze("", &[])["repeats"],
        json!({ "count": 0, "share": 0.0 })
    );
}

#[test]
fn a_query_in_which_everything_meets_everything_comes_to_an_end() {
    let edges: String = (0..144)
        .map(|edge| format!("?v{} <p> ?v{} .", edge / 12, edge % 12))
        .collect();
    let report = analyze(query_log(&[(&format!("ASK {{ {edges} }}"), 0.0)]), &[]);
    assert_eq!(column(&report, "patterns_per_query", "queries"), "144:1");
}
