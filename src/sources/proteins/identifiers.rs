//! Other databases' identifiers, spelt as those databases' own sources spell them.

use crate::model::{Entity, Output};

/// A record of a database that the data names.
pub fn record_in<'r, 'd>(out: &'r Output<'d>, database: &str, identifier: &str) -> Entity<'r, 'd> {
    match out.registry().lookup(database).map(|namespace| out.registry().record_name(namespace, identifier)) {
        Some(name) => out.entity(name.prefix.as_str(), name.identifier),
        None => out.entity(database, identifier),
    }
}

pub fn unversioned(accession: &str) -> &str {
    accession.split_once('.').map_or(accession, |(bare, _)| bare)
}

/// A chain of a PDB entry, `pdb:4HHB/chain_A`.
pub fn chain_of<'r, 'd>(entry: Entity<'r, 'd>, chain: &str) -> Entity<'r, 'd> {
    let out = entry.output();
    if chain.is_empty() || !entry.exists() {
        out.absent()
    } else {
        out.entity("pdb", format_args!("{entry}/chain_{chain}"))
    }
}
