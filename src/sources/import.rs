//! RDF files, taken as they are or with their IRIs rewritten.

use super::workers::distribute;
use super::{Converted, Rejects, Result, Rewriter};
use crate::export::hdt::{self, HdtFile};
use crate::formats::container::{self, Member, bare_name};
use crate::formats::{FormatError, TextReader, xml};
use crate::index::{Builder, Chunk, LocalId};
use indicatif::ProgressBar;
use oxrdf::{BlankNode, BlankNodeRef, GraphName, NamedNode, Quad, TermRef};
use oxrdfio::{RdfFormat, RdfParseError, RdfParser, RdfSyntaxError};
use rayon::prelude::*;
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

const MAX_LINE_BYTES: usize = 256 << 20;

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
    pub(crate) fn read_through(&self, path: &Path, rewriter: Option<Rewriter<'_>>) -> Result<Converted> {
        let name = path.display().to_string();
        let unreadable = |error| FormatError::unreadable(&name, None, &error);
        let file = std::fs::File::open(path).map_err(unreadable)?;
        self.progress.set_length(file.metadata().map_err(unreadable)?.len());
        let name = path.file_name().map_or(name.clone(), |name| name.to_string_lossy().into_owned());
        let loader = |_| Loader { rewriter: rewriter.clone(), ..Loader::default() };
        let mut loaders: Vec<_> = (0..self.builder.threads()).map(loader).collect();
        let (mut found, mut members) = (Converted::default(), 0);
        container::walk(&name, self.progress.wrap_read(file), &mut |member: &Member<'_>,
                                                                    bytes: &mut dyn Read|
         -> Result {
            let mut bytes = BufReader::new(bytes);
            let head = bytes.fill_buf().map_err(|error| FormatError::unreadable(member.name, None, &error))?;
            let scope = self.scope.map(|scope| format!("{scope}_{members}_"));
            if head.starts_with(hdt::MAGIC) || (self.format.is_none() && is_named_hdt(member)) {
                let file = HdtFile::read(member.name, bytes, self.memory)?;
                if file.is_escaped() {
                    found.notices.push(format!("{}: backslashes in its literals were read as escapes", member.name));
                }
                members += 1;
                return self.read_hdt(member.name, &file, scope.as_deref(), &mut loaders[0]);
            }
            let Some(format) = self.format.or_else(|| format_of(member, head)) else {
                found.notices.push(format!("{}: not read, because it is not named as an RDF file", member.name));
                return Ok(());
            };
            members += 1;
            if matches!(format, RdfFormat::NQuads | RdfFormat::NTriples) {
                let mut text = TextReader::new(member.name, &mut bytes)?;
                self.read_lines(member.name, &mut text, scope.as_deref(), &mut loaders)?;
                found.note(text.findings);
                return Ok(());
            }
            let mark = if head.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
            bytes.consume(mark);
            self.read_document(member.name, format, bytes, scope.as_deref(), &mut loaders[0])
        })?;
        found.tally.converted = loaders.iter().map(|loader| loader.converted).sum();
        found.tally.rejected = loaders.iter().map(|loader| loader.rejected).sum();
        found.tally.records = found.tally.converted + found.tally.rejected;
        if found.tally.records == 0 {
            return Err(FormatError::new(&name, None, "the file is empty, or holds no RDF statements").into());
        }
        loaders.into_par_iter().try_for_each(|loader| self.builder.add(loader.chunk))?;
        Ok(found)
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
            let mut emit = |batch: crate::formats::Batch<()>| {
                queue(Box::new(move |loader| {
                    let mut last_bad_line = None;
                    for parsed in RdfParser::from_format(RdfFormat::NQuads).for_slice(&batch.text) {
                        match parsed {
                            Ok(quad) => self.add(loader, quad, scope)?,
                            Err(error) => self.refuse(loader, name, batch.first_line, &error, &mut last_bad_line)?,
                        }
                    }
                    Ok(())
                }))
            };
            text.split(MAX_LINE_BYTES, &mut emit, |text| {
                let last_line = text.pending().rfind('\n').map_or(0, |at| at + 1);
                let is_whole = || {
                    RdfParser::from_format(RdfFormat::NQuads)
                        .for_slice(&text.pending()[last_line..])
                        .all(|quad| quad.is_ok())
                };
                let ends_statement = text.pending().trim_end().ends_with(" .");
                Ok((if text.at_end() && (ends_statement || is_whole()) { text.pending().len() } else { last_line }, ()))
            })?;
            Ok(())
        })
    }

    fn read_document(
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
        let parser =
            parser.map_err(|error| FormatError::new(name, None, format_args!("the base is not an IRI: {error}")))?;
        let (mut anonymous, mut last_bad_line) = (Anonymous::default(), None);
        let lines = std::cell::Cell::new(1);
        for parsed in parser.for_reader(LineByLine { bytes: BufReader::new(bytes), line: &lines, at_line_start: false })
        {
            match parsed {
                Ok(quad) => self.add(loader, anonymous.number(quad), scope)?,
                Err(RdfParseError::Io(error)) => {
                    return Err(FormatError::unreadable(name, Some(lines.get()), &error).into());
                }
                // XML and JSON cannot be picked up again after an error.
                Err(RdfParseError::Syntax(error)) if !matches!(format, RdfFormat::Turtle | RdfFormat::TriG) => {
                    return Err(FormatError::new(name, Some(lines.get()), error).into());
                }
                Err(RdfParseError::Syntax(error)) => self.refuse(loader, name, 1, &error, &mut last_bad_line)?,
            }
        }
        Ok(())
    }

    /// A triple's number stands in for a line's.
    fn read_hdt(&self, name: &str, file: &HdtFile, scope: Option<&str>, loader: &mut Loader<'_>) -> Result {
        for (triple, number) in file.triples().zip(1..) {
            match (triple, self.rejects) {
                (Ok(triple), _) => self.add(loader, triple.in_graph(GraphName::DefaultGraph), scope)?,
                (Err(cause), Some(rejects)) => {
                    loader.rejected += 1;
                    rejects.add(name, number, &cause)?;
                }
                (Err(cause), None) => {
                    let advice = "import --skip-invalid leaves such triples out and counts them";
                    return Err(FormatError::new(name, None, format_args!("triple {number}: {cause}; {advice}")).into());
                }
            }
        }
        Ok(())
    }

    fn add(&self, loader: &mut Loader<'_>, mut quad: Quad, scope: Option<&str>) -> Result {
        let links = loader.rewriter.as_mut().map(|rewriter| rewriter.rewrite(&mut quad)).unwrap_or_default();
        loader.converted += 1;
        links.iter().chain([&quad]).try_for_each(|quad| self.store(loader, quad, scope))
    }

    fn store(&self, loader: &mut Loader<'_>, quad: &Quad, scope: Option<&str>) -> Result {
        let graph: TermRef<'_> = match &quad.graph_name {
            GraphName::NamedNode(graph) => graph.into(),
            GraphName::BlankNode(graph) => graph.into(),
            GraphName::DefaultGraph => self.graph.into(),
        };
        let terms = [quad.subject.as_ref().into(), quad.predicate.as_ref().into(), quad.object.as_ref(), graph];
        let ids: [LocalId; 4] = terms.map(|term| match (term, scope) {
            (TermRef::BlankNode(node), Some(scope)) => {
                loader.chunk.intern_term(BlankNodeRef::new_unchecked(&[scope, node.as_str()].concat()).into())
            }
            _ => loader.chunk.intern_term(term),
        });
        loader.chunk.add(ids);
        if self.builder.is_full(&loader.chunk) {
            self.builder.add(std::mem::take(&mut loader.chunk))?;
        }
        Ok(())
    }

    /// One bad line may raise several errors, and counts once.
    fn refuse(
        &self,
        loader: &mut Loader<'_>,
        name: &str,
        first_line: u64,
        error: &RdfSyntaxError,
        last: &mut Option<u64>,
    ) -> Result {
        let line = first_line + error.location().map_or(0, |location| location.start.line);
        let message = error.to_string();
        let cause = message
            .strip_prefix("Parser error")
            .and_then(|rest| rest.split_once(": "))
            .map_or(&*message, |split| split.1);
        let Some(rejects) = self.rejects else {
            return Err(FormatError::new(
                name,
                Some(line),
                format_args!("{cause}; --skip-invalid leaves such lines out and counts them"),
            )
            .into());
        };
        if last.replace(line) != Some(line) {
            loader.rejected += 1;
            rejects.add(name, line, cause)?;
        }
        Ok(())
    }
}

fn is_named_hdt(member: &Member<'_>) -> bool {
    bare_name(member.path.unwrap_or(member.name)).ends_with(".hdt")
}

/// By the name's extension, else by the first bytes. TriG covers Turtle and N-Triples too.
fn format_of(member: &Member<'_>, head: &[u8]) -> Option<RdfFormat> {
    let name = bare_name(member.path.unwrap_or(member.name));
    let head = String::from_utf8_lossy(&head[..head.len().min(4096)]);
    let head = head.trim_start_matches('\u{feff}').trim_start();
    let by_content = || {
        let first_statement =
            head.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default();
        if head.starts_with("<?xml") || head.starts_with("<rdf:RDF") || head.starts_with("<!") {
            RdfFormat::RdfXml
        } else if RdfParser::from_format(RdfFormat::NQuads).for_slice(first_statement).all(|quad| quad.is_ok()) {
            RdfFormat::NQuads
        } else {
            RdfFormat::TriG
        }
    };
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("owl" | "rdf" | "n3") => Some(by_content()),
        Some(extension) if extension != "txt" && RdfFormat::from_extension(extension).is_some() => {
            RdfFormat::from_extension(extension)
        }
        _ => member.alone.then(by_content),
    }
}

/// Parsers label `[]` with a random number. Numbering those in order makes two imports of one file the same.
#[derive(Default)]
struct Anonymous(HashMap<u128, usize>);

impl Anonymous {
    fn number(&mut self, mut quad: Quad) -> Quad {
        let mut rename = |node: &mut BlankNode| {
            if let Some(random) = node.as_ref().unique_id().filter(|id| *id > u128::from(u64::MAX)) {
                let next = self.0.len();
                *node = BlankNode::new_unchecked(format!("anonymous-{}", self.0.entry(random).or_insert(next)));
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
}

impl<R: Read> Read for LineByLine<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let available = self.bytes.fill_buf()?;
        let available = &available[..available.len().min(buffer.len())];
        let length = memchr::memchr(b'\n', available).map_or(available.len(), |at| at + 1);
        buffer[..length].copy_from_slice(&available[..length]);
        self.bytes.consume(length);
        self.line.set(self.line.get() + u64::from(self.at_line_start && length > 0));
        self.at_line_start = buffer[..length].ends_with(b"\n");
        Ok(length)
    }
}
