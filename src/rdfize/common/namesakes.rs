//! Different facts that would get one name.
//!
//! Bio2RDF names some nodes by too little, such as a mixture by its brand alone. Queries use those names, so a node
//! keeps its short name unless another fact wants it too.

use md5::{Digest, Md5};
use std::collections::HashMap;

/// Stands for a text, so that a scan of a large file keeps 16 bytes of each.
type Hash = [u8; 16];

fn hash(text: &str) -> Hash {
    Md5::digest(text).into()
}

/// The names that a whole file wants, gathered by a scan. Where facts differ, none of them gets the short name.
#[derive(Default)]
pub struct Namesakes {
    /// The one fact that wants a name, or `None` if there are several.
    facts: HashMap<Hash, Option<Hash>>,
}

impl Namesakes {
    /// Records that `fact` wants `name`.
    pub fn note(&mut self, name: &str, fact: &str) {
        let fact = Some(hash(fact));
        let known = self.facts.entry(hash(name)).or_insert(fact);
        if *known != fact {
            *known = None;
        }
    }

    /// Whether different facts want `name`.
    pub fn is_contested(&self, name: &str) -> bool {
        self.facts.get(&hash(name)).is_some_and(Option::is_none)
    }
}

/// The names that one record wants. The first fact to ask for a name keeps it.
#[derive(Default)]
pub struct FirstComers {
    facts: HashMap<Hash, Hash>,
}

impl FirstComers {
    /// Whether `fact` may have `name`.
    pub fn take(&mut self, name: &str, fact: &str) -> bool {
        let fact = hash(fact);
        *self.facts.entry(hash(name)).or_insert(fact) == fact
    }

    /// `name`, followed by the digest of `fact` if another fact has it.
    pub fn name(&mut self, name: &str, fact: &str) -> String {
        if self.take(name, fact) {
            name.to_owned()
        } else {
            format!("{name}_{}", hex::encode(hash(fact)))
        }
    }
}
