use super::{assert_shortfall, rejected, sample};
use crate::support::{Home, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source("wormbase", "wormbase", &["abc-1,wbphenotype:0000017"], |upstream, _| {
        for (name, bytes) in files_in(&fixture("wormbase")) {
            let (path, bytes) = match name.rsplit('.').nth(1) {
                Some("geneIDs") => (format!("species/c_elegans/PRJNA13758/annotation/{name}.gz"), gzip(bytes)),
                Some("gene_interactions") => {
                    (format!("species/c_elegans/annotation/gene_interactions/{name}.gz"), gzip(bytes))
                }
                _ => (format!("ONTOLOGY/{name}"), bytes),
            };
            upstream.put(&format!("/pub/databases/wormbase/releases/WS298/{path}"), bytes);
        }
        Some("files = ['genes', 'go', 'phenotypes', 'interactions']".into())
    });
    assert_eq!(rejected(&home, "wormbase"), ["c_elegans.PRJNA13758.WS298.geneIDs.txt:3"]);
}

#[test]
#[ignore = "reads ../shared"]
fn real_sample() {
    let home = Home::new();
    let dump = sample(&home, "wormbase", "input");
    assert_eq!(dump.subjects("v:status", r#""Live""#).len(), 3);
    assert_eq!(dump.subjects("a", "v:Gene-Phenotype-Association").len(), 174 - 67);
    assert_eq!(dump.subjects("a", "owl:NegativeObjectPropertyAssertion").len(), 67);
    assert_eq!(dump.subjects("v:gene", "wormbase:WBGene00001414").len(), 44);
    assert_eq!(dump.count("", "v:associated-rnai-knockdown-experiment"), 108);
    dump.assert_holds(&[
        "wormbase:WBGene00001414 v:sequence-name \"F43G9.6\"",
        "wormbase:WBGene00004967 v:biotype \"gene\"",
    ]);
    assert_shortfall(&[&dump], "wormbase/legacy.nt.gz", [282, 282, 282], 0, &[("label", 283), ("title", 1)]);
}
