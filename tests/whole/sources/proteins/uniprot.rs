use super::{RELDATE, UNIPROT_FOLDER, sample, serve};
use crate::support::check_source;

#[test]
fn fixture_converts() {
    let home = check_source("uniprot", "uniprot", &["uniprot:P99901,DEM1,Binds sugar."], |upstream, _| {
        serve(upstream, "uniprot", UNIPROT_FOLDER, "uniprot_sprot.dat");
        upstream.put(&format!("{UNIPROT_FOLDER}/reldate.txt"), RELDATE);
        Some(String::new())
    });
    let dump = home.dump("uniprot");
    assert_eq!(dump.rejects(), ["uniprot_sprot.dat\t43\tthe entry has no accession"]);
    assert_eq!(dump.warnings(), ["unknown line code ZZ is not converted"]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2023() {
    let (_home, dump) = sample("uniprot", "input");
    assert_eq!(dump.subjects("v:organism", "taxonomy:9606").len(), 7);
    let go = dump.triples.iter().filter(|[_, p, o]| p == "v:classifiedWith" && o.starts_with("go:"));
    assert_eq!([go.count(), dump.count("", "v:range"), dump.count("", "v:reference")], [162, 352, 206]);
    assert_eq!(dump.objects("uniprot:P01116", "v:replaces").len(), 4);
    assert_eq!(dump.objects("uniprot:O43852", "v:sequence").len(), 15);
    assert_eq!(dump.objects(dump.objects("uniprot:P0DP23", "v:encodedBy")[0], "skos:prefLabel"), ["\"CALM1\""]);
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

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2019() {
    let (_home, dump) = sample("uniprot", "input-2019");
    assert_eq!(["v:organism", "v:range", "v:encodedIn"].map(|predicate| dump.count("", predicate)), [6, 30, 3]);
    assert_eq!(
        dump.objects(dump.objects("uniprot:P0CK95", "v:encodedBy")[0], "v:locusName"),
        ["\"JW5925\"", "\"b4466\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2010() {
    let (_home, dump) = sample("uniprot", "input-2010");
    assert_eq!(["v:organism", "v:range"].map(|predicate| dump.count("", predicate)), [8, 170]);
    assert_eq!(dump.subjects("v:host", "taxonomy:562").len(), 1);
    dump.assert_holds(&[
        "uniprot_resource:isoforms_P00750-1 v:length \"562\"^^xsd:integer",
        "uniprot_resource:annotation_VSP_015957 rdfs:comment \"VICRDEKTQMIYQQHQSWLRPVLRSNRVEYCWCNSGRAQCHSVPVKS -> G (in isoform 3).\"",
    ]);
}
