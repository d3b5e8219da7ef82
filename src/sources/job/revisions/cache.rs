//! The folder of a source's parsed files.

use super::entry::{Entry, failure};
use crate::formats::FormatError;
use crate::sources::Input;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Where parsed files are kept between runs, and what tells them apart. Most sources never use it.
pub struct Cache {
    pub folder: PathBuf,
    /// A digest of all that shapes a file's quads, but for the file.
    pub settings: String,
    /// The SHA-256 of each input, in their order.
    pub checksums: Vec<String>,
    /// If not, every file is parsed again.
    pub reuse: bool,
}

impl Cache {
    /// Returns the path of each input's entry, and deletes the entries whose files have changed or are gone.
    pub(super) fn prepare(&self, inputs: &[Input]) -> Result<Vec<PathBuf>, FormatError> {
        // Rejects and warnings name their file, so the name counts too.
        let path = |(input, checksum): (&Input, &String)| {
            let key = [self.settings.as_str(), checksum, &input.name()].join("\0");
            self.folder.join(hex::encode(Sha256::digest(key)))
        };
        let paths: Vec<_> = inputs.iter().zip(&self.checksums).map(path).collect();
        let (used, names): (BTreeSet<_>, BTreeSet<_>) =
            paths.iter().zip(inputs.iter().map(|input| input.path.file_name())).unzip();
        // A run on a few files must not cost the entries of the rest.
        let is_only_left_out = |entry: Entry| {
            let input = Path::new(&entry.summary.input);
            input.exists() && !names.contains(&input.file_name())
        };
        fs::create_dir_all(&self.folder).map_err(failure(&self.folder))?;
        for found in fs::read_dir(&self.folder).map_err(failure(&self.folder))? {
            let path = found.map_err(failure(&self.folder))?.path();
            if path.is_file() && !used.contains(&path) && !Entry::open(&path).is_ok_and(is_only_left_out) {
                fs::remove_file(&path).map_err(failure(&path))?;
            }
        }
        Ok(paths)
    }
}
