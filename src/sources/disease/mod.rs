//! Diseases, variants and trials.

mod clinicaltrials;
mod copy;
mod omim;
mod orphanet;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("clinicaltrials", clinicaltrials::convert),
    builtin!("omim", omim::convert),
    builtin!("orphanet", orphanet::convert),
];
