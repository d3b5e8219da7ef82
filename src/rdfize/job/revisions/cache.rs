//! The folder of a source's parsed files.

use super::entry::{CacheEntry, FORMAT, failure};
use crate::formats::FormatError;
use crate::rdfize::Input;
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
    /// The path of each input's entry.
    pub(super) fn entries(&self, inputs: &[Input]) -> Vec<PathBuf> {
        // Rejects and warnings name their file, so the name counts too.
        let path = |(input, checksum): (&Input, &String)| {
            let key = [FORMAT, &self.settings, checksum, &input.name()].join("\0");
            self.folder.join(hex::encode(Sha256::digest(key)))
        };
        inputs.iter().zip(&self.checksums).map(path).collect()
    }

    /// Deletes the entries whose files have changed or are gone. Call it only under the home's lock.
    pub(crate) fn prune(&self, inputs: &[Input]) -> Result<(), FormatError> {
        if !self.folder.exists() {
            return Ok(());
        }

        let paths = self.entries(inputs);
        let (used, names): (BTreeSet<_>, BTreeSet<_>) = paths
            .iter()
            .zip(inputs.iter().map(|input| input.path.file_name()))
            .unzip();

        // A run on a few files must not cost the entries of the rest.
        let is_only_left_out = |entry: CacheEntry| {
            let input = Path::new(&entry.summary.input);
            input.exists() && !names.contains(&input.file_name())
        };

        for found in fs::read_dir(&self.folder).map_err(failure(&self.folder))? {
            let path = found.map_err(failure(&self.folder))?.path();
            if path.is_file()
                && !used.contains(&path)
                && !CacheEntry::open(&path).is_ok_and(is_only_left_out)
            {
                fs::remove_file(&path).map_err(failure(&path))?;
            }
        }
        Ok(())
    }
}
