//! Names for sets of sources, and the sizes of downloads.

use crate::support::{Home, assert_has, fixture, project, read};
use serde_json::Value;

const DRUGS: [&str; 4] = ["chebi", "drugcentral", "gtopdb", "hgnc"];

/// A home whose settings give each source of the bundle `drugs` a local input.
fn home_with_inputs() -> Home {
    let home = Home::new();
    let terms = "format-version: 1.2\n\n[Term]\nid: CHEBI:1\nname: demo\n";
    let mut settings = format!(
        "[sources.chebi]\ninput = {:?}\n",
        home.write("chebi.obo", terms)
    );
    for source in &DRUGS[1..] {
        settings += &format!("[sources.{source}]\ninput = {:?}\n", fixture(source));
    }

    home.settings(&settings);
    home
}

#[test]
fn a_bundle_runs_each_of_its_sources_once_with_its_own_settings() {
    let home = home_with_inputs();
    let ran = home.run(&["run", "drugs", "hgnc", "--no-text-index"]);

    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    assert_eq!(ran.stderr.matches("hgnc: published").count(), 1);
    assert!(!ran.stderr.contains("nothing new"), "{}", ran.stderr);
    for source in DRUGS {
        assert_eq!(home.releases(source).len(), 1, "{source}");
    }
}

#[test]
fn the_settings_may_list_a_bundle_but_not_configure_it() {
    let home = home_with_inputs();
    let settings = read(home.path("bioquad.toml"));

    home.settings(&format!("{settings}[sources.drugs]\nlean = true\n"));
    let ran = home.run(&["run"]);
    assert_eq!(ran.code, Some(2));
    assert_has(&ran.stderr, &["[sources.drugs]", "drugcentral"]);

    home.settings(&format!("{settings}[sources.drugs]\n"));
    home.ok(&["run", "--no-text-index"]);
    assert_eq!(home.releases("gtopdb").len(), 1);
}

#[test]
fn a_users_own_source_keeps_a_name_that_a_bundle_or_a_built_in_source_has() {
    for name in ["drugs", "string"] {
        let home = Home::new();
        home.write(
            &format!("provenance/{name}.toml"),
            "title = 'Mine'\nredistributable = true\n[[files]]\nid = 'rows'\nnames = ['mine.tsv']\n",
        );
        home.write(
            &format!("mappings/{name}.toml"),
            format!(
                "[[tables]]\nfile = 'rows'\nsubject = '{name}:{{id}}'\nlabel = '{{name}}'\n\
                 columns = [{{ name = 'id' }}, {{ name = 'name' }}]\n"
            ),
        );

        let dump = home.convert(name, home.write("mine.tsv", "id\tname\n1\tfirst\n"));
        dump.assert_holds(&[&format!("{name}:1 dct:title \"first\"@en")]);
    }
}

#[test]
fn the_list_shows_bundles_and_counts_an_archive_once() {
    let home = Home::new();
    let list = home.ok(&["sources"]);
    let row = |name: &str| {
        let start = format!("{name} ");
        list.lines().find(|row| row.starts_with(&start)).unwrap()
    };

    // Both of IntAct's files are in one archive of 1.3G. Of the Guide's four files, three have 11.3M together.
    assert_has(row("intact"), &["about 1.3 GB"]);
    assert_has(row("gtopdb"), &["over 11 MB"]);
    assert_has(row("drugs"), &DRUGS);
    assert_has(&home.run(&["run", "drug"]).stderr, &["drugs"]);
}

#[test]
fn the_manual_has_each_bundle_with_its_sources() {
    let page = read(project("docs/sources.md"));
    let sources: Vec<Value> =
        serde_json::from_str(&Home::new().ok(&["sources", "--json"])).unwrap();
    let mut memberships = 0;

    for source in &sources {
        for bundle in source["bundles"].as_array().unwrap() {
            let start = format!("| `{}` |", bundle.as_str().unwrap());
            let row = page.lines().find(|row| row.starts_with(&start)).unwrap();

            assert_has(row, &[&format!("`{}`", source["name"].as_str().unwrap())]);
            memberships += 1;
        }
    }
    assert!(memberships > DRUGS.len());
}
