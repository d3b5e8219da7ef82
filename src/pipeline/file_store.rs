//! A file to be queried where it is.

use super::Result;
use crate::rdfize::import::Import;
use crate::registry::BaseIri;
use crate::release::ReleaseError;
use crate::store::{Builder, Store};
use indicatif::ProgressBar;
use oxrdf::NamedNode;
use std::path::Path;

/// A store of one HDT or other RDF file. Its index is temporary.
pub fn store_of_file(
    path: &Path,
    base: &BaseIri,
    memory: usize,
    progress: &ProgressBar,
) -> Result<Store> {
    // The index stays mapped once its folder is gone.
    let folder = tempfile::tempdir().map_err(ReleaseError::io(&std::env::temp_dir()))?;
    let builder = Builder::new(&folder.path().join("index"), memory);

    let import = Import {
        builder: &builder,
        graph: &NamedNode::new_unchecked("urn:bioquad:data"),
        format: None,
        base: base.as_str(),
        scope: Some("b"),
        rejects: None,
        memory,
        progress,
    };

    let converted = import.read(path).map_err(ReleaseError::from)?;
    for notice in &converted.notices {
        tracing::warn!("{notice}");
    }

    let segment = builder.finish().map_err(ReleaseError::from)?;
    Ok(Store::of_segment(segment))
}
