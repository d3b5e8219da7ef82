//! Follows `docs/adding-a-source.md`.

use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has, documented_blocks, gzip, read};

fn block(language: &str, index: usize) -> String {
    documented_blocks("adding-a-source.md", language).swap_remove(index)
}

/// Runs the lines of a block of commands in the home folder, and returns the last one's output.
fn follow(home: &Home, commands: &str) -> std::process::Output {
    let run = |line: &str| {
        let words: Vec<_> = line.strip_prefix("bioquad ").unwrap().split(' ').collect();
        home.command(&words)
            .current_dir(home.path(""))
            .output()
            .unwrap()
    };

    let mut outputs: Vec<_> = commands.lines().map(run).collect();
    let last = outputs.pop().unwrap();
    assert!(
        outputs.iter().all(|output| output.status.success()),
        "{outputs:?}"
    );
    last
}

fn drafted_screen() -> Home {
    let home = Home::new();
    home.write("screen.csv", block("csv", 0));
    assert!(follow(&home, &block("sh", 0)).status.success());
    home
}

#[test]
fn a_table_becomes_a_source() {
    let home = drafted_screen();
    assert_eq!(read(home.path("mappings/screen.toml")), block("toml", 0));
    assert!(follow(&home, &block("sh", 1)).status.success());
    assert_eq!(
        home.select(&block("sparql", 0)),
        block("csv", 1).lines().skip(1).collect::<Vec<_>>()
    );

    let dump = home.dump("screen");
    dump.assert_declared();
    assert_eq!(
        dump.objects("screen:H1", "v:x-pubmed"),
        ["pubmed:2046748", "pubmed:6396087"]
    );
    assert_eq!(dump.objects("screen:H2", "v:score"), [""; 0]);
    dump.assert_holds(&[
        "screen:H1 v:plate \"007\"",
        "screen:H3 v:tested \"2025-03-02\"^^xsd:date",
    ]);
    assert_has(&home.ok(&["sources"]), &["screen", "not redistributable"]);

    let described = "SELECT ?n { GRAPH <http://bio2rdf.org/bio2rdf-screen-statistics> { ?d void:triples ?n ; \
                     void:properties ?p } GRAPH <http://bio2rdf.org/bio2rdf-screen-provenance> { ?s a dcat:Distribution } }";
    assert!(
        home.select(described)
            .contains(&dump.triples.len().to_string())
    );
}

#[test]
fn with_an_address_it_is_downloaded() {
    let home = drafted_screen();
    let upstream = Upstream::start();
    upstream.put("/screen.csv.gz", gzip(block("csv", 0)));

    let provenance = read(home.path("provenance/screen.toml"));
    home.write(
        "provenance/screen.toml",
        format!("{provenance}url = {:?}\n", upstream.url("/screen.csv.gz")),
    );

    home.ok(&["run", "screen"]);
    assert_eq!(home.dump("screen").subjects("a", "v:Record").len(), 3);
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    let home = drafted_screen();
    for (right, wrong, message) in [
        (
            "kind = \"decimal\"",
            "kind = \"decimol\"",
            "did you mean `decimal`?",
        ),
        ("{name}", "{nome}", "did you mean `name`?"),
        ("list =", "lists =", "did you mean `list`?"),
        ("file = \"data\"", "file = \"date\"", "has no file `date`"),
    ] {
        let line = 1 + block("toml", 0)
            .lines()
            .position(|line| line.contains(right))
            .unwrap();
        home.write(
            "mappings/screen.toml",
            block("toml", 0).replace(right, wrong),
        );

        let error = String::from_utf8(follow(&home, &block("sh", 1)).stderr).unwrap();
        assert_has(
            &error,
            &[&format!("mappings/screen.toml, line {line}: "), message],
        );
    }
}

#[test]
fn an_ontology_becomes_a_source() {
    let home = Home::new();
    home.write(
        "cl.obo",
        "format-version: 1.2\n\n[Term]\nid: CL:0000540\nname: neuron\nis_a: CL:0000000 ! cell\n",
    );

    assert!(follow(&home, &block("sh", 2)).status.success());
    assert_eq!(read(home.path("mappings/cells.toml")), block("toml", 1));
    home.dump("cells").assert_holds(&[
        "cl:0000540 dct:title \"neuron\"@en",
        "cl:0000540 rdfs:subClassOf cl:0000000",
    ]);
}

#[test]
fn odd_tables_are_drafted() {
    for text in [
        "Results of May\n\nkey;\"size; \"\"mm\"\"\";note\n#1;2;=1+1\n#2;3;NA\n",
        "\u{feff}key\tsize; \"mm\"\tnote\t\r\n#1\t2\t=1+1\t\r\n#2\t3\tNA\t\r\n",
    ] {
        let home = Home::new();
        let file = home.write("odd \"file\".txt.gz", gzip(text));
        home.ok(&["sources", "new", "odd", "--from", &file]);

        let expected = [
            "odd:%231 v:size-mm \"2\"^^xsd:integer",
            "odd:%231 v:note \"=1+1\"",
            "odd:%232 v:note \"NA\"",
        ];
        home.convert("odd", file).assert_holds(&expected);
    }
}

#[test]
fn nothing_is_overwritten_and_a_refusal_writes_nothing() {
    let home = drafted_screen();
    let table = home.write("other.csv", "a,b\n1,2\n");
    for taken in ["screen", "hgnc"] {
        assert_eq!(
            home.run(&["sources", "new", taken, "--from", &table]).code,
            Some(2)
        );
    }
    assert_eq!(read(home.path("mappings/screen.toml")), block("toml", 0));

    for (text, cause) in [
        ("", "empty"),
        ("a,b\n", "no rows"),
        ("a,a\n1,2\n", "appears twice"),
        ("<a/>", "neither"),
    ] {
        assert_has(
            &home.fails(&[
                "sources",
                "new",
                "bad",
                "--from",
                &home.write("bad.csv", text),
            ]),
            &["bad.csv", cause],
        );
        assert!(
            !home.path("mappings/bad.toml").exists() && !home.path("provenance/bad.toml").exists()
        );
    }
}

const EFFECTS: &str = r#"
single_valued = ["assay"]

[[tables]]
file = "data"
subject = "effects_resource:{drug}_{gene}"
separator = ","
class_by = { column = "kind", values = { direct = "Direct-Effect" } }
columns = [
  { name = "drug" },
  { name = "gene", predicate = "affects", link = "ncbigene", predicate_by = { column = "effect", values = { up = "activates", down = "inhibits" } }, negated_by = { column = "qualifier", negative = ["NOT"] } },
  { name = "effect" },
  { name = "qualifier" },
  { name = "kind" },
  { name = "assay", predicate = "assay", values = ["western blot", "qPCR"] },
]
"#;

#[test]
fn a_mapping_says_less_where_it_does_not_understand() {
    let home = Home::new();
    home.write(
        "provenance/effects.toml",
        "title = 'Effects'\nredistributable = true\nfiles = [{ id = 'data', names = ['e.csv'] }]",
    );
    home.write("mappings/effects.toml", EFFECTS);

    let rows = "drug,gene,effect,qualifier,kind,assay\n\
                a,1,Up,,direct,Western_Blot\n\
                a,1,up,,direct,qpcr\n\
                b,2,down,NOT,,\n\
                c,3,sideways,,remote,smell\n\
                d,4,up,perhaps,,\n\
                e,TP53,down,,,\n";
    let dump = home.convert("effects", home.write("e.csv", rows));

    let expected = [
        "a_1 a v:Direct-Effect",
        "a_1 v:activates ncbigene:1",
        "a_1 v:assay \"qPCR\"",
        "a_1 v:assay \"western blot\"",
        "b_2 v:not-inhibits ncbigene:2",
        "c_3 v:affects ncbigene:3",
        "c_3 v:unknown-assay \"smell\"",
        "c_3 v:unknown-effect \"sideways\"",
        "c_3 v:unknown-kind \"remote\"",
        "d_4 v:uncertain-activates ncbigene:4",
        "d_4 v:unknown-qualifier \"perhaps\"",
        "e_TP53 v:unlinked-inhibits \"TP53\"",
    ];
    assert_eq!(
        Vec::from_iter(dump.statements()),
        expected.map(|said| format!("effects_resource:{said}"))
    );

    assert_eq!(
        dump.report["misfit_identifiers"],
        serde_json::json!({ "ncbigene": 1 })
    );
    assert_eq!(
        dump.report["unknown_values"],
        serde_json::json!({ "assay": 1, "effect": 1, "kind": 1, "qualifier": 1 })
    );
    assert_eq!(
        dump.report["warnings"]["a node has several values of assay"]["count"],
        1
    );
}
