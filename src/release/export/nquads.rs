//! A release as its whole dump, whether or not it has one.

use super::{ExportError, Result, WRITE_BUFFER_BYTES};
use crate::release::{Chain, ReleaseError, dump};
use crate::store::spread::Fraction;
use std::fs::File;
use std::io::{self, BufWriter, Write};

impl From<ReleaseError> for ExportError {
    fn from(error: ReleaseError) -> Self {
        Self::Release(Box::new(error))
    }
}

impl Chain {
    /// Writes the text of the dump.
    pub fn write_nquads(&self, out: impl Write) -> Result {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, out);
        self.each_line(|line| -> Result { Ok(out.write_all(line)?) })?;
        Ok(out.flush()?)
    }

    /// Writes the bytes that the dump has, or would have had.
    pub fn write_dump(&self, mut out: impl Write, memory: usize) -> Result {
        let dump = self.dumped.folder.join(self.dumped.dump_name());
        if self.patched.is_empty() {
            self.check()?;
            io::copy(
                &mut File::open(&dump).map_err(ReleaseError::io(&dump))?,
                &mut out,
            )?;
            return Ok(());
        }

        let scratch = tempfile::tempdir().map_err(ReleaseError::io(&std::env::temp_dir()))?;
        let data = self.index_data(&scratch.path().join("data"), memory)?;
        dump::as_gzip(&mut |bytes| Ok(out.write_all(bytes)?), |append| {
            dump::compress(&data, Fraction::WHOLE, &dump, memory, append)
        })
    }
}
