//! WormBase: genes, associations, and who interacts with whom.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "wormbase",
        "wormbase",
        &["abc-1,wbphenotype:0000017"],
        |upstream, _| {
            for (name, bytes) in files_in(&fixture("wormbase")) {
                let (path, bytes) = match name.rsplit('.').nth(1) {
                    Some("geneIDs") => (
                        format!("species/c_elegans/PRJNA13758/annotation/{name}.gz"),
                        gzip(bytes),
                    ),
                    Some("gene_interactions") => {
                        let name = name.replace("gene_interactions", "interactions");
                        (
                            format!("species/c_elegans/PRJNA13758/annotation/{name}.gz"),
                            gzip(bytes),
                        )
                    }
                    _ => (format!("ONTOLOGY/{name}"), bytes),
                };
                upstream.put(
                    &format!("/pub/databases/wormbase/releases/WS298/{path}"),
                    bytes,
                );
            }
            Some("files = ['genes', 'go', 'phenotypes', 'interactions']".into())
        },
    );

    assert_eq!(
        home.dump("wormbase").rejected_lines(),
        ["c_elegans.PRJNA13758.WS298.geneIDs.txt:3"]
    );
}

#[test]
fn direct_links_follow_the_roles() {
    let rows = [
        "WBInteraction1;Regulatory;N/A;;;WBGene1;a;Trans_regulated;WBGene2;b;Trans_regulated;WBGene3;c;Trans_regulator",
        "WBInteraction2;Regulatory;N/A;;;heat shock;N/A;Trans_regulator;WBGene1;a;Trans_regulated",
        "WBInteraction3;Regulatory;N/A;;;WBGene4;d;Partner;WBGene5;e;Partner",
        "WBInteraction4;Regulatory;Does_not_regulate;;;WBGene6;f;Cis_regulated;WBGene7;g;Cis_regulator",
        "WBInteraction5;Physical;N/A;;;WBGene1;a;Target;WBGene2;b;Target;WBGene3;c;Bait",
        "WBInteraction6;Spatial;N/A;;;WBGene8;h;Non_directional;WBGene9;i;Non_directional",
        "WBInteraction7;Spatial;No_interaction;;;WBGene1;a;Non_directional;WBGene9;i;Non_directional",
    ];
    let dump = convert_rows("wormbase", "gene_interactions.txt", &rows);

    assert_eq!(
        dump.objects("wormbase:WBGene3", "v:regulates"),
        ["wormbase:WBGene1", "wormbase:WBGene2"]
    );
    assert_eq!(dump.count("", "v:regulates"), 2);
    assert_eq!(
        dump.subjects("v:physically-interacts-with", "wormbase:WBGene3")
            .len(),
        2
    );
    assert_eq!(dump.count("", "v:physically-interacts-with"), 2);
    assert_eq!(
        dump.subjects("owl:sourceIndividual", "wormbase:WBGene7")
            .len(),
        1
    );

    assert_eq!(
        dump.objects("wormbase:WBInteraction2", "v:involves"),
        ["wormbase:WBGene1"]
    );

    dump.assert_holds(&[
        "wormbase:WBInteraction2 v:other-interactor \"heat shock\"",
        "wormbase:WBInteraction3 v:unknown-role \"Partner\"",
        "wormbase:WBInteraction6 a v:Interaction",
        "wormbase:WBInteraction7 a v:Non-Interaction",
        "wormbase:WBInteraction7 v:interaction-subtype \"No_interaction\"",
    ]);
    assert!(
        !dump
            .subjects("a", "v:Interaction")
            .contains(&"wormbase:WBInteraction7")
    );
}

#[test]
fn go_rows_that_differ_in_their_relation_are_different_nodes() {
    let rows = [
        "WB;WBGene1;a;enables;GO:0000001;PMID:1;IDA;;F;;;gene;taxon:6239;20200101;WB",
        "WB;WBGene1;a;contributes_to;GO:0000001;PMID:2;IDA;;F;;;gene;taxon:6239;20200101;WB",
    ];
    let dump = convert_rows("wormbase", "gene_association.wb", &rows);
    let enabling = dump.subjects("v:qualifier", "\"enables\"")[0];

    assert_eq!(dump.objects(enabling, "v:x-pubmed"), ["pubmed:1"]);
}

// Counted in `sources/wormbase/input`:
//     3  zcat *.geneIDs.txt.gz | grep -c ,Live
//   174  grep -vc '^!' *.wb
//    67  cut -f4 *.wb | grep -cx NOT
//    44  cut -f2 *.wb | grep -cx WBGene00001414
//   108  grep -o :WBRNAi *.wb | wc -l
#[test]
#[ignore = "reads ../shared"]
fn real_sample() {
    let dump = sample("wormbase", "input");

    assert_eq!(dump.subjects("v:status", r#""Live""#).len(), 3);
    assert_eq!(
        dump.subjects("a", "v:Gene-Phenotype-Association").len(),
        174 - 67
    );
    assert_eq!(
        dump.subjects("a", "owl:NegativeObjectPropertyAssertion")
            .len(),
        67
    );
    assert_eq!(dump.subjects("v:gene", "wormbase:WBGene00001414").len(), 44);
    assert_eq!(
        dump.count("", "v:associated-rnai-knockdown-experiment"),
        108
    );

    dump.assert_holds(&[
        "wormbase:WBGene00001414 v:sequence-name \"F43G9.6\"",
        "wormbase:WBGene00004967 v:biotype \"gene\"",
    ]);

    assert_shortfall(
        &[&dump],
        "wormbase/legacy.nt.gz",
        [282, 282, 282],
        0,
        &[("label", 283), ("title", 1)],
    );
}
