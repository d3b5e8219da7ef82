//! UniProtKB's flat file, in the layouts of several years.

use crate::support::inputs::{convert_text, sample, serve};
use crate::support::{Dump, check_source, read, shared};

pub const RELDATE: &str = "UniProt Knowledgebase Release 2031_02 consists of:\n\
    UniProtKB/Swiss-Prot Release 2031_02 of 02-Apr-2031\n";
pub const UNIPROT_FOLDER: &str = "/pub/databases/uniprot/current_release/knowledgebase/complete";

#[test]
fn fixture_converts() {
    let home = check_source(
        "uniprot",
        "uniprot",
        &["uniprot:P99901,DEM1,Binds sugar."],
        |upstream, _| {
            serve(upstream, "uniprot", UNIPROT_FOLDER, "uniprot_sprot.dat");
            upstream.put(&format!("{UNIPROT_FOLDER}/reldate.txt"), RELDATE);
            Some(String::new())
        },
    );

    let dump = home.dump("uniprot");
    assert_eq!(
        dump.rejects(),
        ["uniprot_sprot.dat\t43\tthe entry has no accession"]
    );
    assert_eq!(dump.warnings(), ["unknown line code ZZ is not converted"]);
}

fn entry(status: &str, lines: &str) -> Dump {
    let text = format!("ID   DEMO_HUMAN   {status};   9 AA.\nAC   P99902;\n{lines}\n//\n");
    convert_text("uniprot", "uniprot_sprot.dat", &text)
}

#[test]
fn a_position_that_is_not_exact_is_no_begin_or_end() {
    let dump = entry(
        "Reviewed",
        "FT   CHAIN           <1..>9\nFT   SIGNAL          2..?5\nFT   PROPEP          ?..7",
    );
    let numbers = |predicate| -> Vec<_> {
        dump.triples
            .iter()
            .filter(|[_, p, _]| p == predicate)
            .map(|[.., o]| &o[1..2])
            .collect()
    };

    assert_eq!(["v:begin", "v:end"].map(numbers), [["2"], ["7"]]);
    assert_eq!(
        ["v:begin-before", "v:end-after", "v:uncertain-end"].map(numbers),
        [["1"], ["9"], ["5"]]
    );
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
fn a_disease_that_is_only_mentioned_is_not_the_proteins() {
    let comment = "CC   -!- DISEASE: Demo syndrome (DS) [MIM:900001]: Milder than other demo\n\
                   CC       disease [MIM:900002]. Note=Affects the N-\n\
                   CC       and C-terminal ends.";
    let dump = entry("Reviewed", comment);
    let annotation = dump.objects("uniprot:P99902", "v:annotation")[0];

    assert_eq!(dump.objects(annotation, "v:disease"), ["omim:900001"]);
    assert_eq!(dump.objects(annotation, "rdfs:seeAlso"), ["omim:900002"]);
    assert!(dump.objects(annotation, "rdfs:comment")[0].contains("the N- and C-terminal ends"));
}

#[test]
fn what_is_not_understood_asserts_nothing() {
    let lines = "GN   DEMA OR DEMB.\n\
                 RN   [1]\nRX   PubMed=0;\nRT   \"A demo\";\n\
                 CC   -!- ALTERNATIVE PRODUCTS:\nCC       Name=2;\nCC         IsoId=P99902-2; Sequence=Pending;\n\
                 DR   IntAct; P99902; 3.\nDR   STRING; 9606.DEM1; -.";
    let dump = entry("Provisional", lines);

    assert_eq!(
        ["v:reviewed", "skos:prefLabel", "v:modification"]
            .map(|predicate| dump.count("", predicate)),
        [0; 3]
    );
    assert_eq!(
        dump.objects("uniprot:P99902", "rdfs:seeAlso"),
        [
            "<http://purl.uniprot.org/intact/P99902>",
            "<http://purl.uniprot.org/string/9606.DEM1>",
            "string:9606.DEM1"
        ]
    );
    assert_eq!(
        dump.subjects("v:title", "\"A demo\""),
        dump.subjects("v:unlinked-x-pubmed", "\"0\"")
    );

    dump.assert_holds(&[
        "uniprot:P99902 v:unknown-status \"Provisional\"",
        "uniprot_resource:isoforms_P99902-2 v:unknown-sequence \"Pending\"",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2025() {
    let dump = sample("uniprot", "more");
    let text = read(shared("sources/uniprot/more/uniprot_sprot.dat"));
    let lines = |start: &str| text.lines().filter(|line| line.starts_with(start)).count();
    let features = lines("FT   ") - lines("FT    ");

    assert_eq!(dump.count("", "v:organism"), lines("ID   "));
    assert_eq!(dump.count("", "v:reference"), lines("RN   "));
    assert_eq!(dump.count("", "v:range"), features);
    assert_eq!(dump.count("", "v:annotation"), features + lines("CC   -!-"));
    assert_eq!(
        dump.subjects("v:reviewed", "\"false\"^^xsd:boolean").len(),
        text.matches(" Unreviewed; ").count()
    );
}

// Counted in `sources/uniprot/input`:
//     7  grep -c '^OX   NCBI_TaxID=9606' *.dat
//   162  grep -c '^DR   GO;' *.dat
//   352  grep -c '^FT   [A-Z]' *.dat
//   206  grep -c '^RN ' *.dat
//     4  grep '^AC   P01116' *.dat | cut -d';' -f2- | wc -w
//    15  grep -c 'IsoId=O43852' *.dat
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2023() {
    let dump = sample("uniprot", "input");

    assert_eq!(dump.subjects("v:organism", "taxonomy:9606").len(), 7);

    let go = dump
        .triples
        .iter()
        .filter(|[_, p, o]| p == "v:classifiedWith" && o.starts_with("go:"));

    assert_eq!(go.count(), 162);
    assert_eq!(dump.count("", "v:range"), 352);
    assert_eq!(dump.count("", "v:reference"), 206);
    assert_eq!(dump.objects("uniprot:P01116", "v:replaces").len(), 4);
    assert_eq!(dump.objects("uniprot:O43852", "v:sequence").len(), 15);
    assert_eq!(
        dump.objects(
            dump.objects("uniprot:P0DP23", "v:encodedBy")[0],
            "skos:prefLabel"
        ),
        ["\"CALM1\""]
    );

    dump.assert_holds(&[
        "uniprot:P01116 dct:title \"GTPase KRas\"@en",
        "uniprot:P01116 v:enzyme ec:3.6.5.2",
        "uniprot:P01116 rdfs:seeAlso hgnc:6407",
        "uniprot:Q8TD86 v:interactsWith uniprot:P48539",
        "uniprot_resource:isoforms_P01116-1 v:mass \"21656\"^^xsd:integer",
        "uniprot_resource:isoforms_O43852-2 v:modification uniprot_resource:annotation_VSP_007317",
    ]);

    assert_eq!(dump.subjects("rdfs:seeAlso", "rhea:19669").len(), 1);
    assert_eq!(dump.subjects("v:disease", "omim:614916").len(), 1);
}

// Counted in `sources/uniprot/input-2019`:
//    6  grep -c '^OX ' *.dat
//   30  grep -c '^FT   [A-Z]' *.dat
//    3  grep -c '^OG ' *.dat
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2019() {
    let dump = sample("uniprot", "input-2019");

    assert_eq!(
        ["v:organism", "v:range", "v:encodedIn"].map(|predicate| dump.count("", predicate)),
        [6, 30, 3]
    );
    assert_eq!(
        dump.objects(
            dump.objects("uniprot:P0CK95", "v:encodedBy")[0],
            "v:locusName"
        ),
        ["\"JW5925\"", "\"b4466\""]
    );
}

// Counted in `sources/uniprot/input-2010`:
//     8  grep -c '^OX ' *.dat
//   170  grep -c '^FT   [A-Z]' *.dat
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2010() {
    let dump = sample("uniprot", "input-2010");

    assert_eq!(
        ["v:organism", "v:range"].map(|predicate| dump.count("", predicate)),
        [8, 170]
    );
    assert_eq!(dump.subjects("v:host", "taxonomy:562").len(), 1);

    dump.assert_holds(&[
        "uniprot_resource:isoforms_P00750-1 v:length \"562\"^^xsd:integer",
        "uniprot_resource:annotation_VSP_015957 rdfs:comment \"VICRDEKTQMIYQQHQSWLRPVLRSNRVEYCWCNSGRAQCHSVPVKS -> G (in isoform 3).\"",
    ]);
}
