//! Lines of an ontology that do not mean a plain link, and lines with slips in them.

use crate::support::{Dump, Home};

fn convert(source: &str, stanzas: &str) -> Dump {
    let home = Home::new();
    home.convert(
        source,
        home.write(
            &format!("{source}.obo"),
            format!("format-version: 1.2\n\n{stanzas}"),
        ),
    )
}

#[test]
fn a_condition_gives_no_plain_edge_and_each_has_its_axiom() {
    let dump = convert(
        "go",
        r#"[Term]
id: GO:0000004
is_a: GO:0000002 {gci_relation="BFO:0000050", gci_filler="NCBITaxon:9606"}
is_a: GO:0000002 {gci_relation="RO:0002162", gci_filler="NCBITaxon:7955"}
relationship: part_of GO:0000003 {gci_filler="NCBITaxon:9606", gci_relation="BFO:0000050"} ! whole
"#,
    );

    assert_eq!(dump.objects("go:0000004", "rdfs:subClassOf"), ["v:Entity"]);
    assert_eq!(dump.count("", "v:part_of"), 0);

    dump.assert_holds(&[
        "go:0000004 v:conditional-subClassOf go:0000002",
        "go:0000004 v:conditional-part_of go:0000003",
    ]);

    assert_eq!(
        dump.subjects("owl:annotatedProperty", "v:conditional-subClassOf")
            .len(),
        2
    );

    let in_zebrafish = dump.subjects("v:condition-filler", "taxonomy:7955")[0];
    assert_eq!(
        dump.objects(in_zebrafish, "v:condition-relation"),
        ["v:RO_0002162"]
    );
}

#[test]
fn a_cardinality_that_allows_for_none_gives_no_plain_edge() {
    let dump = convert(
        "go",
        r#"[Term]
id: GO:0000009
relationship: has_part GO:0000001 {cardinality="0"}
intersection_of: has_part GO:0000002 {maxCardinality=0}
relationship: has_part GO:0000003 {minCardinality="0"}
relationship: has_part GO:0000004 {all_only="true"}
relationship: has_part GO:0000005 {cardinality="2"}
relationship: has_part GO:0000006 {minCardinality="1", maxCardinality="3"}
"#,
    );

    assert_eq!(
        dump.objects("go:0000009", "v:not-has_part"),
        ["go:0000001", "go:0000002"]
    );
    assert_eq!(
        dump.objects("go:0000009", "v:uncertain-has_part"),
        ["go:0000003", "go:0000004"]
    );
    assert_eq!(
        dump.objects("go:0000009", "v:has_part"),
        ["go:0000005", "go:0000006"]
    );
}

#[test]
fn slips_keep_their_text_and_are_counted() {
    let dump = convert(
        "so",
        r#"[Term]
id: SO:0000001
def: "A so-called "hot" spot." [PMID:11, GOC:ab<new dbxref>]
synonym: "the "hot" end" EXACT []
xref: PMID:pending
is_a: SO:0000002 SO:0000003
relationship: part_of
"#,
    );

    dump.assert_holds(&[
        r#"so:0000001 dct:description "A so-called \"hot\" spot. [PMID:11, GOC:ab<new dbxref>]""#,
        r#"so:0000001 v:exact_synonym "the \"hot\" end""#,
        r#"so:0000001 v:unlinked-x-pubmed "pending""#,
        r#"so:0000001 v:is_a "SO:0000002 SO:0000003""#,
        r#"so:0000001 v:relationship "part_of""#,
    ]);

    assert_eq!(
        dump.objects("so:0000001", "v:definition-source"),
        ["\"GOC:ab<new dbxref>\"", "pubmed:11"]
    );
    assert_eq!(dump.count("", "rdfs:subClassOf"), 0);
    assert_eq!(
        dump.report["warnings"]["a text has quotes that are not escaped"]["count"],
        2
    );
}

#[test]
fn dates_identifiers_and_series_are_what_they_say() {
    let dump = convert(
        "doid",
        r#"[Term]
id: DOID:1
creation_date: 2011-06-07T08:09:10Z
xref: MIM:PS100070
is_a: efo:EFO_0000408
property_value: RO:0002175 NCBITaxon:9606
property_value: IAO:0000116 "NCBITaxon:10090" xsd:string

[Term]
id: DOID:2
creation_date: 2011-06-07

[Term]
id: DOID:3
creation_date: last spring
"#,
    );

    dump.assert_holds(&[
        "do:1 v:creation_date \"2011-06-07T08:09:10Z\"^^xsd:dateTime",
        "do:2 v:creation_date \"2011-06-07\"^^xsd:date",
        "do:3 v:creation_date \"last spring\"",
        "do:1 v:x-mim omim.ps:100070",
        "do:1 rdfs:subClassOf efo:0000408",
        "do:1 v:RO_0002175 taxonomy:9606",
    ]);

    assert_eq!(dump.count("", "v:IAO_0000116"), 0);
}

#[test]
fn the_header_names_the_ontology_and_imports_keep_theirs() {
    let home = Home::new();
    let terms = ["UBERON:0000001", "GO:0000001", "GO:0000002"]
        .map(|id| format!("[Term]\nid: {id}\n\n"))
        .concat();
    let file = home.write(
        "anatomy.obo",
        format!("format-version: 1.2\nontology: uberon/subsets/few\n\n{terms}"),
    );
    home.ok(&["sources", "new", "anatomy", "--from", &file]);

    let dump = home.convert("anatomy", &file);

    assert_eq!(dump.subjects("a", "owl:Ontology"), ["lsr:uberon"]);
    assert_eq!(
        dump.subjects("rdfs:isDefinedBy", "lsr:uberon"),
        ["uberon:0000001"]
    );
    assert_eq!(
        dump.subjects("rdfs:isDefinedBy", "lsr:go"),
        ["go:0000001", "go:0000002"]
    );
    assert_eq!(
        dump.subjects("v:imported-by", "lsr:uberon"),
        ["go:0000001", "go:0000002"]
    );
}

#[test]
fn chebi_of_late_2025_has_the_established_predicates() {
    let relations = [
        ("RO:0000087", "has_role"),
        ("BFO:0000051", "has_part"),
        ("RO:0018033", "is_conjugate_base_of"),
        ("RO:0018034", "is_conjugate_acid_of"),
        ("RO:0018036", "is_tautomer_of"),
        ("RO:0018037", "is_substituent_group_from"),
        ("RO:0018038", "has_functional_parent"),
        ("RO:0018039", "is_enantiomer_of"),
        ("RO:0018040", "has_parent_hydride"),
    ];
    let lines: String = relations
        .iter()
        .zip(10..)
        .map(|((id, _), n)| format!("relationship: {id} CHEBI:{n}\n"))
        .collect();
    let stanza = r#"[Term]
id: CHEBI:1
subset: 3:STAR
synonym: "oxidane" EXACT IUPAC:NAME [IUPAC]
synonym: "Aquex" RELATED BRAND:NAME [kegg.drug]
xref: kegg.compound:C00001 {source="kegg.compound"}
property_value: chemrof:smiles_string "O" xsd:string
property_value: chemrof:inchi_string "InChI=1S/H2O/h1H2" xsd:string
property_value: chemrof:inchi_key_string "XLYOFNOQVPJJNP-UHFFFAOYSA-N" xsd:string
property_value: https://w3id.org/chemrof/generalized_empirical_formula "H2O" xsd:string
property_value: chemrof:charge "0" xsd:integer
property_value: chemrof:mass "18.015" xsd:decimal
property_value: chemrof:monoisotopic_mass "18.01056" xsd:decimal
"#;
    let dump = convert(
        "chebi",
        &format!("{stanza}{lines}\n[Typedef]\nid: RO:0000087\nname: has role\n"),
    );

    for ((_, predicate), n) in relations.iter().zip(10..) {
        assert_eq!(
            dump.objects("chebi:1", &format!("v:{predicate}")),
            [format!("chebi:{n}")]
        );
    }

    dump.assert_holds(&[
        "chebi:1 v:RO_0000087 chebi:10",
        "ro:0000087 owl:equivalentProperty v:has_role",
        "chebi:1 v:subset \"3_STAR\"",
        "chebi:1 v:iupac_name \"oxidane\"",
        "chebi:1 v:brand_name \"Aquex\"",
        "chebi:1 v:x-kegg kegg:C00001",
        "chebi:1 v:smiles \"O\"",
        "chebi:1 v:inchi \"InChI=1S/H2O/h1H2\"",
        "chebi:1 v:inchikey \"XLYOFNOQVPJJNP-UHFFFAOYSA-N\"",
        "chebi:1 v:formula \"H2O\"",
        "chebi:1 v:charge \"0\"^^xsd:integer",
        "chebi:1 v:mass \"18.015\"^^xsd:decimal",
        "chebi:1 v:monoisotopicmass \"18.01056\"^^xsd:decimal",
    ]);
}

#[test]
fn an_old_chebi_xref_leads_to_the_database_that_it_describes() {
    let dump = convert(
        "chebi",
        r#"[Term]
id: CHEBI:1
xref: KEGG COMPOUND:50-00-0 "CAS Registry Number"
xref: ChEMBL:11 "PubMed citation"
xref: ChEBI:C00067 "KEGG COMPOUND"

[Term]
id: CHEBI:2
xref: CAS:64-17-5 "KEGG COMPOUND"
"#,
    );

    assert_eq!(dump.objects("chebi:1", "v:x-keggcompound"), ["kegg:C00067"]);
    assert_eq!(dump.count("", "v:x-chembl"), 0);

    dump.assert_holds(&[
        "chebi:1 v:x-cas cas:50-00-0",
        "chebi:1 v:x-pubmed pubmed:11",
        "chebi:2 v:x-cas cas:64-17-5",
    ]);
}
