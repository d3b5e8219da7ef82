//! Lists the built-in sources: one for each file in `provenance/`.

use std::fmt::Write;
use std::path::Path;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    for path in ["provenance", "docs/sources", "src/sources/mod.rs"] {
        println!("cargo::rerun-if-changed={path}");
    }

    let mut names = Vec::new();
    for entry in fs::read_dir("provenance")? {
        let file_name = entry?.file_name();
        if let Some(name) = file_name.to_string_lossy().strip_suffix(".toml") {
            names.push(name.to_owned());
        }
    }
    names.sort();

    let mut list = String::new();
    for name in names {
        writeln!(list, "{},", builtin(&name))?;
    }

    let target = Path::new(&env::var("OUT_DIR")?).join("builtin.rs");
    Ok(fs::write(target, format!("[\n{list}]"))?)
}

/// The expression for one source's `Builtin`.
fn builtin(name: &str) -> String {
    let provenance = text_of(&format!("provenance/{name}.toml"));
    let mapping = text_of(&format!("mappings/{name}.toml"));

    let page = format!("docs/sources/{name}.md");
    let page = if Path::new(&page).is_file() {
        format!("Some({})", text_of(&page))
    } else {
        "None".to_owned()
    };

    let module = Path::new("src/sources").join(name);
    let rdfizer = if module.is_dir() || module.with_extension("rs").is_file() {
        format!("Some({name}::convert)")
    } else {
        "None".to_owned()
    };

    format!(
        "Builtin {{ name: {name:?}, provenance: {provenance}, mapping: {mapping}, page: {page}, rdfizer: {rdfizer} }}"
    )
}

fn text_of(path: &str) -> String {
    format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{path}"))"#)
}
