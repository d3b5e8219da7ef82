//! What every built-in source must have. The sources come from `bioquad sources --json`, so a new one is checked
//! without being named here.

use crate::support::{Home, documented_blocks, fixture, project, read};
use serde::Deserialize;
use std::collections::BTreeSet;

/// Set this variable to have the test write the table in `docs/sources.md`.
const REWRITE: &str = "BIOQUAD_REWRITE_DOCS";
const TABLE_HEADER: &str = "| Source | Database | What it has |\n|---|---|---|\n";

#[derive(Deserialize)]
struct Entry {
    name: String,
    title: String,
    description: String,
    redistributable: bool,
}

impl Entry {
    /// The OBO ontologies share one page, and the fixture of `so`.
    fn is_ontology(&self) -> bool {
        let mapping = read(project(&format!("mappings/{}.toml", self.name)));
        mapping.lines().any(|line| line == r#"format = "obo""#)
    }

    /// Below `docs/`.
    fn page(&self) -> String {
        if self.is_ontology() {
            "sources/obo.md".to_owned()
        } else {
            format!("sources/{}.md", self.name)
        }
    }

    fn table_row(&self) -> String {
        let Self {
            name,
            title,
            description,
            ..
        } = self;
        let page = self.page();
        let mark = if self.redistributable {
            ""
        } else {
            ", *restricted*"
        };

        format!("| [`{name}`]({page}) | {title}{mark} | {description} |\n")
    }
}

fn catalogue() -> Vec<Entry> {
    serde_json::from_str(&Home::new().ok(&["sources", "--json"])).unwrap()
}

/// The statements in a fixture's `expected.txt`, where an indented line has the subject above it.
fn expected_statements(source: &str) -> BTreeSet<String> {
    let text = read(fixture(source).with_file_name("expected.txt"));
    let mut statements = BTreeSet::new();
    let mut subject = "";

    for line in text.lines() {
        if line.trim().is_empty() || line.starts_with('#') {
            continue;
        }
        if let Some(rest) = line.strip_prefix("  ") {
            statements.insert(format!("{subject} {rest}"));
        } else {
            subject = line;
        }
    }
    statements
}

#[test]
fn each_fixture_gives_its_expected_statements() {
    let mut differences = Vec::new();

    for entry in catalogue() {
        let source = &entry.name;
        if entry.is_ontology() && !fixture(source).exists() {
            continue;
        }

        let dump = Home::new().convert(source, fixture(source));
        dump.assert_declared();

        let found = dump.statements();
        let expected = expected_statements(source);
        for statement in expected.difference(&found) {
            differences.push(format!("{source} lacks {statement}"));
        }
        for statement in found.difference(&expected) {
            differences.push(format!("{source} should not have {statement}"));
        }
    }

    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn each_page_has_an_example_query_with_a_title() {
    for entry in catalogue() {
        let page = entry.page();
        let queries = documented_blocks(&page, "sparql");

        assert!(
            queries.iter().any(|query| query.starts_with("# ")),
            "docs/{page} has no `sparql` block whose first line is a comment"
        );
    }
}

#[test]
fn the_list_in_the_manual_is_the_catalogue() {
    let path = project("docs/sources.md");
    let text = read(&path);
    let (introduction, _) = text.split_once(TABLE_HEADER).unwrap();

    let rows: String = catalogue().iter().map(Entry::table_row).collect();
    let expected = format!("{introduction}{TABLE_HEADER}{rows}");
    if std::env::var_os(REWRITE).is_some() {
        std::fs::write(&path, &expected).unwrap();
    }

    assert!(
        read(&path) == expected,
        "docs/sources.md is out of date: run `{REWRITE}=1 cargo test catalogue`"
    );
}
