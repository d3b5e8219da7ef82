//! DrugBank. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{archive, convert_files, sample};
use crate::support::legacy::{assert_legacy_shortfall, mentions};
use crate::support::paths::{along, only};
use crate::support::upstream::Upstream;
use crate::support::{Dump, Home, assert_has, check_source};

#[test]
fn fixture_converts() {
    let home = check_source(
        "drugbank",
        "drugbank",
        &["drugbank:DB90002,hgnc:11998"],
        |upstream, home| {
            home.write("secrets/DRUGBANK_USER", "user");
            home.write("secrets/DRUGBANK_PASSWORD", "pass");
            upstream.require_authorization("Basic dXNlcjpwYXNz");
            upstream.put(
                "/releases.json",
                r#"[{"version":"5.1.9"},{"version":"5.1.22"}]"#,
            );
            upstream.put(
                "/releases/5-1-22/downloads/all-full-database",
                archive("drugbank", &["full"]),
            );
            upstream.put(
                "/releases/5-1-22/downloads/all-drugbank-vocabulary",
                archive("drugbank", &["drugbank"]),
            );
            Some(String::new())
        },
    );
    let dump = home.dump("drugbank");

    assert_has(
        &dump.rejects().concat(),
        &[
            "full database.xml\t3\t",
            "\"pending\" is not a valid drugbank-id",
        ],
    );
    assert_eq!(
        dump.warnings(),
        ["unknown element drug/snp-effects/effect/novelty is not converted"]
    );
    assert_eq!(dump.report["upstream_version"], "2026-01-02");
}

#[test]
fn without_a_login_it_says_what_to_do() {
    let upstream = Upstream::start();
    let home = Home::new();
    upstream.require_authorization("Basic dXNlcjpwYXNz");

    assert_has(
        &home.mirror(&upstream, &["drugbank"], "").fails(&["run"]),
        &["DRUGBANK_USER", "account", "--input"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2024() {
    let dump = sample("drugbank", "input");

    // By Python's ElementTree: the drug's `drugbank-id` elements, and the children of its `drug-interactions`,
    // `products`, `calculated-properties` and `food-interactions`.
    let counts = [
        "drugbank-id",
        "ddi-interactor-in",
        "marketed-product",
        "calculated-properties",
        "food-interaction",
    ]
    .map(|predicate| {
        dump.objects("drugbank:DB00006", &format!("v:{predicate}"))
            .len()
    });

    assert_eq!(counts, [5, 639, 34, 26, 2]);

    // By Python's csv: the rows of the vocabulary, and those with a `Standard InChI Key`.
    assert_eq!(
        (
            dump.subjects("a", "v:Drug").len(),
            dump.count("drugbank:DB", "v:x-inchikey")
        ),
        (400, 215)
    );

    // The `pubmed-id` elements that are not empty.
    assert_eq!(
        dump.triples
            .iter()
            .filter(|[_, predicate, _]| predicate == "v:reference")
            .count(),
        14
    );

    dump.assert_holds(&[
        "drugbank:DB00006 v:target drugbank:BE0000048",
        "drugbank:DB00006 v:enzyme drugbank:BE0001075",
        "drugbank:DB00006 v:x-atc atc:B01AE06",
        "drugbank:DB00006 v:x-unii unii:TN9BEX005G",
        "drugbank:BE0000048 v:x-uniprot uniprot:P00734",
        "drugbank:BE0001075 v:x-uniprot uniprot:P05164",
        "drugbank_resource:DB00006_BE0000048 v:action v:inhibitor",
    ]);

    // Renamed properties, the brands, shared synonym attributes, a Canadian patent, empty values and mangled labels.
    let explained = [
        vec![
            ("label", 45),
            ("type", 14),
            ("title", 13),
            ("skos:exactMatch", 5),
            ("drugbank_vocabulary:brand", 2),
            ("drugbank_vocabulary:coder", 2),
            ("drugbank_vocabulary:language", 2),
            ("drugbank_vocabulary:patent", 1),
            ("drugbank_vocabulary:form", 1),
            ("drugbank_vocabulary:name", 1),
            ("subClassOf", 1),
            ("drugbank_vocabulary:approved", 1),
            ("drugbank_vocabulary:country", 1),
            ("drugbank_vocabulary:expires", 1),
        ],
        mentions(29, 7),
    ]
    .concat();

    assert_legacy_shortfall(&[&dump], "sources/drugbank/legacy.nt.gz", &explained);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2018() {
    let dump = sample("drugbank", "input-2018");
    assert_eq!(dump.subjects("a", "v:Biotech"), ["drugbank:DB00001"]);

    // By Python's ElementTree: the children of `drug-interactions`, `experimental-properties` and `sequences`.
    let counts = [
        "v:ddi-interactor-in",
        "v:experimental-properties",
        "v:sequence",
    ]
    .map(|p| dump.count("drugbank:DB00001", p));
    assert_eq!(counts, [398, 5, 1]);
}

/// Converts the drugs DB90001, DB90002 and so on, which have these elements.
fn drugs(contents: &[&str]) -> Dump {
    let drug = |(number, content)| {
        format!("<drug><drugbank-id>DB9000{number}</drugbank-id>{content}</drug>\n")
    };
    let drugs: String = (1..).zip(contents).map(drug).collect();
    convert_files(
        "drugbank",
        &[(
            "full database.xml",
            &format!("<drugbank>\n{drugs}</drugbank>"),
        )],
    )
}

#[test]
fn each_role_of_a_protein_keeps_its_actions() {
    let role = |role: &str, action: &str| {
        format!(
            "<{role}s><{role}><id>BE9000001</id><actions><action>{action}</action></actions></{role}></{role}s>"
        )
    };
    let dump = drugs(&[&[
        role("enzyme", "substrate"),
        role("target", "agonist"),
        role("carrier", "binder"),
    ]
    .concat()]);

    let relation = |action: &str| only(&dump, "v:action", action);
    assert_eq!(relation("v:agonist"), "drugbank_resource:DB90001_BE9000001");
    assert_eq!(
        relation("v:substrate"),
        "drugbank_resource:DB90001_BE9000001_enzyme"
    );
    assert_eq!(
        relation("v:binder"),
        "drugbank_resource:DB90001_BE9000001_carrier"
    );
    assert_eq!(dump.count("drugbank_resource:", "v:target"), 1);
}

#[test]
fn namesakes_among_mixtures_and_prices_stay_apart() {
    let sold = |ingredients: &str, cost: &str, unit: &str| {
        format!(
            "<mixtures><mixture><name>Night Mix</name><ingredients>{ingredients}</ingredients></mixture></mixtures>\
             <prices><price><description>Syrup</description><cost currency='USD'>{cost}</cost><unit>{unit}</unit></price></prices>"
        )
    };
    let dump = drugs(&[
        &sold("A + B", "0.5", "ml"),
        &sold("C + D", "60.0", "bottle"),
    ]);

    assert_eq!(
        along(&dump, "drugbank:DB90001", &["v:mixture", "v:ingredients"]),
        ["\"A + B\""]
    );
    assert_eq!(
        along(
            &dump,
            "drugbank:DB90002",
            &["v:mixture", "v:ingredient", "dct:title"]
        ),
        ["\"C\"@en", "\"D\"@en"]
    );
    assert_eq!(
        along(&dump, "drugbank:DB90001", &["v:product", "v:price"]),
        ["\"0.5\"^^xsd:decimal"]
    );
    assert_eq!(
        along(
            &dump,
            "drugbank:DB90002",
            &["v:product", "v:form", "dct:title"]
        ),
        ["\"bottle\"@en"]
    );
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
fn a_patent_that_ends_on_two_days_has_a_term_for_each_drug() {
    let patent = |expires: &str| {
        format!(
            "<patents><patent><number>9000001</number><country>United States</country>\
             <expires>{expires}</expires></patent></patents>"
        )
    };
    let dump = drugs(&[&patent("2030-01-01"), &patent("2030-07-01")]);

    assert_eq!(
        dump.subjects("v:patent", "uspto:9000001"),
        ["drugbank:DB90001", "drugbank:DB90002"]
    );
    assert_eq!(dump.count("uspto:", "v:expires"), 0);
    assert_eq!(
        along(&dump, "drugbank:DB90002", &["v:patent-term", "v:expires"]),
        ["\"2030-07-01\"^^xsd:date"]
    );
}

#[test]
fn a_complex_does_not_weigh_what_its_chains_weigh() {
    let dump = drugs(&["<targets><target><id>BE9000001</id>\
         <polypeptide id='P00001'><molecular-weight>100.5</molecular-weight></polypeptide>\
         <polypeptide id='P00002'><molecular-weight>200.5</molecular-weight></polypeptide></target></targets>"]);

    assert_eq!(
        dump.objects("drugbank:BE9000001", "v:x-uniprot"),
        ["uniprot:P00001", "uniprot:P00002"]
    );

    let chain = only(&dump, "v:molecular-weight", "\"200.5\"^^xsd:decimal");
    assert_eq!(dump.objects(chain, "v:x-uniprot"), ["uniprot:P00002"]);
    assert_eq!(only(&dump, "v:polypeptide", chain), "drugbank:BE9000001");
}

#[test]
fn a_drugs_identifiers_are_those_of_a_ligand() {
    let dump = drugs(&["<external-identifiers>\
         <external-identifier><resource>IUPHAR</resource><identifier>41</identifier></external-identifier>\
         <external-identifier><resource>PDB</resource><identifier>EXA</identifier></external-identifier>\
         </external-identifiers>"]);

    assert_eq!(
        dump.objects("drugbank:DB90001", "v:x-iuphar"),
        ["iuphar.ligand:41"]
    );
    assert_eq!(dump.objects("drugbank:DB90001", "v:x-pdb"), ["ccd:EXA"]);
}

#[test]
fn atc_levels_in_any_order_lead_upwards() {
    let dump = drugs(&["<atc-codes><atc-code code='A01AA01'>\
         <level code='A'>a</level><level code='A01'>b</level></atc-code></atc-codes>"]);

    dump.assert_holds(&[
        "atc:A01AA01 v:atc-parent atc:A01",
        "atc:A01 v:atc-parent atc:A",
    ]);
}

#[test]
fn markup_in_a_text_is_rendered() {
    let dump = drugs(&[
        "<toxicity>LD&lt;sub&gt;50&lt;/sub&gt; &lt; 10&lt;sup&gt;3&lt;/sup&gt; mg</toxicity>",
    ]);

    assert_eq!(
        along(
            &dump,
            "drugbank:DB90001",
            &["v:toxicity", "dct:description"]
        ),
        ["\"LD50 < 10^3 mg\"@en"]
    );
}
