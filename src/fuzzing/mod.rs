//! What the targets under `fuzz/` run. Each takes any bytes, and panics only if the program is at fault.

mod identifiers;
mod index;
mod query;
mod rdfizers;
mod readers;

pub use identifiers::identifiers;
pub use index::index_files;
pub use query::queries;
pub use rdfizers::rdfizers;
pub use readers::{flat_files, markup, obo, tables};

use crate::registry::Registry;
use std::sync::LazyLock;

static REGISTRY: LazyLock<Registry> =
    LazyLock::new(|| Registry::builtin().expect("the registry is sound"));

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    type Target = fn(&[u8]);

    /// `fuzz/cases/<target>/` holds a few starting points, and each input that once showed a fault.
    #[test]
    fn every_saved_case_passes() {
        let targets: [(_, Target); 8] = [
            ("flat_files", flat_files),
            ("identifiers", identifiers),
            ("index_files", index_files),
            ("markup", markup),
            ("obo", obo),
            ("queries", queries),
            ("rdfizers", rdfizers),
            ("tables", tables),
        ];

        for (name, target) in targets {
            let cases: Vec<_> =
                fs::read_dir(format!("{}/.fuzz/cases/{name}", env!("CARGO_MANIFEST_DIR")))
                    .unwrap()
                    .collect();
            assert!(!cases.is_empty(), "{name}");
            for path in cases.into_iter().map(|case| case.unwrap().path()) {
                println!("{}", path.display());
                target(&fs::read(path).unwrap());
            }
        }
    }
}
