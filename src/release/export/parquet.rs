//! One row for each quad, in the order of the dump.

use super::{ExportError, Result};
use crate::store::term::View;
use crate::store::{GRAPH, OBJECT, PREDICATE, Quad, SUBJECT, Segment, TermId};
use oxrdf::vocab::{rdf, xsd};
use parquet::basic::{Compression, ZstdLevel};
use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;
use std::io::Write;

const ROWS_PER_GROUP: u64 = 1 << 19;
const ROWS_PER_BATCH: usize = 256;

const SCHEMA: &str = "message quads {
    required binary subject (STRING);
    required binary predicate (STRING);
    required binary object (STRING);
    optional binary datatype (STRING);
    optional binary language (STRING);
    required binary graph (STRING);
}";

type Cell = fn(&View<'_>) -> Option<ByteArray>;

/// Where in the quad each column of the schema comes from.
const COLUMNS: [(usize, Cell); 6] = [
    (SUBJECT, text),
    (PREDICATE, text),
    (OBJECT, text),
    (OBJECT, datatype),
    (OBJECT, language),
    (GRAPH, text),
];

fn text(term: &View<'_>) -> Option<ByteArray> {
    Some(match term {
        View::Blank(label) => format!("_:{label}").into_bytes().into(),
        other => other.text().into(),
    })
}

fn datatype(term: &View<'_>) -> Option<ByteArray> {
    match *term {
        View::Iri(_) | View::Blank(_) => None,
        View::String(_) => Some(xsd::STRING.as_str().into()),
        View::Tagged(..) => Some(rdf::LANG_STRING.as_str().into()),
        View::Typed(_, iri) => Some(iri.into()),
    }
}

fn language(term: &View<'_>) -> Option<ByteArray> {
    if let View::Tagged(_, tag) = *term {
        Some(tag.into())
    } else {
        None
    }
}

impl From<ParquetError> for ExportError {
    fn from(error: ParquetError) -> Self {
        Self::of_writer(error)
    }
}

pub(super) fn write(segment: &Segment, out: &mut (impl Write + Send)) -> Result<u64> {
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .build();
    let mut file =
        SerializedFileWriter::new(out, parse_message_type(SCHEMA)?.into(), properties.into())?;

    let mut scan = segment.by_subject(None);
    for _ in 0..segment.count().div_ceil(ROWS_PER_GROUP) {
        let quads = scan.by_ref().take(ROWS_PER_GROUP as usize);
        let quads = quads.collect::<std::result::Result<Vec<_>, _>>()?;

        let mut group = file.next_row_group()?;
        for origin in COLUMNS {
            let mut column = group.next_column()?.expect("the schema has these columns");
            write_column(segment, &quads, origin, &mut column)?;
            column.close()?;
        }
        group.close()?;
    }
    file.close()?;
    Ok(segment.count())
}

fn write_column(
    segment: &Segment,
    quads: &[Quad],
    (position, cell_of): (usize, Cell),
    column: &mut SerializedColumnWriter<'_>,
) -> Result {
    let mut reader = segment.terms.reader();
    let mut last = TermId::MAX;
    let mut cell = None;

    for quads in quads.chunks(ROWS_PER_BATCH) {
        let mut values = Vec::with_capacity(quads.len());
        let mut is_present = Vec::with_capacity(quads.len());
        for quad in quads {
            if quad[position] != last {
                last = quad[position];
                cell = cell_of(&reader.view(last)?);
            }
            is_present.push(i16::from(cell.is_some()));
            values.extend(cell.clone());
        }

        column
            .typed::<ByteArrayType>()
            .write_batch(&values, Some(&is_present), None)?;
    }
    Ok(())
}
