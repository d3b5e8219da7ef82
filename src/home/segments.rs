//! A release's own segments, for whoever exports or counts it. They are made from its files, in a temporary folder.

use super::{Home, Result};
use crate::release::{Release, ReleaseError};
use crate::store::Segment;
use tempfile::TempDir;

/// A segment stays mapped once this folder is gone. It is not in the home, where a reader may not write.
fn temporary_folder() -> Result<TempDir> {
    Ok(tempfile::tempdir().map_err(ReleaseError::io(&std::env::temp_dir()))?)
}

impl Home {
    pub fn data_of(&self, release: &Release, memory: usize) -> Result<Segment> {
        let chain = self.history(&release.source)?.chain(release)?;
        Ok(chain.index_data(&temporary_folder()?.path().join("data"), memory)?)
    }

    /// The provenance and statistics graphs.
    pub fn metadata_of(&self, release: &Release, memory: usize) -> Result<Segment> {
        let past = self.past(&release.source, release.name)?;
        let folder = temporary_folder()?;
        Ok(release.index_metadata(&past, &folder.path().join("metadata"), memory)?)
    }
}
