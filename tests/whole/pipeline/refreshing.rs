//! Runs by download, against a server that misbehaves on purpose.

use crate::support::genes::{UPSTREAM_PATH, table};
use crate::support::upstream::{Fault, Upstream};
use crate::support::{Home, assert_has, documented_blocks, files_in, fixture, gzip, read};
use md5::{Digest, Md5};

fn serving(genes: usize) -> (Home, Upstream) {
    let home = Home::new();
    let upstream = Upstream::start();
    upstream.put(UPSTREAM_PATH, table(genes));
    home.mirror(&upstream, &["hgnc"], "");
    (home, upstream)
}

#[test]
fn only_a_change_makes_a_release() {
    let (home, upstream) = serving(5);
    for _ in 0..2 {
        let ran = home.run(&["--quiet", "run"]);
        assert_eq!((ran.code, &*ran.stdout, &*ran.stderr), (Some(0), "", ""));
    }

    assert_eq!(
        (
            upstream.statuses(UPSTREAM_PATH),
            home.releases("hgnc").len()
        ),
        (vec![200, 304], 1)
    );

    let mut releases = home.releases("hgnc");
    let mut expect_new = |why: &str| {
        home.ok(&["run"]);
        assert_ne!(
            std::mem::replace(&mut releases, home.releases("hgnc")),
            releases,
            "{why}"
        );
    };
    upstream.put(UPSTREAM_PATH, table(6));
    expect_new("input");
    home.write(
        "mappings/hgnc.toml",
        read(crate::support::project("mappings/hgnc.toml")).replace("Gene symbol for", "Gene"),
    );
    expect_new("mapping");
    home.mirror(
        &upstream,
        &["hgnc"],
        "lean = true\nchecks = { max_drop_percent = 60 }",
    );
    expect_new("settings");

    assert_eq!(
        home.select("SELECT ?t { hgnc:6 dct:title ?t }"),
        ["Gene G6"]
    );
}

#[test]
fn a_bad_download_fails_and_the_release_stays() {
    let (home, upstream) = serving(5);
    home.ok(&["run"]);
    upstream.put(UPSTREAM_PATH, table(6));

    for (fault, cause) in [
        (Fault::HtmlPage, "HTML"),
        (Fault::Empty, "empty"),
        (Fault::Status(500), "500"),
        (Fault::CutAfter(0), "hgnc_complete_set.txt"),
    ] {
        upstream.always(UPSTREAM_PATH, fault);
        let error = home.fails(&["--quiet", "run"]);
        assert_has(&error, &["hgnc", cause]);
        assert_has(
            &error,
            &[home.status()["sources"][0]["last_failure"]["message"]
                .as_str()
                .unwrap()],
        );
        assert_eq!(home.genes(), 5);
    }

    assert_has(&home.ok(&["status"]), &["hgnc: last failure at 2"]);

    upstream.always(UPSTREAM_PATH, Fault::Behave);
    home.ok(&["run"]);
    assert_eq!(home.genes(), 6);
}

#[test]
fn one_missing_file_does_not_stop_the_other_sources() {
    let (home, upstream) = serving(5);
    home.mirror(&upstream, &["go", "hgnc"], "");
    assert_has(&home.fails(&["--quiet", "run"]), &["go: ", "404"]);
    assert_eq!(home.genes(), 5);
    let checked = home.run(&["sources", "--check", "go", "hgnc"]);
    assert_eq!(checked.code, Some(1));
    assert_has(&checked.stdout, &["FAILED", "ok, "]);
}

#[test]
fn a_move_to_another_host_is_followed_or_set() {
    let (home, old) = serving(5);
    let new = Upstream::start();
    new.put("/moved.txt", table(6));
    old.always(UPSTREAM_PATH, Fault::Redirect(new.url("/moved.txt")));
    home.ok(&["run"]);
    assert_eq!(home.genes(), 6);

    new.put("/moved.txt", table(7));
    old.clear_requests();
    home.settings(&format!(
        "[sources.hgnc]\nurl = {:?}",
        new.url("/moved.txt")
    ))
    .ok(&["run"]);

    assert_eq!((home.genes(), old.requests().len()), (7, 0));
}

#[test]
fn a_key_reaches_upstream_and_nothing_else() {
    let home = Home::new();
    let upstream = Upstream::start();
    home.settings(&format!(
        "[sources.hgnc]\nurl = \"{}${{GENE_KEY}}/genes.txt?token=hunter2\"",
        upstream.url("/")
    ));

    assert_has(&home.fails(&["run"]), &["GENE_KEY"]);

    let run = || {
        String::from_utf8(
            home.command(&["run"])
                .env("GENE_KEY", "hunter2")
                .output()
                .unwrap()
                .stderr,
        )
        .unwrap()
    };
    let mut said = run();
    upstream.put("/hunter2/genes.txt", table(2));
    said += &(run() + &home.ok(&["status", "--json"]));

    assert_has(&said, &["404", "published"]);
    assert!(!said.contains("hunter2"), "{said}");

    let found = std::process::Command::new("grep")
        .args(["-rl", "hunter2", "."])
        .current_dir(home.path(""))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8(found.stdout).unwrap(), "./bioquad.toml\n");
}

#[test]
fn the_steps_can_be_taken_one_at_a_time() {
    let (home, upstream) = serving(5);
    assert_has(&home.fails(&["convert"]), &["bioquad fetch hgnc"]);
    home.ok(&["fetch"]);
    upstream.clear_requests();
    home.ok(&["convert"]);
    assert_has(&home.fails(&["query", "ASK {}"]), &["nothing is published"]);
    home.ok(&["publish"]);
    assert_eq!((home.genes(), upstream.requests().len()), (5, 0));
}

#[test]
fn a_listing_supplies_new_files_and_retires_old_ones() {
    let home = Home::new();
    let upstream = Upstream::start();
    let spec = "[[files]]\nid = 'parts'\nnames = ['part*.obo']\nurl = 'https://example.org/{version}/part*.obo'\nmany = true";
    home.write("provenance/parts.toml", format!("title = 'Parts'\nredistributable = true\nversion_page = {{ url = 'https://example.org/v.txt', pattern = 'v(\\d+)' }}\n{spec}"));
    home.write("mappings/parts.toml", "format = 'obo'");
    upstream.put("/v.txt", "v9 v10");
    let put = |n| {
        upstream.put(
            &format!("/10/part{n}.obo"),
            format!("[Term]\nid: SO:000000{n}\nname: part\n"),
        )
    };
    (1..=2).for_each(put);
    home.mirror(&upstream, &["parts"], "").ok(&["run"]);
    upstream.remove("/10/part1.obo");
    put(3);
    home.ok(&["run"]);

    assert_eq!(
        home.select("SELECT ?s { ?s rdfs:isDefinedBy lsr:parts }"),
        ["so:0000002", "so:0000003"]
    );
    assert_eq!(
        (
            home.path("downloads/parts/part1.obo").exists(),
            &home.dump("parts").report["upstream_version"]
        ),
        (false, &"10".into())
    );
}

/// The line is run as cron runs it: by `sh`, with next to no environment.
#[test]
fn the_documented_cron_line_and_settings_work() {
    let (home, upstream) = serving(5);
    upstream.put(
        "/The-Sequence-Ontology/SO-Ontologies/raw/master/Ontology_Files/so.obo",
        read(fixture("so").join("so.obo")),
    );
    let line = documented_blocks("operating.md", "cron").remove(0);
    let unit = documented_blocks("operating.md", "ini").remove(0);
    let commands = [
        line.lines().last().unwrap().splitn(6, ' ').last().unwrap(),
        unit.lines()
            .find_map(|line| line.strip_prefix("ExecStart="))
            .unwrap(),
    ];

    for (command, sources) in commands.iter().zip([&["hgnc"][..], &["hgnc", "so"]]) {
        home.mirror(&upstream, sources, "");
        let command = command
            .replace("/usr/local/bin/bioquad", env!("CARGO_BIN_EXE_bioquad"))
            .replace("/srv/bioquad", home.path("").to_str().unwrap());
        let output = std::process::Command::new("/bin/sh")
            .args(["-c", &command])
            .env_clear()
            .output()
            .unwrap();

        assert_eq!(
            (output.status.code(), output.stdout, output.stderr),
            (Some(0), Vec::new(), Vec::new())
        );
        assert_eq!(
            home.status()["sources"].as_array().unwrap().len(),
            sources.len()
        );
    }

    home.settings(&documented_blocks("operating.md", "toml")[0])
        .ok(&["status"]);
}

#[test]
fn an_earlier_selections_files_are_deleted_when_upstream_withdraws_them() {
    let upstream = Upstream::start();
    let home = Home::new();
    let put = |path: &str| {
        upstream.put(&format!("/pubmed/{path}.xml.gz"), gzip(path));
        upstream.put(
            &format!("/pubmed/{path}.xml.gz.md5"),
            hex::encode(Md5::digest(gzip(path))),
        );
    };
    let fetch = |files: &str| {
        home.mirror(&upstream, &["pubmed"], "")
            .ok(&["fetch", "--files", files]);
        let names = files_in(&home.path("downloads/pubmed"))
            .into_iter()
            .map(|(name, _)| name);
        Vec::from_iter(names.filter_map(|name| {
            Some(
                name.strip_prefix("pubmed")?
                    .strip_suffix(".xml.gz")?
                    .to_owned(),
            )
        }))
    };
    put("baseline/pubmed26n0001");
    put("updatefiles/pubmed26n0002");
    assert_eq!(fetch("baseline"), ["26n0001"]);
    assert_eq!(fetch("updates"), ["26n0001", "26n0002"]);

    upstream.remove("/pubmed/baseline/pubmed26n0001.xml.gz");
    put("baseline/pubmed27n0001");
    assert_eq!(fetch("updates"), ["26n0001", "26n0002"]);
    assert_eq!(fetch("baseline"), ["26n0002", "27n0001"]);
    upstream.remove("/pubmed/updatefiles/pubmed26n0002.xml.gz");
    put("updatefiles/pubmed27n0002");
    assert_eq!(fetch("baseline,updates"), ["27n0001", "27n0002"]);
}

#[test]
fn only_verify_and_a_conversion_read_an_unchanged_download() {
    let (home, upstream) = serving(5);
    home.ok(&["run"]);

    // Damage on the disk leaves the size and the time stamp as they were.
    let path = home.path("downloads/hgnc/hgnc_complete_set.txt");
    let modified = path.metadata().unwrap().modified().unwrap();
    std::fs::write(&path, table(5).replace("G5", "X5")).unwrap();
    std::fs::File::open(&path)
        .unwrap()
        .set_modified(modified)
        .unwrap();

    assert_has(&home.run(&["run"]).stderr, &["nothing new"]);
    assert_has(
        &home.fails(&["run", "--force"]),
        &["it has changed", "bioquad verify"],
    );
    assert_has(
        &home.fails(&["verify"]),
        &["hgnc_complete_set.txt was damaged"],
    );
    home.ok(&["run"]);
    assert_eq!(
        (upstream.statuses(UPSTREAM_PATH), read(path)),
        (vec![200, 304, 304, 200], table(5))
    );
}

#[test]
fn a_file_is_taken_from_its_fallback_address_until_the_first_has_it() {
    let home = Home::new();
    let upstream = Upstream::start();
    let path = "/curation/literature/interaction_data.tab";
    home.mirror(&upstream, &["sgd"], "files = ['interaction']");

    for (address, text) in [(path.to_owned(), "old\n"), (format!("{path}.gz"), "new\n")] {
        upstream.put(&address, text);
        home.ok(&["fetch"]);
        assert_eq!(read(home.path("downloads/sgd/interaction_data.tab")), text);
    }
}

#[test]
fn a_service_that_throttles_with_403_is_asked_again() {
    let home = Home::new();
    let upstream = Upstream::start();
    upstream.put("/list/drug", "D99001\tExamplin\n");
    upstream.put(
        "/get/D99001",
        "ENTRY       D99001                      Drug\nNAME        Examplin\n///\n",
    );
    upstream.script("/get/D99001", [Fault::Status(403), Fault::Status(403)]);

    home.mirror(&upstream, &["kegg"], "files = ['drug']")
        .ok(&["fetch"]);
    assert_eq!(upstream.statuses("/get/D99001"), [403, 403, 200]);
}

#[test]
fn the_newest_of_several_listed_files_goes_by_its_number() {
    let home = Home::new();
    let upstream = Upstream::start();
    upstream.put("/genes/v9.txt", table(2));
    upstream.put("/genes/v10.txt", table(3));
    upstream.put(
        "/genes/",
        r#"<a href="v10.txt">v10.txt</a> <a href="v9.txt">v9.txt</a>"#,
    );

    let url = upstream.url("/genes/v*.txt");
    home.settings(&format!("[sources.hgnc]\nurl = {url:?}"));
    home.ok(&["run"]);
    assert_eq!(home.select("SELECT ?t { hgnc:3 dct:title ?t }").len(), 1);
}

#[test]
fn convert_says_what_it_knows_of_the_download() {
    let (home, _upstream) = serving(5);
    home.ok(&["fetch", "--files", "hgnc_complete_set.txt"]);
    assert_has(
        &home.run(&["convert"]).stderr,
        &["only the files of `fetch --files hgnc_complete_set.txt`"],
    );

    home.write("downloads/hgnc/.fetched.json", "junk");
    assert_has(
        &home.fails(&["convert"]),
        &[".fetched.json is damaged", "bioquad fetch hgnc"],
    );
}
