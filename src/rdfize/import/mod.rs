//! RDF files, taken as they are or with their IRIs rewritten.

mod document;
pub mod hdt;
mod shape;
mod syntax;

use super::import::hdt::HdtFile;
use super::workers::distribute;
use super::{Converted, Rejects, Result, Rewriter};
use crate::formats::container::{self, Member};
use crate::formats::{Batch, FormatError, TextReader};
use crate::store::{Builder, Chunk, LocalId};
use indicatif::ProgressBar;
use oxrdf::{BlankNodeRef, GraphName, NamedNode, Quad, TermRef};
use oxrdfio::{RdfFormat, RdfParser, RdfSyntaxError};
use rayon::prelude::*;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use syntax::{format_of, is_named_hdt, other_than_rdf};

const MAX_LINE_BYTES: usize = 256 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// How to read RDF into a builder.
pub struct Import<'a> {
    pub builder: &'a Builder,
    /// Where triples without a graph go.
    pub graph: &'a NamedNode,
    /// Overrides what the file's name and content suggest.
    pub format: Option<RdfFormat>,
    /// For relative IRIs.
    pub base: &'a str,
    /// Put before the labels of blank nodes, so that those of two releases stay apart.
    pub scope: Option<&'a str>,
    /// Where bad statements go. Without it, the first one fails the import.
    pub rejects: Option<&'a Rejects>,
    /// The budget within which HDT is read.
    pub memory: usize,
    pub progress: &'a ProgressBar,
}

/// One thread's chunk and counts.
#[derive(Default)]
struct Loader<'a> {
    chunk: Chunk,
    rewriter: Option<Rewriter<'a>>,
    converted: u64,
    rejected: u64,
}

impl Import<'_> {
    /// Reads a file, or every RDF file in an archive. Call it from outside rayon's threads.
    pub fn read(&self, path: &Path) -> Result<Converted> {
        self.read_through(path, None)
    }

    /// As [`read`](Self::read), with each statement passed through the rewriter if there is one.
    pub(crate) fn read_through(
        &self,
        path: &Path,
        rewriter: Option<Rewriter<'_>>,
    ) -> Result<Converted> {
        let shown = path.display().to_string();
        let unreadable = |error| FormatError::unreadable(&shown, None, &error);
        let file = std::fs::File::open(path).map_err(unreadable)?;
        self.progress
            .set_length(file.metadata().map_err(unreadable)?.len());
        let name = path
            .file_name()
            .map_or(shown.clone(), |name| name.to_string_lossy().into_owned());

        let loader = |_| Loader {
            rewriter: rewriter.clone(),
            ..Loader::default()
        };
        let mut loaders: Vec<_> = (0..self.builder.threads()).map(loader).collect();
        let mut found = Converted::default();
        let mut members_read = 0;

        let mut visit = |member: &Member<'_>, bytes: &mut dyn Read| -> Result {
            let scope = self.scope.map(|scope| format!("{scope}_{members_read}_"));
            if self.read_member(member, bytes, scope.as_deref(), &mut loaders, &mut found)? {
                members_read += 1;
            }
            Ok(())
        };
        container::walk(&name, self.progress.wrap_read(file), &mut visit)?;

        found.tally.converted = loaders.iter().map(|loader| loader.converted).sum();
        found.tally.rejected = loaders.iter().map(|loader| loader.rejected).sum();
        found.tally.records = found.tally.converted + found.tally.rejected;

        if found.tally.records == 0 {
            let cause = "the file is empty, or holds no RDF statements";
            return Err(FormatError::new(&name, None, cause).into());
        }

        loaders
            .into_par_iter()
            .try_for_each(|loader| self.builder.add(loader.chunk))?;
        Ok(found)
    }

    /// Reads one file in whichever syntax it has. False if it is passed over, because it is not RDF.
    fn read_member(
        &self,
        member: &Member<'_>,
        bytes: &mut dyn Read,
        scope: Option<&str>,
        loaders: &mut [Loader<'_>],
        found: &mut Converted,
    ) -> Result<bool> {
        let name = member.name;
        let mut bytes = BufReader::new(bytes);
        let head = bytes
            .fill_buf()
            .map_err(|error| FormatError::unreadable(name, None, &error))?;

        if head.starts_with(hdt::MAGIC) || (self.format.is_none() && is_named_hdt(member)) {
            let file = HdtFile::read(name, bytes, self.memory)?;
            if file.is_escaped() {
                let notice = format!("{name}: backslashes in its literals were read as escapes");
                found.notices.push(notice);
            }
            self.read_hdt(name, &file, scope, &mut loaders[0])?;
            return Ok(true);
        }

        let Some(format) = self.format.or_else(|| format_of(member, head)) else {
            let notice = format!("{name}: not read, because it is not named as an RDF file");
            found.notices.push(notice);
            return Ok(false);
        };

        if let Some(cause) = other_than_rdf(head) {
            return Err(FormatError::new(name, None, cause).into());
        }

        if matches!(format, RdfFormat::NQuads | RdfFormat::NTriples) {
            let mut text = TextReader::new(name, &mut bytes)?;
            self.read_lines(name, &mut text, scope, loaders)?;
            found.note(text.findings);
        } else {
            if head.starts_with(BYTE_ORDER_MARK) {
                bytes.consume(BYTE_ORDER_MARK.len());
            }
            self.read_document(name, format, bytes, scope, &mut loaders[0])?;
        }
        Ok(true)
    }

    /// N-Triples are read as N-Quads, of which they are a subset.
    fn read_lines(
        &self,
        name: &str,
        text: &mut TextReader<'_>,
        scope: Option<&str>,
        loaders: &mut [Loader<'_>],
    ) -> Result {
        distribute(loaders, |queue| {
            let mut emit = |batch: Batch<()>| {
                queue(Box::new(move |loader| {
                    self.read_batch(name, &batch, scope, loader)
                }))
            };

            text.split(MAX_LINE_BYTES, &mut emit, |text| {
                Ok((whole_statements(text), ()))
            })?;
            Ok(())
        })
    }

    fn read_batch(
        &self,
        name: &str,
        batch: &Batch<()>,
        scope: Option<&str>,
        loader: &mut Loader<'_>,
    ) -> Result {
        let mut last_bad_line = None;
        for parsed in RdfParser::from_format(RdfFormat::NQuads).for_slice(&batch.text) {
            match parsed {
                Ok(quad) => self.add(loader, quad, scope)?,
                Err(error) => {
                    self.reject_line(loader, name, batch.first_line, &error, &mut last_bad_line)?
                }
            }
        }
        Ok(())
    }

    /// A triple's number stands in for a line's.
    fn read_hdt(
        &self,
        name: &str,
        file: &HdtFile,
        scope: Option<&str>,
        loader: &mut Loader<'_>,
    ) -> Result {
        for (triple, number) in file.triples().zip(1..) {
            match (triple, self.rejects) {
                (Ok(triple), _) => {
                    self.add(loader, triple.in_graph(GraphName::DefaultGraph), scope)?
                }
                (Err(cause), Some(rejects)) => {
                    loader.rejected += 1;
                    rejects.add(name, number, &cause)?;
                }
                (Err(cause), None) => {
                    let advice = "import --skip-invalid leaves such triples out and counts them";
                    let cause = format!("triple {number}: {cause}; {advice}");
                    return Err(FormatError::new(name, None, cause).into());
                }
            }
        }
        Ok(())
    }

    fn add(&self, loader: &mut Loader<'_>, mut quad: Quad, scope: Option<&str>) -> Result {
        let links = loader
            .rewriter
            .as_mut()
            .map(|rewriter| rewriter.rewrite(&mut quad))
            .unwrap_or_default();
        loader.converted += 1;
        links
            .iter()
            .chain([&quad])
            .try_for_each(|quad| self.store(loader, quad, scope))
    }

    fn store(&self, loader: &mut Loader<'_>, quad: &Quad, scope: Option<&str>) -> Result {
        let graph: TermRef<'_> = match &quad.graph_name {
            GraphName::NamedNode(graph) => graph.into(),
            GraphName::BlankNode(graph) => graph.into(),
            GraphName::DefaultGraph => self.graph.into(),
        };
        let terms = [
            quad.subject.as_ref().into(),
            quad.predicate.as_ref().into(),
            quad.object.as_ref(),
            graph,
        ];

        let ids: [LocalId; 4] = terms.map(|term| match (term, scope) {
            (TermRef::BlankNode(node), Some(scope)) => loader
                .chunk
                .intern_term(BlankNodeRef::new_unchecked(&[scope, node.as_str()].concat()).into()),
            _ => loader.chunk.intern_term(term),
        });

        loader.chunk.add(ids);
        if self.builder.is_full(&loader.chunk) {
            self.builder.add(std::mem::take(&mut loader.chunk))?;
        }
        Ok(())
    }

    /// One bad line may raise several errors, and counts once.
    fn reject_line(
        &self,
        loader: &mut Loader<'_>,
        name: &str,
        first_line: u64,
        error: &RdfSyntaxError,
        last_bad_line: &mut Option<u64>,
    ) -> Result {
        let line = first_line + error.location().map_or(0, |location| location.start.line);

        // The message starts with a position that may count from the batch, not from the file.
        let message = error.to_string();
        let cause = message
            .strip_prefix("Parser error")
            .and_then(|rest| rest.split_once(": "))
            .map_or(&*message, |(_position, cause)| cause);

        let Some(rejects) = self.rejects else {
            return Err(FormatError::new(
                name,
                Some(line),
                format_args!("{cause}; --skip-invalid leaves such lines out and counts them"),
            )
            .into());
        };

        if *last_bad_line != Some(line) {
            *last_bad_line = Some(line);
            loader.rejected += 1;
            rejects.add(name, line, cause)?;
        }
        Ok(())
    }
}

/// How much of the pending N-Quads is whole lines. The last needs no line feed if it is a whole statement.
fn whole_statements(text: &TextReader<'_>) -> usize {
    let pending = text.pending();
    let last_line = pending.rfind('\n').map_or(0, |at| at + 1);
    if !text.at_end() {
        return last_line;
    }

    let is_whole = pending.trim_end().ends_with(" .")
        || RdfParser::from_format(RdfFormat::NQuads)
            .for_slice(&pending[last_line..])
            .all(|quad| quad.is_ok());
    if is_whole { pending.len() } else { last_line }
}
