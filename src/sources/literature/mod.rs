//! The literature and its subject headings.

use super::builtin::Builtin;

pub const SOURCES: &[Builtin] = &[];
