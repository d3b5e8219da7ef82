//! Diseases, variants and trials.

mod clinicaltrials;
mod copy;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("clinicaltrials", clinicaltrials::convert),
];
