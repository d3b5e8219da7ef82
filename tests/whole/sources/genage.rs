//! GenAge: its two files, and the old layout of the human one.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{Home, check_source, files_in, fixture, zip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "genage",
        "genage",
        &["hagr:0001,ncbigene:7157"],
        |upstream, _| {
            for (archive, member) in ["human", "models"]
                .into_iter()
                .zip(files_in(&fixture("genage")))
            {
                upstream.put(
                    &format!("/genes/{archive}_genes.zip"),
                    zip(&[member, ("release.html".into(), b"<html>".into())]),
                );
            }
            Some(String::new())
        },
    );

    assert_eq!(home.dump("genage").rejected_lines(), ["genage_human.csv:4"]);
}

#[test]
fn old_human_layout() {
    let text = "GenAge ID,symbol,aliases,name,why,entrez gene id,swissprot/uniprot,band,location start,location end,\
                orientation,acc promoter,acc orf,acc cds,references,orthologs\n\
                6,TP53,P53 LFS1,p53,cell,7157,P53_HUMAN,17p13.1,100,200,-1,,NM_000546,NP_000537,\"11,12\",\n";
    let home = Home::new();
    let dump = home.convert("genage", home.write("genage_human.csv", text));

    dump.assert_holds(&[
        "hagr:0006 v:alias \"LFS1\"",
        "hagr:0006 v:cytogenetic-band \"17p13.1\"",
        "hagr:0006 v:gene-end-position \"200\"^^xsd:integer",
        "hagr:0006 v:article pubmed:12",
    ]);
}

#[test]
fn an_unknown_reason_is_no_criterion() {
    let rows = [
        "GenAge ID,symbol,name,entrez gene id,uniprot,why",
        "1,ABC1,a gene,11,ABC1_HUMAN,\"Cell,disputed\"",
    ];
    let dump = convert_rows("genage", "genage_human.csv", &rows);

    assert_eq!(
        dump.objects("hagr:0001", "v:inclusion-criteria"),
        ["v:CellularModelDirectLink"]
    );

    dump.assert_holds(&["hagr:0001 v:unknown-inclusion-criteria \"disputed\""]);
}

// Counted in `sources/genage/input`:
//    307  tail -n +2 genage_human.csv | wc -l
//   2205  tail -n +2 genage_models.csv | wc -l
//     81  grep -c '[,"]functional' genage_human.csv
//    911  grep -c ',Saccharomyces cerevisiae,' genage_models.csv
#[test]
#[ignore = "reads ../shared"]
fn whole_files() {
    let dump = sample("genage", "input");

    assert_eq!(dump.subjects("a", "v:Human-Aging-Related-Gene").len(), 307);
    assert_eq!(dump.subjects("a", "v:Aging-Related-Gene").len(), 2205);
    assert_eq!(
        dump.subjects("v:inclusion-criteria", "v:FunctionalLink")
            .len(),
        81
    );
    assert_eq!(dump.subjects("v:taxon", "taxonomy:4932").len(), 911);

    dump.assert_holds(&[
        "hagr:0006 v:x-ncbigene ncbigene:7157",
        "genage:0001 v:x-ncbigene ncbigene:181727",
        "genage:2025 v:taxon taxonomy:6238",
    ]);

    assert_shortfall(
        &[&dump],
        "genage/legacy.nt.gz",
        [0, 1, 1],
        1,
        &[
            ("label", 28),
            ("title", 8),
            ("type", 1),
            ("genage_vocabulary:taxon", 1),
        ],
    );
}
