use super::{renamed, sample, serve};
use crate::support::{Dump, assert_has, check_source, fixture, read, shared};

#[test]
fn fixture_converts() {
    let home = check_source("genbank", "genbank", &["genbank:ZZ999001,taxonomy:10239,MKV"], |upstream, _| {
        serve(upstream, "genbank", "/genbank", "gbvrl1.seq");
        upstream.put("/genbank/gbvrl2.seq.gz", "not wanted");
        Some("files = ['gbvrl1.seq.gz']\n".into())
    });
    let dump = home.dump("genbank");
    assert_eq!(dump.rejects(), ["gbvrl1.seq\t38\tthe length \"many\" is not a number"]);
    assert_eq!(dump.warnings(), ["unknown keyword NOVELTY is not converted"]);
    assert_eq!(dump.report["upstream_version"], "999.0");

    let cut = home.write("cut/gbvrl1.seq", read(fixture("genbank").join("gbvrl1.seq")).trim_end_matches("//\n"));
    assert_has(&home.fails(&["run", "genbank", "--input", &cut]), &["gbvrl1.seq, line 38", "cut off"]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let (_home, dump) = sample("genbank", "input");
    assert_eq!(dump.subjects("a", "v:genbank-record").len(), 4);
    assert_eq!(dump.objects("genbank:MG856195", "v:has-feature").len(), 5);
    assert_eq!(dump.subjects("v:strain", "\"A/Mexico/IBT25/2009\"").len(), 1);
    assert_eq!(dump.subjects("v:x-pubmed", "pubmed:20591175").len(), 1);
    dump.assert_holds(&[
        "genbank:MG856195 a genbank_resource:cRNA",
        "genbank:GU949562 v:x-taxonomy taxonomy:748143",
        "genbank:GHGH00000000 v:record-count \"126539\"^^xsd:integer",
        "genbank:GHGH00000000 v:tsa \"GHGH01000001-GHGH01126539\"",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2007() {
    let (home, dump) = sample("genbank", "input-2007");
    assert_eq!(["v:accession", "v:has-feature", "v:reference"].map(|predicate| dump.count("", predicate)), [3, 6, 6]);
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
    Dump::assert_legacy_shortfall(&[&dump], &home.write("legacy.nt", legacy), &[&explained[..], &renamed(12)].concat());
}
