//! The ways in which SGD's files name a feature and its product.

use super::features;
use crate::rdfize::common::identifiers::digits_after;
use crate::rdfize::{Entity, Job, Output, Result, Unconverted};
use std::collections::{HashMap, HashSet};

/// The names in the features file: some ten thousand, for one small genome.
pub struct FeatureNames {
    /// The SGDID of each systematic name.
    ids: HashMap<String, String>,
    /// The SGDIDs that several rows have.
    repeated: HashSet<String>,
}

impl FeatureNames {
    pub fn read(job: &Job<'_>) -> Result<Self> {
        let mut names = Self {
            ids: HashMap::new(),
            repeated: HashSet::new(),
        };
        let mut seen = HashSet::new();

        job.scan("features", &features::format(), |row| {
            let [id, _, _, name] = row.first();
            let Ok(id) = sgdid(id) else { return };

            if !name.is_empty() {
                names.ids.insert(name.to_owned(), id.to_owned());
            }
            if !seen.insert(id.to_owned()) {
                names.repeated.insert(id.to_owned());
            }
        })?;

        Ok(names)
    }

    /// The SGDID, or else the name itself, which a feature is `owl:sameAs`.
    pub fn id_of<'a>(&'a self, name: &'a str) -> &'a str {
        self.ids.get(name).map_or(name, String::as_str)
    }

    pub fn is_repeated(&self, sgdid: &str) -> bool {
        self.repeated.contains(sgdid)
    }
}

/// A checked SGDID, without the prefix that it may have.
pub fn sgdid(text: &str) -> std::result::Result<&str, Unconverted> {
    let id = text.strip_prefix("SGD:").unwrap_or(text);
    digits_after("S", id)?;
    Ok(id)
}

/// The protein or RNA of a feature.
pub fn product<'r, 'd>(out: &'r Output<'d>, sgdid: &str) -> Entity<'r, 'd> {
    out.resource(format_args!("{sgdid}gp"))
}

/// `Sir2p` for `SIR2`; empty for no gene.
pub fn protein_name(gene: &str) -> String {
    let mut letters = gene.chars();
    let Some(initial) = letters.next() else {
        return String::new();
    };
    format!(
        "{}{}p",
        initial.to_ascii_uppercase(),
        letters.as_str().to_lowercase()
    )
}

pub fn protein<'r, 'd>(out: &'r Output<'d>, gene: &str) -> Entity<'r, 'd> {
    out.entity("sgd", protein_name(gene))
}
