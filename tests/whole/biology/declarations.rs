//! `[meaning]` in a user's own mapping.

use super::{HGNC, load, mapped};
use crate::support::{Home, documented_blocks, project, read};

const LAB: &str = r#"
@prefix v: <http://bio2rdf.org/lab_vocabulary:> .
@prefix lab: <http://bio2rdf.org/lab:> .
lab:g1 a v:Gene ; v:nickname "zeddy" ; v:x-hgnc <http://bio2rdf.org/hgnc:2> .
lab:s1 v:gene lab:g1 ; v:disease <http://bio2rdf.org/mondo:0000001> ; v:assay "screen" ; v:score 3 .
lab:s2 v:gene lab:g1 ; v:disease <http://bio2rdf.org/mondo:0000002> ; v:outcome "no link" .
"#;

/// HGNC, and an import that the manual's example describes.
pub fn with_lab() -> Home {
    let home = Home::new();
    load(&home, "hgnc", &[("hgnc_complete_set.txt", HGNC)]);
    home.ok(&["import", &home.write("lab.ttl", LAB), "--name", "lab"]);
    home.write(
        "mappings/lab.toml",
        &documented_blocks("meaning.md", "toml")[0],
    );
    home
}

#[test]
fn a_users_source_joins_in_and_its_mistake_costs_only_itself() {
    let home = with_lab();
    assert_eq!(
        mapped(&home, &["zeddy", "--to", "ncbigene,lab"]),
        ["zeddy,match,alias,hgnc:2,ZED2,ncbigene:102,lab:g1"]
    );

    home.write("mappings/lab.toml", "[meaning]\nrecord = []");
    let ran = home.run(&["map", "ZED2"]);
    assert!(ran.stdout.contains("hgnc:2"));
    assert!(ran.stderr.contains("lab.toml") && ran.stderr.contains("did you mean `records`?"));
}

#[test]
fn a_copy_of_a_mapping_without_declarations_is_the_same_source() {
    let home = Home::new();
    load(&home, "hgnc", &[("hgnc_complete_set.txt", HGNC)]);

    let mapping = read(project("mappings/hgnc.toml"));
    home.write(
        "mappings/hgnc.toml",
        mapping.split_once("[meaning]").unwrap().0,
    );
    load(&home, "hgnc", &[]);

    assert_eq!(home.releases("hgnc").len(), 1);
    assert_eq!(mapped(&home, &["ZED2"]), ["ZED2,match,symbol,hgnc:2,ZED2"]);
}
