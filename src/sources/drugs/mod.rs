//! Drugs and chemicals.

use super::builtin::Builtin;

pub const SOURCES: &[Builtin] = &[];
