//! The arrangement of the code that the architecture page promises.

use crate::support::{project, read};
use std::path::Path;

fn code_below(path: &Path) -> String {
    match std::fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => String::new(),
        Ok(entries) => entries.map(|entry| code_below(&entry.unwrap().path())).collect(),
        Err(_) => read(path).split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned(),
    }
}

#[test]
fn a_module_imports_only_from_those_before_it() {
    let page = read(project("docs/architecture.md"));
    let table = page.split("| Module | Job |").nth(1).unwrap().split("\n\n").next().unwrap();
    let order: Vec<_> = table
        .lines()
        .flat_map(|row| row.split('|').nth(1))
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .collect();
    for folder in
        std::fs::read_dir(project("src")).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir())
    {
        let (name, code) = (folder.file_name().unwrap().to_str().unwrap(), code_below(&folder));
        let place = order.iter().position(|listed| *listed == name).expect(name);
        for later in &order[place + 1..] {
            assert!(!code.contains(&format!("crate::{later}")), "{name} imports {later}");
        }
    }
}

/// `cargo install --git` looks in every folder that is neither hidden nor a link.
#[test]
fn an_install_from_git_finds_one_package() {
    for entry in std::fs::read_dir(project("")).unwrap().map(Result::unwrap) {
        let is_searched = entry.file_type().unwrap().is_dir() && !entry.file_name().to_string_lossy().starts_with('.');
        assert!(!(is_searched && entry.path().join("Cargo.toml").exists()), "{:?}", entry.path());
    }
}
