//! A run of sorted records in a temporary file. Each is the lengths of its key and its value, and then those two.

use crate::sparql::QueryError;
use crate::sparql::context::{Context, Flow, Stop};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::PathBuf;

const BUFFER_BYTES: usize = 64 << 10;

/// Bytes that count against the query's limit for temporary files until this is dropped.
struct DiskUse<'q> {
    context: &'q Context<'q>,
    bytes: usize,
}

impl DiskUse<'_> {
    fn folder(&self) -> PathBuf {
        self.context
            .limits
            .spill_dir
            .clone()
            .unwrap_or_else(std::env::temp_dir)
    }

    #[cold]
    fn failure(&self, cause: io::Error) -> Stop {
        let folder = self.folder();
        QueryError::SpillFile { folder, cause }.into()
    }
}

impl Drop for DiskUse<'_> {
    fn drop(&mut self) {
        self.context.refund_spill(self.bytes);
    }
}

pub struct RunWriter<'q> {
    file: BufWriter<File>,
    disk: DiskUse<'q>,
}

impl<'q> RunWriter<'q> {
    pub fn create(context: &'q Context<'q>) -> Flow<Self> {
        let disk = DiskUse { context, bytes: 0 };
        let file = tempfile::tempfile_in(disk.folder()).map_err(|cause| disk.failure(cause))?;

        Ok(Self {
            file: BufWriter::with_capacity(BUFFER_BYTES, file),
            disk,
        })
    }

    #[inline]
    pub fn write(&mut self, key: &[u8], value: &[u8]) -> Flow {
        let lengths = [key, value].map(|part| u32::try_from(part.len()).map(u32::to_le_bytes));
        let [Ok(key_length), Ok(value_length)] = lengths else {
            return Err(self.disk.failure(io::ErrorKind::FileTooLarge.into()));
        };
        let parts = [&key_length, &value_length, key, value];

        let bytes = parts.iter().map(|part| part.len()).sum();
        self.disk.bytes += bytes;
        self.disk.context.charge_spill(bytes)?;

        let written = parts.iter().try_for_each(|part| self.file.write_all(part));
        written.map_err(|cause| self.disk.failure(cause))
    }

    pub fn finish(self) -> Flow<RunReader<'q>> {
        let Self { file, disk } = self;
        let mut file = file
            .into_inner()
            .map_err(|error| disk.failure(error.into_error()))?;
        file.rewind().map_err(|cause| disk.failure(cause))?;

        Ok(RunReader {
            file: BufReader::with_capacity(BUFFER_BYTES, file),
            disk,
            record: Vec::new(),
            key_length: 0,
        })
    }
}

pub struct RunReader<'q> {
    file: BufReader<File>,
    disk: DiskUse<'q>,
    record: Vec<u8>,
    key_length: usize,
}

impl RunReader<'_> {
    /// Moves to the next record. False at the end.
    #[inline]
    pub fn advance(&mut self) -> Flow<bool> {
        self.read_record().map_err(|cause| self.disk.failure(cause))
    }

    #[inline]
    fn read_record(&mut self) -> io::Result<bool> {
        if self.file.fill_buf()?.is_empty() {
            return Ok(false);
        }

        let mut lengths = [[0; 4]; 2];
        self.file.read_exact(lengths.as_flattened_mut())?;
        let [key_length, value_length] = lengths.map(|length| u32::from_le_bytes(length) as usize);

        self.key_length = key_length;
        self.record.resize(key_length + value_length, 0);
        self.file.read_exact(&mut self.record)?;
        Ok(true)
    }

    /// Its key and value.
    #[inline]
    pub fn current(&self) -> (&[u8], &[u8]) {
        self.record.split_at(self.key_length)
    }
}
