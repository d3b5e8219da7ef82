use super::{beyond, sample, sample_in};
use crate::support::{Dump, Home, check_source, files_in, fixture};

#[test]
fn fixture_converts() {
    let home = check_source("orphanet", "orphanet", &["orphanet:42,hgnc:5,hp:0001250"], |upstream, _| {
        files_in(&fixture("orphanet"))
            .iter()
            .for_each(|(name, bytes)| upstream.put(&format!("/data/xml/{name}"), bytes));
        Some(String::new())
    });
    let dump = home.dump("orphanet");
    assert_eq!(dump.rejects(), ["en_product1.xml\t4\tthe orphanet identifier \"x\" is not a number"]);
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2023() {
    let home = Home::new();
    let dump = sample_in(&home, "orphanet", "input");
    assert_eq!(
        [58, 61, 118, 585].map(|code| dump.objects(&format!("orphanet:{code}"), "v:sign-freq").len()),
        [4, 8, 2, 30]
    );
    assert!(beyond(&dump, "orphanet:58", "v:sign-freq", "v:sign").contains(&"hp:0000256"));
    assert_eq!(dump.subjects("v:is-diagnostic", "\"false\"").len(), 44);
    let of_genes =
        |start: &str| dump.triples.iter().filter(|[s, p, _]| s.contains(":gene") && p.starts_with(start)).count();
    assert_eq!([of_genes("v:x-"), of_genes("v:synonym")], [28, 9]);
    dump.assert_holds(&[
        "orphanet_resource:166024_20160_17949_17991 v:source-of-validation pubmed:22587682",
        "orphanet_resource:166024_20160_17949_17991 v:gene orphanet_resource:gene20160",
        "orphanet_resource:gene20160 v:symbol \"KIF7\"",
    ]);
    // The five genes have left the disorders' namespace, and their associations have other names. `is-diagnostic`
    // was always true, and three frequencies had a second label.
    let explained = [
        ("orphanet_vocabulary:is-diagnostic", 44),
        ("label", 13),
        ("type", 10),
        ("bio2rdf_vocabulary:identifier", 10),
        ("bio2rdf_vocabulary:uri", 10),
        ("identifier", 10),
        ("bio2rdf_vocabulary:namespace", 5),
        ("title", 5),
        ("inDataset", 5),
        ("orphanet_vocabulary:gene", 5),
        ("orphanet_vocabulary:source-of-validation", 5),
        ("orphanet_vocabulary:symbol", 5),
        ("orphanet_vocabulary:synonym", 5),
        ("orphanet_vocabulary:x-ensembl", 5),
        ("orphanet_vocabulary:x-hgnc", 5),
        ("orphanet_vocabulary:x-omim", 5),
        ("orphanet_vocabulary:x-uniprot", 5),
        ("orphanet_vocabulary:x-genatlas", 4),
        ("orphanet_vocabulary:x-reactome", 4),
    ];
    Dump::assert_legacy_shortfall(&[&dump], "sources/orphanet/legacy.nt.gz", &explained);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2019() {
    let dump = sample("orphanet", "input-2019");
    assert_eq!(dump.subjects("a", "v:Disorder").len(), 9);
    assert_eq!(["v:average-age-of-onset", "v:type-of-inheritance"].map(|p| dump.count("orphanet:", p)), [15, 6]);
}
