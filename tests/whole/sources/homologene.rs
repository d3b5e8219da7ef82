//! HomoloGene: groups and their members.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{check_source, fixture, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "homologene",
        "homologene",
        &["ncbigene:22,taxonomy:7227"],
        |upstream, _| {
            upstream.put(
                "/pub/HomoloGene/last-archive/homologene.data",
                read(fixture("homologene").join("homologene.data")),
            );
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("homologene").rejected_lines(),
        ["homologene.data:3"]
    );
}

#[test]
fn a_member_without_a_symbol_is_titled_by_its_gene() {
    let rows = [
        "1;9606;11;ABC;21;NP_000001.1",
        "1;9606;12;DEF;22;NP_000002.1",
        "1;10090;13",
    ];
    let dump = convert_rows("homologene", "homologene.data", &rows);

    dump.assert_holds(&["homologene_resource:1_13 dct:title \"13 in homologene group 1\"@en"]);
}

// Counted in `sources/homologene/input`:
//    19  cut -f1 homologene.data | sort -u | wc -l
//   232  wc -l < homologene.data
//    19  cut -f2 homologene.data | grep -cx 9606
#[test]
#[ignore = "reads ../shared"]
fn real_sample() {
    let dump = sample("homologene", "input");

    assert_eq!(dump.subjects("a", "v:Homologene-Group").len(), 19);
    assert_eq!(dump.subjects("a", "v:Group-Member").len(), 232);
    assert_eq!(dump.subjects("v:taxon", "taxonomy:9606").len(), 19);

    dump.assert_holds(&[
        "homologene_resource:3_34 v:protein refseq:NP_001120800.1",
        "homologene:5 v:x-ncbigene ncbigene:37",
    ]);

    assert_shortfall(&[&dump], "homologene/legacy.nt.gz", [0, 0, 0], 0, &[]);
}
