//! Pathways and reactions.

use super::builtin::Builtin;

pub const SOURCES: &[Builtin] = &[];
