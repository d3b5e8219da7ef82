//! Pathway Commons.

use super::biopax::{bp, members};
use crate::support::inputs::sample;
use crate::support::legacy::{KEGG, assert_legacy_shortfall, biopax_shortfall, mended_legacy};
use crate::support::{assert_has, check_source, fixture, gzip, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "pathwaycommons",
        "pathwaycommons",
        &["uniprot:P99901,pubmed:11"],
        |upstream, _| {
            upstream.put(
                "/PathwayCommons/PC2/",
                "<html><a href='v9/'>v9/</a> <a href='v14/'>v14/</a></html>",
            );
            let text = read(fixture("pathwaycommons").join("pc-biopax.owl"));
            upstream.put("/PathwayCommons/PC2/v14/pc-biopax.owl.gz", gzip(text));
            Some(String::new())
        },
    );

    let dump = home.dump("pathwaycommons");
    assert_has(
        &dump.rejects().concat(),
        &["pc-biopax.owl\t11\tthe RDF/XML is malformed"],
    );
    assert_eq!(
        dump.objects("pathwaycommons:Protein_a1", "rdfs:label"),
        ["\"DEM1\""]
    );
    assert_eq!(
        dump.objects(&bp("participant"), "rdfs:label"),
        ["\"participant\""]
    );
    assert_eq!(dump.report["upstream_version"], "14");
}

// Counted in `sources/pathwaycommons/input`:
//   1  grep -c '<bp:BiochemicalReaction ' *.owl
//   1  grep -c '<bp:Catalysis ' *.owl
//   1  grep -c '<bp:MolecularInteraction ' *.owl
//   2  grep -c '<bp:Protein ' *.owl
//   4  grep -c '<bp:SmallMolecule ' *.owl
#[test]
#[ignore = "reads ../shared"]
fn sample_of_version_12() {
    let dump = sample("pathwaycommons", "input");
    let classes = [
        "BiochemicalReaction",
        "Catalysis",
        "MolecularInteraction",
        "Protein",
        "SmallMolecule",
        "Pathway",
    ];

    assert_eq!(members(&dump, classes), [1, 1, 1, 2, 4, 0]);
    assert_eq!(
        dump.subjects("a", &bp("ProteinReference")),
        ["uniprot:Q9BVK2", "uniprot:Q9Y672"]
    );

    let reaction = dump.subjects(&bp("eCNumber"), "\"2.4.1.267\"");
    assert_eq!(
        dump.subjects("biopax_vocabulary:identical-to", "kegg:R06262"),
        reaction
    );
    assert_eq!(
        dump.objects("uniprot:Q9BVK2", &bp("organism")),
        ["taxonomy:9606"]
    );

    let mends = [
        ("pathwaycommons:#", "pathwaycommons:"),
        ("\"#", "\""),
        ("uniprot knowledgebase", "uniprot"),
        (
            "#entityReference> <http://identifiers.org/uniprot/",
            "#entityReference> <http://bio2rdf.org/uniprot:",
        ),
        (
            "#entityReference> <http://identifiers.org/chebi/CHEBI:",
            "#entityReference> <http://bio2rdf.org/chebi:",
        ),
        (
            "#organism> <http://identifiers.org/taxonomy/",
            "#organism> <http://bio2rdf.org/taxonomy:",
        ),
    ];
    let legacy = mended_legacy(&dump.home, "pathwaycommons", &[&mends[..], &KEGG].concat());
    // Links of nodes to themselves and to IRIs that the file does not have, and the header.
    let explained = [
        ("sameAs", 44),
        ("type", 6),
        ("imports", 1),
        ("bio2rdf_vocabulary:identifier", 1),
    ];
    assert_legacy_shortfall(
        &[&dump],
        &legacy,
        &[&explained[..], &biopax_shortfall([2; 3])].concat(),
    );
}
