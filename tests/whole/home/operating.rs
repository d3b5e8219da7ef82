//! Checks, history, metadata and settings.

use crate::support::genes::table;
use crate::support::{Home, assert_has, fixture, read};
use sha2::{Digest, Sha256};

#[test]
fn the_demo_answers_across_sources_and_leaves_the_home_alone() {
    let home = Home::new();
    assert_has(&home.ok(&["demo"]), &["DNA repair", "BRCA1"]);
    assert_eq!(std::fs::read_dir(home.path("")).unwrap().count(), 0);
}

#[test]
fn normalize_prints_one_iri_a_line() {
    let spellings = [
        "NCBITaxon:9606",
        "taxid:9606",
        "HGNC:HGNC:5",
        "UniProtKB/Swiss-Prot:P04637",
        "http://purl.obolibrary.org/obo/GO_0008150",
        "https://identifiers.org/pubmed:1",
    ];
    let expected = [
        "taxonomy:9606",
        "taxonomy:9606",
        "hgnc:5",
        "uniprot:P04637",
        "go:0008150",
        "pubmed:1",
    ];

    assert_eq!(
        Home::new().ok(&[&["normalize"][..], &spellings].concat()),
        expected
            .map(|name| format!("http://bio2rdf.org/{name}\n"))
            .concat()
    );
    assert_has(&Home::new().fails(&["normalize", "9606"]), &["9606"]);
}

#[test]
fn a_drop_in_quads_is_held_until_it_is_accepted() {
    let home = Home::new();
    home.publish_genes(100);
    home.publish_genes(85);
    for _ in 0..2 {
        let ran = home.run_genes(table(50), &["--quiet"]);
        assert_eq!(ran.code, Some(1));
        assert_has(&ran.stderr, &["dropped", "--accept-drop"]);
    }
    assert_eq!((home.genes(), home.releases("hgnc").len()), (85, 2));
    home.ok(&["publish", "--accept-drop"]);
    assert_eq!(home.genes(), 50);
    home.settings("[checks]\nmax_drop_percent = 95")
        .publish_genes(5);
}

#[test]
fn rejects_must_pass_both_limits_to_stop_a_release() {
    let (home, with_rejects) = (Home::new(), |good, bad| {
        table(good) + &"x\tX\t\t\t\n".repeat(bad)
    });
    assert_has(
        &home.run_genes(with_rejects(0, 3), &[]).stderr,
        &["no records were converted"],
    );
    assert_eq!(home.run_genes(with_rejects(20, 10), &[]).code, Some(0));
    assert_has(
        &home.run_genes(with_rejects(20, 11), &[]).stderr,
        &[
            "11 of 31 records were rejected",
            "rejects.tsv",
            "max_rejected_percent",
        ],
    );
    assert_eq!(
        home.run_genes(with_rejects(1100, 11), &["--no-text-index"])
            .code,
        Some(0)
    );
}

#[test]
fn old_releases_are_pruned_and_their_records_stay() {
    let home = Home::new();
    home.settings("keep_releases = 2\npublisher = 'https://lab.example/'\npublic_url = 'https://data.lab.example'");
    (5..10).for_each(|genes| home.publish_genes(genes));
    let entries = |folder| std::fs::read_dir(home.path(folder)).unwrap().count();
    assert_eq!(
        (
            home.releases("hgnc").len(),
            entries("store"),
            entries("tmp")
        ),
        (2, 4, 0)
    );
    let chain = "SELECT ?v FROM <http://bio2rdf.org/bio2rdf-hgnc-provenance> { ?s pav:hasCurrentVersion/pav:previousVersion* [ pav:version ?v ] } ORDER BY ?v";
    let versions = home.select(chain);
    assert_eq!(
        (versions.len(), &versions[3..]),
        (5, &home.releases("hgnc")[..])
    );
    let inputs = home.select("SELECT ?size ?sum { ?v dct:isVersionOf ?s ; dct:source ?f . ?f dcat:byteSize ?size ; pav:retrievedOn ?t ; dct:license ?l ;
        <http://spdx.org/rdf/terms#checksum>/<http://spdx.org/rdf/terms#checksumValue> ?sum } ORDER BY ?size");
    assert_eq!(
        inputs,
        (5..10)
            .map(table)
            .map(|text| format!("{},{}", text.len(), hex::encode(Sha256::digest(&text))))
            .collect::<Vec<_>>()
    );

    let common = "a <http://purl.org/dc/dcmitype/Dataset> ; dct:title ?t ; dct:description ?d ; dct:publisher <https://lab.example/> ; foaf:page ?page";
    let dated = "dct:creator ?c ; pav:version ?v ; dct:created ?cr ; dct:issued ?i ; dct:license ?li ; dct:language ?la ; pav:previousVersion ?pv ; dct:source ?so ; pav:createdWith ?w";
    for (level, subjects) in [
        (
            format!(
                "{common} ; dct:accrualPeriodicity ?f ; void:sparqlEndpoint ?e MINUS {{ ?x pav:version|dct:created|dct:creator|dcat:distribution ?no }}"
            ),
            1,
        ),
        (
            format!(
                "{common} ; {dated} ; dct:isVersionOf ?s ; dcat:distribution ?di MINUS {{ ?x dct:format|void:triples ?no }}"
            ),
            4,
        ),
        (
            format!(
                "{common} ; {dated} ; a dcat:Distribution ; dct:format ?f ; dct:conformsTo ?ct ; dcat:downloadURL ?u ; dcat:byteSize ?b"
            ),
            4,
        ),
        (
            format!(
                "{common} ; {dated} ; a void:Dataset ; void:vocabulary ?vo ; void:exampleResource hgnc:1 ; void:dataDump ?u ; void:triples ?n"
            ),
            1,
        ),
    ] {
        assert_eq!(
            home.select(&format!("SELECT DISTINCT ?x {{ ?x {level} }}"))
                .len(),
            subjects,
            "{level}"
        );
    }
}

#[test]
fn graph_sizes_equal_the_statistics_and_the_checksums_hold() {
    let home = Home::new();
    home.publish_genes(5);
    let dumps = [home.dump("hgnc"), home.convert("so", fixture("so"))];
    let counted = home.select("SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g HAVING(CONTAINS(STR(?g), '_resource')) ORDER BY ?g");
    assert_eq!(
        counted,
        home.select("SELECT ?g ?n { ?g a void:Dataset ; void:triples ?n } ORDER BY ?g")
    );
    assert_eq!(
        counted[0],
        format!(
            "hgnc_resource:bio2rdf.dataset.hgnc,{}",
            dumps[0].triples.len()
        )
    );

    let sums = read(dumps[0].folder.join("SHA256SUMS"));
    for file in [
        "hgnc.nq.gz",
        "provenance.nq",
        "statistics.nq",
        "report.json",
        "rejects.tsv",
    ] {
        assert_has(
            &sums,
            &[&format!(
                "{}  {file}\n",
                hex::encode(Sha256::digest(
                    std::fs::read(dumps[0].folder.join(file)).unwrap()
                ))
            )],
        );
    }
}

#[test]
fn status_shows_the_share_of_links_that_resolve() {
    let home = Home::new();
    home.publish_genes(2);
    let links: String = [1, 2, 3, 4]
        .map(|n| format!("<http://bio2rdf.org/lab:a> <urn:p> <http://bio2rdf.org/hgnc:{n}> .\n"))
        .concat();
    home.ok(&["import", &home.write("lab.nt", links), "--name", "lab"]);
    let status = home.status();

    assert_eq!(
        status["coverage"],
        serde_json::json!([{ "source": "lab", "target": "hgnc", "namespace": "hgnc", "links": 4, "resolved": 2 }])
    );
    assert!(
        status["sources"][0]["links"]
            .as_array()
            .unwrap()
            .contains(&serde_json::json!({ "from": "hgnc", "to": "ncbigene", "count": 2 }))
    );
    assert_has(&home.ok(&["status"]), &["50.0%"]);
}

#[test]
fn a_diff_turns_one_dump_into_the_other() {
    let home = Home::new();
    let lines = || {
        std::io::read_to_string(flate2::read::GzDecoder::new(
            std::fs::File::open(home.dump("hgnc").file).unwrap(),
        ))
        .unwrap()
    };
    home.publish_genes(5);
    let mut patched: std::collections::BTreeSet<_> = lines().lines().map(str::to_owned).collect();
    home.publish_genes(7);
    home.run_genes(table(6).replace("gene 2,", "renamed,"), &[]);
    let patch = home.ok(&["diff", "hgnc", "--from", &home.releases("hgnc")[0]]);

    for (operation, quad) in patch.lines().filter_map(|line| line.split_once(' ')) {
        match operation {
            "A" => assert!(patched.insert(quad.into())),
            "D" => assert!(patched.remove(quad)),
            _ => assert!(["#", "TX", "TC"].contains(&operation)),
        }
    }

    assert!(patched.iter().eq(lines().lines()));
    assert_has(
        &patch,
        &["# +2 -1 <http://bio2rdf.org/hgnc_vocabulary:approved-name>"],
    );
}

#[test]
fn a_rollback_lasts_until_the_input_changes_and_remove_takes_all() {
    let home = Home::new();
    home.convert("so", fixture("so"));
    home.publish_genes(5);
    assert_has(
        &home.fails(&["rollback", "hgnc"]),
        &["no retained release before"],
    );

    home.publish_genes(6);
    home.ok(&["rollback", "hgnc"]);
    home.publish_genes(6);
    assert_eq!(
        (home.genes(), &home.dump("hgnc").report["records"]),
        (5, &5.into())
    );

    home.publish_genes(7);
    assert_eq!(home.genes(), 7);

    home.ok(&["remove", "hgnc"]);
    assert_eq!(
        (
            home.releases("hgnc").len(),
            home.select("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")
                .len()
        ),
        (0, 3)
    );

    home.ok(&["remove", "so"]);
    assert_eq!(home.genes(), 0);
}

#[test]
fn base_and_lean_shape_the_data() {
    let home = Home::new();
    home.settings("base = 'https://lab.example/id/'\nlean = true")
        .publish_genes(1);
    assert_eq!(
        home.select("SELECT ?s { ?s void:inDataset ?d }"),
        ["https://lab.example/id/hgnc:1"]
    );
    assert_eq!(
        home.select("SELECT ?o { hgnc:1 hgnc_vocabulary:x-ncbigene ?o }"),
        ["https://lab.example/id/ncbigene:101"]
    );
}

#[test]
fn mistakes_get_a_suggestion() {
    let home = Home::new();
    for command in [
        "run",
        "publish",
        "diff",
        "rollback",
        "remove",
        "export -o a.nt",
        "push --to http://127.0.0.1:1/store",
    ] {
        let ran = home.run(&Vec::from_iter(command.split(' ').chain(["taxonmy"])));
        assert_eq!(ran.code, Some(2), "{command}");
        assert_has(&ran.stderr, &["did you mean `taxonomy`?"]);
    }

    assert_has(
        &home.settings("\nkeep_release = 2").fails(&["status"]),
        &["bioquad.toml, line 2", "did you mean `keep_releases`?"],
    );
    assert_has(
        &home
            .settings("[sources.hgnc]\nfile = []")
            .fails(&["status"]),
        &["line 2", "did you mean `files`?"],
    );
}

#[test]
fn bash_completes_commands_and_flags() {
    let home = Home::new();
    let script = home.write("completions", home.ok(&["completions", "bash"]));
    for (words, expected) in [
        ("bioquad roll", "rollback\n"),
        ("bioquad run --acc", "--accept-drop\n"),
    ] {
        let complete = r#"source "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _bioquad bioquad "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}""#;
        let output = std::process::Command::new("bash")
            .args(["-c", complete, &script, words])
            .output()
            .unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
    }
}
