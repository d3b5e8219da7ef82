//! The Guide to Pharmacology. Counts of the real samples are from Python's `csv`.

use crate::support::inputs::convert_text;
use crate::support::paths::only;
use crate::support::{Home, check_source, files_in, fixture, shared};

#[test]
fn fixture_converts() {
    let answer = ["α-examplin,uniprot:P04637,pKi,8.0"];
    let home = check_source("gtopdb", "gtopdb", &answer, |upstream, _| {
        for (name, bytes) in files_in(&fixture("gtopdb")) {
            upstream.put(&format!("/DATA/{name}"), bytes);
        }
        Some(String::new())
    });

    assert_eq!(home.dump("gtopdb").report["upstream_version"], "2026.3.1");
}

#[test]
fn a_target_may_be_a_complex_a_ligand_or_an_organism() {
    let text = "ligand_id,target,target_id,target_ligand_id,target_uniprot,target_species,\
                original_affinity_relation,affinity_median\n\
                1,A channel,7,,P00001|P00002,Human,<,6\n\
                2,,,7,,Human,,\n\
                3,,,,,Plasmodium falciparum,,\n";
    let dump = convert_text("gtopdb", "interactions.csv", text);

    let at_complex = only(&dump, "v:ligand", "iuphar.ligand:1");
    assert_eq!(
        dump.objects(at_complex, "v:component-uniprot"),
        ["uniprot:P00001", "uniprot:P00002"]
    );
    assert_eq!(dump.count("", "v:target-uniprot"), 0);

    // Less than a concentration is more than its negative logarithm.
    assert_eq!(
        only(&dump, "v:affinity-at-least", "\"6\"^^xsd:decimal"),
        at_complex
    );

    let partners = |ligand| dump.objects(ligand, "v:interacts-with");
    assert_eq!(partners("iuphar.ligand:1"), ["iuphar:7"]);
    assert_eq!(partners("iuphar.ligand:2"), ["iuphar.ligand:7"]);
    assert_eq!(partners("iuphar.ligand:3"), [""; 0]);
    assert_eq!(dump.subjects("a", "v:Interaction").len(), 3);
}

#[test]
fn a_complex_is_not_the_gene_of_a_subunit() {
    let text = "Target id,Target name,Family id,Family name,Subunit id,HGNC id\n\
                7,A channel,1,Channels,8|9,5|6\n\
                7,A channel,2,Others,8|9,5|6\n";
    let dump = convert_text("gtopdb", "targets_and_families.csv", text);

    assert_eq!(
        dump.objects("iuphar:7", "v:subunit"),
        ["iuphar:8", "iuphar:9"]
    );
    assert_eq!(
        dump.objects("iuphar:7", "v:subunit-hgnc"),
        ["hgnc:5", "hgnc:6"]
    );
    assert_eq!(dump.count("", "v:x-hgnc"), 0);
    assert_eq!(dump.count("iuphar:7", "v:family"), 2);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2020_to_2026() {
    let convert = |path: &str| {
        let dump = Home::new().convert("gtopdb", shared(&format!("sources/gtopdb/{path}")));
        assert_eq!(dump.rejects(), [""; 0]);
        dump
    };

    let dump = convert("input");
    assert_eq!(dump.subjects("a", "v:Target").len(), 139);
    assert_eq!(dump.subjects("a", "v:Family").len(), 131);
    assert_eq!(
        dump.subjects("a", "v:Approved-Drug"),
        ["iuphar.ligand:2779"]
    );
    dump.assert_holds(&[
        "iuphar.ligand:2779 v:x-drugbank drugbank:DB00136",
        "iuphar.ligand:2779 v:x-drugcentral drugcentral:466",
        "iuphar:1 v:name \"5-HT1A receptor\"",
        "iuphar:1 v:x-hgnc hgnc:5286",
    ]);

    // Three are approved, and one of those is withdrawn.
    let tabbed = convert("input/ligands.tsv");
    assert_eq!(tabbed.subjects("a", "v:Approved-Drug").len(), 2);
    assert_eq!(tabbed.report["upstream_version"], "2024.3");

    let old = convert("input-2020");
    assert_eq!(old.subjects("a", "v:Interaction").len(), 337);
    assert_eq!(old.subjects("v:x-taxonomy", "taxonomy:9606").len(), 260);
}
