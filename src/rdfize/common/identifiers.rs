//! Identifiers that several sources check or spell alike.

use crate::display::excerpt;
use crate::rdfize::{Entity, Output, Unconverted};
use crate::registry::is_number;

/// The digits of an identifier such as `GO:0003677` or `WBGene00001414`. Any other text rejects the record.
pub fn digits_after<'a>(start: &str, identifier: &'a str) -> Result<&'a str, Unconverted> {
    match identifier.split_at_checked(start.len()) {
        Some((found, digits)) if found.eq_ignore_ascii_case(start) && is_number(digits) => {
            Ok(digits)
        }
        _ => Err(Unconverted::reject(format_args!(
            "{} is not `{start}` and a number",
            excerpt(identifier)
        ))),
    }
}

/// The chain that is written `3SID_A`.
pub fn pdb_chain<'r, 'd>(out: &'r Output<'d>, identifier: &str) -> Entity<'r, 'd> {
    match identifier.split_once('_') {
        Some((entry, chain)) => out.record_in("pdb", entry).pdb_chain(chain),
        None => out.record_in("pdb", identifier),
    }
}
