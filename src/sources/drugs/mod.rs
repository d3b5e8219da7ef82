//! Drugs and chemicals.

mod drugbank;
mod names;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("drugbank", drugbank::convert),
];
