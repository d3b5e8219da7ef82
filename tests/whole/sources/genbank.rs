//! GenBank, and the rules that it shares with RefSeq.

use crate::support::inputs::{convert_text, sample, serve};
use crate::support::legacy::{assert_legacy_shortfall, renamed};
use crate::support::{assert_has, check_source, fixture, read, shared};

#[test]
fn fixture_converts() {
    let home = check_source(
        "genbank",
        "genbank",
        &["genbank:ZZ999001,taxonomy:10239,MKV"],
        |upstream, _| {
            serve(upstream, "genbank", "/genbank", "gbvrl1.seq");
            upstream.put("/genbank/gbvrl2.seq.gz", "not wanted");
            Some("files = ['gbvrl1.seq.gz']\n".into())
        },
    );

    let dump = home.dump("genbank");
    assert_eq!(
        dump.rejects(),
        ["gbvrl1.seq\t38\tthe length \"many\" is not a number"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown keyword NOVELTY is not converted"]
    );
    assert_eq!(dump.report["upstream_version"], "999.0");

    let cut = home.write(
        "cut/gbvrl1.seq",
        read(fixture("genbank").join("gbvrl1.seq")).trim_end_matches("//\n"),
    );

    assert_has(
        &home.fails(&["run", "genbank", "--input", &cut]),
        &["gbvrl1.seq, line 38", "cut off"],
    );
}

fn record(accession_line: &str, version: &str, qualifiers: &str) -> String {
    format!(
        "LOCUS       DEMO                       6 bp    DNA     linear   BCT 03-MAR-2021
DEFINITION  Demo plasmid, complete sequence.
ACCESSION   {accession_line}
VERSION     {version}
REFERENCE   1  (bases 1 to 6)
  TITLE     A demo
FEATURES             Location/Qualifiers
     CDS             1..6
                     /db_xref=\"GeneID:42\"{qualifiers}
ORIGIN
        1 atgaaa
//
"
    )
}

#[test]
fn a_region_is_not_taken_for_the_whole_record() {
    for (source, accession, whole) in [
        ("genbank", "ZZ999002", "genbank:ZZ999002"),
        ("refseq", "NC_999002", "refseq:NC_999002.3"),
    ] {
        let regions = ["301..306", "complement(701..706)"];
        let text = regions
            .map(|at| {
                record(
                    &format!("{accession} REGION: {at}"),
                    &format!("{accession}.3"),
                    "",
                )
            })
            .concat();
        let name = if source == "genbank" {
            "demo.gb"
        } else {
            "viral.1.genomic.gbff"
        };
        let dump = convert_text(source, name, &text);

        for predicate in [
            "v:secondary-accession",
            "v:sequence-length",
            "v:sequence",
            "v:has-feature",
            "v:chromosome-shape",
        ] {
            assert_eq!(dump.objects(whole, predicate), [""; 0], "{predicate}");
        }
        assert_eq!(dump.objects(whole, "v:x-ncbigene"), ["ncbigene:42"]);
        assert_eq!(dump.count("", "v:coordinates"), 0);
        assert_eq!(dump.count("", "v:feature-key"), 2);

        for location in regions {
            let region = dump.subjects("v:location", &format!("\"{location}\""))[0];
            assert_eq!(dump.subjects("v:has-region", region), [whole]);
            assert_eq!(
                dump.objects(region, "v:sequence-length"),
                ["\"6\"^^xsd:integer"]
            );
            assert_eq!(dump.objects(region, "v:has-feature").len(), 1);
        }
    }
}

#[test]
fn only_accessions_are_taken_for_accessions() {
    let qualifiers = [
        "/protein_id=\"gnl|Demo|DEMO_0001\"",
        "/transcript_id=\"XM_999.1\"",
        "/db_xref=\"dbSNP:334\"",
    ];
    let qualifiers = qualifiers
        .map(|qualifier| format!("\n{:21}{qualifier}", ""))
        .concat();
    let dump = convert_text(
        "genbank",
        "demo.gb",
        &record(
            "NZ_ZZ999003 Z99901-Z99903 draft",
            "NZ_ZZ999003.1",
            &qualifiers,
        ),
    );

    let subject = "genbank:NZ_ZZ999003";

    assert_eq!(
        dump.objects(subject, "v:secondary-accession"),
        ["\"Z99901-Z99903\""]
    );
    assert_eq!(
        dump.objects(subject, "v:unknown-word-of-ACCESSION"),
        ["\"draft\""]
    );
    assert_eq!(
        dump.objects(subject, "owl:sameAs"),
        ["genbank:NZ_ZZ999003.1", "refseq:NZ_ZZ999003"]
    );

    let feature = dump.objects(subject, "v:has-feature")[0];
    assert_eq!(
        dump.objects(feature, "rdfs:seeAlso"),
        [
            "dbsnp:rs334",
            "ncbigene:42",
            "refseq:XM_999",
            "refseq:XM_999.1"
        ]
    );
    assert_eq!(
        dump.objects(feature, "v:protein_id"),
        ["\"gnl|Demo|DEMO_0001\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_a_region() {
    let dump = sample("genbank", "more");
    let region = dump.objects("genbank:NC_007194", "v:has-region")[0];

    assert_eq!(dump.objects(region, "v:location"), ["\"60..600\""]);
    assert_eq!(
        dump.subjects("v:sequence-length", "\"541\"^^xsd:integer"),
        [region]
    );

    // source, repeat_region, gene, mRNA and CDS.
    assert_eq!(dump.objects(region, "v:has-feature").len(), 5);

    dump.assert_holds(&[
        "genbank:NC_007194 v:x-taxonomy taxonomy:330879",
        "genbank:NC_007194 owl:sameAs refseq:NC_007194",
    ]);
}

// Counted in `sources/genbank/input`:
//   4  cat *.seq | grep -c ^LOCUS
//   5  sed -n '/^LOCUS *MG856195/,/^ORIGIN/p' *.seq | grep -c '^ \{5\}[A-Za-z]'
#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let dump = sample("genbank", "input");

    assert_eq!(dump.subjects("a", "v:genbank-record").len(), 4);
    assert_eq!(dump.objects("genbank:MG856195", "v:has-feature").len(), 5);
    assert_eq!(
        dump.subjects("v:strain", "\"A/Mexico/IBT25/2009\"").len(),
        1
    );
    assert_eq!(dump.subjects("v:x-pubmed", "pubmed:20591175").len(), 1);

    dump.assert_holds(&[
        "genbank:MG856195 a genbank_resource:cRNA",
        "genbank:GU949562 v:x-taxonomy taxonomy:748143",
        "genbank:GHGH00000000 v:record-count \"126539\"^^xsd:integer",
        "genbank:GHGH00000000 v:tsa \"GHGH01000001-GHGH01126539\"",
    ]);
}

// Counted in `sources/genbank/input-2007`:
//   3  grep -c ^LOCUS *.seq
//   6  grep -c '^ \{5\}[A-Za-z]' *.seq
//   6  grep -c ^REFERENCE *.seq
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2007() {
    let dump = sample("genbank", "input-2007");

    assert_eq!(
        ["v:accession", "v:has-feature", "v:reference"].map(|predicate| dump.count("", predicate)),
        [3, 6, 6]
    );

    dump.assert_holds(&["genbank:AB000048 owl:sameAs gi:1769753"]);

    // Legacy's subjects are GIs, so next to nothing would compare unless they are renamed.
    let legacy = std::fs::File::open(shared("sources/genbank/legacy.nt.gz")).unwrap();
    let legacy = std::io::read_to_string(flate2::read::GzDecoder::new(legacy))
        .unwrap()
        .replace("gi:1769753", "genbank:AB000048")
        .replace("gi:1769755", "genbank:AB000049")
        .replace("gi:1769757", "genbank:AB000050");
    // 12 nodes and 3 records named otherwise, 2 classes labelled with definitions, unpadded dates and cut translations.
    let explained = [
        ("label", 15),
        ("type", 3),
        ("title", 2),
        ("bio2rdf_vocabulary:identifier", 15),
        ("bio2rdf_vocabulary:namespace", 3),
        ("genbank_vocabulary:date-of-entry", 3),
        ("genbank_vocabulary:translation", 3),
    ];
    assert_legacy_shortfall(
        &[&dump],
        &dump.home.write("legacy.nt", legacy),
        &[&explained[..], &renamed(12)].concat(),
    );
}
