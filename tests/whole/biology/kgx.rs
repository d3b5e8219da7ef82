//! `export --format kgx`.

use super::annotated;
use super::declarations::with_lab;
use crate::support::{Home, fixture, project, read};
use std::collections::BTreeSet;

type Rows = Vec<Vec<String>>;

/// The rows of the nodes, the edges and what was left out.
fn export(home: &Home, sources: &[&str]) -> [Rows; 3] {
    let folder = home.path("kgx");
    home.ok(&[
        &[
            "export",
            "--format",
            "kgx",
            "--output",
            folder.to_str().unwrap(),
        ],
        sources,
    ]
    .concat());

    let [nodes, edges, left_out] = ["nodes.tsv", "edges.tsv", "left_out.tsv"].map(|name| -> Rows {
        let cells = |line: &str| line.split('\t').map(str::to_owned).collect();
        read(folder.join(name)).lines().skip(1).map(cells).collect()
    });

    let ids: BTreeSet<_> = nodes.iter().map(|node| &node[0]).collect();
    assert_eq!(ids.len(), nodes.len());
    for edge in &edges {
        assert!(ids.contains(&edge[1]) && ids.contains(&edge[3]), "{edge:?}");
    }
    [nodes, edges, left_out]
}

#[test]
fn edges_keep_their_negation_and_the_rest_is_counted() {
    let [nodes, edges, left_out] = export(&annotated(), &["go", "goa"]);

    let edges: BTreeSet<_> = edges.iter().map(|edge| edge[1..8].join(",")).collect();
    let expected = [
        "GO:0000002,biolink:subclass_of,GO:0000001,,infores:go,,",
        "GO:0000003,biolink:part_of,GO:0000002,,infores:go,,",
        "UniProtKB:P00001,biolink:actively_involved_in,GO:0000002,,infores:goa,PMID:1,IDA",
        "UniProtKB:P00011,biolink:acts_upstream_of,GO:0000003,,infores:goa,PMID:2,IMP",
        "UniProtKB:P00023,biolink:actively_involved_in,GO:0000002,True,infores:goa,PMID:3,IDA",
        "UniProtKB:P00023,biolink:actively_involved_in,GO:0000004,,infores:goa,PMID:4,IDA",
    ];
    assert_eq!(edges, expected.map(str::to_owned).into());

    assert_eq!(
        nodes[0][..3],
        ["GO:0000001", "biolink:BiologicalProcess", "top"]
    );
    assert!(
        left_out
            .iter()
            .any(|row| row == &["1", "statements of obo_vocabulary:regulates"])
    );
}

#[test]
fn a_users_namespace_needs_a_prefix() {
    let home = with_lab();
    let [_, edges, left_out] = export(&home, &["lab"]);
    assert_eq!(edges.len(), 3);
    assert_eq!(edges[0][1..4], ["LAB:g1", "biolink:same_as", "HGNC:2"]);
    assert!(left_out.iter().all(|row| !row[1].contains("prefix")));

    let mapping = read(home.path("mappings/lab.toml"));
    home.write("mappings/lab.toml", mapping.replace("prefixes =", "# "));
    let [_, edges, left_out] = export(&home, &["lab"]);
    assert_eq!(edges.len(), 2);
    assert!(edges.iter().all(|edge| edge[1] == "HGNC:2"));
    assert!(
        left_out
            .iter()
            .any(|row| row == &["1", "records in lab, which has no Biolink prefix"])
    );

    assert!(
        home.fails(&["export", "go", "--format", "kgx", "-o", "unused"])
            .contains("go is not published")
    );
    assert_eq!(
        home.run(&["export", "hgnc", "lab", "-o", "unused.nt"]).code,
        Some(2)
    );
}

/// A misspelt name in a declaration would find nothing, in silence.
#[test]
fn every_source_that_declares_something_finds_it_in_its_fixture() {
    for entry in std::fs::read_dir(project("mappings")).unwrap() {
        let path = entry.unwrap().path();
        let source = path.file_stem().unwrap().to_str().unwrap();
        let mapping = read(&path);
        // Only pairs are declared of iRefIndex, and its fixture is a complex.
        if source == "irefindex" || !mapping.contains("[[meaning.") || !fixture(source).exists() {
            continue;
        }

        let home = Home::new();
        home.convert(source, fixture(source));
        let [nodes, edges, left_out] = export(&home, &[source]);
        let has_unprefixed = |what: &str| left_out.iter().any(|row| row[1].starts_with(what));

        assert!(
            !nodes.is_empty() || has_unprefixed("records") || has_unprefixed("edges"),
            "{source}"
        );
        if mapping.contains("[[meaning.associations]]") {
            assert!(!edges.is_empty() || has_unprefixed("edges"), "{source}");
        }
    }
}
