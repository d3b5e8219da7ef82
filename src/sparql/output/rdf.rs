//! Statements in any RDF syntax.

use super::xml::RdfXmlWriter;
use crate::sparql::Result;
use oxrdf::QuadRef;
use oxrdfio::{RdfFormat, RdfSerializer, WriterQuadSerializer};
use std::io::Write;

pub enum RdfWriter<W: Write> {
    Xml(RdfXmlWriter<W>),
    Other(Box<WriterQuadSerializer<W>>),
}

impl<W: Write> RdfWriter<W> {
    pub fn new(serializer: RdfSerializer, out: W) -> Self {
        match serializer.format() {
            RdfFormat::RdfXml => Self::Xml(RdfXmlWriter::new(out)),
            _ => Self::Other(Box::new(serializer.for_writer(out))),
        }
    }

    pub fn write(&mut self, quad: QuadRef<'_>) -> Result<()> {
        match self {
            Self::Xml(writer) => writer.write(quad.into()),
            Self::Other(serializer) => Ok(serializer.serialize_quad(quad)?),
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Xml(writer) => writer.finish(),
            Self::Other(serializer) => Ok(serializer.finish().map(drop)?),
        }
    }
}
