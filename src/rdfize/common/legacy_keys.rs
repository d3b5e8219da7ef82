//! Nodes that Bio2RDF named by only some of a row's columns.
//!
//! Such a name is sound as long as one fact has it. A scan finds the names that several facts would share, and each
//! of those facts is named by all its columns instead.
//!
//! [`Namesakes`](super::namesakes::Namesakes) answers the same question, but holds every name after its scan. This
//! holds only the shared ones.

use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Job, Output, Result};
use md5::{Digest, Md5};
use std::collections::{HashMap, HashSet};

/// The digests of the keys that stand for more than one fact.
pub struct SharedKeys(HashSet<[u8; 16]>);

pub struct NodeKey {
    /// What Bio2RDF named the node by.
    pub legacy: String,
    /// All that tells the fact from others.
    pub whole: String,
}

impl SharedKeys {
    pub fn scan(
        job: &Job<'_>,
        file: &str,
        table: &Table,
        key_of: fn(&Row<'_>) -> Option<NodeKey>,
    ) -> Result<Self> {
        let mut first_facts = HashMap::new();
        let mut shared = HashSet::new();

        job.scan(file, table, |row| {
            let Some(key) = key_of(row) else { return };
            let legacy = digest(&key.legacy);
            let fact = digest(&key.whole);
            let first_fact = *first_facts.entry(legacy).or_insert(fact);
            if first_fact != fact {
                shared.insert(legacy);
            }
        })?;

        Ok(Self(shared))
    }

    pub fn node<'r, 'd>(&self, out: &'r Output<'d>, key: &NodeKey) -> Entity<'r, 'd> {
        let is_shared = self.0.contains(&digest(&key.legacy));
        out.hashed(if is_shared { &key.whole } else { &key.legacy })
    }
}

fn digest(text: &str) -> [u8; 16] {
    Md5::digest(text).into()
}
