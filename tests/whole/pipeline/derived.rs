//! Sources that a query makes of other sources.

use crate::support::{Home, assert_has, documented_blocks, genes, read};

const PROVENANCE: &str = "title = \"Derived\"\nredistributable = true\n";
const SYMBOLS: &str =
    "CONSTRUCT { ?gene <x:symbol> ?symbol } { ?gene hgnc_vocabulary:approved-symbol ?symbol }";

fn define(home: &Home, name: &str, from: &[&str], query: &str) {
    home.write(&format!("provenance/{name}.toml"), PROVENANCE);
    home.write(
        &format!("mappings/{name}.toml"),
        format!("from = {from:?}\nconstruct = '''\n{query}'''\n"),
    );
}

fn import(home: &Home, name: &str, trig: &str, flags: &[&str]) {
    let file = home.write("input.trig", trig);
    home.ok(&[&["import", &file, "--name", name, "--accept-drop"], flags].concat());
}

/// Runs the sources with a file of so many genes.
fn run_with_genes(home: &Home, sources: &[&str], count: usize) {
    let file = home.write(&format!("input/{}", genes::FILE), genes::table(count));
    home.ok(&[&["run", "--input", &file], sources].concat());
}

fn objects(home: &Home, source: &str) -> Vec<String> {
    home.select(&format!(
        "SELECT ?o FROM {source}_resource:bio2rdf.dataset.{source} {{ ?s ?p ?o }} ORDER BY ?o"
    ))
}

#[test]
fn it_runs_after_its_inputs_and_again_only_when_one_has_changed() {
    let home = Home::new();
    define(&home, "symbols", &["hgnc"], SYMBOLS);
    define(
        &home,
        "lower",
        &["symbols"],
        "CONSTRUCT { ?s <x:lower> ?l } { ?s <x:symbol> ?o BIND (LCASE(?o) AS ?l) }",
    );
    let backwards = ["lower", "symbols", "hgnc"];

    run_with_genes(&home, &backwards, 2);
    assert_eq!(objects(&home, "lower"), ["g1", "g2"]);

    // Each run of this query would give other triples, and so a release.
    let random = "CONSTRUCT { ?s <x:id> ?id } { ?s <x:lower> ?o BIND (STRUUID() AS ?id) }";
    define(&home, "random", &["lower"], random);
    home.ok(&["run", "random"]);

    import(&home, "other", "<x:a> <x:b> <x:c> .", &[]);
    run_with_genes(&home, &["random", "lower", "symbols", "hgnc"], 2);
    assert_eq!(home.releases("random").len(), 1);
    home.ok(&["run", "random", "--force", "--accept-drop"]);
    assert_eq!(home.releases("random").len(), 2);

    home.settings("[query]\ntimeout_seconds = 0.000000001");
    run_with_genes(&home, &backwards, 3);
    home.settings("");
    assert_eq!(objects(&home, "lower"), ["g1", "g2", "g3"]);

    assert_has(&home.ok(&["diff", "symbols"]), &["x:symbol"]);
    assert_eq!(home.dump("symbols").report["patch"]["added"], 1);
    home.ok(&["verify"]);
}

#[test]
fn the_memory_budget_holds() {
    let home = Home::new();
    let implies = "<http://www.w3.org/2000/01/rdf-schema#subPropertyOf>";
    let chain: String = (0..2000)
        .map(|n| format!("<x:p{n}> {implies} <x:p{}> .", n + 1))
        .collect();
    import(&home, "lab", &format!("{chain} <x:a> <x:p0> <x:b> ."), &[]);

    // Inference holds all the properties at once.
    let query = "DEFINE input:inference 'rdfs' CONSTRUCT WHERE { ?s <x:p2000> ?o }";
    define(&home, "implied", &["lab"], query);
    home.settings("[query]\nmemory = \"100K\"");
    assert_has(
        &home.fails(&["run", "implied"]),
        &["more memory", "--memory"],
    );

    home.settings("");
    home.ok(&["run", "implied"]);
    assert_eq!(objects(&home, "implied"), ["x:b"]);
}

#[test]
fn the_provenance_holds_the_query_and_the_releases_that_it_read() {
    let home = Home::new();
    define(&home, "symbols", &["hgnc"], SYMBOLS);
    run_with_genes(&home, &["hgnc", "symbols"], 2);
    run_with_genes(&home, &["hgnc", "symbols"], 3);

    let read_releases = home.select(
        "SELECT ?release { ?version dct:isVersionOf symbols_resource:bio2rdf.dataset.symbols.summary ;
            prov:wasDerivedFrom/pav:version ?release } ORDER BY ?version",
    );
    assert_eq!(read_releases, home.releases("hgnc"));
    assert_eq!(
        home.select(
            "SELECT DISTINCT ?query { ?version prov:wasGeneratedBy/prov:used/prov:value ?query }"
        ),
        [SYMBOLS]
    );
    assert_eq!(
        home.select("SELECT ?n { symbols_resource:bio2rdf.dataset.symbols void:triples ?n }"),
        ["3"]
    );
}

#[test]
fn a_release_that_lost_much_is_held() {
    let home = Home::new();
    let numbers: String = (0..400).map(|n| format!("<x:{n}> <x:n> {n} .")).collect();
    import(&home, "lab", &numbers, &[]);
    define(
        &home,
        "copy",
        &["lab"],
        "CONSTRUCT { ?s <x:m> ?n } { ?s <x:n> ?n }",
    );
    home.ok(&["run", "copy"]);

    import(&home, "lab", "<x:0> <x:n> 0 .", &[]);
    assert_has(&home.fails(&["run", "copy"]), &["not published"]);
    assert_eq!(objects(&home, "copy").len(), 400);

    home.ok(&["publish", "copy", "--accept-drop"]);
    assert_eq!(objects(&home, "copy"), ["0"]);
}

#[test]
fn it_reads_the_data_of_its_inputs_and_nothing_else() {
    let home = Home::new();
    let subclass = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
    import(
        &home,
        "lab",
        &format!("<x:a> a <x:A> . <x:g> {{ <x:A> {subclass} <x:B> }}"),
        &[],
    );
    import(
        &home,
        "secret",
        &format!("<x:h> {{ <x:b> a <x:S> . <x:A> {subclass} <x:S> }}"),
        &[],
    );

    for (query, expected) in [
        ("CONSTRUCT WHERE { ?s ?p ?o }", &["x:A", "x:B"][..]),
        (
            "CONSTRUCT { ?s ?p ?o } { GRAPH ?g { ?s ?p ?o } }",
            &["x:A", "x:B"],
        ),
        ("CONSTRUCT { ?s ?p ?o } FROM <x:g> { ?s ?p ?o }", &["x:B"]),
        (
            "DEFINE input:inference 'rdfs' CONSTRUCT WHERE { ?s a ?c }",
            &["x:A", "x:B"],
        ),
    ] {
        define(&home, "copy", &["lab"], query);
        home.ok(&["run", "copy", "--accept-drop"]);
        assert_eq!(objects(&home, "copy"), expected, "{query}");
    }

    for pattern in [
        "FROM <x:h> { ?s ?p ?o }",
        "{ GRAPH <x:h> { ?s ?p ?o } }",
        "{ { SELECT * FROM <x:h> { ?s ?p ?o } } }",
    ] {
        define(
            &home,
            "copy",
            &["lab"],
            &format!("CONSTRUCT {{ ?s ?p ?o }} {pattern}"),
        );
        assert_has(&home.fails(&["run", "copy"]), &["<x:h>", "`from`"]);
    }

    define(&home, "copy", &["lab"], "CONSTRUCT WHERE { ?s ?p ?o }");
    import(&home, "secret", "<x:g> { <x:b> a <x:S> }", &[]);
    assert_has(&home.fails(&["run", "copy"]), &["secret", "<x:g>"]);
}

#[test]
fn it_may_be_redistributed_only_if_all_its_inputs_may() {
    let home = Home::new();
    home.publish_genes(2);
    import(&home, "lab", "<x:a> <x:b> 1 .", &["--not-redistributable"]);

    let everything = "CONSTRUCT WHERE { ?s ?p ?o }";
    define(&home, "free", &["hgnc"], SYMBOLS);
    define(&home, "mixed", &["hgnc", "lab"], SYMBOLS);
    define(&home, "further", &["mixed"], everything);
    define(&home, "onward", &["free"], everything);
    let sources = ["free", "mixed", "further", "onward"];
    home.ok(&[&["run"], &sources[..]].concat());

    let is_open = |source| home.dump(source).report["about"]["redistributable"] == true;
    assert_eq!(sources.map(is_open), [true, false, false, true]);

    // New terms count at once, before any run.
    let server = crate::server::running::Server::start(&home);
    let status = || server.get("/dumps/onward/latest/onward.nq.gz").status;
    assert!(status() < 400);
    home.write("provenance/free.toml", PROVENANCE.replace("true", "false"));
    assert!(status() >= 400);
}

#[test]
fn nodes_are_named_by_content_and_what_is_left_out_is_counted() {
    let query = "CONSTRUCT { ?s <x:has> [ <x:value> ?n ] . ?n <x:of> ?s } { ?s <x:n> ?n }";
    let dumps = ["<x:b> <x:n> 2, 3 .", "<x:a> <x:n> 1 . <x:b> <x:n> 2, 3 ."].map(|data| {
        let home = Home::new();
        import(&home, "lab", data, &[]);
        define(&home, "nodes", &["lab"], query);
        home.ok(&["run", "nodes"]);
        home.dump("nodes")
    });

    let [smaller, larger] = &dumps;
    assert_eq!([smaller.triples.len(), larger.triples.len()], [4, 6]);
    assert!(smaller.triples.is_subset(&larger.triples));
    assert_has(
        &read(larger.folder.join("report.json")),
        &["3 triples were left out"],
    );
}

#[test]
fn a_mistake_names_its_file_line_and_cause_and_the_release_stays() {
    let home = Home::new();
    home.publish_genes(2);
    define(&home, "symbols", &["hgnc"], SYMBOLS);
    home.ok(&["run", "symbols"]);
    define(&home, "back", &["symbols"], SYMBOLS);

    for (from, query, parts) in [
        (
            &["hgnc", "back"][..],
            SYMBOLS,
            &["line 1", "symbols -> back -> symbols"][..],
        ),
        (&["symbols"], SYMBOLS, &["cycle", "symbols -> symbols"]),
        (&["hgcn"], SYMBOLS, &["no source `hgcn`", "`hgnc`"]),
        (&["hpoa"], SYMBOLS, &["hpoa is not published"]),
        (&[], SYMBOLS, &["at least one source"]),
        (
            &["hgnc"],
            "CONSTRUCT { ?s ?p ?o }\n{ ?s ?p }",
            &["line 4, column 9"],
        ),
        (&["hgnc"], "SELECT * { ?s ?p ?o }", &["must be a CONSTRUCT"]),
        (
            &["hgnc"],
            "CONSTRUCT WHERE { ?s <x:none> ?o }",
            &["no triples"],
        ),
        (
            &["hgnc"],
            "CONSTRUCT { ?s ?p ?o } { SERVICE <x:far> { ?s ?p ?o } }",
            &["SERVICE", "import"],
        ),
        (
            &["hgnc"],
            "CONSTRUCT { ?n a ?c } { ?s a ?c BIND (BNODE() AS ?n) }",
            &["BNODE"],
        ),
    ] {
        define(&home, "symbols", from, query);
        let error = home.fails(&["run", "symbols"]);
        assert_has(&error, &["mappings/symbols.toml"]);
        assert_has(&error, parts);
    }

    home.write("mappings/symbols.toml", format!("construct = {SYMBOLS:?}"));
    assert_has(&home.fails(&["run", "symbols"]), &["needs `from`"]);
    home.write("mappings/symbols.toml", "format = \"obo\"");
    assert_has(
        &home.fails(&["run", "symbols"]),
        &["provenance/symbols.toml", "`files`"],
    );

    assert_eq!(objects(&home, "symbols"), ["G1", "G2"]);
}

#[test]
fn the_steps_work_one_by_one() {
    let home = Home::new();
    home.publish_genes(2);
    define(&home, "symbols", &["hgnc"], SYMBOLS);

    for step in ["fetch", "convert", "publish"] {
        home.ok(&[step, "symbols"]);
    }
    assert_eq!(objects(&home, "symbols"), ["G1", "G2"]);
    assert_has(
        &home.run(&["convert", "symbols", "--shard", "1/2"]).stderr,
        &["no shards"],
    );
}

#[test]
fn the_documented_example_runs() {
    let home = Home::new();
    let [provenance, mapping] = &documented_blocks("derived-sources.md", "toml")[..] else {
        panic!("the page has other blocks");
    };
    home.write("provenance/hits.toml", provenance);
    home.write("mappings/hits.toml", mapping);

    run_with_genes(&home, &["hgnc"], 2);
    let gene = "<http://bio2rdf.org/ncbigene:102>";
    let link = "<http://bio2rdf.org/screen_vocabulary:gene>";
    import(&home, "screen", &format!("<x:hit> {link} {gene} ."), &[]);

    // The second gene of the table has that NCBI identifier.
    home.ok(&[
        "run",
        "hgnc",
        "hits",
        "--input",
        home.path("input").to_str().unwrap(),
    ]);
    assert_eq!(objects(&home, "hits"), ["hgnc:2", "G2"]);
}
