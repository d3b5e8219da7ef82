//! SABIO-RK, from its JSON and from its BioPAX.

use super::biopax::{bp, members};
use crate::support::inputs::{convert_text, sample};
use crate::support::legacy::{KEGG, assert_legacy_shortfall, biopax_shortfall, mended_legacy};
use crate::support::upstream::{Fault, Upstream};
use crate::support::{Home, check_source, documented_blocks, fixture, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "sabiork",
        "sabiork",
        &["sabiork:kineticLaw901,0.002"],
        |upstream, _| {
            let page = read(fixture("sabiork").join("kinlaw-entry.json"));
            upstream.put("/export-api/sabio/kinlaw-entry/json", page);
            Some(String::new())
        },
    );

    let dump = home.dump("sabiork");
    assert_eq!(
        dump.rejects(),
        ["kinlaw-entry.json\t2\tthe entry has no number as its id"]
    );
    assert_eq!(dump.warnings(), ["unknown field novelty is not converted"]);
}

#[test]
fn every_page_is_downloaded() {
    let upstream = Upstream::start();
    let home = Home::new();
    for number in [1, 2] {
        upstream.put(
            &format!("/{number}"),
            format!(r#"{{"meta":{{"total_pages":2}},"data":[{{"id":{number}}}]}}"#),
        );
    }
    upstream.script(
        "/export-api/sabio/kinlaw-entry/json",
        ["/1", "/2"].map(|page| Fault::Redirect(page.into())),
    );
    home.mirror(&upstream, &["sabiork"], "")
        .ok(&["run", "--no-text-index"]);
    let requests = upstream.requests();
    let pages: Vec<_> = requests
        .iter()
        .filter_map(|seen| Some(seen.target.split_once("&page=")?.1))
        .collect();

    assert_eq!(pages, vec!["1", "2"]);
    assert_eq!(
        home.dump("sabiork")
            .count("sabiork:kineticLaw", "dct:title"),
        2
    );
}

#[test]
fn a_range_has_no_one_number_and_an_unknown_role_no_side() {
    let text = r#"{"data": [{"id": 5,
        "reaction": {"id": 6, "species": [
            {"compound": {"id": 71, "name": "A"}, "role": "substrate"}, {"compound": {"id": 72, "name": "B"}, "role": "Carrier"}]},
        "experimental_conditions": {"envvar_ph": {"start_value": 6, "end_value": 8}, "envvar_temperature": {"start_value": 30}},
        "kineticlaw": {"parameter": [{"name": "S", "start_value": 1, "end_value": 9, "n_start_value": 0.001}]},
        "external_links": {"reaction": [{"id": 6, "key": "KeggPathwayID", "value": "map00010"}]}}]}"#;
    let dump = convert_text("sabiork", "page1.json", text);
    let has_number = "<http://vcell.org/sbpax3#hasNumber>";

    assert_eq!(dump.count("", has_number), 1);
    assert_eq!(dump.count("sabiork:temperature5", has_number), 1);
    assert_eq!(
        dump.subjects("v:normalized-start-value", "\"0.001\"^^xsd:double")
            .len(),
        1
    );
    assert_eq!(
        dump.objects("sabiork:reaction6", &bp("left")),
        ["sabiork:species71_unknown"]
    );
    assert_eq!(
        dump.objects("sabiork:reaction6", "biopax_vocabulary:related-to"),
        ["kegg:map00010"]
    );
    assert_eq!(dump.warnings(), ["a value of role is not known"]);
}

// Counted in `sources/sabiork/input`:
//    2  cat *.owl | grep -cE '<\w+:Conversion '
//    8  cat *.owl | grep -cE '<\w+:Catalysis '
//    9  cat *.owl | grep -cE '<\w+:SBEntity '
//   28  cat *.owl | grep -cE '<\w+:SBMeasurable '
//   27  cat *.owl | grep -cE '<\w+:hasNumber'
#[test]
#[ignore = "reads ../shared"]
fn samples_of_2011() {
    let dump = sample("sabiork", "input");
    let sb = |term: &str| format!("<http://vcell.org/sbpax3#{term}>");

    assert_eq!(members(&dump, ["Conversion", "Catalysis"]), [2, 8]);
    assert_eq!(
        ["SBEntity", "SBMeasurable"].map(|class| dump.subjects("a", &sb(class)).len()),
        [8 + 1, 24 + 4]
    );
    assert_eq!(dump.count("", &sb("hasNumber")), 27);
    assert_eq!(
        dump.objects("sabiork:parameter29498_134948", &sb("hasNumber")),
        ["\"2.18333E-9\"^^xsd:double"]
    );
    assert_eq!(
        dump.objects("sabiork:reaction11452", &bp("xref")),
        ["sabiork:ECNumber:-"]
    );

    dump.assert_holds(&[
        "sabiork:reaction12 biopax_vocabulary:related-to ec:2.7.1.69",
        "sabiork:reaction12 owl:sameAs <http://sabio.h-its.org/biopax#reaction12>",
        "sabiork:reaction12 rdfs:label \"reaction12\"",
        "sabiork:proteinRefQ48WG5 biopax_vocabulary:identical-to uniprot:Q48WG5",
        "sabiork:organism4 biopax_vocabulary:identical-to taxonomy:4932",
    ]);

    let constants = dump
        .home
        .select(&documented_blocks("sources/sabiork.md", "sparql")[0]);
    assert!(
        constants.contains(&"sabiork:kineticLaw32393,0.0225".to_owned()),
        "{constants:?}"
    );

    let mends = [
        ("ecnumber", "ec"),
        ("sabio-rk compound:C", "sabiork.compound:"),
        ("sabio-rk compound", "sabiork.compound"),
        ("\"C1370\"", "\"1370\""),
    ];
    let legacy = mended_legacy(&dump.home, "sabiork", &[&mends[..], &KEGG].concat());
    // Links of nodes to themselves, the header, the EC number `-`, and two units named by their blank nodes.
    let explained = [
        ("sameAs", 28),
        ("type", 9),
        ("imports", 4),
        ("bio2rdf_vocabulary:identifier", 4),
        ("db", 1),
        ("id", 1),
        ("biopax_vocabulary:related-to", 1),
        ("hasUnit", 18),
        ("unitSymbol", 2),
    ];
    assert_legacy_shortfall(
        &[&dump],
        &legacy,
        &[&explained[..], &biopax_shortfall([4, 3, 5])].concat(),
    );
}
