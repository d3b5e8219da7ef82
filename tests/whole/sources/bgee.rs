//! Bgee. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_rows, sample, serve};
use crate::support::{Home, assert_has, check_source, fixture, read};

const BY_CONDITION: &str = "Homo_sapiens_expr_simple_all_conditions.tsv";

#[test]
fn fixture_converts() {
    let mut downloader = None;
    check_source("bgee", "bgee", &["liver,91.25"], |upstream, home| {
        let folder = "/ftp/current/download/calls/expr_calls";
        serve(upstream, "bgee", folder, "Homo_sapiens_expr_simple.tsv");
        upstream.put("/ftp/release_v2.tsv", "release\tdate\n15.2\tx\n15.1\tx\n");

        downloader = Some(home.clone());
        Some(String::new())
    });

    let report = downloader.unwrap().dump("bgee").report;
    assert_eq!(report["upstream_version"], "15.2");
}

#[test]
fn an_absence_at_one_stage_and_an_unknown_call_say_little_of_the_gene() {
    let dump = convert_rows(
        "bgee",
        BY_CONDITION,
        &[
            "Gene ID;Anatomical entity ID;Developmental stage ID;Sex;Strain;Expression",
            "ENSG01;UBERON:0000955;HsapDv:0000240;male;White;absent",
            "ENSG01;UBERON:0000955;HsapDv:0000240;female;White;absent",
            "ENSG01;UBERON:0000955;HsapDv:0000087;male;White;present",
            "ENSG01;UBERON:0002107;HsapDv:0000087;male;White;ambiguous",
        ],
    );
    let places = |predicate| dump.objects("ensembl:ENSG01", predicate);

    assert_eq!(places("v:expressed-in"), ["uberon:0000955"]);
    assert_eq!(places("v:not-expressed-in"), [""; 0]);
    assert_eq!(places("v:conditional-not-expressed-in"), ["uberon:0000955"]);
    assert_eq!(places("v:uncertain-expressed-in"), ["uberon:0002107"]);

    assert_eq!(dump.subjects("a", "v:Absence").len(), 2);
    assert_eq!(dump.subjects("v:stage", "hsapdv:0000240").len(), 2);
    assert_eq!(dump.report["unknown_values"]["expression"], 1);
}

#[test]
fn a_file_of_all_conditions_must_have_them() {
    let home = Home::new();
    let text = read(fixture("bgee").join("Homo_sapiens_expr_simple.tsv"));
    let input = home.write(BY_CONDITION, text);

    assert_has(
        &home.fails(&["run", "bgee", "--input", &input]),
        &[BY_CONDITION, "Developmental stage ID"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_pig_and_human() {
    let dump = sample("bgee", "input");

    // zcat input/*.gz | grep -cP '\tpresent\t', and the same for absent
    assert_eq!(dump.subjects("a", "v:Expression").len(), 520);
    assert_eq!(dump.subjects("a", "v:Absence").len(), 44);

    let gene = "ensembl:ENSSSCG00000000002";
    assert_eq!(dump.objects(gene, "v:x-taxonomy"), ["taxonomy:9823"]);
    assert!(
        dump.objects(gene, "v:not-expressed-in")
            .contains(&"uberon:0000007")
    );
    assert!(
        !dump
            .objects(gene, "v:expressed-in")
            .contains(&"uberon:0000007")
    );
}
