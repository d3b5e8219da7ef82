//! dbSNP. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_text, sample};
use crate::support::paths::along;
use crate::support::{Home, check_source, fixture, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "dbsnp",
        "dbsnp",
        &["dbsnp:rs123,X,100", "dbsnp:rs124,2,10"],
        |upstream, _| {
            for (name, path) in [
                ("refsnp-chrX.json", "JSON/refsnp-chrX.json.bz2"),
                ("refsnp-merged.json", "JSON/refsnp-merged.json.bz2"),
                ("GCF_000001405.40", "VCF/GCF_000001405.40.gz"),
            ] {
                upstream.put(
                    &format!("/snp/latest_release/{path}"),
                    read(fixture("dbsnp").join(name)),
                );
            }
            Some("files = ['json', 'merged', 'vcf']".into())
        },
    );

    assert_eq!(
        home.dump("dbsnp").rejects(),
        ["refsnp-chrX.json\t2\t'\"x1\" is not an rs number"]
    );
}

#[test]
fn the_clinical_subset_leaves_out_the_rest() {
    let home = Home::new();
    let dump = home
        .settings("[sources.dbsnp.options]\nsubset = 'clinical'")
        .convert("dbsnp", fixture("dbsnp"));

    assert_eq!(dump.subjects("v:taxid", "taxonomy:9606"), ["dbsnp:rs123"]);
}

#[test]
fn only_a_withdrawn_record_is_withdrawn_and_an_unplaced_allele_is_no_deletion() {
    let lines = [
        r#"{"refsnp_id": "1", "withdrawn_snapshot_data": {"withdrawn_time": "2020-01-02T00:00Z"}}"#,
        r#"{"refsnp_id": "2", "unsupported_snapshot_data": {}}"#,
        r#"{"refsnp_id": "3", "nosnppos_snapshot_data": {}}"#,
        r#"{"refsnp_id": "4", "primary_snapshot_data": {"variant_type": "snv", "allele_annotations": [{"frequency": [{"study_name": "S"}]}]}}"#,
    ];
    let dump = convert_text("dbsnp", "refsnp-chr1.json", &(lines.join("\n") + "\n"));

    assert_eq!(
        ["v:Withdrawn-Variant", "v:Unsupported-Variant", "v:Variant"]
            .map(|class| dump.subjects("a", class)),
        [["dbsnp:rs1"], ["dbsnp:rs2"], ["dbsnp:rs3"]]
    );
    assert_eq!((dump.count("", "v:allele"), dump.warnings().len()), (0, 1));
}

#[test]
fn a_bare_number_is_no_rs_number_and_frequencies_must_match_the_alleles() {
    let text = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n\
        1\t10\trs5\tA\tC,G\t.\t.\tVC=SNV;FREQ=Short:0.1,0.2|0.5,0.3,0.2\n\
        1\t20\t6\tA\tC\t.\t.\tCLNSIG=Benign\n";
    let dump = convert_text("dbsnp", "demo.vcf", text);

    assert_eq!(dump.subjects("v:taxid", "taxonomy:9606"), ["dbsnp:rs5"]);
    assert_eq!(dump.count("", "v:frequency"), 0);
    assert_eq!(
        along(
            &dump,
            "dbsnp:rs5",
            &["v:placement", "v:unassigned-frequencies"]
        ),
        ["\"Short:0.1,0.2\""]
    );
    assert_eq!(
        along(
            &dump,
            "dbsnp:rs5",
            &["v:placement", "v:unknown-frequencies"]
        ),
        ["\"0.5,0.3,0.2\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_json() {
    let dump = sample("dbsnp", "input");
    let variant = "dbsnp:rs268";

    // bzcat input/*.bz2 | jq '.primary_snapshot_data.placements_with_allele, .citations | length'
    assert_eq!(
        ["v:placement", "v:x-pubmed"].map(|p| dump.objects(variant, p).len()),
        [5, 24]
    );

    assert!(
        along(&dump, variant, &["v:placement", "v:start"]).contains(&"\"19956018\"^^xsd:integer")
    );
    assert_eq!(
        along(&dump, variant, &["v:maps-to", "v:gene"]),
        ["ncbigene:4023"; 2]
    );
    assert_eq!(
        along(&dump, variant, &["v:maps-to", "v:residue"]),
        ["\"N\"", "\"S\""]
    );

    // As in the name p.Asn318Ser.
    assert_eq!(
        along(&dump, variant, &["v:maps-to", "v:residue-number"]),
        ["\"318\"^^xsd:integer"; 2]
    );
    assert_eq!(
        dump.subjects("v:merged-into", variant),
        ["dbsnp:rs17850737", "dbsnp:rs386571803", "dbsnp:rs52818902"]
    );
    dump.assert_holds(&[
        "dbsnp:rs268 a v:Snp",
        "dbsnp:rs268 v:hgvs-name \"NP_000228.1:p.Asn318Ser\"",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_vcf() {
    let dump = sample("dbsnp", "input-2018");
    let first = "dbsnp:rs80357446";

    // grep -vc '^#' input-2018/00-All.vcf
    assert_eq!(
        dump.subjects("v:genome-build", "\"GRCh37.p13\"")
            .iter()
            .filter(|s| s.starts_with("dbsnp:"))
            .count(),
        40
    );

    // grep -v '^#' input-2018/00-All.vcf | cut -f5 | grep -c ,
    let placements = dump.subjects("a", "v:Placement");

    assert_eq!(
        placements
            .iter()
            .filter(|placement| dump.objects(placement, "v:alternate-allele").len() > 1)
            .count(),
        8
    );

    assert_eq!(
        along(&dump, first, &["v:placement", "v:start"]),
        ["\"41267746\"^^xsd:integer"]
    );
    assert_eq!(
        along(&dump, first, &["v:placement", "v:alternate-allele"]),
        ["\"A\"", "\"T\""]
    );
}
