//! The NDC Directory. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{archive, convert_files, sample};
use crate::support::legacy::{assert_legacy_shortfall, mentions};
use crate::support::paths::along;
use crate::support::{assert_has, check_source};

#[test]
fn fixture_converts() {
    let home = check_source("ndc", "ndc", &["ndc:0009-0001,1"], |upstream, _| {
        upstream.put("/cder/ndctext.zip", archive("ndc", &["product", "package"]));
        upstream.put("/cder/ndc_unfinished.zip", archive("ndc", &["unfinished"]));
        Some(String::new())
    });
    let dump = home.dump("ndc");

    assert_has(
        &dump.rejects().concat(),
        &["product.txt\t3\t", "is not a valid PRODUCTID"],
    );
    assert_eq!(
        dump.warnings(),
        ["substances, strengths and units are lists of different lengths"]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let dump = sample("ndc", "input");

    // grep -c '' input/*.txt, less the header of each.
    assert_eq!(dump.report["records"], 2 + 2 + 326 + 384);

    // The items in PHARM_CLASSES and in SUBSTANCENAME: grep -a -e ^0002-1407_ -e ^0023-6100_ input/*product.txt
    assert_eq!(
        (
            dump.count("ndc:0002-1407_", "v:pharmacological-class"),
            dump.count("ndc:0023-6100_", "v:has-part")
        ),
        (3, 3)
    );

    assert!(
        dump.triples
            .iter()
            .any(|[.., name]| name.starts_with("\"Weleda A.G. Schwäbisch Gmünd"))
    );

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

    assert_legacy_shortfall(&[&dump], "sources/ndc/legacy.nt.gz", &explained);
}

#[test]
fn each_part_of_a_kit_is_a_component() {
    let packages = "PRODUCTID\tPRODUCTNDC\tNDCPACKAGECODE\tPACKAGEDESCRIPTION\n\
                    0009-0002_d1\t0009-0002\t0009-0002-01\t1 KIT in 1 BOX * 2 mg/mL in 1 VIAL  *  1 TUBE in 1 BAG  > 5 g in 1 TUBE\n";
    let dump = convert_files("ndc", &[("package.txt", packages)]);

    let expected = [
        "1 KIT in 1 BOX",
        "1 TUBE in 1 BAG",
        "2 mg/mL in 1 VIAL",
        "5 g in 1 TUBE",
    ];

    assert_eq!(
        along(&dump, "ndc:0009-0002-01", &["v:has-part", "dct:title"]),
        expected.map(|it| format!("\"{it}\"@en"))
    );
}
