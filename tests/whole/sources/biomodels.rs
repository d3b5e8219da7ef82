//! BioModels: one BioPAX file for each model.

use super::biopax::{bp, members};
use crate::support::inputs::sample;
use crate::support::legacy::{KEGG, assert_legacy_shortfall, biopax_shortfall, mended_legacy};
use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has, check_source, files_in, fixture, read, tar_gz};

#[test]
fn fixture_converts() {
    check_source(
        "biomodels",
        "biomodels",
        &["biomodels:BIOMD0000009901"],
        |upstream, _| {
            let in_folder = |(name, bytes): (String, _)| {
                (format!("all_files/curated/{}/{name}", &name[..15]), bytes)
            };
            let mut files: Vec<_> = files_in(&fixture("biomodels"))
                .into_iter()
                .map(in_folder)
                .collect();
            files.push((
                "all_files/curated/BIOMD0000009901/BIOMD0000009901_url.xml".into(),
                b"<sbml/>".to_vec(),
            ));
            let archive = "/pub/databases/biomodels/releases/2017-06-26/BioModels_Database-r31_pub-all_files.tar.bz2";
            upstream.put(archive, tar_gz(&files));
            Some(String::new())
        },
    );
}

#[test]
fn one_model_is_downloaded_on_request_and_a_file_must_name_its_model() {
    let upstream = Upstream::start();
    let home = Home::new();
    let text = read(fixture("biomodels").join("BIOMD0000009902-biopax3.owl"));
    upstream.put("/model/download/BIOMD0000009902", &text);
    home.mirror(
        &upstream,
        &["biomodels"],
        "[sources.biomodels.options]\nmodel = 'BIOMD0000009902'\n",
    );
    home.ok(&["run", "biomodels", "--files", "model", "--no-text-index"]);

    assert_eq!(
        home.dump("biomodels").subjects("a", &bp("Pathway")),
        ["biomodels:BIOMD0000009902"]
    );
    assert!(upstream.requests().iter().all(|seen| {
        seen.target
            .ends_with("?filename=BIOMD0000009902-biopax3.owl")
    }));

    let error = home.fails(&[
        "run",
        "biomodels",
        "--input",
        &home.write("mine-biopax3.owl", text),
    ]);

    assert_has(
        &error,
        &["mine-biopax3.owl", "must hold the model's identifier"],
    );
}

// Counted in `sources/biomodels/input`:
//    5  grep -c '<bp:BiochemicalReaction ' *.owl
//    6  grep -c '<bp:Complex ' *.owl
//   14  grep -c '<bp:PhysicalEntity ' *.owl
//   13  grep -c '<bp:Stoichiometry ' *.owl
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2018() {
    let dump = sample("biomodels", "input");

    assert_eq!(
        members(
            &dump,
            [
                "BiochemicalReaction",
                "Complex",
                "PhysicalEntity",
                "Stoichiometry"
            ]
        ),
        [5, 6, 14, 13]
    );
    assert_eq!(
        dump.subjects("a", &bp("Pathway")),
        ["biomodels:BIOMD0000000692"]
    );

    dump.assert_holds(&[
        "biomodels:BIOMD0000000692 biopax_vocabulary:publication pubmed:12667087",
        "biomodels:BIOMD0000000692_RasGTP biopax_vocabulary:identical-to ncbigene:43873",
        "biomodels:BIOMD0000000692_datasource_1 biopax_vocabulary:identical-to biomodels:MODEL4968912141",
    ]);

    let title = "0692_Phillips2003___The_Mechanism_of_Ras_GTPase_Activation_by_Neurofibromin";

    let legacy = mended_legacy(
        &dump.home,
        "biomodels",
        &[&[(title, "0692")][..], &KEGG].concat(),
    );
    // Links of nodes to themselves and to invented IRIs, and the xrefs that legacy left as they were.
    let explained = [
        ("sameAs", 54),
        ("xref", 18),
        ("type", 7),
        ("imports", 1),
        ("bio2rdf_vocabulary:identifier", 2),
    ];
    assert_legacy_shortfall(
        &[&dump],
        &legacy,
        &[&explained[..], &biopax_shortfall([2; 3])].concat(),
    );
}
