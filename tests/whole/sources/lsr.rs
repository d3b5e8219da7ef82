use crate::support::{Home, check_source, project, read};

#[test]
fn fixture_converts() {
    check_source("lsr", "lsr", &["taxonomy,NCBI Taxonomy"], |_, _| None);
}

#[test]
fn every_namespace_of_the_registry_is_a_dataset() {
    let (home, file) = (Home::new(), project("mappings/namespaces.tsv"));
    let dump = home.convert("lsr", &file);
    let rows = read(&file).lines().filter(|line| !line.starts_with('#')).count() - 1;
    assert_eq!((dump.subjects("a", "v:Dataset").len(), dump.warnings()), (rows, vec![]));
    let query = "SELECT DISTINCT ?s { ?s void:uriRegexPattern ?pattern
        FILTER(CONTAINS(?pattern, 'obo/GO') && REGEX('http://purl.obolibrary.org/obo/GO_0006915', ?pattern)) }";
    assert_eq!(home.select(query), ["lsr:go"]);
}
