//! SIDER. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{convert_files, sample};
use crate::support::legacy::assert_legacy_shortfall;
use crate::support::paths::only;
use crate::support::{assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let answer = [
        "pubchem.compound:77,cramps",
        "pubchem.compound:78,cramps",
        "pubchem.compound:79,cramps",
    ];
    let home = check_source("sider", "sider", &answer, |upstream, _| {
        let files = files_in(&fixture("sider"));
        for (name, bytes) in &files {
            let (suffix, body) = if name.starts_with("meddra") {
                (".gz", gzip(bytes))
            } else {
                ("", bytes.clone())
            };
            upstream.put(&format!("/media/download/{name}{suffix}"), body);
        }
        Some(format!(
            "files = {:?}",
            Vec::from_iter(files.iter().map(|(name, _)| name))
        ))
    });

    assert_has(
        &home.dump("sider").rejects().concat(),
        &["meddra_all_se.tsv\t4\t", "is not a STITCH identifier"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let dump = sample("sider", "input");

    // zgrep -c '' input/*.gz
    assert_eq!(dump.report["records"], 640 + 925 + 166);

    // zcat input/meddra_all_se.tsv.gz | cut -f1,3 | sort -u | wc -l
    // zcat input/meddra_freq.tsv.gz | grep -vw LLT | sort -u | wc -l
    // zcat input/*.gz | cut -f1 | sort -u | wc -l
    assert_eq!(
        [
            "v:Drug-Effect-Association",
            "v:Drug-Effect-Frequency",
            "v:Flat-Compound"
        ]
        .map(|c| dump.subjects("a", c).len()),
        [266, 492, 5]
    );

    dump.assert_holds(&[
        "umls:C0000729 dct:title \"abdominal cramps\"@en",
        "stitch:CID100002244 v:x-pubchem.compound pubchem.compound:2244",
    ]);

    // Rounded bounds, concepts under another name or case, and a doubled space in the labels of indications.
    let explained = [
        ("sider_vocabulary:lower-frequency", 492),
        ("sider_vocabulary:upper-frequency", 486),
        ("title", 178),
        ("label", 256),
    ];

    assert_legacy_shortfall(&[&dump], "sources/sider/legacy.nt.gz", &explained);
}

#[test]
fn a_labels_indication_may_name_the_stereo_form() {
    let row = "two.html\tCID100000077\tCID000000078\tC0000003\tNLP_indication\tItching\tPT\tC0000004\tItch\n";
    let dump = convert_files("sider", &[("meddra_all_label_indications.tsv", row)]);

    let finding = only(&dump, "v:source-label", "\"two.html\"");
    assert_eq!(
        ["v:indication", "v:preferred-term", "v:stereo-compound"]
            .map(|predicate| dump.objects(finding, predicate)),
        [
            ["umls:C0000003"],
            ["umls:C0000004"],
            ["stitch:CID000000078"]
        ]
    );
}

#[test]
fn only_the_word_placebo_marks_a_placebo() {
    let rows = "CID100000077\tCID000000078\tC0000001\tcomparator\t1%\t0.01\t0.01\tPT\tC0000002\tPain\n\
                CID000000078\tCID100000077\tC0000001\t\t2%\t0.02\t0.02\tPT\tC0000002\tPain\n";
    let dump = convert_files("sider", &[("meddra_freq.tsv", rows)]);

    assert_eq!(dump.count("", "v:placebo"), 0);
    assert_eq!(dump.warnings(), ["a value of placebo is not known"]);

    // The second row has its two forms swapped.
    assert_eq!(dump.report["rejected"], 1);
    assert_eq!(
        dump.subjects("a", "v:Flat-Compound"),
        ["stitch:CID100000077"]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn every_atc_code_of_the_real_file_is_linked() {
    let dump = sample("sider", "more");

    let text = crate::support::read(crate::support::shared("sources/sider/more/drug_atc.tsv"));
    for (drug, code) in text.lines().map(|line| line.split_once('\t').unwrap()) {
        assert!(
            dump.triples.contains(&[
                format!("stitch:{drug}"),
                "v:x-atc".into(),
                format!("atc:{code}")
            ]),
            "{drug}"
        );
    }

    assert_eq!(dump.report["records"], text.lines().count());
}
