//! Names for sets of sources that need no login, and together answer one kind of question.

use crate::registry::SourceName;

/// It only names sources. Each runs with its own settings, as if it had been named itself.
pub struct Bundle {
    pub name: &'static str,
    pub question: &'static str,
    pub sources: &'static [&'static str],
}

pub const BUNDLES: [Bundle; 6] = [
    Bundle {
        name: "human-genes",
        question: "What is a gene called, where is it, and what does it do?",
        sources: &["hgnc", "ensembl", "go", "goa", "eco"],
    },
    Bundle {
        name: "expression",
        question: "In which organs and cells is a gene expressed?",
        sources: &["hgnc", "bgee", "uberon", "cl"],
    },
    Bundle {
        name: "interactions",
        question: "What does a protein bind or work with?",
        sources: &["hgnc", "string", "intact"],
    },
    Bundle {
        name: "diseases",
        question: "Which genes and signs does a disease have?",
        sources: &["hgnc", "mondo", "doid", "hp", "hpoa", "gencc", "orphanet"],
    },
    Bundle {
        name: "variants",
        question: "Which diseases and traits go with a variant?",
        sources: &["hgnc", "clinvar", "gwascatalog", "efo", "mondo"],
    },
    Bundle {
        name: "drugs",
        question: "What does a drug target, and how strongly?",
        sources: &["hgnc", "drugcentral", "gtopdb", "chebi"],
    },
];

impl Bundle {
    pub(super) fn named(name: &SourceName) -> Option<&'static Self> {
        BUNDLES.iter().find(|bundle| bundle.name == name.as_str())
    }

    pub fn includes(&self, source: &SourceName) -> bool {
        self.sources.contains(&source.as_str())
    }

    pub(super) fn source_names(&self) -> impl Iterator<Item = SourceName> {
        self.sources.iter().filter_map(|name| name.parse().ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::home::Catalogue;

    #[test]
    fn a_bundle_has_only_open_sources_that_download_by_default() {
        let home = tempfile::tempdir().unwrap();
        let catalogue = Catalogue::new(home.path());
        assert_eq!(catalogue.bundles().len(), BUNDLES.len());

        for name in BUNDLES.iter().flat_map(|bundle| bundle.sources) {
            let provenance = catalogue.get(&name.parse().unwrap()).unwrap().provenance;
            let needs_secret = provenance.files.iter().any(|file| {
                file.login.is_some() || file.url.as_ref().is_some_and(|url| url.contains("${"))
            });

            assert!(
                !needs_secret && provenance.about().redistributable,
                "{name}"
            );
            assert!(!provenance.download_sizes().is_empty(), "{name}");
        }
    }
}
