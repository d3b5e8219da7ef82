//! An export as a file, which appears whole or not at all.

use super::{Export, ExportError, ExportFormat, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs::{File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const GZIP_LEVEL: u32 = 2;

impl Export<'_> {
    /// As [`Self::write`]. A name that ends in `.gz` gets gzip.
    pub fn write_file(&self, format: ExportFormat, path: &Path) -> Result<u64> {
        replace(path, |mut file| {
            if !is_gzipped(path) {
                return self.write(format, &mut file);
            }
            let mut gzip = GzEncoder::new(file, Compression::new(GZIP_LEVEL));
            let count = self.write(format, &mut gzip)?;
            gzip.finish()?;
            Ok(count)
        })
    }
}

pub fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "gz")
}

/// Has `fill` write a file that then takes the place of `path`.
pub fn replace<T>(path: &Path, fill: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    write_beside(path, fill).map_err(|error| match error {
        ExportError::Output(source) => ExportError::File {
            path: path.to_owned(),
            source,
        },
        other => other,
    })
}

fn write_beside<T>(path: &Path, fill: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    // A pipe or a device must not be renamed over, and a link keeps leading to its file.
    if path.metadata().is_ok_and(|kind| !kind.is_file()) {
        return fill(&File::create(path)?);
    }

    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().unwrap_or(&target).join(".");
    // A missing folder is reported here, where the error does not yet name a temporary file.
    folder.metadata()?;

    let mut name = tempfile::Builder::new();
    let partial = name
        .prefix(".bioquad-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)?;

    let filled = fill(partial.as_file())?;
    partial.as_file().sync_all()?;
    partial.persist(target).map_err(|failure| failure.error)?;
    Ok(filled)
}
