//! KEGG. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{convert_files, sample};
use crate::support::legacy::assert_legacy_shortfall;
use crate::support::paths::{along, only};
use crate::support::{Dump, check_source, fixture, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "kegg",
        "kegg",
        &["kegg:D90001,ncbigene:77"],
        |upstream, _| {
            for (list, listed, get, file) in [
                (
                    "drug",
                    "D90001\tExamplin\nD90002\tOther\n",
                    "D90001+D90002",
                    "D90001.txt",
                ),
                (
                    "disease",
                    "ds:H90001\tExample deficiency\n",
                    "H90001",
                    "H90001.txt",
                ),
                ("reaction", "R90001\tA <=> 2 B\n", "R90001", "R90001.txt"),
                (
                    "pathway/ko",
                    "path:ko90010\tExample signaling\n",
                    "ko90010/kgml",
                    "ko90010.xml",
                ),
            ] {
                upstream.put(&format!("/list/{list}"), listed);
                upstream.put(&format!("/get/{get}"), read(fixture("kegg").join(file)));
            }
            Some("files = ['drug', 'disease', 'reaction', 'kgml']".into())
        },
    );
    let dump = home.dump("kegg");

    assert_eq!(
        dump.rejects(),
        ["D90001.txt\t15\tthe ENTRY line \"D90002\" lacks an identifier or a type"]
    );
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2009_to_2025() {
    let new = sample("kegg", "input");
    let old = sample("kegg", "input-2009");
    let counts = |dump: &Dump, id: &str, terms: &[&str]| -> Vec<usize> {
        terms
            .iter()
            .map(|term| {
                dump.objects(&format!("kegg:{id}"), &format!("v:{term}"))
                    .len()
            })
            .collect()
    };

    // Unless stated, a count is of the lines under that key in the entry, or of its REFERENCE keys.
    assert_eq!(
        counts(
            &new,
            "hsa00232",
            &["gene", "compound", "reference", "rel_pathway"]
        ),
        [6, 22, 5, 2]
    );

    // Two of the five DOIs have capitals, and are linked in lower case too.
    assert_eq!(
        ["v:x-pubmed", "v:x-doi"].map(|p| along(&new, "kegg:hsa00232", &["v:reference", p]).len()),
        [5, 5 + 2]
    );

    // The 26 reactions are the words under REACTION.
    assert_eq!(
        counts(&new, "C00099", &["name", "reaction", "pathway"]),
        [3, 26, 8]
    );

    // The 80 genes are the words after the colons under GENES.
    assert_eq!(
        counts(
            &new,
            "6.2.1.25",
            &["name", "substrate", "product", "gene", "reference"]
        ),
        [4, 3, 3, 80, 2]
    );

    assert_eq!(
        along(&new, "kegg:6.2.1.25", &["v:reference", "v:x-pubmed"]),
        ["pubmed:2857161"]
    );
    new.assert_holds(&[
        "kegg:hsa00232 v:drug kegg:D09786",
        "kegg:HSA_10 v:x-ncbigene ncbigene:10",
        "kegg:C00099 v:same-as kegg:D07561",
        "kegg:C00099 v:x-pubchem.substance pubchem.substance:3399",
        "kegg:C00017 v:enzyme kegg:3.4.-.-",
    ]);

    // The two ATC codes share a line, and the one target takes two. The labels are the lines under PRODUCTS.
    assert_eq!(
        counts(&old, "D00063", &["name", "x-atc", "x-dailymed", "target"]),
        [4, 2, 12, 1]
    );
    assert_eq!(
        old.objects("kegg:R00006", "v:orthology"),
        ["kegg:K01652", "kegg:K01653"]
    );
    old.assert_holds(&[
        "kegg:D00063 v:x-drugbank drugbank:DB00684",
        "kegg:D00063 v:pathway kegg:map07021",
        "kegg_resource:R00006.product.C00022 v:coefficient \"2\"",
    ]);

    // Text with " [script:default]" in it, drawings, substances taken for compounds, DOIs taken for journals,
    // `kegg:Homo`, three predicates that are now links, and one wrapped target taken for two.
    let explained = [
        ("type", 17),
        ("bio2rdf_vocabulary:identifier", 10),
        ("bio2rdf_vocabulary:uri", 10),
        ("identifier", 10),
        ("label", 7),
        ("bio2rdf_vocabulary:namespace", 8),
        ("inDataset", 8),
        ("title", 6),
        ("kegg_vocabulary:products", 12),
        ("kegg_vocabulary:gene", 6),
        ("kegg_vocabulary:journal", 5),
        ("kegg_vocabulary:bracket", 3),
        ("kegg_vocabulary:x-pubchem.compound", 3),
        ("kegg_vocabulary:rel_pathway", 2),
        ("kegg_vocabulary:all_reac", 1),
        ("kegg_vocabulary:history", 1),
        ("kegg_vocabulary:sysname", 1),
        ("kegg_vocabulary:original", 1),
        ("kegg_vocabulary:repeat", 1),
        ("kegg_vocabulary:drug", 1),
        ("kegg_vocabulary:organism", 1),
    ];

    assert_legacy_shortfall(&[&new, &old], "sources/kegg/legacy.nt.gz", &explained);
}

#[test]
fn only_an_action_is_a_targets_modifier() {
    let entry = "\
ENTRY       D90001                      Drug
TARGET      example synthase [KO:K90001]
            EXA2 receptor inverse agonist [KO:K90002]
            tissue plasminogen activator [KO:K90003]
            EXA4 channel blocker [KO:K90004]
///
";
    let dump = convert_files("kegg", &[("D90001.txt", entry)]);

    let modifiers = [1, 2, 3, 4].map(|n| {
        dump.objects(
            only(&dump, "v:link", &format!("kegg:K9000{n}")),
            "v:modifier",
        )
        .concat()
    });

    assert_eq!(modifiers, ["", "\"inverse agonist\"", "", "\"blocker\""]);
}

#[test]
fn a_name_or_a_foreign_tag_is_no_kegg_record() {
    let entry = "\
ENTRY       H90001                      Disease
GENE        EXA1 [HSA:77] [PMID:12]
DRUG        R12345 [DR:D90001]
DBLINKS     UMBBD: exa (in part)
///
";
    let dump = convert_files("kegg", &[("H90001.txt", entry)]);

    assert_eq!(dump.objects("kegg:H90001", "v:gene"), ["kegg:HSA_77"]);
    assert_eq!(dump.objects("kegg:H90001", "v:drug"), ["kegg:D90001"]);
    assert!(
        !dump
            .triples
            .iter()
            .any(|[.., object]| object.ends_with("part)"))
    );
    assert_eq!(dump.warnings(), ["a value of tag is not known"]);
}

#[test]
fn the_length_of_a_polymer_is_no_coefficient() {
    let entry = "\
ENTRY       R90001                      Reaction
EQUATION    C90001(n) + 2 C90002(side 1) <=> C90003(n+1) + (m-1) C90004
///
";
    let dump = convert_files("kegg", &[("R90001.txt", entry)]);

    let participant = |n: u8| only(&dump, "v:compound", &format!("kegg:C9000{n}"));
    let coefficients = [1, 2, 3, 4].map(|n| dump.objects(participant(n), "v:coefficient").concat());

    assert_eq!(coefficients, ["\"1\"", "\"2\"", "\"1\"", "\"(m-1)\""]);
    assert_eq!(dump.objects(participant(3), "v:remark"), ["\"(n+1)\""]);
}

#[test]
fn what_a_map_draws_twice_in_other_ways_stays_apart() {
    let map = r#"<pathway name="path:ko90010">
        <entry id="1" name="ko:K90001" type="ortholog"/><entry id="2" name="cpd:C90001" type="compound"/>
        <relation entry1="1" entry2="2" type="PCrel"><subtype name="activation"/></relation>
        <relation entry1="1" entry2="2" type="PCrel"><subtype name="inhibition"/></relation>
        <reaction name="rn:R90001" type="irreversible"><substrate name="cpd:C90001"/><product name="cpd:C90002"/></reaction>
        <reaction name="rn:R90001" type="irreversible"><substrate name="cpd:C90002"/><product name="cpd:C90001"/></reaction>
        </pathway>"#;
    let dump = convert_files("kegg", &[("ko90010.xml", map)]);

    assert_eq!(
        dump.subjects("a", "v:Ortholog-Group"),
        ["kegg_resource:ko90010.1"]
    );
    assert_eq!(
        dump.objects("kegg_resource:ko90010.1.2.PCrel", "v:subtype"),
        ["\"activation\""]
    );
    assert_eq!(
        along(
            &dump,
            only(&dump, "v:subtype", "\"inhibition\""),
            &["v:target", "v:member"]
        ),
        ["kegg:C90001"]
    );
    assert_eq!(
        dump.objects("kegg_resource:ko90010.R90001", "v:product"),
        ["kegg:C90002"]
    );
    assert_eq!(
        dump.objects(only(&dump, "v:substrate", "kegg:C90002"), "v:product"),
        ["kegg:C90001"]
    );
}
