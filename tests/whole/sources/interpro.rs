//! InterPro: entries, their abstracts and what is left unread.

use crate::support::inputs::{convert_text, sample, serve};
use crate::support::legacy::{assert_legacy_shortfall, renamed};
use crate::support::{Home, check_source};

#[test]
fn fixture_converts() {
    let home = check_source(
        "interpro",
        "interpro",
        &["interpro:IPR900001,Demo fold,gene3d:1.2.3.4"],
        |upstream, _| {
            serve(
                upstream,
                "interpro",
                "/pub/databases/interpro/current_release",
                "interpro.xml",
            );
            Some(String::new())
        },
    );

    let dump = home.dump("interpro");
    assert_eq!(
        dump.rejects(),
        ["interpro.xml\t24\tthe interpro identifier is empty"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown element interpro/novelty is not converted"]
    );
    assert_eq!(dump.report["upstream_version"], "99.0");
}

#[test]
fn only_converted_records_report_what_was_not_read() {
    let home = Home::new();
    let entries = "<interprodb><interpro id='' lost='1'><name>A</name><gone>x</gone></interpro>\
        <interpro id='IPR900001' type='Domain' novel='1'><name>B</name></interpro></interprodb>";
    let dump = home.convert("interpro", home.write("interpro.xml", entries));

    assert_eq!(
        dump.rejects(),
        ["interpro.xml\t1\tthe interpro identifier is empty"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown attribute interpro/@novel is not converted"]
    );
}

#[test]
fn an_exponent_stays_an_exponent_beside_a_citation() {
    let entries = "<interprodb><interpro id='IPR900002' type='Family'><name>B</name>\
        <abstract><p>Binds at 10<sup>-9</sup> M [<cite idref='PUB1'/>].</p><ul><li>2</li><li>3</li></ul></abstract>\
        <pub_list><publication id='PUB1'><title>A 10&lt;sup&gt;4&lt;/sup&gt;-fold gain</title>\
        <db_xref db='PUBMED' dbkey='11'/></publication></pub_list></interpro></interprodb>";

    convert_text("interpro", "interpro.xml", entries).assert_holds(&[
        "interpro:IPR900002 dct:description \"Binds at 10^-9 M [pubmed:11]. 2 3\"",
        "interpro_resource:PUB1 dct:title \"A 10^4-fold gain\"@en",
    ]);
}

// Counted in `sources/interpro/input`:
//    10  grep -c '<interpro .*type="Domain"' *.xml
//     8  grep -c '<interpro .*type="Family"' *.xml
//   755  grep -c '<del_ref ' *.xml
//    47  sed -n '/<member_list/,/<\/member_list/p' *.xml | grep -c '<db_xref'
//    37  grep -c '<classification ' *.xml
//     7  sed -n '/<parent_list/,/<\/parent_list/p' *.xml | grep -c '<rel_ref'
//    16  sed -n '/<child_list/,/<\/child_list/p' *.xml | grep -c '<rel_ref'
//    16  grep -c '<sec_ac ' *.xml
//    73  grep -c '<publication ' *.xml
//    20  grep -c '<abstract' *.xml
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2010() {
    let dump = sample("interpro", "input");

    assert_eq!(
        ["v:Domain", "v:Family", "v:Deleted-Entry"].map(|class| dump.subjects("a", class).len()),
        [10, 8, 755]
    );

    let predicates = [
        "v:member",
        "v:x-go",
        "v:parent",
        "v:child",
        "v:secondary-accession",
        "v:publication",
        "dct:description",
    ];

    assert_eq!(
        predicates.map(|predicate| dump.count("interpro:", predicate)),
        [47, 37, 7, 16, 16, 73, 20]
    );

    dump.assert_holds(&[
        "interpro:IPR000001 v:protein-count \"655\"^^xsd:integer",
        "interpro:IPR000001 v:x-pfam pfam:PF00051",
        "interpro:IPR000001 v:x-pdb pdb:1A0H",
    ]);

    // 374 PDB entries in lower case, the dataset's IRI with its second meaning of `contains`, and cut abstracts.
    let explained = [
        ("type", 375),
        ("bio2rdf_vocabulary:identifier", 375),
        ("bio2rdf_vocabulary:namespace", 374),
        ("inDataset", 374),
        ("interpro_vocabulary:x-pdb", 374),
        ("interpro_vocabulary:contains", 19),
        ("description", 18),
    ];
    assert_legacy_shortfall(
        &[&dump],
        "sources/interpro/legacy.nt.gz",
        &[&explained[..], &renamed(375)].concat(),
    );
}
