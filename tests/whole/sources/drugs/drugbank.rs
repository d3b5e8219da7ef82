use super::{archive, mentions, sample};
use crate::support::upstream::Upstream;
use crate::support::{Dump, Home, assert_has, check_source};

#[test]
fn fixture_converts() {
    let home = check_source("drugbank", "drugbank", &["drugbank:DB90002,hgnc:11998"], |upstream, home| {
        home.write("secrets/DRUGBANK_USER", "user");
        home.write("secrets/DRUGBANK_PASSWORD", "pass");
        upstream.require_authorization("Basic dXNlcjpwYXNz");
        upstream.put("/releases.json", r#"[{"version":"5.1.9"},{"version":"5.1.22"}]"#);
        upstream.put("/releases/5-1-22/downloads/all-full-database", archive("drugbank", &["full"]));
        upstream.put("/releases/5-1-22/downloads/all-drugbank-vocabulary", archive("drugbank", &["drugbank"]));
        Some(String::new())
    });
    let dump = home.dump("drugbank");
    assert_has(&dump.rejects().concat(), &["full database.xml\t3\t", "\"pending\" is not a valid drugbank-id"]);
    assert_eq!(dump.warnings(), ["unknown element drug/snp-effects/effect/novelty is not converted"]);
    assert_eq!(dump.report["upstream_version"], "2026-01-02");
}

#[test]
fn without_a_login_it_says_what_to_do() {
    let (upstream, home) = (Upstream::start(), Home::new());
    upstream.require_authorization("Basic dXNlcjpwYXNz");
    assert_has(&home.mirror(&upstream, &["drugbank"], "").fails(&["run"]), &["DRUGBANK_USER", "account", "--input"]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2024() {
    let (dump, _home) = sample("drugbank", "input", &[]);
    let counts = ["drugbank-id", "ddi-interactor-in", "marketed-product", "calculated-properties", "food-interaction"]
        .map(|predicate| dump.objects("drugbank:DB00006", &format!("v:{predicate}")).len());
    assert_eq!(counts, [5, 639, 34, 26, 2]);
    assert_eq!((dump.subjects("a", "v:Drug").len(), dump.count("drugbank:DB", "v:x-inchikey")), (400, 215));
    assert_eq!(dump.triples.iter().filter(|[_, predicate, _]| predicate == "v:reference").count(), 14);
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
    Dump::assert_legacy_shortfall(&[&dump], "sources/drugbank/legacy.nt.gz", &explained);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2018() {
    let (dump, _home) = sample("drugbank", "input-2018", &[]);
    assert_eq!(dump.subjects("a", "v:Biotech"), ["drugbank:DB00001"]);
    let counts =
        ["v:ddi-interactor-in", "v:experimental-properties", "v:sequence"].map(|p| dump.count("drugbank:DB00001", p));
    assert_eq!(counts, [398, 5, 1]);
}
