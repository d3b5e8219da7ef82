//! Other formats and other stores.

mod error;
mod format;
pub(crate) mod hdt;
mod nquads;
mod output;
mod parquet;
mod push;
mod text;

pub use error::ExportError;
pub use format::ExportFormat;
pub use output::{is_gzipped, replace};
pub use push::{Push, Remote, RemoteOptions};

use crate::registry::{BaseIri, SourceName};
use crate::store::Segment;
use oxrdf::Triple;
use std::io::{BufWriter, Write};

type Result<T = ()> = std::result::Result<T, ExportError>;

const WRITE_BUFFER_BYTES: usize = 64 << 10;

/// A release's data, to be written in another format.
pub struct Export<'a> {
    pub segment: &'a Segment,
    pub base: &'a BaseIri,
    pub source: &'a SourceName,
    /// What an HDT header says of the data graph, besides its counts.
    pub description: &'a [Triple],
    /// The budget for HDT, in bytes. The other formats are streamed.
    pub memory: usize,
    /// Writes HDT's literals with the escapes of N-Triples, which the standard tools do not expect.
    pub escape_literals: bool,
}

impl Export<'_> {
    /// Returns the number of triples or rows. Formats without graphs hold the union of the release's graphs.
    pub fn write(&self, format: ExportFormat, out: &mut (dyn Write + Send)) -> Result<u64> {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, out);
        let count = match format {
            ExportFormat::Hdt => hdt::write(self, &mut out),
            ExportFormat::Parquet => parquet::write(self.segment, &mut out),
            ExportFormat::Nt => text::write_ntriples(self.segment, &mut out),
            ExportFormat::Ttl => text::write_turtle(self, &mut out),
        }?;
        out.flush()?;
        Ok(count)
    }
}
