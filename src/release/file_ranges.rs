//! The dump and the text index in ranges, which processes write side by side and a merge puts end to end.

use super::dump::{self, TextSum};
use super::folder::Index;
use super::indexing::{index_some_text, write_checksums};
use super::metadata::DataFile;
use super::{ReleaseError, Result, check_sums, disk};
use crate::store::spread::Fraction;
use crate::store::{Segment, text};
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

const PIECES: &str = "pieces";
const SUM: &str = "pieces.json";
const TEXT: &str = "text";
const COPY_BYTES: usize = 1 << 20;

/// The folders of all ranges, in order; or none.
#[derive(Default)]
pub struct FileRanges(Vec<PathBuf>);

impl FileRanges {
    /// Writes one range into a new folder.
    pub fn write(
        segment: &Segment,
        range: Fraction,
        with_text: bool,
        folder: &Path,
        memory: usize,
    ) -> Result {
        disk::create_folder(folder)?;

        let write_pieces = || {
            let path = folder.join(PIECES);
            let mut file = File::create(&path).map_err(ReleaseError::io(&path))?;
            let mut append = |bytes: &[u8]| file.write_all(bytes).map_err(ReleaseError::io(&path));
            let sum = dump::compress(segment, range, &path, memory, &mut append)?;
            disk::write_json(&folder.join(SUM), &sum)
        };
        let write_text =
            || with_text.then(|| index_some_text(segment, range, &folder.join(TEXT), memory));

        let (pieces, text) = rayon::join(write_pieces, write_text);
        pieces?;
        text.transpose()?;
        write_checksums(folder)
    }

    /// Checks every checksum.
    pub fn checked(folders: Vec<PathBuf>) -> Result<Self> {
        let required = [PIECES, SUM].map(str::to_owned);
        folders
            .iter()
            .try_for_each(|folder| check_sums(folder, &required))?;
        Ok(Self(folders))
    }

    /// `None` if there are no ranges.
    pub(super) fn join_dump(&self, path: &Path) -> Option<Result<DataFile>> {
        let write = || {
            dump::write_pieces(path, |append| {
                let mut sum = TextSum::default();
                let mut buffer = vec![0; COPY_BYTES];

                for folder in &self.0 {
                    let pieces = folder.join(PIECES);
                    let mut file = File::open(&pieces).map_err(ReleaseError::io(&pieces))?;
                    while let length @ 1.. =
                        file.read(&mut buffer).map_err(ReleaseError::io(&pieces))?
                    {
                        append(&buffer[..length])?;
                    }
                    sum = sum.followed_by(disk::read_json(&folder.join(SUM))?);
                }
                Ok(sum)
            })
        };
        (!self.0.is_empty()).then(write)
    }

    /// `None` unless there are ranges, and each has its text index.
    pub(super) fn join_text(&self, index: &Index) -> Option<Result> {
        let ranges = Vec::from_iter(self.0.iter().map(|folder| folder.join(TEXT)));
        let is_whole = !ranges.is_empty() && ranges.iter().all(|range| range.is_dir());

        is_whole.then(|| {
            text::join_ranges(&ranges, &index.text())?;
            write_checksums(&index.text())
        })
    }
}
