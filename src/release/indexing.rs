//! Builds the part of a release that can be made again from its files: two segments and a text index.

use super::folder::{CHECKSUMS, Index, PROVENANCE, STATISTICS};
use super::past::Past;
use super::{Release, ReleaseError, Result, disk};
use crate::fetch::sha256_of;
use crate::rdfize::import::Import;
use crate::store::{Builder, Segment, TERMS_PER_BLOCK, TermId};
use indicatif::ProgressBar;
use oxrdf::{GraphName, NamedNode, Quad};
use oxrdfio::{RdfFormat, RdfParser};
use std::path::{Path, PathBuf};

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

/// Each document is one block of the dictionary's literals, which keeps the index small and quick to build.
pub(crate) fn index_text(segment: &Segment, index: &Index, memory: usize) -> Result {
    let folder = index.text();
    let literals = segment.terms.starting_with(b"\"")?.end.0;
    let blocks = literals.div_ceil(TERMS_PER_BLOCK);

    let read_block = |block: u64, text: &mut String| -> Result {
        let mut reader = segment.terms.reader();
        for id in block * TERMS_PER_BLOCK..literals.min((block + 1) * TERMS_PER_BLOCK) {
            text.push_str(reader.view(TermId(id))?.text());
            text.push('\n');
        }
        Ok(())
    };
    crate::store::text::build_index(&folder, memory / 2, blocks, read_block)?;

    let sums = checksums(&folder, &disk::files_below(&folder)?)?;
    disk::write(&folder.join(CHECKSUMS), sums.as_bytes())
}

pub(crate) fn index_dump(release: &Release, index: &Index, memory: usize) -> Result<Segment> {
    let unused = NamedNode::new_unchecked("urn:bioquad:default");
    index_files(
        &[release.folder.join(release.dump_name())],
        &unused,
        &index.data(),
        memory,
    )
}

/// The history files have no graph of their own, and join the release's provenance.
pub(crate) fn index_metadata(
    release: &Release,
    past: &Past,
    index: &Index,
    memory: usize,
) -> Result {
    let mut files = vec![
        release.folder.join(PROVENANCE),
        release.folder.join(STATISTICS),
    ];

    let text = std::fs::read(&files[0]).map_err(ReleaseError::io(&files[0]))?;
    let first = RdfParser::from_format(RdfFormat::NQuads)
        .for_slice(&text)
        .next();
    let Some(Ok(Quad {
        graph_name: GraphName::NamedNode(graph),
        ..
    })) = first
    else {
        return Err(ReleaseError::Damaged {
            path: files.swap_remove(0),
            cause: "it names no graph".into(),
        });
    };

    files.extend(past.files.iter().cloned());
    index_files(&files, &graph, &index.metadata(), memory).map(drop)
}

/// Builds a segment from N-Quads that this program wrote. Triples go in `graph`.
fn index_files(
    files: &[PathBuf],
    graph: &NamedNode,
    folder: &Path,
    memory: usize,
) -> Result<Segment> {
    let builder = Builder::new(folder, memory);
    let import = Import {
        builder: &builder,
        graph,
        format: Some(RdfFormat::NQuads),
        base: graph.as_str(),
        scope: None,
        rejects: None,
        memory,
        progress: &ProgressBar::hidden(),
    };

    for file in files {
        import.read(file)?;
    }
    Ok(builder.finish()?)
}
