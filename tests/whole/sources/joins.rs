//! Links meet, although sources spell one identifier differently.

use crate::support::{Home, fixture, read, shared};

#[test]
fn fixtures_in_one_home_meet() {
    let home = Home::new();
    for source in [
        "hgnc",
        "ncbigene",
        "homologene",
        "kegg",
        "refseq",
        "iproclass",
    ] {
        home.convert(source, fixture(source));
    }
    let links = "DR   RefSeq; NP_000537.2; NM_000546.5.\nDR   KEGG; hsa:77; -.\nDR   GuidetoPHARMACOLOGY; 756; -.\nDR   GO;";
    let entries = read(fixture("uniprot").join("uniprot_sprot.dat")).replace("DR   GO;", links);
    home.convert("uniprot", home.write("uniprot_sprot.dat", entries));

    for (pattern, meeting) in [
        (
            "ncbigene:7157 ncbigene_vocabulary:x-refseq ?x . [] homologene_vocabulary:x-refseq ?x",
            "refseq:NP_000537",
        ),
        (
            "uniprot:P99901 rdfs:seeAlso ?x . hgnc:11998 hgnc_vocabulary:mane-select ?x",
            "refseq:NM_000546",
        ),
        (
            "uniprot:P99901 rdfs:seeAlso ?x . hgnc:11998 hgnc_vocabulary:x-iuphar ?x",
            "iuphar:756",
        ),
        (
            "uniprot:P99901 rdfs:seeAlso ?x . [] kegg_vocabulary:gene ?x",
            "kegg:HSA_77",
        ),
        (
            "[] iproclass_vocabulary:x-refseq ?x . [] owl:sameAs ?x",
            "refseq:NP_999001",
        ),
    ] {
        assert_eq!(
            home.select(&format!("SELECT DISTINCT ?x {{ {pattern} }}")),
            [meeting],
            "{pattern}"
        );
    }
}

#[test]
fn an_ontology_links_to_the_common_spelling_too() {
    let home = Home::new();
    let terms = "format-version: 1.2\nontology: chebi\n\n[Term]\nid: CHEBI:1\nname: demo\nxref: EC:3.1.13\n\
        xref: HMDB:HMDB00122\nxref: ChemIDplus:50-00-0 \"CAS Registry Number\"\n";
    let dump = home.convert("chebi", home.write("chebi.obo", terms));
    let objects = |database| dump.objects("chebi:1", &format!("v:x-{database}"));

    assert_eq!(objects("ec"), ["ec:3.1.13", "ec:3.1.13.-"]);
    assert_eq!(objects("hmdb"), ["hmdb:HMDB0000122", "hmdb:HMDB00122"]);
    assert_eq!(objects("cas"), ["cas:50-00-0"]);
}

#[test]
#[ignore = "reads ../shared"]
fn real_samples_keep_their_spelling_and_gain_the_common_one() {
    for (source, statements) in [
        (
            "hgnc",
            &[
                "hgnc:11185 v:x-ena ena:Y08110",
                "hgnc:11185 v:x-genbank genbank:Y08110",
            ],
        ),
        (
            "drugbank",
            &[
                "drugbank:BE0000048 v:x-gtp gtp:2362",
                "drugbank:BE0000048 v:x-iuphar iuphar:2362",
            ],
        ),
        (
            "uniprot",
            &[
                "uniprot:O43852 rdfs:seeAlso ccds:CCDS47703.1",
                "uniprot:O43852 rdfs:seeAlso ccds:CCDS47703",
            ],
        ),
        (
            "goa",
            &[
                "rnacentral:URS00000019BC_9606 a v:Gene-Product",
                "rnacentral:URS00000019BC_9606 v:x-rnacentral rnacentral:URS00000019BC",
            ],
        ),
    ] {
        Home::new()
            .convert(source, shared(&format!("sources/{source}/input")))
            .assert_holds(statements);
    }
}

fn home_with(sources: [&str; 2]) -> Home {
    let home = Home::new();
    for source in sources {
        home.convert(source, fixture(source));
    }
    home
}

#[test]
fn drug_to_target_to_gene_to_protein() {
    let query = "SELECT ?drug ?symbol ?protein {
        ?drug a drugbank_vocabulary:Drug ; drugbank_vocabulary:target ?target .
        ?target drugbank_vocabulary:x-hgnc ?gene ; drugbank_vocabulary:x-uniprot ?protein .
        ?gene hgnc_vocabulary:approved-symbol ?symbol ; hgnc_vocabulary:x-uniprot ?protein }";

    assert_eq!(
        home_with(["drugbank", "hgnc"]).select(query),
        ["drugbank:DB90002,TP53,uniprot:P04637"]
    );
}

#[test]
fn drug_to_side_effect() {
    let query = "SELECT ?drug ?name {
        ?drug drugbank_vocabulary:x-pubchemcompound ?compound .
        ?flat sider_vocabulary:x-pubchem.compound ?compound .
        ?association a sider_vocabulary:Drug-Effect-Association ; sider_vocabulary:drug ?flat ; sider_vocabulary:effect ?effect .
        ?effect dct:title ?name }";

    assert_eq!(
        home_with(["drugbank", "sider"]).select(query),
        ["drugbank:DB90002,cramps"]
    );
}

/// One gene, followed from HGNC through each source that says what it does.
#[test]
fn gene_to_partners_places_diseases_traits_and_drugs() {
    let home = Home::new();
    for source in [
        "hgnc",
        "ensembl",
        "string",
        "intact",
        "bgee",
        "gwascatalog",
        "gencc",
        "hpoa",
        "drugcentral",
        "gtopdb",
    ] {
        home.convert(source, fixture(source));
    }
    for (source, id, name) in [
        ("uberon", "UBERON:0002107", "liver"),
        ("cl", "CL:0000089", "stem cell"),
        ("efo", "efo:EFO_0004339", "body height"),
    ] {
        let text = format!("format-version: 1.2\n\n[Term]\nid: {id}\nname: {name}\n");
        home.convert(source, home.write(&format!("{source}.obo"), text));
    }

    let gene = "?hgnc hgnc_vocabulary:approved-symbol 'TP53' ;
                      hgnc_vocabulary:x-uniprot ?protein ; hgnc_vocabulary:x-ncbigene ?ncbigene .
                ?gene ensembl_vocabulary:x-hgnc ?hgnc ; ensembl_vocabulary:x-ncbigene ?ncbigene .";
    for (pattern, answer) in [
        (
            "?gene ensembl_vocabulary:transcript/ensembl_vocabulary:protein ?translation .
             [] string_vocabulary:x-ensembl ?translation ; string_vocabulary:x-uniprot ?protein ;
                string_vocabulary:associated-with/string_vocabulary:preferred-name ?x",
            "MDM2",
        ),
        (
            "?protein intact_vocabulary:interacts-with/intact_vocabulary:isoform-of ?x",
            "uniprot:Q00987",
        ),
        ("?gene bgee_vocabulary:expressed-in/dct:title ?x", "liver"),
        (
            "?gene bgee_vocabulary:not-expressed-in/bgee_vocabulary:cell-type/dct:title ?x",
            "stem cell",
        ),
        (
            "[] gwascatalog_vocabulary:overlapping-gene ?gene ; gwascatalog_vocabulary:trait/dct:title ?x",
            "body height",
        ),
        (
            "[] gencc_vocabulary:gene ?hgnc ; gencc_vocabulary:original-disease/hpoa_vocabulary:has-phenotype ?x",
            "hp:0001250",
        ),
        (
            "?hgnc hgnc_vocabulary:x-iuphar ?target .
             [] gtopdb_vocabulary:interacts-with ?target ; gtopdb_vocabulary:x-drugcentral ?x .
             ?x drugcentral_vocabulary:mechanism-target/drugcentral_vocabulary:x-uniprot ?protein",
            "drugcentral:9001",
        ),
    ] {
        let query = format!("SELECT DISTINCT ?x {{ {gene} {pattern} }}");
        assert_eq!(home.select(&query), [answer], "{pattern}");
    }
}
