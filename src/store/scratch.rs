//! A table of numbers in a temporary file, for work that grows with the data.

use super::file::u64_at;
use super::{IndexError, Result};
use memmap2::MmapMut;
use std::io::{self, Read};
use std::path::Path;

/// A table of numbers, zero at first, that grows with the data and so lives in an unnamed file and not on the heap.
pub struct ScratchTable(MmapMut);

impl ScratchTable {
    pub fn new(folder: &Path, length: u64) -> Result<Self> {
        let create = || {
            let mut file = io::BufWriter::with_capacity(1 << 20, tempfile::tempfile_in(folder)?);
            // Real zeros, since a full disk under a sparse mapping would be a signal and not an error.
            io::copy(&mut io::repeat(0).take(length.max(1) * 8), &mut file)?;
            let file = file.into_inner()?;
            #[expect(unsafe_code)]
            // SAFETY: the file has no name, so nothing else can change it.
            unsafe {
                MmapMut::map_mut(&file)
            }
        };
        create().map(Self).map_err(IndexError::io(folder))
    }

    /// As [`new`](Self::new), but with no file if the table fits in `memory`, which is quicker.
    pub fn within(memory: usize, folder: &Path, length: u64) -> Result<Self> {
        let bytes = length.max(1).saturating_mul(8);
        if bytes > memory as u64 {
            return Self::new(folder, length);
        }
        MmapMut::map_anon(bytes as usize)
            .map(Self)
            .map_err(IndexError::io(folder))
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// At least one.
    pub fn length(&self) -> u64 {
        self.0.len() as u64 / 8
    }

    /// Zero past the end.
    #[inline]
    pub fn get(&self, index: u64) -> u64 {
        u64_at(&self.0, (index as usize).saturating_mul(8))
    }

    /// Does nothing past the end.
    #[inline]
    pub fn set(&mut self, index: u64, value: u64) {
        if let Some(slot) = self.0.as_chunks_mut().0.get_mut(index as usize) {
            *slot = value.to_le_bytes();
        }
    }
}
