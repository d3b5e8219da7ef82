//! GO annotations: qualifiers, taxa and evidence.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{Home, check_source, fixture, gzip, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "goa",
        "goa",
        &["uniprot:P04637,go:0003677,IPI"],
        |upstream, _| {
            for species in ["human", "mouse"] {
                let folder = format!("/pub/databases/GO/goa/{}/", species.to_uppercase());
                let name = format!("goa_{species}.gaf");
                upstream.put(
                    &folder,
                    format!("<html><a href=\"{name}.gz\">file</a></html>"),
                );
                upstream.put(
                    &format!("{folder}{name}.gz"),
                    gzip(read(fixture("goa").join(name))),
                );
            }
            Some("files = ['human', 'mouse']".into())
        },
    );

    assert_eq!(home.dump("goa").rejected_lines(), ["goa_human.gaf:6"]);
}

#[test]
fn other_taxa_are_skipped() {
    let dump = Home::new()
        .settings("[sources.goa.options]\ntaxa = [10090, 562]")
        .convert("goa", fixture("goa"));

    assert_eq!(dump.subjects("a", "v:Gene-Product"), ["mgi:98834"]);
    assert_eq!(
        dump.report["skipped"]["its taxon is not in the option `taxa`"],
        2
    );
    assert_eq!(dump.report["upstream_version"], "2024-03-01T10:00");
}

#[test]
fn a_relation_is_read_in_any_case_and_an_unknown_one_asserts_nothing() {
    let rows = [
        "UniProtKB;P00001;A;Involved in;GO:0000001;PMID:1;IDA;;P;;;protein;taxon:9606;20240101;UniProt;;",
        "UniProtKB;P00001;A;not|Involved_in;GO:0000002;PMID:1;IDA;;P;;;protein;taxon:9606;20240101;UniProt;;",
        "UniProtKB;P00001;A;absent_from;GO:0000003;PMID:1;IDA;;P;;;protein;taxon:9606;20240101;UniProt;;",
    ];
    let dump = convert_rows("goa", "goa_human.gaf", &rows);

    assert_eq!(dump.subjects("v:qualifier", "\"involved_in\"").len(), 2);
    assert_eq!(dump.objects("uniprot:P00001", "v:process"), ["go:0000001"]);
    assert_eq!(
        dump.objects("uniprot:P00001", "v:not-in-process"),
        ["go:0000002"]
    );
    assert_eq!(
        dump.objects("uniprot:P00001", "v:uncertain-process"),
        ["go:0000003"]
    );

    let unknown = dump.subjects("v:unknown-qualifier", "\"absent_from\"")[0];
    assert!(dump.objects(unknown, "v:is-negated").is_empty());
}

// Counted in `sources/goa/input`:
//   447  zcat *.gz | grep -vc '^!'
//    11  zcat *.gz | cut -f4 | grep -c '^NOT'
//    19  zcat *.gz | cut -f2 | grep -cx P04637
//     2  zcat *.gz | cut -sf13 | grep -c '|'
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2023() {
    let dump = sample("goa", "input");

    assert_eq!(dump.subjects("a", "v:GO-Annotation").len(), 287 + 150 + 10);
    assert_eq!(
        dump.subjects("v:is-negated", r#""true"^^xsd:boolean"#)
            .len(),
        11
    );
    assert_eq!(dump.subjects("v:target", "uniprot:P04637").len(), 19);
    assert_eq!(dump.count("", "v:interacting-taxon"), 2);
    assert!(
        !dump
            .objects("uniprot:O00712", "v:function")
            .contains(&"go:0003677")
    );

    dump.assert_holds(&[
        "uniprot:O00712 v:not-has-function go:0003677",
        "uniprot:A0A024RBG1 v:function go:0003723",
    ]);

    assert_shortfall(
        &[&dump],
        "goa/legacy.nt.gz",
        [289, 290, 290],
        3,
        &[
            ("label", 288),
            ("type", 80),
            ("goa_vocabulary:component", 4),
            ("goa_vocabulary:function", 3),
            ("goa_vocabulary:process", 2),
            ("goa_vocabulary:evidence", 3),
            ("goa_vocabulary:x-taxonomy", 2),
        ],
    );
}

// Counted in `sources/goa/input-2016`:
//   587  zcat *.gz | grep -vc '^!'
//   139  zcat *.gz | grep taxon:559292 | cut -f2 | sort -u | wc -l
//   370  zcat *.gz | cut -f7 | grep -cx ND
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2016() {
    let dump = sample("goa", "input-2016");

    assert_eq!(dump.subjects("a", "v:GO-Annotation").len(), 587);
    assert_eq!(dump.subjects("v:x-taxonomy", "taxonomy:559292").len(), 139);
    assert_eq!(dump.subjects("v:x-eco", "eco:0000307").len(), 370);
    assert_eq!(dump.report["upstream_version"], "2016-10-03 09:46");

    assert_shortfall(
        &[&dump],
        "goa/legacy-2016.nt.gz",
        [587, 587, 587],
        0,
        &[("label", 588), ("type", 139)],
    );
}
