//! Proteins, sequences and structures.

use super::builtin::Builtin;

pub const SOURCES: &[Builtin] = &[];
