//! Patches, releases without a dump, and PubMed's updates beside a first run on the same files.

use super::{count, full_row, lab, publish, table};
use crate::support::{Home, assert_has, gzip, read};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::io::read_to_string;
use std::path::Path;

fn gunzip(path: impl AsRef<Path>) -> String {
    let file = std::fs::File::open(path).unwrap();
    read_to_string(flate2::read::GzDecoder::new(file)).unwrap()
}

fn lines(text: &str) -> BTreeSet<String> {
    text.lines().map(str::to_owned).collect()
}

/// As a mirror would. Each change must be one.
fn apply(patch: &str, quads: &mut BTreeSet<String>) {
    for line in patch.lines() {
        match line.split_once(' ').unwrap() {
            ("A", quad) => assert!(quads.insert(quad.to_owned()), "{line}"),
            ("D", quad) => assert!(quads.remove(quad), "{line}"),
            (mark, _) => assert!(["H", "TX", "TC"].contains(&mark), "{line}"),
        }
    }
}

fn export(home: &Home, source: &str) -> Vec<u8> {
    let file = home.path("export.nq.gz");
    home.ok(&[
        "export",
        source,
        "--format",
        "nq",
        "--output",
        file.to_str().unwrap(),
    ]);
    std::fs::read(file).unwrap()
}

#[test]
fn a_patch_leads_from_one_dump_to_the_next() {
    let home = lab(20);
    let mut mirror = lines(&gunzip(home.path("releases/lab/latest/lab.nq.gz")));
    publish(&home, &table(21, |number| full_row(number + 1)));

    let patch = gunzip(home.path("releases/lab/latest/lab.rdfp.gz"));
    apply(&patch, &mut mirror);
    let dump = gunzip(home.path("releases/lab/latest/lab.nq.gz"));
    assert_eq!(mirror, lines(&dump));

    let previous = format!(
        "H prev <http://bio2rdf.org/lab_resource:bio2rdf.dataset.lab.{}> .",
        home.releases("lab")[0]
    );
    assert_has(&patch, &[&previous]);
    assert_has(
        &read(home.path("releases/lab/latest/SHA256SUMS")),
        &["lab.rdfp.gz"],
    );
    assert_eq!(
        home.ok(&["export", "lab", "--format", "nq", "-o", "-"]),
        dump
    );
}

#[test]
fn a_dump_stays_while_a_patch_needs_it() {
    let home = lab(20);
    home.settings("keep_releases = 2\n[sources.lab]\nfull_dump_days = 30");
    for rows in 21..=24 {
        publish(&home, &table(rows, full_row));
    }
    let releases = home.releases("lab");
    assert_eq!(releases.len(), 5);
    assert!(!home.path("releases/lab/latest/lab.nq.gz").exists());
    assert!(export(&home, "lab") == export(&lab(24), "lab"));

    // Other bytes with the same rows.
    publish(&home, &(table(24, full_row) + "\n"));
    assert_eq!(home.releases("lab"), releases);

    let diff = home.ok(&["diff", "lab", "--from", &releases[1], "--to", &releases[3]]);
    let names = diff
        .lines()
        .filter(|line| line.starts_with("A ") && line.contains(":name> \"name"));
    assert_eq!(names.count(), 2);
    home.ok(&["rollback", "lab"]);
    assert_eq!(count(&home, "lab_vocabulary:name"), 23);

    home.write(
        &format!("releases/lab/{}/lab.rdfp.gz", releases[1]),
        "damaged",
    );
    assert_has(
        &home.fails(&["verify"]),
        &[&releases[1], "lab.rdfp.gz is damaged"],
    );

    // The broken chain is not built on, and goes once nothing needs it.
    publish(&home, &table(25, full_row));
    assert!(home.path("releases/lab/latest/lab.nq.gz").exists());
    home.settings("keep_releases = 2\n[sources.lab]\nfull_dump_days = 0");
    publish(&home, &table(26, full_row));
    assert!(home.path("releases/lab/latest/lab.nq.gz").exists());
    assert_eq!(home.releases("lab").len(), 2);
}

#[test]
fn a_rollback_holds_while_the_input_gives_the_same_quads() {
    let home = lab(20);
    home.settings("[sources.lab]\nfull_dump_days = 30");
    publish(&home, &table(21, full_row));
    publish(&home, &table(22, full_row));
    home.ok(&["rollback", "lab", "--to", &home.releases("lab")[0]]);

    publish(&home, &(table(22, full_row) + "\n"));
    assert_eq!(count(&home, "lab_vocabulary:name"), 20);
    publish(&home, &table(22, |number| full_row(number + 1)));
    assert_eq!(count(&home, "lab_vocabulary:name"), 22);
}

#[test]
fn damage_that_verify_has_found_is_mended_by_the_next_run() {
    let home = lab(20);
    home.settings("[sources.lab]\nfull_dump_days = 30");
    let dump = home
        .path("releases/lab/latest/lab.nq.gz")
        .canonicalize()
        .unwrap();
    publish(&home, &table(21, full_row));

    let mut bytes = std::fs::read(&dump).unwrap();
    bytes[100] ^= 1;
    std::fs::write(dump, bytes).unwrap();
    home.fails(&["verify"]);

    publish(&home, &table(21, full_row));
    assert!(export(&home, "lab") == export(&lab(21), "lab"));
}

#[test]
fn an_open_release_has_no_patch_against_a_restricted_one() {
    let home = Home::new();
    let file = home.write("input/lab.nt", "<urn:s> <urn:p> \"secret\" .");
    home.ok(&["import", &file, "--name", "lab", "--not-redistributable"]);

    for (value, has_patch) in [("open", false), ("still open", true)] {
        home.write("input/lab.nt", format!("<urn:s> <urn:p> {value:?} ."));
        home.ok(&["import", &file, "--name", "lab"]);
        assert_eq!(
            home.path("releases/lab/latest/lab.rdfp.gz").exists(),
            has_patch
        );
    }
}

/// Citations share journals, MeSH terms and DOIs, and cite each other. Some of each are rare.
fn citation(pmid: u32, random: &mut Rng) -> String {
    let journal = random.u32(..12);
    let title = ["Journal", "Journal", "Annals"][random.usize(..3)];
    let mesh = random.u32(..60);
    let cited = random.u32(1..140);
    let doi = ["10.1000/abc", "10.1000/ABC", "10.1000/Xyz"][random.usize(..3)];
    let word = ["kinase", "ligase", "lyase"][random.usize(..3)];
    let rare = match random.u8(..25) {
        0 => "<GeneSymbolList><GeneSymbol>ras</GeneSymbol></GeneSymbolList>",
        1 => "<KeywordList><Keyword>rare</Keyword></KeywordList>",
        _ => "",
    };

    format!(
        "<PubmedArticle><MedlineCitation><PMID>{pmid}</PMID><Article>\
         <Journal><ISSN IssnType='Print'>1000-{journal:04}</ISSN><Title>{title} {journal}</Title></Journal>\
         <ArticleTitle>A {word} of paper {pmid}</ArticleTitle>\
         <AuthorList><Author><LastName>Name{mesh}</LastName></Author></AuthorList></Article>\
         <MeshHeadingList><MeshHeading><DescriptorName UI='D{mesh:06}'>Term {mesh}</DescriptorName></MeshHeading>\
         </MeshHeadingList>{rare}</MedlineCitation>\
         <PubmedData><ArticleIdList><ArticleId IdType='doi'>{doi}{journal}</ArticleId></ArticleIdList>\
         <ReferenceList><Reference><Citation>Earlier</Citation><ArticleIdList>\
         <ArticleId IdType='pubmed'>{cited}</ArticleId></ArticleIdList></Reference></ReferenceList>\
         </PubmedData></PubmedArticle>"
    )
}

fn write_file(home: &Home, number: usize, body: &str) {
    let name = format!("input/pubmed26n{number:04}.xml.gz");
    home.write(
        &name,
        gzip(format!("<PubmedArticleSet>{body}</PubmedArticleSet>")),
    );
}

const DATA: &str =
    "SELECT * { GRAPH <http://bio2rdf.org/pubmed_resource:bio2rdf.dataset.pubmed> { ?s ?p ?o } }";
const SEARCH: &str = "SELECT ?s { ?s dct:title ?title . ?title bif:contains 'kinase' } ORDER BY ?s";

#[test]
fn an_update_gives_what_a_first_run_does() {
    let random = &mut Rng::with_seed(5);
    let home = Home::new();
    home.settings("max_delta_percent = 20\n[sources.pubmed]\ninput = 'input'\nfull_dump_days = 30");
    let baseline: String = (1..=120).map(|pmid| citation(pmid, random)).collect();
    write_file(&home, 1, &baseline);
    home.ok(&["run"]);
    let mut mirror = lines(&gunzip(home.path("releases/pubmed/latest/pubmed.nq.gz")));

    for night in 2..=7 {
        let mut body: String = (0..8)
            .map(|_| citation(random.u32(1..140), random))
            .collect();
        let deleted: String = (0..4)
            .map(|_| format!("<PMID>{}</PMID>", random.u32(1..140)))
            .collect();
        let first = ["<PMID>1</PMID><PMID>10</PMID>", "<PMID>100</PMID>"][night % 2];
        body += &format!("<DeleteCitation>{first}{deleted}</DeleteCitation>");
        write_file(&home, night, &body);

        // Only an update has the segment of what it removes. After a rollback, it starts from two files back.
        home.ok(&["convert"]);
        let pending = home.releases("pubmed").pop().unwrap();
        assert!(
            home.path(&format!("releases/pubmed/{pending}/index/removed"))
                .exists()
        );
        home.ok(&["publish"]);
        let before = mirror.clone();
        apply(
            &gunzip(home.path("releases/pubmed/latest/pubmed.rdfp.gz")),
            &mut mirror,
        );

        let first_run = Home::new();
        let expected = first_run.convert("pubmed", home.path("input"));
        assert!(
            export(&home, "pubmed") == export(&first_run, "pubmed"),
            "night {night}"
        );
        assert_eq!(mirror, lines(&gunzip(first_run.path("export.nq.gz"))));

        let [ours, theirs] = [&home, &first_run].map(|home| {
            let file = |name: &str| read(home.path(&format!("releases/pubmed/latest/{name}")));
            let counts: serde_json::Value = serde_json::from_str(&file("counts.json")).unwrap();
            (
                home.select("SELECT ?example { ?dataset void:exampleResource ?example }"),
                file("statistics.nq"),
                counts["census"].clone(),
                home.select(DATA),
                home.select(SEARCH),
            )
        });
        assert!(ours == theirs, "night {night}");

        let report: serde_json::Value =
            serde_json::from_str(&read(home.path("releases/pubmed/latest/report.json"))).unwrap();
        for key in [
            "quads",
            "records",
            "converted",
            "skipped",
            "links",
            "upstream_version",
        ] {
            assert_eq!(report[key], expected.report[key], "{key}");
        }

        if night == 4 {
            home.ok(&["rollback", "pubmed"]);
            mirror = before;
        }
    }
    home.ok(&["--quiet", "verify"]);
}

#[test]
fn an_update_does_not_rest_on_a_damaged_cache() {
    let random = &mut Rng::with_seed(6);
    let home = Home::new();
    home.settings("[sources.pubmed]\ninput = 'input'\nfull_dump_days = 30");
    let baseline: String = (1..=30).map(|pmid| citation(pmid, random)).collect();
    write_file(&home, 1, &baseline);
    home.ok(&["run"]);

    for entry in std::fs::read_dir(home.path("cache/pubmed")).unwrap() {
        let path = entry.unwrap().path();
        let mut bytes = std::fs::read(&path).unwrap();
        bytes[200] ^= 1;
        std::fs::write(path, bytes).unwrap();
    }
    write_file(&home, 2, &citation(7, random));
    home.ok(&["run"]);

    let first_run = Home::new();
    first_run.convert("pubmed", home.path("input"));
    assert!(export(&home, "pubmed") == export(&first_run, "pubmed"));
}
