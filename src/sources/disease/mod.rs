//! Diseases, variants and trials.

use super::builtin::Builtin;

pub const SOURCES: &[Builtin] = &[];
