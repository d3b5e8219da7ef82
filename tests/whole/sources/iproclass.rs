//! iProClass, from UniProt's table and from PIR's.

use super::uniprot::{RELDATE, UNIPROT_FOLDER};
use crate::support::inputs::{sample, serve};
use crate::support::{Home, assert_has, check_source};

#[test]
fn fixture_converts() {
    let name = "HUMAN_9606_idmapping_selected.tab";
    let home = check_source(
        "iproclass",
        "iproclass",
        &["uniprot:P99901,ncbigene:42,pdb:9XYZ"],
        |upstream, _| {
            serve(
                upstream,
                "iproclass",
                "/pub/databases/uniprot/current_release/knowledgebase/idmapping/by_organism",
                name,
            );
            upstream.put(&format!("{UNIPROT_FOLDER}/reldate.txt"), RELDATE);
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("iproclass").rejects(),
        [format!("{name}\t2\t'\"none\" is not a valid Accession")]
    );
}

#[test]
fn the_table_of_pir_converts_only_under_its_own_name() {
    let row =
        "P99901|DEMO_HUMAN|||||PF00001|GO:0005737|||UniRef100_P99901|||||9606||||11||ZZZ99901.1\n"
            .replace('|', "\t");
    let home = Home::new();

    home.convert("iproclass", home.write("iproclass.tb", &row))
        .assert_holds(&[
            "iproclass:P99901 v:x-pfam pfam:PF00001",
            "iproclass:P99901 v:x-go go:0005737",
            "iproclass:P99901 v:x-taxon taxonomy:9606",
            "iproclass:P99901 v:x-pubmed pubmed:11",
            "iproclass:P99901 v:x-genbank genbank:ZZZ99901.1",
        ]);

    let error = home.fails(&[
        "run",
        "iproclass",
        "--input",
        &home.write("idmapping_selected.tab", &row),
    ]);

    assert_has(
        &error,
        &[
            "idmapping_selected.tab, line 1",
            "UniRef100 is in column 11",
        ],
    );
}

// Counted in `sources/iproclass/input`:
//    29  grep ^P31946 *.tab | cut -f6 | wc -w
//    33  grep ^P31946 *.tab | cut -f7 | wc -w
//    37  grep ^P31946 *.tab | cut -f16 | wc -w
//   323  grep ^P31946 *.tab | cut -f22 | wc -w
#[test]
#[ignore = "reads ../shared"]
fn sample_of_uniprot() {
    let dump = sample("iproclass", "input");
    let predicates = [
        "v:x-refseq",
        "v:pdb-chain",
        "v:x-go",
        "v:x-pubmed",
        "v:additional-pubmed",
        "v:x-unigene",
    ];

    // Three RefSeq proteins, each with and without its version.
    assert_eq!(
        predicates.map(|predicate| dump.count("iproclass:P31946", predicate)),
        [6, 29, 33, 37, 323, 0]
    );

    dump.assert_holds(&[
        "iproclass:P31946 v:x-ncbigene ncbigene:7529",
        "iproclass:P31946 v:x-omim omim:601289",
        "iproclass:P31946 v:x-pdb pdb:2BQ0",
    ]);
}
