//! `describe`, and the tables of a thing's page.

use super::declarations::with_lab;
use super::{annotated, load, mapped, table};
use crate::server::running::Server;
use crate::support::{Home, fixture};
use std::collections::BTreeSet;

#[test]
fn a_gene_is_the_same_by_any_of_its_identifiers_with_negations_set_apart() {
    let home = with_lab();
    for id in ["hgnc:2", "NCBIGene:102", "lab:g1", "zed2"] {
        let text = home.ok(&["describe", id]);
        assert!(
            text.starts_with("ZED2 (hgnc:2, biolink:Gene, Homo sapiens)"),
            "{text}"
        );
        assert!(
            text.contains("TWIN; zeddy") && text.contains("uniprot:P00023"),
            "{text}"
        );
    }

    assert_eq!(
        table(&home, "hgnc:2", "diseases"),
        ["mondo:0000001,mondo:0000001,gene associated with condition,lab,screen,3"]
    );
    assert_eq!(
        table(&home, "hgnc:2", "diseases-set-apart"),
        ["mondo:0000002,mondo:0000002,negated,gene associated with condition,lab,,"]
    );

    // The two share an Ensembl gene, which does not make them one.
    assert!(!home.ok(&["describe", "hgnc:3"]).contains("mondo:"));
    assert!(
        home.fails(&["describe", "TWIN"])
            .contains("give one of hgnc:1, hgnc:2")
    );
    assert!(home.ok(&["describe", "lab:s1"]).contains("screen"));
}

#[test]
fn a_term_lists_what_is_annotated_to_its_descendants() {
    let home = annotated();
    let products = |term: &str, id: &str| -> Vec<String> {
        let rows = table(&home, term, id).into_iter();
        rows.map(|row| row.split(',').next().unwrap().to_owned())
            .collect()
    };

    // By `is_a` and by `part_of`, but not by `regulates` or a `NOT`.
    assert_eq!(
        products("GO:0000001", "genes"),
        ["uniprot:P00001", "uniprot:P00011"]
    );
    assert_eq!(
        products("GO:0000002", "genes-set-apart"),
        ["uniprot:P00023"]
    );
    home.fails(&["describe", "GO:0000001", "--table", "genes-set-apart"]);

    let text = home.ok(&["describe", "GO:0000002"]);
    assert!(text.contains("parents      top (go:0000001)"), "{text}");
    assert!(text.contains("parts        piece (go:0000003)"), "{text}");

    // A gene has the functions of its proteins, each with its own relation.
    assert_eq!(
        table(&home, "ZED1", "functions"),
        [
            "go:0000002,middle,actively involved in,goa,IDA,Lab,pubmed:1",
            "go:0000003,piece,acts upstream of,goa,IMP,Lab,pubmed:2"
        ]
    );
}

#[test]
fn a_table_is_sorted_and_downloaded_whole_and_rdf_stays() {
    let home = annotated();
    let server = Server::start(&home);

    let csv = server
        .get("/hgnc:1?table=functions&format=csv&sort=Evidence&order=desc")
        .text();
    let ids: Vec<_> = csv
        .lines()
        .map(|line| line.split(',').next().unwrap())
        .collect();
    assert_eq!(ids, ["Identifier", "go:0000003", "go:0000002"]);

    let guarded = server.get("/hgnc:3?table=functions&format=csv").text();
    assert!(guarded.contains(",'=control,"), "{guarded}");

    assert_eq!(server.get("/hgnc:1?table=nothing&format=csv").status, 404);
    assert!(
        server
            .get("/hgnc:1?format=nt")
            .text()
            .contains("approved-symbol> \"ZED1\"")
    );
}

/// The query engine and the walk along declared paths share no code.
#[test]
fn each_tables_query_finds_the_same_things() {
    let home = Home::new();
    let sources = [
        "hgnc", "goa", "hpoa", "gencc", "intact", "string", "reactome", "clinvar", "orphanet",
        "drugbank",
    ];
    for source in sources {
        home.convert(source, fixture(source));
    }

    let store = bioquad::Home::open(home.path("")).unwrap().store().unwrap();
    let subjects = home.select(
        "SELECT DISTINCT ?thing { ?node gencc_vocabulary:gene|hpoa_vocabulary:disease|goa_vocabulary:target|orphanet_vocabulary:disorder
           |clinvar_vocabulary:x-ncbigene|drugbank_vocabulary:drug|string_vocabulary:protein|reactome_vocabulary:x-uniprot
           |intact_vocabulary:interactor_a ?thing }",
    );

    let mut seen = BTreeSet::new();
    for id in subjects {
        for table in store.describe(&id).unwrap().tables {
            let listed = table
                .rows
                .iter()
                .map(|row| format!("http://bio2rdf.org/{}", row[0][0].id.as_ref().unwrap()));
            let solutions = store.select(&table.sparql).unwrap();
            let value = |solution: &bioquad::Solution, name: &str| {
                solution.get(name).unwrap().text().to_owned()
            };

            let found: BTreeSet<_> = solutions
                .iter()
                .map(|solution| value(solution, "other"))
                .collect();
            assert_eq!(found, listed.collect(), "{id} {}", table.sparql);
            seen.extend(solutions.iter().map(|solution| value(solution, "source")));
        }
    }
    assert_eq!(
        seen,
        sources[1..]
            .iter()
            .map(|&source| source.to_owned())
            .collect()
    );
}

#[test]
fn only_an_equivalent_cross_reference_joins_two_diseases() {
    let mondo = "\
format-version: 1.2
ontology: mondo

[Term]
id: MONDO:0000002
name: example disease
xref: OMIM:100001 {source=\"DOID:1\", source=\"MONDO:equivalentTo\"}
xref: Orphanet:7 {source=\"MONDO:relatedTo\"}
";
    let annotations = "\
database_id;disease_name;qualifier;hpo_id;reference;evidence;onset;frequency;sex;modifier;aspect;biocuration
OMIM:100001;Example;;HP:0000002;PMID:1;PCS;;;;;P;HPO:a[2026-01-01]
OMIM:100001;Example;NOT;HP:0000003;PMID:1;PCS;;;MALE;;P;HPO:a[2026-01-01]
ORPHA:7;Other;;HP:0000004;PMID:1;PCS;;;;;P;HPO:a[2026-01-01]
";
    let home = Home::new();
    load(&home, "mondo", &[("mondo.obo", mondo)]);
    load(&home, "hpoa", &[("phenotype.hpoa", annotations)]);

    assert_eq!(
        mapped(&home, &["MIM:100001", "--to", "omim,orphanet"]),
        ["MIM:100001,match,identifier,mondo:0000002,example disease,omim:100001,"]
    );

    let present = table(&home, "MONDO:0000002", "phenotypes");
    assert!(
        present.len() == 1 && present[0].starts_with("hp:0000002,"),
        "{present:?}"
    );

    let absent = table(&home, "MONDO:0000002", "phenotypes-set-apart");
    assert!(
        absent[0].starts_with("hp:0000003,hp:0000003,negated in some cases,"),
        "{absent:?}"
    );
}
