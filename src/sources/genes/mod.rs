//! Genes, their annotations, and the model organisms.

use super::builtin::Builtin;

pub const SOURCES: &[Builtin] = &[];
