//! Uberon, the Cell Ontology, EFO and ECO, which hold or lean on the terms of other ontologies.

use crate::support::upstream::Upstream;
use crate::support::{Dump, Home};

/// Downloads an ontology from a server that has it at upstream's path.
fn downloaded(source: &str, path: &str, text: &str) -> Dump {
    let upstream = Upstream::start();
    upstream.put(path, format!("format-version: 1.2\n{text}"));

    let home = Home::new();
    home.mirror(&upstream, &[source], "").ok(&["run"]);

    let dump = home.dump(source);
    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), [""; 0]);
    dump
}

#[test]
fn what_holds_in_one_taxon_is_no_plain_edge_of_uberon() {
    let text = r#"data-version: releases/2026-04-01
subsetdef: ubprop:upper_level "upper level"

[Term]
id: UBERON:0900001
name: sample organ
is_a: UBERON:0900002 {is_inferred="true"} ! organ
is_a: UBERON:0900003 {gci_filler="NCBITaxon:9606", gci_relation="BFO:0000050"}
relationship: BFO:0000050 UBERON:0900004 {gci_filler="NCBITaxon:32523", gci_relation="BFO:0000050"}
relationship: RO:0002162 NCBITaxon:7742
"#;
    let dump = downloaded("uberon", "/obo/uberon.obo", text);
    let objects = |predicate| dump.objects("uberon:0900001", predicate);

    assert_eq!(objects("rdfs:subClassOf"), ["uberon:0900002"]);
    assert_eq!(objects("v:conditional-subClassOf"), ["uberon:0900003"]);
    assert_eq!(objects("v:BFO_0000050"), [""; 0]);
    assert_eq!(objects("v:conditional-BFO_0000050"), ["uberon:0900004"]);
    assert_eq!(objects("v:RO_0002162"), ["taxonomy:7742"]);
    assert_eq!(dump.report["upstream_version"], "releases/2026-04-01");
}

#[test]
fn the_cell_ontology_is_credited_with_its_own_classes_only() {
    let text = "\n[Term]\nid: CL:0900001\nname: sample cell\nrelationship: CL:4030046 GO:0900001\n\n\
                [Term]\nid: UBERON:0900001\nname: sample organ\n\n\
                [Typedef]\nid: CL:4030046\nname: lacks a part\n";
    let dump = downloaded("cl", "/obo/cl.obo", text);

    assert_eq!(
        dump.objects("uberon:0900001", "rdfs:isDefinedBy"),
        ["lsr:uberon"]
    );
    assert_eq!(dump.subjects("v:imported-by", "lsr:cl"), ["uberon:0900001"]);
    assert!(!dump.objects("cl:4030046", "a").contains(&"owl:Class"));
    dump.assert_holds(&[
        "cl:0900001 rdfs:isDefinedBy lsr:cl",
        "cl:0900001 v:CL_4030046 go:0900001",
    ]);
}

#[test]
fn efo_names_its_terms_as_others_cite_them() {
    let text = "\n[Term]\nid: efo:EFO_0900001\nname: sample trait\nname: second name\n\
                is_a: efo:EFO_0900002\nis_a: EFO:0900003\nis_a: OBA:VT0000217\n\n\
                [Term]\nid: efo:EFO_0900004\nname: obsolete_trait\nis_obsolete: true\n\
                replaced_by: http://purl.obolibrary.org/obo/MONDO_0000001\n\n\
                [Term]\nid: Orphanet:60\nname: sample disease\n";
    let dump = downloaded(
        "efo",
        "/EBISPOT/efo/releases/download/current/efo.obo",
        text,
    );

    assert_eq!(
        dump.objects("efo:0900001", "rdfs:subClassOf"),
        ["efo:0900002", "efo:0900003", "oba:VT0000217"]
    );
    assert_eq!(dump.subjects("v:imported-by", "lsr:efo"), ["orphanet:60"]);
    dump.assert_holds(&[
        "efo:0900001 owl:sameAs <http://www.ebi.ac.uk/efo/EFO_0900001>",
        "efo:0900004 dct:isReplacedBy mondo:0000001",
    ]);
}

#[test]
fn eco_uses_relations_that_it_does_not_declare() {
    let text = r#"
[Term]
id: ECO:0900001
name: sample evidence
intersection_of: ECO:0900002
intersection_of: OBI:0000312 OBI:0900001
union_of: ECO:0900003
property_value: IAO:0000112 "An example." xsd:string {xref="PMID:11"}
"#;
    let dump = downloaded("eco", "/obo/eco.obo", text);

    assert_eq!(
        dump.objects("eco:0900001", "rdfs:subClassOf")[0],
        "eco:0900002"
    );
    assert_eq!(dump.subjects("rdfs:subClassOf", "eco:0900003"), [""; 0]);
    dump.assert_holds(&[
        "eco:0900001 v:OBI_0000312 obi:0900001",
        "eco:0900001 v:iao:0000112 \"An example.\"",
    ]);
}
