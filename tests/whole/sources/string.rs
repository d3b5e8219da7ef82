//! STRING. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_text, sample, serve};
use crate::support::upstream::Upstream;
use crate::support::{Dump, Home, assert_has, check_source, gzip, shared};

const LINKS: &str = "9606.protein.links.detailed.v12.0.txt";
const HEADER: &str = "protein1 protein2 neighborhood fusion cooccurence coexpression experimental database \
                      textmining combined_score\n";
const VERSION: &str = r#"[{"string_version": "12.0", "stable_address": "x"}]"#;

/// Each row is two proteins and a combined score.
fn links(rows: &[(&str, &str, &str)]) -> String {
    let lines = rows
        .iter()
        .map(|(first, second, score)| format!("{first} {second} 0 0 0 0 0 0 50 {score}\n"));
    HEADER.to_owned() + &lines.collect::<String>()
}

fn pairs(dump: &Dump) -> Vec<&str> {
    dump.subjects("a", "v:Association")
}

#[test]
fn fixture_converts() {
    let home = check_source("string", "string", &["MDM2,921"], |upstream, _| {
        upstream.put("/api/json/version", VERSION);
        for kind in ["links.detailed", "info", "aliases"] {
            let folder = format!("/download/protein.{kind}.v12.0");
            let name = format!("9606.protein.{kind}.v12.0.txt");
            serve(upstream, "string", &folder, &name);
        }
        Some(String::new())
    });

    assert_eq!(home.dump("string").report["upstream_version"], "12.0");
}

#[test]
fn a_pair_is_one_node_whichever_of_its_rows_are_there() {
    let forward = ("9606.A", "9606.B", "500");
    let backward = ("9606.B", "9606.A", "500");
    let convert = |rows: &[_]| convert_text("string", LINKS, &links(rows));

    let both = convert(&[forward, backward]);
    assert_eq!(pairs(&both), ["string_resource:9606.A_9606.B"]);
    assert_eq!(convert(&[forward]).triples, both.triples);
    assert_eq!(convert(&[backward]).triples, both.triples);

    // As many rows go one way as the other, but they are not mirror images.
    let unrelated = convert(&[forward, ("9606.D", "9606.C", "500")]);
    assert_eq!(pairs(&unrelated).len(), 2);
}

#[test]
fn no_row_of_a_whole_file_is_rejected_for_being_a_mirror_image() {
    let proteins = ["9606.A", "9606.B", "9606.C", "9606.D"];
    let mut rows = Vec::new();
    for first in proteins {
        let others = proteins.iter().filter(|second| **second != first);
        rows.extend(others.map(|second| (first, *second, "500")));
    }
    let dump = convert_text("string", LINKS, &links(&rows));

    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.count("", "v:associated-with"), rows.len());
    assert_eq!(pairs(&dump).len(), rows.len() / 2);
    assert_eq!(dump.subjects("a", "v:Protein").len(), proteins.len());
}

#[test]
fn options_choose_the_downloads_and_the_rows() {
    let upstream = Upstream::start();
    let folder = "/download/protein.links.detailed.v11.5";
    for (taxon, rows) in [
        ("3702", [("3702.AT1G1.1", "3702.AT1G2.1", "700")]),
        ("4932", [("4932.YAL001C", "4932.YAL002W", "699")]),
    ] {
        let path = format!("{folder}/{taxon}.protein.links.detailed.v11.5.txt.gz");
        upstream.put(&path, gzip(links(&rows)));
    }

    let home = Home::new();
    let settings =
        "files = ['links']\noptions = { taxa = [3702, 4932], min_score = 700, version = '11.5' }";
    home.mirror(&upstream, &["string"], settings).ok(&["run"]);
    let dump = home.dump("string");

    assert_eq!(pairs(&dump), ["string_resource:3702.AT1G1.1_3702.AT1G2.1"]);
    assert_eq!(
        dump.report["skipped"]["its score is below the option `min_score`"],
        1
    );
    dump.assert_holds(&["string:3702.AT1G1.1 v:x-taxonomy taxonomy:3702"]);
    assert_eq!(dump.count("", "v:x-ensembl"), 0);
}

#[test]
fn taxa_filter_a_file_of_several_species_and_a_bad_score_is_told() {
    let home = Home::new();
    let rows = [("9606.A", "9606.B", "500"), ("10090.A", "10090.B", "500")];
    let input = home.write("protein.links.detailed.v12.0.txt", links(&rows));

    home.settings("[sources.string.options]\ntaxa = [10090]");
    assert_eq!(
        pairs(&home.convert("string", &input)),
        ["string_resource:10090.A_10090.B"]
    );

    home.settings("[sources.string.options]\nmin_score = 1001");
    let ran = home.run(&["run", "string", "--input", &input]);
    assert_has(&ran.stderr, &["min_score", "from 0 to 1000"]);

    let rows = [("9606.A", "9606.B", "500"), ("9606.A", "9606.C", "0.5")];
    let dump = convert_text("string", LINKS, &links(&rows));
    assert_eq!(dump.rejected_lines(), [format!("{LINKS}:3")]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_version_12() {
    let detailed = shared(&format!("sources/string/input/{LINKS}.gz"));

    // zcat 9606*detailed* | awk 'NR > 1 && $10 >= LEAST { print ($1 < $2 ? $1 $2 : $2 $1) }' | sort -u | wc -l
    for (least, count) in [(0, 1666), (700, 34)] {
        let home = Home::new();
        home.settings(&format!("[sources.string.options]\nmin_score = {least}"));
        assert_eq!(pairs(&home.convert("string", &detailed)).len(), count);
    }

    sample("string", "input").assert_holds(&[
        "string_resource:9606.ENSP00000000412_9606.ENSP00000438085 v:combined-score \"993\"^^xsd:integer",
        "string_resource:3750.A0A097IC86_3750.A0A0M3R7K5 v:homology-score \"595\"^^xsd:integer",
        "string:3750.A0A067XNN6 v:preferred-name \"IAA24\"",
        "string:3750.A0A067XNN6 v:x-ncbigene ncbigene:103445716",
    ]);
}
