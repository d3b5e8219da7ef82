//! Home folders that released versions made. Every later version must open, query and refresh each of them.

use crate::support::{Home, assert_has, project, read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const HITS: &str = "SELECT ?name ?species { ?hit screen_vocabulary:name ?name ; ?taxon [ taxonomy_vocabulary:scientific-name ?species ] } ORDER BY ?name";
const STORED_HITS: [&str; 2] = [
    "Sjögren antigen,Homo sapiens",
    "\"p53, wild type\",Homo sapiens",
];

fn each_home(check: impl Fn(&Home)) {
    let folders: Vec<_> = std::fs::read_dir(project("tests/fixtures/homes"))
        .unwrap()
        .collect();
    assert!(!folders.is_empty());

    for folder in folders {
        check(&copy_of(&folder.unwrap().path()));
    }
}

fn copy_of(folder: &Path) -> Home {
    let home = Home::new();
    let mut copy = Command::new("cp");
    copy.arg("-a").arg(folder.join(".")).arg(home.path(""));
    assert!(copy.status().unwrap().success());
    home
}

fn format_1() -> Home {
    copy_of(&project("tests/fixtures/homes/format-1"))
}

/// The name, size and time of each file and folder.
fn listing(home: &Home) -> Vec<u8> {
    let mut list = Command::new("ls");
    list.args(["-lRA", "--full-time"]).arg(home.path(""));
    list.output().unwrap().stdout
}

fn all_quads(home: &Home) -> Vec<String> {
    home.select("SELECT * { GRAPH ?g { ?s ?p ?o } }")
}

fn names(home: &Home) -> Vec<String> {
    home.select("SELECT ?name { ?hit screen_vocabulary:name ?name } ORDER BY ?hit")
}

fn assert_stored_data_is_there(home: &Home) {
    assert_eq!(
        home.select(HITS)
            .into_iter()
            .filter(|row| row.ends_with("sapiens"))
            .collect::<Vec<_>>(),
        STORED_HITS
    );
    assert_eq!(
        home.select(
            "SELECT ?hit { ?hit screen_vocabulary:name ?name . ?name bif:contains 'sjogren' }"
        ),
        ["screen:H2"]
    );

    let lab = "PREFIX : <http://example.org/> SELECT ?plate ?room (LANG(?room) AS ?language) (STRLEN(?note) AS ?length) \
        { :sample :plate ?plate ; :kept/:in ?room GRAPH :notes { :sample :note ?note } }";
    assert_eq!(home.select(lab), ["007,Kühlraum,de,9"]);
}

#[test]
fn a_stored_home_opens_answers_and_refreshes() {
    each_home(|home| {
        assert_stored_data_is_there(home);
        assert_eq!(
            names(home),
            ["\"p53, wild type\"", "Sjögren antigen", "Trp53"]
        );
        assert_eq!(home.status()["sources"].as_array().unwrap().len(), 3);
        assert_has(
            &home.ok(&["diff", "screen"]),
            &["A <http://bio2rdf.org/screen:H3>"],
        );
        home.ok(&["verify"]);

        let file = "input/screen/screen.csv";
        let stored = home.releases("screen");
        home.write(
            file,
            read(home.path(file)) + "H4,BRCA1,NCBITaxon:10090,0.1\n",
        );
        home.ok(&["run"]);
        assert_eq!(names(home)[2..], ["Trp53", "BRCA1"]);
        assert_stored_data_is_there(home);

        home.ok(&["rollback", "screen", "--to", &stored[0]]);
        assert_eq!(names(home).len(), 2);
    });
}

#[test]
fn a_stored_home_is_rebuilt_from_its_dumps() {
    each_home(|home| {
        std::fs::remove_dir_all(home.path("store")).unwrap();
        home.ok(&["verify"]);
        assert_stored_data_is_there(home);
    });
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    for (file, commands) in [
        (
            "store/current/manifest.json",
            [&["query", "ASK {}"][..], &["run", "--force"], &["verify"]],
        ),
        (
            "releases/screen/latest/report.json",
            [
                &["export", "screen", "--format", "nt", "-o", "-"],
                &["run", "--force"],
                &["verify"],
            ],
        ),
    ] {
        each_home(|home| {
            let mut content: serde_json::Value =
                serde_json::from_str(&read(home.path(file))).unwrap();
            content["format"] = 999.into();
            home.write(file, content.to_string());
            for command in commands {
                assert_has(&home.fails(command), &["format 999", "upgrade bioquad"]);
                assert_eq!(read(home.path(file)), content.to_string());
            }
        });
    }
}

#[test]
fn format_1_is_read_as_it_is_and_migrated_whole() {
    let home = format_1();
    let files = listing(&home);
    let quads = all_quads(&home);
    assert_stored_data_is_there(&home);
    home.ok(&["export", "screen", "--format", "ttl", "-o", "-"]);
    assert!(listing(&home) == files);

    home.ok(&["verify"]);
    assert_eq!(all_quads(&home), quads);
    assert!(!String::from_utf8(listing(&home)).unwrap().contains("index"));

    assert_has(
        &home.ok(&["diff", "screen"]),
        &["A <http://bio2rdf.org/screen:H3>"],
    );
    home.ok(&["rollback", "screen"]);
    assert_eq!(names(&home).len(), 2);
}

/// A limit on file size makes writes fail as a full disk does.
#[test]
fn a_migration_survives_kills_and_a_full_disk() {
    let timed = format_1();
    let quads = all_quads(&timed);
    let started = Instant::now();
    timed.ok(&["verify"]);
    let length = started.elapsed();

    let home = format_1();
    for blocks in [0, 8, 32] {
        let verify = home.command(&["verify"]);
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, "sh"]).arg(verify.get_program());
        assert_eq!(
            shell
                .args(verify.get_args())
                .output()
                .unwrap()
                .status
                .code(),
            Some(1)
        );
        assert_eq!(all_quads(&home), quads);
    }

    for moment in 1..=8 {
        let mut verify = home.command(&["verify"]);
        let mut verify = verify
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(length * moment / 8);
        verify.kill().unwrap();
        verify.wait().unwrap();
        assert_eq!(all_quads(&home), quads);
    }

    home.ok(&["verify"]);
    assert_eq!(all_quads(&home), quads);
    assert!(home.base().is_dir());
}

#[test]
fn a_damaged_dump_does_not_stand_in_the_way_of_a_migration() {
    let home = format_1();
    let quads = all_quads(&home);
    home.write("releases/screen/latest/screen.nq.gz", "damaged");

    assert_has(&home.fails(&["verify"]), &["screen.nq.gz is damaged"]);
    assert!(home.base().is_dir());
    assert_eq!(all_quads(&home), quads);
}
