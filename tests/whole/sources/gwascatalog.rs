//! The GWAS Catalog. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{archive, convert_text, sample};
use crate::support::paths::{along, only};
use crate::support::{Dump, check_source, fixture, read};

const ASSOCIATIONS: &str = "gwas-catalog-download-associations-alt-full.tsv";
const STUDIES: &str = "gwas-catalog-download-studies-v1.0.3.1.txt";

/// Converts associations of one study, with `|` between the cells.
fn associations(columns: &str, rows: &[&str]) -> Dump {
    let mut text = format!("STUDY ACCESSION|PUBMEDID|DISEASE/TRAIT|{columns}\n");
    for row in rows {
        text += &format!("GCST900001|11|Height|{row}\n");
    }
    convert_text("gwascatalog", ASSOCIATIONS, &text.replace('|', "\t"))
}

fn named<'a>(dump: &'a Dump, variants: &str) -> &'a str {
    only(dump, "v:variant-name", &format!("{variants:?}"))
}

#[test]
fn fixture_converts() {
    let mut downloader = None;
    let answer = ["dbsnp:rs1042522,efo:0004339,1E-9"];

    check_source("gwascatalog", "gwascatalog", &answer, |upstream, home| {
        let folder = "/pub/databases/gwas/releases/latest";
        upstream.put(
            &format!("{folder}/gwas-catalog-associations_ontology-annotated-full.zip"),
            archive("gwascatalog", &[ASSOCIATIONS]),
        );
        upstream.put(
            &format!("{folder}/{STUDIES}"),
            read(fixture("gwascatalog").join(STUDIES)),
        );
        upstream.put("/gwas/api/search/stats", r#"{"date": "2026-10-29"}"#);

        downloader = Some(home.clone());
        Some(String::new())
    });

    let report = downloader.unwrap().dump("gwascatalog").report;
    assert_eq!(report["upstream_version"], "2026-10-29");
}

#[test]
fn a_p_value_below_a_double_is_never_zero() {
    let dump = associations(
        "SNPS|P-VALUE|PVALUE_MLOG",
        &["rs1|1E-400|", "rs2|1E-320|Infinity", "rs3|1E-300|300.0"],
    );

    for (variant, logarithm) in [("rs1", "400"), ("rs2", "320"), ("rs3", "300.0")] {
        assert_eq!(
            dump.objects(named(&dump, variant), "v:minus-log10-p"),
            [format!("\"{logarithm}\"^^xsd:double")]
        );
    }
    assert_eq!(dump.count("", "v:p-value"), 1);
    assert_eq!(
        only(&dump, "v:p-value-text", "\"1E-400\""),
        named(&dump, "rs1")
    );
}

#[test]
fn a_finding_about_several_variants_holds_for_none_alone() {
    let dump = associations(
        "SNPS|STRONGEST SNP-RISK ALLELE|CHR_POS|P-VALUE",
        &[
            "rs1; rs2|rs1-A; rs2-?|10;20|1E-9",
            "rs3 x rs4|rs3-A x rs4-C|30 x 40|1E-9",
            "chr1:500|chr1:500-T||1E-9",
        ],
    );
    let haplotype = only(&dump, "a", "v:Haplotype-Association");
    let interaction = only(&dump, "a", "v:Interaction-Association");

    assert_eq!(
        dump.objects(haplotype, "v:haplotype-variant"),
        ["dbsnp:rs1", "dbsnp:rs2"]
    );
    assert_eq!(
        dump.objects(interaction, "v:interacting-variant"),
        ["dbsnp:rs3", "dbsnp:rs4"]
    );
    assert_eq!(dump.subjects("a", "v:Association").len(), 3);
    assert_eq!(
        dump.count("", "v:variant") + dump.count("", "v:position"),
        0
    );
    assert_eq!(
        only(&dump, "v:risk-allele", "\"T\""),
        named(&dump, "chr1:500")
    );
}

#[test]
fn an_odds_ratio_is_no_beta_and_a_hyphen_splits_no_symbol() {
    let dump = associations(
        "SNPS|P-VALUE|OR or BETA|95% CI (TEXT)|MAPPED_GENE|MAPPED_TRAIT_URI",
        &["rs1|1E-9|1.2|[1.1-1.3]|HLA-B - MICA|\
           http://www.orpha.net/ORDO/Orphanet_60, http://purl.obolibrary.org/obo/OBA_VT0000217"],
    );
    let objects = |predicate| dump.objects(named(&dump, "rs1"), predicate);

    assert_eq!(objects("v:odds-ratio-or-beta"), ["\"1.2\"^^xsd:double"]);
    assert_eq!(objects("v:beta"), [""; 0]);
    assert_eq!(objects("v:mapped-gene-symbol"), ["\"HLA-B\"", "\"MICA\""]);
    assert_eq!(objects("v:trait"), ["oba:VT0000217", "orphanet:60"]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2026_and_2019() {
    let dump = sample("gwascatalog", "input");

    // tail -n +2 input/*.tsv | sort -u | wc -l
    assert_eq!(dump.subjects("a", "v:Association").len(), 203);
    dump.assert_holds(&["gcst:GCST004695 v:studied-trait efo:0004698"]);
    for merged in dump.subjects("v:reported-variant", "dbsnp:rs564681262") {
        assert_eq!(dump.objects(merged, "v:variant"), ["dbsnp:rs7214673"]);
    }

    // cut -f23 input/*.tsv | grep -cx 1
    assert_eq!(dump.count("", "v:reported-variant"), 3);

    let old = sample("gwascatalog", "input-2019");
    let haplotype = only(&old, "v:study", "gcst:GCST001428");
    assert_eq!(along(&old, haplotype, &["v:haplotype-variant"]).len(), 4);
    assert_eq!(
        old.objects(named(&old, "rs1491921"), "v:upstream-gene"),
        ["ensembl:ENSG00000248286"]
    );
}
