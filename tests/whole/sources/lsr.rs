//! The registry of namespaces as a dataset.

use crate::support::{Home, check_source, project, read};

#[test]
fn fixture_converts() {
    check_source("lsr", "lsr", &["taxonomy,NCBI Taxonomy"], |_, _| None);
}

#[test]
fn every_namespace_of_the_registry_is_a_dataset() {
    let home = Home::new();
    let file = project("mappings/namespaces.tsv");
    home.write(
        "mappings/namespaces.tsv",
        "prefix\ttitle\nourlab\tOur samples\n",
    );
    home.ok(&["run", "lsr", "--no-text-index"]);
    home.ok(&["run", "lsr", "--no-text-index"]);

    assert_eq!(home.releases("lsr").len(), 1);

    let dump = home.dump("lsr");
    assert_eq!(
        dump.objects("lsr:ourlab", "dct:title"),
        ["\"Our samples\"@en"]
    );

    let text = read(&file);
    let lines = text.lines().filter(|line| !line.starts_with('#')).count();
    let built_in = lines - 1; // Less the header.
    assert_eq!(dump.subjects("a", "v:Dataset").len(), built_in + 1);

    assert_eq!(dump.warnings(), [""; 0]);

    let query = "SELECT DISTINCT ?s { ?s void:uriRegexPattern ?pattern
        FILTER(CONTAINS(?pattern, 'obo/GO') && REGEX('http://purl.obolibrary.org/obo/GO_0006915', ?pattern)) }";
    assert_eq!(home.select(query), ["lsr:go"]);
}
