//! The arrangement of the code that the architecture page promises.

use crate::support::{project, read};
use std::collections::BTreeSet;
use std::path::Path;

fn code_below(path: &Path) -> String {
    match std::fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => String::new(),
        Ok(entries) => entries
            .map(|entry| code_below(&entry.unwrap().path()))
            .collect(),
        Err(_) => read(path)
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .to_owned(),
    }
}

/// The names between backticks in a cell of a table.
fn names_in(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).collect()
}

/// The modules that the code below a folder of `src` names, besides itself.
fn imports_of(module: &str) -> BTreeSet<String> {
    let code = code_below(&project("src").join(module));
    assert!(
        !code.contains("use crate::{"),
        "{module} hides its imports in a group"
    );

    let name_after = |rest: &str| {
        rest.chars()
            .take_while(|c| c.is_ascii_lowercase() || *c == '_')
            .collect()
    };
    code.split("crate::")
        .skip(1)
        .map(name_after)
        .filter(|name: &String| name != module && !name.is_empty())
        .collect()
}

#[test]
fn a_module_imports_only_what_the_map_allows() {
    let page = read(project("docs/architecture.md"));
    let table = page
        .split("| Module | Answers | Imports |")
        .nth(1)
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap();
    let rows: Vec<Vec<&str>> = table
        .lines()
        .skip(2)
        .map(|row| row.split('|').collect())
        .collect();

    for folder in std::fs::read_dir(project("src"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
    {
        let module = folder.file_name().unwrap().to_str().unwrap();
        let row = rows
            .iter()
            .find(|row| names_in(row[1]).contains(&module))
            .expect(module);

        for import in imports_of(module) {
            assert!(
                row[3].trim() == "any" || names_in(row[3]).contains(&import.as_str()),
                "{module} imports {import}"
            );
        }
    }
}

/// Stated here too, so that an edit of the map cannot join the wings.
#[test]
fn the_database_stands_alone() {
    for module in ["store", "sparql"] {
        let imports = imports_of(module);
        assert!(!imports.is_empty());

        for other in [
            "sources", "rdfize", "release", "home", "fetch", "formats", "server",
        ] {
            assert!(!imports.contains(other), "{module} imports {other}");
        }
    }
}

/// `cargo install --git` looks in every folder that is neither hidden nor a link.
#[test]
fn an_install_from_git_finds_one_package() {
    for entry in std::fs::read_dir(project("")).unwrap().map(Result::unwrap) {
        let is_searched = entry.file_type().unwrap().is_dir()
            && !entry.file_name().to_string_lossy().starts_with('.');
        assert!(
            !(is_searched && entry.path().join("Cargo.toml").exists()),
            "{:?}",
            entry.path()
        );
    }
}
