//! A table from keys to bytes that grows with the data, and so lives in unnamed files and not on the heap.
//!
//! One file holds the values end to end. The other holds entries of a fixed size, sorted once and then bisected.

use super::FormatError;
use memmap2::MmapMut;
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, BufWriter, Write};

/// A digest of whatever names the value.
pub(crate) type Key = [u8; 16];
/// A key, and where its value starts and ends. Big-endian, so that of equal keys the first one added sorts first.
type Entry = [u8; 32];

/// So many values are worked out in memory before they are written.
const ENTRIES_AT_ONCE: usize = 1 << 14;

pub(crate) struct LookupWriter {
    entries: BufWriter<File>,
    values: BufWriter<File>,
    length: u64,
}

impl LookupWriter {
    pub(crate) fn new() -> Result<Self, FormatError> {
        let file = || tempfile::tempfile().map(BufWriter::new).map_err(failure);
        Ok(Self {
            entries: file()?,
            values: file()?,
            length: 0,
        })
    }

    pub(crate) fn add(&mut self, key: &Key, value: &[u8]) -> Result<(), FormatError> {
        let start = self.length;
        self.length += value.len() as u64;
        let entry: [&[u8]; 3] = [key, &start.to_be_bytes(), &self.length.to_be_bytes()];
        for part in entry {
            self.entries.write_all(part).map_err(failure)?;
        }
        self.values.write_all(value).map_err(failure)
    }

    pub(crate) fn finish(self) -> Result<Lookup, FormatError> {
        let mut entries = memory_map(self.entries).map_err(failure)?;
        let values = memory_map(self.values).map_err(failure)?;

        let (unsorted, _) = entries.as_chunks_mut::<{ size_of::<Entry>() }>();
        unsorted.par_sort_unstable();
        Ok(Lookup { entries, values })
    }
}

pub(crate) struct Lookup {
    entries: MmapMut,
    values: MmapMut,
}

impl Lookup {
    /// The first value that was added under the key.
    pub(crate) fn get(&self, key: &Key) -> Option<&[u8]> {
        let entries = self.entries.as_chunks().0;
        let index = entries.partition_point(|entry: &Entry| entry[..key.len()] < key[..]);
        let (found, value) = self.read(entries.get(index)?);
        (found == *key).then_some(value)
    }

    /// A table with the same keys, whose values are worked out from these on all cores.
    pub(crate) fn map(
        &self,
        work_out: impl Fn(&Key, &[u8]) -> Vec<u8> + Sync,
    ) -> Result<Self, FormatError> {
        let mut writer = LookupWriter::new()?;
        for block in self.entries.as_chunks().0.chunks(ENTRIES_AT_ONCE) {
            let pairs: Vec<_> = block
                .par_iter()
                .map(|entry| self.read(entry))
                .map(|(key, value)| (key, work_out(&key, value)))
                .collect();

            for (key, value) in &pairs {
                writer.add(key, value)?;
            }
        }
        writer.finish()
    }

    fn read(&self, entry: &Entry) -> (Key, &[u8]) {
        let offset =
            |at: usize| u64::from_be_bytes(std::array::from_fn(|byte| entry[at + byte])) as usize;

        let key = std::array::from_fn(|byte| entry[byte]);
        let start = offset(size_of::<Key>());
        let end = offset(size_of::<Key>() + size_of::<u64>());
        (key, &self.values[start..end])
    }
}

fn memory_map(file: BufWriter<File>) -> io::Result<MmapMut> {
    let file = file.into_inner()?;
    #[expect(unsafe_code)]
    // SAFETY: the file has no name, so nothing else can change it.
    unsafe {
        MmapMut::map_mut(&file)
    }
}

fn failure(error: io::Error) -> FormatError {
    let cause =
        format!("a temporary file cannot be written ({error}); TMPDIR chooses another folder");
    FormatError::new(&std::env::temp_dir().display().to_string(), None, cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_first_value_of_each_key() {
        assert_eq!(
            LookupWriter::new().unwrap().finish().unwrap().get(&[0; 16]),
            None
        );

        let mut writer = LookupWriter::new().unwrap();
        for (key, value) in [(9, "nine"), (2, ""), (9, "again"), (5, "five")] {
            writer.add(&[key; 16], value.as_bytes()).unwrap();
        }
        let lookup = writer
            .finish()
            .unwrap()
            .map(|_, value| value.to_ascii_uppercase())
            .unwrap();

        let found = [1, 2, 5, 7, 9, 10].map(|key| {
            lookup
                .get(&[key; 16])
                .map(|value| str::from_utf8(value).unwrap())
        });
        assert_eq!(
            found,
            [None, Some(""), Some("FIVE"), None, Some("NINE"), None]
        );
    }
}
