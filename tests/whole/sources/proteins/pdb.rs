use super::{sample, serve};
use crate::support::check_source;

#[test]
fn fixture_converts() {
    let home = check_source("pdb", "pdb", &["pdb:9XYZ,uniprot:P99901,2020-03-04"], |upstream, _| {
        serve(upstream, "pdb", "/pub/pdb/data/structures/divided/mmCIF/xy", "9xyz.cif");
        for name in ["pdb_chain_uniprot.tsv", "pdb_chain_enzyme.tsv"] {
            serve(upstream, "pdb", "/pub/databases/msd/sifts/flatfiles/tsv", name);
        }
        Some("files = ['entries', 'uniprot', 'enzyme']\n[sources.pdb.options]\nfolder = 'xy'\n".into())
    });
    let dump = home.dump("pdb");
    assert_eq!(dump.rejects(), ["9xyz.cif\t50\tthe last row of _entity lacks values"]);
    assert_eq!(dump.warnings(), ["unknown category _novelty is not converted"]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let (_home, dump) = sample("pdb", "input");
    assert_eq!(dump.subjects("a", "v:UniprotSegment").len(), 25);
    assert_eq!(dump.objects("pdb:4HHB", "v:hasChain").len(), 4);
    assert_eq!(dump.objects("pdb:4HHB", "v:x-uniprot"), ["uniprot:P68871", "uniprot:P69905"]);
    assert_eq!(dump.objects("pdb:101M", "v:x-ec"), ["ec:1.11.1.-", "ec:1.7.-.-"]);
    assert_eq!(["v:revisionDate", "v:x-pubmed"].map(|predicate| dump.count("pdb:1AKI", predicate)), [5, 0]);
    assert_eq!(dump.objects("pdb:1K6P", "v:x-taxonomy"), ["taxonomy:11676"]);
    dump.assert_holds(&[
        "pdb_resource:1AKI/structureDetermination a v:XRayDiffraction",
        "pdb:1AKI v:depositionDate \"1997-05-19\"^^xsd:date",
        "pdb:1AKI v:releaseDate \"1997-11-19\"^^xsd:date",
        "pdb:1AKI v:x-taxonomy taxonomy:9031",
        "pdb_resource:1AKI/model_1 v:hasCrossReference pdb_resource:1AKI/crossreference/uniprot/P00698",
        "pdb_resource:1K6P/refinement/lsDResHigh v:hasValue \"2.20\"^^xsd:decimal",
        "pdb_resource:1K6P/publication_primary owl:sameAs pubmed:11790852",
        "pdb_resource:1K6P/chemicalSubstance_1/extraction v:expressionHost taxonomy:562",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2011() {
    let (_home, dump) = sample("pdb", "input-2011");
    dump.assert_holds(&[
        "pdb:3JQH v:resolution \"2.201\"^^xsd:decimal",
        "pdb:3JQH v:x-uniprot uniprot:Q9H2X3",
        "pdb:3JQH v:x-pubmed pubmed:19835887",
        "pdb:3JQH v:depositionDate \"2009-09-06\"^^xsd:date",
        "pdb_resource:3JQH/crystal/unitCell/edgeCLength v:hasValue \"36.72\"^^xsd:decimal",
    ]);
}
