use super::{archive, sample};
use crate::support::{Dump, Home, assert_has, check_source, shared};

#[test]
fn fixture_converts() {
    let home = check_source("pharmgkb", "pharmgkb", &["drugbank:DB90002,hgnc:11998"], |upstream, _| {
        let put = |name: &str, start: &str, other: &str| {
            upstream
                .put(&format!("/v1/download/file/data/{name}.zip"), archive("pharmgkb", &[start, other, "CREATED"]));
        };
        for name in ["drugs", "chemicals", "genes", "phenotypes", "variants", "relationships"] {
            put(name, name, name);
        }
        put("summaryAnnotations", "summary_annotations", "summary_ann_");
        put("variantAnnotations", "var_", "study_");
        put("pathways-tsv", "PA", "PA");
        Some(String::new())
    });
    let dump = home.dump("pharmgkb");
    assert_has(&dump.rejects().concat(), &["drugs.tsv\t3\t", "is not a valid PharmGKB Accession Id"]);
    assert_eq!(dump.report["upstream_version"], "2026-01-05");
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2026() {
    let (dump, _home) = sample("pharmgkb", "input", &[]);
    assert_eq!(
        ["v:Drug", "v:Clinical-Annotation", "v:Evidence", "v:Variant-Annotation"].map(|c| dump.subjects("a", c).len()),
        [156, 300, 380, 100]
    );
    assert_eq!(["\"1A\"", "\"3\""].map(|level| dump.subjects("v:evidence-level", level).len()), [13, 256]);
    assert_eq!(
        (dump.count("pharmgkb:655384607", "v:related-drug"), dump.count("pharmgkb:1451148445", "v:star-allele")),
        (5, 2)
    );
    dump.assert_holds(&[
        "pharmgkb:PA451906 v:x-drugbank drugbank:DB00682",
        "pharmgkb:PA451906 v:x-atc atc:B01AA03",
        "pharmgkb:PA451906 v:x-rxnorm rxnorm:11289",
        "pharmgkb:655384602 v:article pubmed:17588543",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2023_to_2025() {
    let (dump, _home) = sample("pharmgkb", "input-2025", &["the row is short, and its last cells were taken as empty"]);
    assert_eq!(dump.count("pharmgkb:PA446220", "v:synonym"), 6);
    assert_eq!(dump.subjects("v:association", "v:not-associated").len(), 2);
    dump.assert_holds(&[
        "pharmgkb:PA166153604 v:x-dbsnp dbsnp:rs951439",
        "pharmgkb:PA166153604 v:gene pharmgkb:PA34375",
        "pharmgkb:PA139 v:grch37.p13-chromosome-start \"61554422\"^^xsd:integer",
        "pharmgkb:PA139 v:grch38.p7-chromosome-start \"63477061\"^^xsd:integer",
        "pharmgkb:PA134952671 v:alternative-name \"interferon, lambda 3\"",
    ]);
    let home = Home::new();
    let drugs = home.convert("pharmgkb", shared("sources/pharmgkb/input/drugs.tsv"));
    // CIDs as ATC codes, cut SMILES, unsplit lists, doubled prefixes, GRCh37 as GRCh38, and made-up links.
    let explained = [
        ("bio2rdf_vocabulary:uri", 163),
        ("identifier", 163),
        ("bio2rdf_vocabulary:identifier", 162),
        ("type", 154),
        ("bio2rdf_vocabulary:namespace", 151),
        ("inDataset", 151),
        ("label", 114),
        ("pharmgkb_vocabulary:x-atc", 98),
        ("seeAlso", 84),
        ("pharmgkb_vocabulary:smiles", 80),
        ("pharmgkb_vocabulary:synonym", 67),
        ("pharmgkb_vocabulary:generic_name", 33),
        ("pharmgkb_vocabulary:x-iupharligand", 17),
        ("pharmgkb_vocabulary:x-pdbligand", 15),
        ("pharmgkb_vocabulary:gene", 14),
        ("pharmgkb_vocabulary:grch38.p7-chromosome-start", 12),
        ("pharmgkb_vocabulary:x-hgnc", 12),
        ("pharmgkb_vocabulary:grch38.p7-chromosome-end", 11),
        ("title", 6),
        ("pharmgkb_vocabulary:x-mondo", 5),
        ("pharmgkb_vocabulary:drug_class", 4),
        ("pharmgkb_vocabulary:haplotype", 2),
        ("pharmgkb_vocabulary:x-hp", 2),
        ("pharmgkb_vocabulary:chemical", 2),
        ("pharmgkb_vocabulary:brand_mixture", 1),
    ];
    Dump::assert_legacy_shortfall(&[&dump, &drugs], "sources/pharmgkb/legacy.nt.gz", &explained);
}
