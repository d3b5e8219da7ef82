//! PubChem. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{archive, convert_files, sample};
use crate::support::legacy::{assert_legacy_shortfall, mentions};
use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has, check_source, files_in, fixture, gzip};
use md5::{Digest, Md5};

const VALUE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#value>";

fn lay_out(upstream: &Upstream) {
    for (name, bytes) in files_in(&fixture("pubchem")) {
        let folder = match name.split_once('_') {
            Some((kind, _)) => format!(
                "{kind}/CURRENT-Full/{}",
                name[name.len() - 3..].to_uppercase()
            ),
            None if name.starts_with("CID") => "Compound/Extras".to_owned(),
            None => continue,
        };
        let path = format!("/pubchem/{folder}/{name}.gz");
        let body = gzip(bytes);
        upstream.put(
            &format!("{path}.md5"),
            format!("{}  {name}.gz\n", hex::encode(Md5::digest(&body))),
        );
        upstream.put(&path, body);
    }

    upstream.put(
        "/pubchem/Bioassay/XML/0000001_0001000.zip",
        archive("pubchem", &["9"]),
    );
}

#[test]
fn fixture_converts() {
    let home = check_source(
        "pubchem",
        "pubchem",
        &["pubchem.compound:77,32.04"],
        |upstream, _| {
            lay_out(upstream);
            upstream.put(
                "/pubchem/Compound/CURRENT-Full/SDF/Compound_000500001_001000000.sdf.gz",
                "not selected",
            );
            let files = [
                "Compound_000000001_000500000.sdf.gz",
                "compound_xml",
                "substances",
                "assays",
                "titles",
                "synonyms",
                "inchi",
            ];
            Some(format!("files = {files:?}"))
        },
    );
    let dump = home.dump("pubchem");

    assert_eq!(
        dump.rejects(),
        ["Compound_000000001_000500000.sdf\t25\tthe molfile has no M  END"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown tag \"NOVELTY\" is not converted"]
    );
}

#[test]
fn nothing_is_downloaded_without_a_selection() {
    let upstream = Upstream::start();
    let home = Home::new();
    lay_out(&upstream);
    let ran = home.mirror(&upstream, &["pubchem"], "").run(&["run"]);

    assert_ne!(ran.code, Some(0));
    assert_has(&ran.stderr, &["--files"]);
    assert!(upstream.requests().is_empty());
}

#[test]
fn compounds_are_chosen_by_cid() {
    let home = Home::new();
    let dump = home
        .settings("[sources.pubchem.options]\ncids = [78]")
        .convert("pubchem", fixture("pubchem"));

    assert_eq!(
        dump.subjects("a", "pubchem.compound_vocabulary:Compound"),
        ["pubchem.compound:78"]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2020() {
    let dump = sample("pubchem", "input");

    // zgrep -c '^\$\$\$\$' input/*.gz
    assert_eq!(dump.report["records"], 2);
    let values = ["Molecular_Formula", "Molecular_Weight", "StandardInChIKey"]
        .map(|class| dump.objects(&format!("pubchem.compound_resource:1_{class}"), VALUE));

    assert_eq!(
        values.concat(),
        [
            "\"C9H17NO4\"",
            "\"203.24\"^^xsd:decimal",
            "\"RDHQFKQIGNGIED-UHFFFAOYSA-N\""
        ]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2008() {
    let dump = sample("pubchem", "input-2008");

    // zgrep -c '<PC-InfoData>' input-2008/Compound*
    assert_eq!(dump.count("pubchem.compound_resource:", VALUE), 58);

    dump.assert_holds(&[
        "pubchem.compound:176 dct:title \"acetic acid\"@en",
        "pubchem.substance:577309 pubchem.substance_vocabulary:synonym \"NSC371097\"",
        "pubchem.substance:577309 pubchem.substance_vocabulary:depositor \"DTP/NCI\"",
    ]);

    // The 58 properties and their provenance nodes have other names.
    let explained = [vec![("label", 58)], mentions(116, 0)].concat();
    assert_legacy_shortfall(&[&dump], "sources/pubchem/legacy.nt.gz", &explained);
}

#[test]
fn a_component_is_not_the_substances_compound() {
    let compound = |kind: &str, cid: u32| {
        format!(
            "<PC-Compound><PC-Compound_id><PC-CompoundType><PC-CompoundType_type {kind}</PC-CompoundType_type>\
             <PC-CompoundType_id><PC-CompoundType_id_cid>{cid}</PC-CompoundType_id_cid></PC-CompoundType_id>\
             </PC-CompoundType></PC-Compound_id></PC-Compound>"
        )
    };
    let compounds = [
        ("value='standardized'>1", 11),
        ("value='component'>2", 12),
        (">3", 13),
        ("value='isotopologue'>7", 14),
    ];
    let xml = format!(
        "<PC-Substances><PC-Substance><PC-Substance_sid><PC-ID><PC-ID_id>8</PC-ID_id></PC-ID></PC-Substance_sid>\
         <PC-Substance_compound><PC-Compounds>{}</PC-Compounds></PC-Substance_compound></PC-Substance></PC-Substances>",
        compounds.map(|(kind, cid)| compound(kind, cid)).concat()
    );
    let dump = convert_files("pubchem", &[("Substance_000000001_000500000.xml", &xml)]);

    let linked = [
        "compound",
        "component-compound",
        "neutralized-compound",
        "related-compound",
    ]
    .map(|role| {
        dump.objects(
            "pubchem.substance:8",
            &format!("pubchem.substance_vocabulary:{role}"),
        )
        .concat()
    });

    assert_eq!(
        linked,
        [11, 12, 13, 14].map(|cid| format!("pubchem.compound:{cid}"))
    );
    assert_eq!(dump.warnings(), ["a value of compound-type is not known"]);
}

#[test]
fn results_that_differ_only_in_a_yes_or_no_stay_apart() {
    let result = |answer: bool| {
        format!(
            "<PC-AssayResults><PC-AssayResults_sid>8</PC-AssayResults_sid><PC-AssayResults_data><PC-AssayData>\
             <PC-AssayData_tid>1</PC-AssayData_tid><PC-AssayData_value><PC-AssayData_value_bval value='{answer}'/>\
             </PC-AssayData_value></PC-AssayData></PC-AssayResults_data></PC-AssayResults>"
        )
    };
    let xml = format!(
        "<PC-AssaySubmit><PC-AssaySubmit_assay><PC-AssaySubmit_assay_descr><PC-AssayDescription>\
         <PC-AssayDescription_aid><PC-ID><PC-ID_id>9</PC-ID_id></PC-ID></PC-AssayDescription_aid>\
         </PC-AssayDescription></PC-AssaySubmit_assay_descr></PC-AssaySubmit_assay>\
         <PC-AssaySubmit_data>{}</PC-AssaySubmit_data></PC-AssaySubmit>",
        [true, false].map(result).concat()
    );
    let dump = convert_files("pubchem", &[("9.xml", &xml)]);

    assert_eq!(
        dump.subjects("a", "pubchem.bioassay_vocabulary:AssayResult")
            .len(),
        2
    );
}

#[test]
fn the_number_of_a_substance_is_no_cid() {
    let sdf = "5\n\nM  END\n> <PUBCHEM_SUBSTANCE_ID>\n5\n\n$$$$\n6\n\nM  END\n> <PUBCHEM_COMPOUND_CID>\n6\n\n$$$$\n";
    let dump = convert_files("pubchem", &[("Compound_000000001_000500000.sdf", sdf)]);

    assert_eq!(
        dump.subjects("a", "pubchem.compound_vocabulary:Compound"),
        ["pubchem.compound:6"]
    );
}
