//! Links between the drug sources.

use crate::support::{Home, fixture};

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
