use super::{archive, mentions, sample};
use crate::support::{Dump, assert_has, check_source};

#[test]
fn fixture_converts() {
    let home = check_source("ndc", "ndc", &["ndc:0009-0001,1"], |upstream, _| {
        upstream.put("/cder/ndctext.zip", archive("ndc", &["product", "package"]));
        upstream.put("/cder/ndc_unfinished.zip", archive("ndc", &["unfinished"]));
        Some(String::new())
    });
    let dump = home.dump("ndc");
    assert_has(&dump.rejects().concat(), &["product.txt\t3\t", "is not a valid PRODUCTID"]);
    assert_eq!(dump.warnings(), ["substances, strengths and units are lists of different lengths"]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let (dump, _home) = sample("ndc", "input", &[]);
    assert_eq!(dump.report["records"], 2 + 2 + 326 + 384);
    assert_eq!(
        (dump.count("ndc:0002-1407_", "v:pharmacological-class"), dump.count("ndc:0023-6100_", "v:has-part")),
        (3, 3)
    );
    assert!(dump.triples.iter().any(|[.., name]| name.starts_with("\"Weleda A.G. Schwäbisch Gmünd")));
    // Dosage forms cut at the comma, types named after brands, and untrimmed package levels.
    let explained = [
        vec![
            ("type", 8),
            ("label", 6),
            ("title", 4),
            ("ndc_vocabulary:dosage-form", 2),
            ("ndc_vocabulary:product-type", 2),
        ],
        mentions(2, 4),
    ]
    .concat();
    Dump::assert_legacy_shortfall(&[&dump], "sources/ndc/legacy.nt.gz", &explained);
}
