//! RDF files as a source.

use crate::support::{Home, assert_has, gzip, project};

#[test]
fn each_syntax_gives_the_same_triples() {
    let home = Home::new();
    let rdf_xml = r#"<?xml version="1.0"?><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/">
        <rdf:Description rdf:about="http://e/s"><e:p xml:lang="en">é</e:p></rdf:Description></rdf:RDF>"#;
    let line = "<http://e/s> <http://e/p> \"é\"@en .\n";

    for (name, bytes) in [
        ("a.nt", line.as_bytes().to_vec()),
        ("a.nq.gz", gzip(line)),
        (
            "a.ttl",
            "\u{feff}@prefix e: <http://e/> . e:s e:p 'é'@en .".into(),
        ),
        ("a.trig", "PREFIX e: <http://e/> { e:s e:p 'é'@en }".into()),
        ("a.owl", rdf_xml.into()),
        ("unnamed", gzip(rdf_xml)),
    ] {
        home.ok(&[
            "import",
            &home.write(name, bytes),
            "--name",
            "lab",
            "--force",
        ]);
        assert_eq!(
            home.select("SELECT ?s ?p ?o (LANG(?o) AS ?l) { GRAPH lab_resource:bio2rdf.dataset.lab { ?s ?p ?o } }"),
            ["http://e/s,http://e/p,é,en"],
            "{name}"
        );
    }
}

#[test]
fn literals_come_back_as_written_and_quads_keep_their_graphs() {
    let home = Home::new();
    let text = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> <urn:g> { <urn:s> <urn:p> '007'^^xsd:integer, '5'^^xsd:long, '1.10'^^xsd:float }
        <urn:h> { <urn:s> <urn:p> '5'^^xsd:long }";
    home.ok(&["import", &home.write("a.trig", text), "--name", "lab"]);

    let query = "SELECT ?o (STR(?o) AS ?s) (STRAFTER(STR(DATATYPE(?o)), '#') AS ?t) { <urn:s> <urn:p> ?o } ORDER BY ?o";
    assert_eq!(
        home.select(query),
        ["1.10,1.10,float", "5,5,long", "007,007,integer"]
    );
    assert_eq!(
        home.select("SELECT ?o { <urn:s> ?p ?o FILTER(?o = 7) }"),
        ["007"]
    );
    assert_eq!(
        home.select(
            "SELECT ?g ?n { ?g void:triples ?n FILTER(STRSTARTS(STR(?g), 'urn:')) } ORDER BY ?g"
        ),
        ["urn:g,3", "urn:h,1"]
    );
}

#[test]
fn blank_nodes_are_stable_and_stay_apart() {
    let home = Home::new();
    let file = home.write("a.ttl", "_:x <urn:p> [ <urn:p> 1 ] .");
    let import = |name: &str| {
        home.ok(&["import", &file, "--name", name, "--force"]);
        home.dump(name).triples
    };

    assert_eq!(import("one"), import("one"));
    import("two");
    assert_eq!(
        home.select("SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s <urn:p> ?o }"),
        ["4"]
    );
}

#[test]
fn a_bad_line_deep_inside_is_named_and_skipping_it_is_a_choice() {
    let home = Home::new();
    let line = |n| {
        if n == 9000 {
            "<urn:a b> <urn:p> \"x\" .\n".into()
        } else {
            format!("<urn:s{n}> <urn:p> \"{n}\" .\n")
        }
    };
    let file = home.write("big.nt", (1..=10_000).map(line).collect::<String>());

    assert_has(
        &home.fails(&["import", &file, "--name", "lab"]),
        &["big.nt, line 9000", "--skip-invalid"],
    );
    assert!(home.releases("lab").is_empty());

    home.ok(&[
        "import",
        &file,
        "--name",
        "lab",
        "--skip-invalid",
        "--no-text-index",
    ]);

    let dump = home.dump("lab");
    assert_eq!(
        [
            &dump.report["records"],
            &dump.report["rejected"],
            &dump.report["quads"]
        ],
        [10_000, 1, 9999]
    );
    assert!(dump.rejects()[0].starts_with("big.nt\t9000\t"));
}

#[test]
fn xml_entities_are_neither_fetched_nor_expanded_without_bound() {
    let home = Home::new();
    let secret = home.write("secret.txt", "private");
    let laughs: String = (1..12)
        .map(|n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10)))
        .collect();

    for declarations in [
        format!("<!ENTITY e11 SYSTEM \"file://{secret}\">"),
        format!("<!ENTITY e0 \"ha\">{laughs}"),
    ] {
        let text = format!(
            "<?xml version=\"1.0\"?>\n<!DOCTYPE r [{declarations}]>\n<r:RDF xmlns:r=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n\
             <r:Description r:about=\"urn:s\"><r:value>&e11;</r:value></r:Description></r:RDF>"
        );
        assert_has(
            &home.fails(&["import", &home.write("a.rdf", text), "--name", "lab"]),
            &["a.rdf, line "],
        );
    }
}

#[test]
fn normalizing_joins_an_ontology_to_a_source() {
    let home = Home::new();
    home.convert("hgnc", project("samples/hgnc"));

    let text = "PREFIX obo: <http://purl.obolibrary.org/obo/> PREFIX owl: <http://www.w3.org/2002/07/owl#>
        PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
        obo:PR_000003035 a owl:Class ; <urn:rank> '1'^^xsd:int ; rdfs:seeAlso <http://identifiers.org/pr/PR:000003035> ;
            rdfs:subClassOf [ owl:onProperty obo:RO_0002204 ; owl:someValuesFrom <http://identifiers.org/hgnc/11998> ] .";
    let file = home.write("pr.ttl", text);
    let query =
        "SELECT ?class ?symbol { ?class a owl:Class ; rdfs:subClassOf/owl:someValuesFrom ?gene .
        ?gene hgnc_vocabulary:approved-symbol ?symbol }";

    home.ok(&["import", &file, "--name", "pr"]);
    assert!(home.select(query).is_empty());

    home.ok(&["import", &file, "--name", "pr", "--normalize"]);
    assert_eq!(home.select(query), ["pr:000003035,TP53"]);

    let dump = home.dump("pr");
    dump.assert_holds(&[
        "pr:000003035 owl:sameAs <http://purl.obolibrary.org/obo/PR_000003035>",
        "pr:000003035 rdfs:seeAlso <http://identifiers.org/pr/PR:000003035>",
        "pr:000003035 <urn:rank> \"1\"^^xsd:int",
        "ro:0002204 owl:sameAs <http://purl.obolibrary.org/obo/RO_0002204>",
        "hgnc:11998 owl:sameAs <http://identifiers.org/hgnc/11998>",
    ]);

    // The Turtle has six triples, and four IRIs are rewritten and get a link back.
    assert_eq!([&dump.report["records"], &dump.report["quads"]], [6, 10]);
}

#[test]
fn normalizing_links_back_in_each_graph_and_follows_the_base() {
    let home = Home::new();
    home.settings("base = \"https://example.org/\"");
    let triple = "<http://purl.uniprot.org/uniprot/P04637> <http://purl.uniprot.org/core/mnemonic> \"P53_HUMAN\"";
    let file = home.write("a.nq", format!("{triple} <urn:g> .\n{triple} <urn:h> .\n"));
    home.ok(&["import", &file, "--name", "lab", "--normalize"]);

    let query = "SELECT ?g ?s { GRAPH ?g { ?s <https://example.org/uniprot_vocabulary:mnemonic> 'P53_HUMAN' ;
        owl:sameAs <http://purl.uniprot.org/uniprot/P04637> } } ORDER BY ?g";
    let protein = "https://example.org/uniprot:P04637";
    assert_eq!(
        home.select(query),
        [format!("urn:g,{protein}"), format!("urn:h,{protein}")]
    );
}
