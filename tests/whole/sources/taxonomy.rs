//! NCBI Taxonomy.

use crate::support::legacy::assert_legacy_shortfall;
use crate::support::{Home, check_source, files_in, fixture, shared, tar_gz};
use md5::{Digest, Md5};

#[test]
fn fixture_converts() {
    check_source(
        "taxonomy",
        "taxonomy",
        &[
            "Homo,taxonomy_resource:genus",
            "root,taxonomy_resource:no-rank",
        ],
        |upstream, _| {
            let archive = tar_gz(&files_in(&fixture("taxonomy")));
            upstream.put(
                "/pub/taxonomy/taxdump.tar.gz.md5",
                format!("{}  taxdump.tar.gz\n", hex::encode(Md5::digest(&archive))),
            );
            upstream.put("/pub/taxonomy/taxdump.tar.gz", archive);
            Some(String::new())
        },
    );
}

// Counted in `sources/taxonomy/input`:
//    175  tar xOf *.tar.gz nodes.dmp | wc -l
//   1158  tar xOf *.tar.gz names.dmp | wc -l
//    140  tar xOf *.tar.gz merged.dmp | wc -l
//     12  tar xOf *.tar.gz division.dmp | wc -l
//     20  tar xOf *.tar.gz gencode.dmp | wc -l
//     50  tar xOf *.tar.gz delnodes.dmp | wc -l
//     49  tar xOf *.tar.gz nodes.dmp | cut -f5 | grep -cx species
//    122  tar xOf *.tar.gz nodes.dmp | cut -f7 | grep -cx ''
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2025() {
    let home = Home::new();
    let dump = home.convert("taxonomy", shared("sources/taxonomy/input"));

    assert_eq!(dump.report["records"], 175 + 1158 + 140 + 12 + 20 + 50);
    assert_eq!(dump.report["rejected"], 0);
    assert_eq!(dump.count("taxonomy:", "v:rank"), 175);
    assert_eq!(dump.count("taxonomy:", "rdfs:label"), 175);
    assert_eq!(dump.count("", "v:merged-into"), 140);
    assert_eq!(
        dump.subjects("v:rank", "taxonomy_resource:species").len(),
        49
    );
    assert_eq!(
        ["v:Division", "v:Genetic-Code", "v:Deleted-Taxon"]
            .map(|class| dump.subjects("a", class).len()),
        [12, 20, 50]
    );
    assert_eq!(dump.count("", "v:embl-code"), 175 - 122);

    dump.assert_holds(&[
        "taxonomy:2 v:rank taxonomy_resource:domain",
        "taxonomy:131567 v:rank taxonomy_resource:cellular-root",
        "taxonomy:9606 rdfs:subClassOf taxonomy:9605",
        "taxonomy:9606 v:embl-code taxonomy_resource:HS",
        "taxonomy:9606 rdfs:label \"Homo sapiens [taxonomy:9606]\"@en",
        "taxonomy:9606 v:genbank-common-name \"human\"",
        "taxonomy:9606 v:authority \"Homo sapiens Linnaeus, 1758\"",
        "taxonomy:662101 v:merged-into taxonomy:562",
        "taxonomy_resource:division-id-5 v:division-code \"PRI\"",
        "taxonomy_resource:genetic-code-id-2 dct:title \"Vertebrate Mitochondrial\"@en",
        "taxonomy:1729519 a v:Deleted-Taxon",
    ]);

    assert!(
        dump.triples
            .iter()
            .any(|[s, _, o]| s == "taxonomy:562" && o == r#""\"Bacillus coli\" Migula 1895""#)
    );
    dump.assert_declared();
    assert!(
        Home::new()
            .convert("taxonomy", shared("sources/taxonomy/input/taxdmp.zip"))
            .triples
            == dump.triples
    );

    // The node of the empty EMBL code, and the root under itself.
    let explained = [
        ("taxonomy_vocabulary:embl-code", 122),
        ("bio2rdf_vocabulary:uri", 1),
        ("identifier", 1),
        ("subClassOf", 1),
        ("label", 1),
    ];
    assert_legacy_shortfall(&[&dump], "sources/taxonomy/legacy.nt.gz", &explained);
}

// Counted in `sources/taxonomy/input-2013`:
//   212  unzip -p *.zip nodes.dmp | wc -l
//   667  unzip -p *.zip names.dmp | wc -l
//    41  unzip -p *.zip merged.dmp | wc -l
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2013() {
    let home = Home::new();
    let dump = home.convert("taxonomy", shared("sources/taxonomy/input-2013"));

    assert_eq!(dump.count("", "v:rank"), 212);
    assert_eq!(dump.count("", "v:merged-into"), 41);

    let tables = ["v:Division", "v:Genetic-Code"].map(|class| dump.subjects("a", class).len());
    assert_eq!(
        dump.report["records"],
        212 + 667 + 41 + tables[0] + tables[1]
    );
    assert_eq!(dump.subjects("a", "v:Deleted-Taxon").len(), 0);
    dump.assert_holds(&["taxonomy:2759 v:rank taxonomy_resource:superkingdom"]);

    assert_eq!(
        home.select("SELECT (COUNT(*) AS ?n) { taxonomy:9606 rdfs:subClassOf+ ?a }"),
        ["30"]
    );
}
