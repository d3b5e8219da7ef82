//! Builds what the store takes a release from: two segments and a text index.
//!
//! A release has them only until it is published. After that they are made again from its files when they are needed.

use super::folder::{CHECKSUMS, Index, PROVENANCE, STATISTICS};
use super::past::Past;
use super::patch::Lines;
use super::{Chain, Release, ReleaseError, Result, disk};
use crate::fetch::sha256_of;
use crate::formats::FormatError;
use crate::rdfize::import::Import;
use crate::rdfize::{SourceError, distribute};
use crate::store::spread::Fraction;
use crate::store::term::{self, View};
use crate::store::{
    Builder, Chunk, LITERALS_PER_DOCUMENT, LocalId, Segment, TermId, format1, text,
};
use indicatif::ProgressBar;
use oxrdf::{GraphName, Quad};
use oxrdfio::{RdfFormat, RdfParser};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

const BATCH_BYTES: usize = 256 << 10;

/// Lines for `sha256sum -c`, with paths relative to `folder`.
pub(super) fn checksums(folder: &Path, files: &[PathBuf]) -> Result<String> {
    let mut lines = String::new();
    for path in files {
        let (sha256, _) = sha256_of(path).map_err(ReleaseError::io(path))?;
        let name = path.strip_prefix(folder).unwrap_or(path);
        lines += &format!("{sha256}  {}\n", name.display());
    }
    Ok(lines)
}

pub(super) fn index_text(segment: &Segment, index: &Index, memory: usize) -> Result {
    index_some_text(segment, Fraction::WHOLE, &index.text(), memory)?;
    write_checksums(&index.text())
}

pub(super) fn index_some_text(
    segment: &Segment,
    part: Fraction,
    folder: &Path,
    memory: usize,
) -> Result {
    let literals = segment.terms.starting_with(b"\"")?.end.0;
    let documents = part.of(literals.div_ceil(LITERALS_PER_DOCUMENT));

    let read_document = |document: u64, text: &mut String| -> Result {
        let mut reader = segment.terms.reader();
        let mut before = String::new();

        let start = document * LITERALS_PER_DOCUMENT;
        for id in start..literals.min(start + LITERALS_PER_DOCUMENT) {
            let literal = reader.view(TermId(id))?;
            text::push_new_words(literal.text(), &before, text);
            literal.text().clone_into(&mut before);
        }
        Ok(())
    };
    text::build_index(folder, memory / 2, documents, read_document)
}

/// Lists all files below a folder in its `SHA256SUMS`.
pub(super) fn write_checksums(folder: &Path) -> Result {
    let sums = checksums(folder, &disk::files_below(folder)?)?;
    disk::write(&folder.join(CHECKSUMS), sums.as_bytes())
}

impl Chain {
    /// Builds the whole index of the release that the chain leads to, in a new folder.
    pub fn build_index(&self, index: &Index, past: &Past, memory: usize) -> Result {
        let release = self.last();
        tracing::info!(
            "{}: indexing release {} from its files",
            release.source,
            release.name
        );

        disk::create_folder(&index.0)?;
        release.check_file(PROVENANCE)?;
        release.check_file(STATISTICS)?;
        release.index_metadata(past, &index.metadata(), memory)?;
        let data = self.index_data(&index.data(), memory)?;

        if release.report().ok().is_none_or(|report| report.text_index) {
            index_text(&data, index, memory)?;
        }
        Ok(())
    }

    /// Builds the segment of the release's data in a new folder.
    pub fn index_data(&self, folder: &Path, memory: usize) -> Result<Segment> {
        // A release of format 1 has an index that is quicker to read, and that may have outlived its dump.
        let release = self.last();
        if let Ok(segment) = format1::convert(&release.index().data(), folder, memory)
            && release
                .checked_report()
                .is_ok_and(|report| report.quads == segment.count())
        {
            return Ok(segment);
        }
        disk::remove(folder)?;

        self.check()?;
        let builder = Builder::new(folder, memory);
        let mut chunks = Vec::from_iter((0..builder.threads()).map(|_| Chunk::default()));

        let dump = self.dumped.folder.join(self.dumped.dump_name());
        let load = |batch: &[u8], chunk: &mut Chunk| -> std::result::Result<(), SourceError> {
            add_lines(batch, chunk).ok_or_else(|| {
                let cause = "a line is not one that bioquad writes";
                FormatError::new(&dump.display().to_string(), None, cause)
            })?;
            if builder.is_full(chunk) {
                builder.add(std::mem::take(chunk))?;
            }
            Ok(())
        };

        let mut lines = self.lines()?;
        let mut read = Ok(());
        distribute(&mut chunks, |queue| {
            while !lines.line().is_empty() && read.is_ok() {
                let mut batch = Vec::with_capacity(2 * BATCH_BYTES);
                while batch.len() < BATCH_BYTES && !lines.line().is_empty() && read.is_ok() {
                    batch.extend_from_slice(lines.line());
                    read = lines.advance();
                }

                let load = &load;
                if !queue(Box::new(move |chunk| load(&batch, chunk))) {
                    break;
                }
            }
            Ok(())
        })?;
        read?;

        chunks
            .into_par_iter()
            .try_for_each(|chunk| builder.add(chunk))?;
        Ok(builder.finish()?)
    }
}

/// The four terms of a line that this program wrote. Only an object may hold a space.
fn terms_of(line: &[u8]) -> Option<[&[u8]; 4]> {
    let line = line.strip_suffix(b" .")?;
    let (rest, graph) = line.split_at(memchr::memrchr(b' ', line)?);
    let (subject, rest) = rest.split_at(memchr::memchr(b' ', rest)?);
    let rest = &rest[1..];
    let (predicate, object) = rest.split_at(memchr::memchr(b' ', rest)?);
    Some([subject, predicate, &object[1..], &graph[1..]])
}

fn lines_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text)
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// Adds lines of a dump to a chunk, several times as fast as a parser of all N-Quads.
fn add_lines(text: &[u8], chunk: &mut Chunk) -> Option<()> {
    let mut stored = Vec::new();
    let mut previous: Option<([&[u8]; 4], [LocalId; 4])> = None;

    for line in lines_of(text) {
        let terms = terms_of(line)?;
        let quad = std::array::from_fn(|position| match previous {
            Some((before, ids)) if before[position] == terms[position] => ids[position],
            _ => {
                stored.clear();
                term::read_nquads(terms[position], &mut stored);
                chunk.intern(&stored)
            }
        });

        chunk.add(quad);
        previous = Some((terms, quad));
    }
    text.ends_with(b"\n").then_some(())
}

impl Release {
    /// Builds the segment of its provenance and statistics in a new folder.
    ///
    /// The history files have no graph of their own, and join the release's provenance.
    pub fn index_metadata(&self, past: &Past, folder: &Path, memory: usize) -> Result<Segment> {
        let provenance = self.folder.join(PROVENANCE);
        let text = std::fs::read(&provenance).map_err(ReleaseError::io(&provenance))?;
        let mut quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(&text);
        let Some(Ok(Quad {
            graph_name: GraphName::NamedNode(graph),
            ..
        })) = quads.next()
        else {
            return Err(ReleaseError::Damaged {
                path: provenance,
                cause: "it names no graph".into(),
            });
        };

        let builder = Builder::new(folder, memory);
        let import = Import {
            builder: &builder,
            graph: &graph,
            format: Some(RdfFormat::NQuads),
            base: graph.as_str(),
            scope: None,
            rejects: None,
            memory,
            progress: &ProgressBar::hidden(),
        };

        let own = [provenance, self.folder.join(STATISTICS)];
        for file in own.iter().chain(&past.files) {
            import.read(file)?;
        }
        Ok(builder.finish()?)
    }

    /// Visits each triple of its statistics, as IRIs and lexical forms.
    pub fn each_statistic(&self, mut visit: impl FnMut(&str, &str, &str)) -> Result {
        let path = self.folder.join(STATISTICS);
        let text = std::fs::read(&path).map_err(ReleaseError::io(&path))?;

        let mut object = Vec::new();
        let mut visit_line = |line| {
            let [subject, predicate, written, _] = terms_of(line)?;
            object.clear();
            term::read_nquads(written, &mut object);

            let [subject, predicate, object] = [subject, predicate, &object].map(View::of);
            visit(subject?.text(), predicate?.text(), object?.text());
            Some(())
        };

        let visited = lines_of(&text).try_for_each(&mut visit_line);
        visited.ok_or_else(|| ReleaseError::Damaged {
            path,
            cause: "a line is not one that bioquad writes".into(),
        })
    }
}
