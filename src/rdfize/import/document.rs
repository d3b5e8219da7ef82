//! The syntaxes that cannot be cut into lines, and so are read on one thread.

use super::shape::{OverLimit, ShapeGuard};
use super::{Import, Loader};
use crate::formats::{FormatError, xml};
use crate::rdfize::Result;
use oxrdf::{BlankNode, GraphName, Quad};
use oxrdfio::{RdfFormat, RdfParseError, RdfParser};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};

impl Import<'_> {
    pub(super) fn read_document(
        &self,
        name: &str,
        format: RdfFormat,
        bytes: impl Read,
        scope: Option<&str>,
        loader: &mut Loader<'_>,
    ) -> Result {
        let bytes: Box<dyn Read> = match format {
            RdfFormat::RdfXml => Box::new(xml::with_bounded_entities(name, bytes)?),
            _ => Box::new(bytes),
        };
        let parser = RdfParser::from_format(format).with_base_iri(self.base);
        let parser = parser.map_err(|error| {
            FormatError::new(name, None, format_args!("the base is not an IRI: {error}"))
        })?;

        let mut anonymous = AnonymousNodes::default();
        let mut last_bad_line = None;
        let lines = std::cell::Cell::new(1);
        let input = LineByLine {
            bytes: BufReader::new(bytes),
            line: &lines,
            at_line_start: false,
            shape: ShapeGuard::of(format),
        };

        for parsed in parser.for_reader(input) {
            match parsed {
                Ok(quad) => self.add(loader, anonymous.number(quad), scope)?,
                Err(RdfParseError::Io(error)) => {
                    let error = match error.downcast::<OverLimit>() {
                        Ok(OverLimit { line, cause }) => FormatError::new(name, Some(line), cause),
                        Err(error) => FormatError::unreadable(name, Some(lines.get()), &error),
                    };
                    return Err(error.into());
                }
                // XML and JSON cannot be picked up again after an error.
                Err(RdfParseError::Syntax(error))
                    if !matches!(format, RdfFormat::Turtle | RdfFormat::TriG) =>
                {
                    return Err(FormatError::new(name, Some(lines.get()), error).into());
                }
                Err(RdfParseError::Syntax(error)) => {
                    // The parser counts lines from the start of the file, which is line 1.
                    self.reject_line(loader, name, 1, &error, &mut last_bad_line)?
                }
            }
        }
        Ok(())
    }
}

/// Parsers label `[]` with a random number. Numbering those in order makes two imports of one file the same.
#[derive(Default)]
struct AnonymousNodes(HashMap<u128, usize>);

impl AnonymousNodes {
    fn number(&mut self, mut quad: Quad) -> Quad {
        let mut rename = |node: &mut BlankNode| {
            // A label of the file's own may be a number too, but a random one all but never fits in 64 bits.
            let random = node
                .as_ref()
                .unique_id()
                .filter(|id| *id > u128::from(u64::MAX));
            if let Some(random) = random {
                let next = self.0.len();
                let number = self.0.entry(random).or_insert(next);
                *node = BlankNode::new_unchecked(format!("anonymous-{number}"));
            } else if let Some(rest) = node.as_str().strip_prefix("anonymous-") {
                // The file's own label must not name one of those.
                *node = BlankNode::new_unchecked(format!("anonymous-labelled-{rest}"));
            }
        };

        if let oxrdf::NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
            rename(node);
        }
        if let oxrdf::Term::BlankNode(node) = &mut quad.object {
            rename(node);
        }
        if let GraphName::BlankNode(node) = &mut quad.graph_name {
            rename(node);
        }
        quad
    }
}

/// Gives a parser one line at a time, so that the line is known even when its errors do not say.
struct LineByLine<'a, R> {
    bytes: BufReader<R>,
    line: &'a std::cell::Cell<u64>,
    at_line_start: bool,
    shape: ShapeGuard,
}

impl<R: Read> Read for LineByLine<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let available = self.bytes.fill_buf()?;
        let available = &available[..available.len().min(buffer.len())];
        let length = memchr::memchr(b'\n', available).map_or(available.len(), |at| at + 1);
        buffer[..length].copy_from_slice(&available[..length]);
        self.bytes.consume(length);

        if self.at_line_start && length > 0 {
            self.line.set(self.line.get() + 1);
        }
        self.at_line_start = buffer[..length].ends_with(b"\n");

        self.shape
            .follow(&buffer[..length], self.line.get())
            .map_err(std::io::Error::other)?;
        Ok(length)
    }
}
