//! The literature and its subject headings.

mod mesh;
mod nlm;
mod pubmed;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[builtin!("mesh", mesh::convert), builtin!("pubmed", pubmed::convert)];
