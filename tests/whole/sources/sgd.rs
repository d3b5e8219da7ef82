//! SGD: features and their parts, domains, interactions and cross-references.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{Home, assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source("sgd", "sgd", &["sugar use,YAL001W"], |upstream, _| {
        for (name, bytes) in files_in(&fixture("sgd")) {
            let folder = match name.as_str() {
                "apo.obo" => "obo",
                "SGD_features.tab" | "dbxref.tab" => "curation/chromosomal_feature",
                "domains.tab" => "curation/calculated_protein_info/domains",
                "protein_properties.tab" => "curation/calculated_protein_info",
                _ => "curation/literature",
            };
            upstream.put(&format!("/{folder}/{name}.gz"), gzip(&bytes));
            upstream.put(&format!("/{folder}/{name}"), bytes);
        }
        Some(String::new())
    });

    assert_eq!(home.dump("sgd").rejected_lines(), ["SGD_features.tab:3"]);
}

#[test]
fn protein_properties_without_a_header() {
    let home = Home::new();
    let numbers = (3..=32)
        .map(|column| format!("\t{column}"))
        .collect::<String>();
    let dump = home.convert(
        "sgd",
        home.write(
            "protein_properties.tab",
            format!("YAL001W\tS000000001{numbers}\n"),
        ),
    );

    dump.assert_holds(&[
        "sgd_resource:S000000001_CAI v:has-value \"5\"^^xsd:decimal",
        "sgd_resource:S000000001_VAL v:has-value \"29\"^^xsd:integer",
        "sgd_resource:S000000001_AROMATICITY v:has-value \"32\"^^xsd:decimal",
    ]);
}

#[test]
fn parts_that_repeat_their_genes_id_are_nodes_of_their_own() {
    let rows = [
        "S000000007;tRNA gene;;YNCA0001W;;;chromosome 1;;1;10;90;W;;None;None;A tRNA",
        "S000000007;intron;;;;;YNCA0001W;;1;40;60;W;;None;None;",
        "S000000008;mRNA binding site;;SITE1;;;chromosome 1;;1;95;99;W;;None;None;A site",
    ];
    let dump = convert_rows("sgd", "SGD_features.tab", &rows);

    assert_eq!(
        dump.objects("sgd:S000000007", "a"),
        ["so:0001272", "v:Resource"]
    );
    assert_eq!(
        dump.objects("sgd_resource:S000000007loc", "v:has-start-position"),
        ["\"10\"^^xsd:integer"]
    );

    dump.assert_holds(&[
        "sgd_resource:S000000007_intron_40-60 a so:0000188",
        "sgd_resource:S000000007_intron_40-60 v:is-proper-part-of sgd:S000000007",
        "sgd_resource:S000000007_intron_40-60loc v:has-stop-position \"60\"^^xsd:integer",
        "sgd:S000000008 v:unknown-feature-type \"mRNA binding site\"",
    ]);

    assert_eq!(dump.objects("sgd:S000000008", "a"), ["v:Resource"]);
    assert_eq!(dump.subjects("a", "v:RNA"), ["sgd_resource:S000000007gp"]);
}

#[test]
fn domains_are_read_by_their_header() {
    let rows = [
        "systematic_name;protein_length;domain_source;domain_name;domain_description;start_index;end_index;\
         date_of_run;interpro_id",
        "YAL001W;99;SMART;SM00001;A fold;5;50;2022-01-02;IPR000001",
        "YAL001W;99;Foldomatic;F1;-;6;60;2022-01-02;-",
    ];
    let dump = convert_rows("sgd", "domains.tab", &rows);

    assert_eq!(
        dump.objects("sgd:Yal001wp", "v:has-proper-part"),
        ["smart:SM00001"]
    );

    dump.assert_holds(&[
        "sgd_resource:da_YAL001Wp_SM00001_5_50 v:query-stop \"50\"^^xsd:integer",
        "sgd_resource:da_YAL001Wp_SM00001_5_50 v:x-interpro interpro:IPR000001",
        "sgd_resource:da_YAL001Wp_F1_6_60 v:unknown-domain-source \"Foldomatic\"",
    ]);

    // Without its header, such a row has a method where the length belongs.
    let dump = convert_rows(
        "sgd",
        "domains.tab",
        &[rows[1], "YAL002W;0;99;Pfam;PF00001;-;1;9;1E-5"],
    );

    assert_eq!(
        dump.subjects("a", "v:Domain-Alignment"),
        ["sgd_resource:da_YAL002Wp_PF00001_1_9"]
    );
    assert_has(&dump.rejects()[0], &["is not a number"]);
}

#[test]
fn interactions_with_different_phenotypes_are_different_nodes() {
    let row = |phenotype| {
        format!(
            "YAL001W;;YAL002W;;Rescue;genetic interactions;BioGRID;curated;;{phenotype};PMID:1;A"
        )
    };
    let rows = [row("growth: normal"), row("lifespan: increased")];
    let dump = convert_rows("sgd", "interaction_data.tab", &[&rows[0], &rows[1]]);

    let on_growth = dump.subjects("v:phenotype-name", "\"growth\"")[0];

    assert_eq!(dump.objects(on_growth, "v:qualifier-name"), ["\"normal\""]);
}

#[test]
fn only_an_accession_is_linked_to_genbank() {
    let rows = [
        "X00001.1;GenBank/EMBL/DDBJ;DNA version ID;YAL001W;S000000001;",
        "123;GenBank/EMBL/DDBJ;Protein GI;YAL001W;S000000001;",
        "kinase;GenBank/EMBL/DDBJ;NCBI protein name;YAL001W;S000000001;",
    ];
    let dump = convert_rows("sgd", "dbxref.tab", &rows);

    assert_eq!(
        dump.objects("sgd:S000000001", "v:x-genbank"),
        ["genbank:X00001", "genbank:X00001.1"]
    );

    dump.assert_holds(&["sgd_resource:S000000001gp v:x-gi gi:123"]);
}

// Counted in `sources/sgd/input`:
//   167  wc -l < SGD_features.tab
//    57  cut -f2 SGD_features.tab | grep -cx ORF
//    84  cut -f12 SGD_features.tab | grep -cx W
//    74  cut -f12 SGD_features.tab | grep -cx C
#[test]
#[ignore = "reads ../shared"]
fn real_sample() {
    let dump = sample("sgd", "input");

    assert_eq!(dump.subjects("a", "v:Record").len(), 167);
    assert_eq!(dump.subjects("a", "so:0000236").len(), 57);

    let on = |strand| {
        dump.triples
            .iter()
            .filter(|[_, p, o]| p == "v:strand" && o.ends_with(strand))
            .count()
    };

    assert_eq!(on("WatsonStrand"), 84);
    assert_eq!(on("CrickStrand"), 74);

    dump.assert_holds(&[
        "sgd:S000002200 v:encodes sgd:Sir2p",
        "sgd_resource:S000002200loc v:has-start-position \"378445\"^^xsd:integer",
        "sgd:S000000412 v:standardName \"DUR1,2\"",
        "sgd:S000031098 v:is-proper-part-of sgd:S000002143",
        "sgd:S000006680 a so:0001272",
        "ec:1.8.1.4 v:has-participant sgd:Lpd1p",
    ]);

    assert_shortfall(
        &[&dump],
        "sgd/legacy.nt.gz",
        [147, 147, 148],
        2,
        &[
            ("label", 258),
            ("title", 175),
            ("sgd_vocabulary:is-proper-part-of", 77),
            ("sgd_vocabulary:strand", 77),
            ("type", 46),
            ("sgd_vocabulary:has-participant", 16),
            ("description", 5),
            ("sameAs", 3),
            ("sgd_vocabulary:encodes", 3),
        ],
    );
}
