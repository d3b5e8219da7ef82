//! DrugCentral. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_rows, serve};
use crate::support::paths::along;
use crate::support::{Home, check_source, fixture, read, shared};

#[test]
fn fixture_converts() {
    let mut downloader = None;
    let answer = ["examplin,INHIBITOR,uniprot:P04637"];

    check_source("drugcentral", "drugcentral", &answer, |upstream, home| {
        let folder = "/download/DrugCentral/2021_09_01";
        serve(
            upstream,
            "drugcentral",
            folder,
            "drug.target.interaction.tsv",
        );
        upstream.put(
            &format!("{folder}/structures.smiles.tsv"),
            read(fixture("drugcentral").join("structures.smiles.tsv")),
        );

        downloader = Some(home.clone());
        Some(String::new())
    });

    let report = downloader.unwrap().dump("drugcentral").report;
    assert_eq!(report["upstream_version"], "2021_09_01");
}

#[test]
fn what_is_not_understood_gives_no_potency_mechanism_or_taxon() {
    let dump = convert_rows(
        "drugcentral",
        "drug.target.interaction.tsv",
        &[
            "STRUCT_ID;ACCESSION;TARGET_NAME;ORGANISM;MOA;RELATION;ACT_VALUE;ACT_UNIT",
            "1;P00001;A;Homo sapiens;;=;250;nM",
            "1;P00002;B;Homo sapiens;maybe;about;6;",
            "1;P00003;C;Some virus;;;;",
        ],
    );

    assert_eq!(dump.subjects("a", "v:Activity").len(), 3);
    assert_eq!(dump.count("", "v:minus-log10-molar"), 0);
    assert_eq!(dump.count("", "v:mechanism-target"), 0);
    assert_eq!(dump.count("", "v:x-taxonomy"), 2);
    for field in ["unit", "moa", "relation"] {
        assert_eq!(dump.report["unknown_values"][field], 1, "{field}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2021() {
    let dump = Home::new().convert("drugcentral", shared("sources/drugcentral/input"));
    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), ["a species is not linked to a taxon"]);

    // zcat input/*.gz | tail -n +2 | sort -u | wc -l, and with awk -F'\t' '$14 == 1' before wc
    assert_eq!(dump.subjects("a", "v:Activity").len(), 527);
    assert_eq!(dump.subjects("a", "v:Mechanism-Of-Action").len(), 62);

    // The 93 structures, and three drugs that have only activities.
    assert_eq!(dump.subjects("a", "v:Drug").len(), 96);
    dump.assert_holds(&["drugcentral:4 v:x-cas cas:27262-47-1"]);

    let mut at_channel = dump.subjects("v:drug", "drugcentral:4");
    at_channel.retain(|row| along(&dump, row, &["v:target", "v:x-uniprot"]) == ["uniprot:Q12809"]);
    assert_eq!(
        dump.objects(at_channel[0], "v:minus-log10-molar"),
        ["\"4.89\"^^xsd:decimal"]
    );
}
