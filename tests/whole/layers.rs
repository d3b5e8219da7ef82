//! The order of modules that the architecture page promises.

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
