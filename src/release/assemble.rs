//! From a builder's quads to a whole release.

use super::past::Past;
use super::{
    MadeWith, Release, ReleaseError, ReleaseName, Report, Result, disk, dump, merged_nodes,
};
use crate::fetch::sha256_of;
use crate::rdfize::import::Import;
use crate::rdfize::{About, Converted, Rejects, SourceError};
use crate::registry::{BaseIri, SourceName};
use crate::release::export::{Export, ExportFormat};
use crate::release::folder::{CHECKSUMS, Index, PROVENANCE, REJECTS, REPORT, STATISTICS};
use crate::release::metadata::{
    InputFile, Publisher, ReleaseFacts, Statistics, provenance_graph, statistics_graph,
};
use crate::store::{Builder, Segment, TERMS_PER_BLOCK, TermId};
use indicatif::ProgressBar;
use jiff::Timestamp;
use oxrdf::{GraphName, NamedNode, Quad};
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// What a release says about where it came from.
pub struct Origin<'a> {
    pub about: About,
    pub base: &'a BaseIri,
    pub publisher: &'a Publisher,
    pub inputs: Vec<InputFile>,
    pub namespaces: Vec<String>,
    /// The IRIs of the predicates that a node has only once.
    pub single_valued: Vec<String>,
    pub imported: bool,
    pub text_index: bool,
    pub formats: &'a BTreeSet<ExportFormat>,
    pub fingerprint: String,
    pub made_with: MadeWith,
}

/// What came before a release.
pub struct Lineage {
    pub previous: Option<ReleaseName>,
    pub past: Past,
}

/// A whole release that is still out of view. Dropping it leaves nothing.
pub struct Assembled {
    _staging: TempDir,
    pub release: Release,
    pub report: Report,
}

/// A release in the making, out of view. Dropping it leaves nothing.
pub struct Draft {
    lineage: Lineage,
    staging: TempDir,
    release: Release,
    memory: usize,
    pub builder: Builder,
    pub rejects: Rejects,
}

impl Draft {
    pub fn new(
        staging: TempDir,
        source: &SourceName,
        name: ReleaseName,
        lineage: Lineage,
        memory: usize,
    ) -> Result<Self> {
        let release = Release {
            source: source.clone(),
            name,
            folder: staging.path().join("release"),
        };
        disk::create_folder(&release.index().0)?;
        let rejects = Rejects::create(&release.folder.join(REJECTS)).map_err(SourceError::from)?;
        Ok(Self {
            lineage,
            staging,
            builder: Builder::new(&release.index().data(), memory),
            release,
            memory,
            rejects,
        })
    }

    /// Writes the dump and the metadata.
    pub fn finish(self, mut converted: Converted, origin: Origin<'_>) -> Result<Assembled> {
        let Self {
            lineage,
            staging,
            release,
            memory,
            builder,
            rejects,
        } = self;
        let source = &release.source;
        let folder = &release.folder;
        let base = origin.base;
        rejects.finish().map_err(SourceError::from)?;
        let segment = builder.finish()?;
        let text = || {
            if origin.text_index {
                index_text(&segment, &release.index(), memory)
            } else {
                Ok(())
            }
        };
        let (dump, (statistics, text)) = rayon::join(
            || dump::write(&segment, &folder.join(release.dump_name()), memory),
            || rayon::join(|| Statistics::of(&segment, base, staging.path()), text),
        );
        let (dump_sha256, dump_size) = dump?;
        let statistics = statistics?;
        let () = text?;
        disk::write(
            &folder.join(STATISTICS),
            &statistics_graph(&statistics, &segment, base, source)?,
        )?;
        converted.notices.extend(statistics.notice());
        if !origin.imported {
            let minted = format!("{}{source}_resource:", base.as_str());
            merged_nodes::count(
                &segment,
                &statistics,
                &origin.single_valued,
                &minted,
                &mut converted.tally,
            )?;
        }

        let previous = lineage.previous.map(|name| name.to_string());
        let past = lineage.past;
        let mut report = Report {
            source: source.clone(),
            release: release.name,
            previous: lineage.previous,
            created: Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default(),
            program_version: env!("CARGO_PKG_VERSION").into(),
            upstream_version: converted.version,
            quads: segment.count(),
            tally: converted.tally,
            records_by_file: converted.records_by_file,
            notices: converted.notices,
            links: statistics.links(),
            inputs: origin.inputs,
            about: origin.about,
            base: base.clone(),
            namespaces: origin.namespaces,
            imported: origin.imported,
            text_index: origin.text_index,
            formats: origin.formats.clone(),
            exports: Vec::new(),
            fingerprint: origin.fingerprint,
            made_with: Some(origin.made_with),
            sizes: BTreeMap::new(),
        };
        let example = example(&segment, &report)?;
        let facts = ReleaseFacts {
            base,
            source,
            about: &report.about,
            publisher: origin.publisher,
            release: &release.name.to_string(),
            created: report.created,
            upstream_version: report.upstream_version.as_deref(),
            inputs: &report.inputs,
            dump_sha256: &dump_sha256,
            dump_size,
            vocabularies: &vocabularies(&statistics, &segment)?,
            example: example.as_deref(),
            exports: &[],
            previous: previous.as_deref(),
            known_files: &past.known_files(),
        };
        disk::write(&folder.join(PROVENANCE), &provenance_graph(&facts))?;
        if !origin.formats.is_empty() {
            // HDT's header is taken from the provenance, which in turn holds that file's checksum.
            let description = &release.description(base)?;
            let export = Export {
                segment: &segment,
                base,
                source,
                description,
                memory,
                escape_literals: false,
            };
            report.exports = release.write_exports(&export, origin.formats, &mut report.notices)?;
            disk::write(
                &folder.join(PROVENANCE),
                &provenance_graph(&ReleaseFacts {
                    exports: &report.exports,
                    ..facts
                }),
            )?;
        }

        let exports = report
            .exports
            .iter()
            .map(|file| file.format.file_name(source));
        for file in exports
            .chain([release.dump_name()])
            .chain([PROVENANCE, STATISTICS, REJECTS].map(str::to_owned))
        {
            let path = folder.join(&file);
            report.sizes.insert(
                file,
                path.metadata().map_err(ReleaseError::io(&path))?.len(),
            );
        }
        disk::write_json(&folder.join(REPORT), &report)?;
        index_metadata(&release, &past, &release.index(), memory)?;

        let small_files = [PROVENANCE, STATISTICS, REPORT, REJECTS].map(|name| folder.join(name));
        let exports = report
            .exports
            .iter()
            .map(|file| format!("{}  {}\n", file.sha256, file.format.file_name(source)));
        let large_files: String = [format!("{dump_sha256}  {}\n", release.dump_name())]
            .into_iter()
            .chain(exports)
            .collect();
        let checksums = large_files + &checksums(folder, &small_files)?;
        disk::write(&folder.join(CHECKSUMS), checksums.as_bytes())?;

        Ok(Assembled {
            _staging: staging,
            release,
            report,
        })
    }
}

/// Lines for `sha256sum -c`, with paths relative to `folder`.
fn checksums(folder: &Path, files: &[PathBuf]) -> Result<String> {
    let line = |path: &PathBuf| {
        let (sha256, _) = sha256_of(path).map_err(ReleaseError::io(path))?;
        Ok(format!(
            "{sha256}  {}\n",
            path.strip_prefix(folder).unwrap_or(path).display()
        ))
    };
    files.iter().map(line).collect()
}

/// Each document is one block of the dictionary's literals, which keeps the index small and quick to build.
pub(crate) fn index_text(segment: &Segment, index: &Index, memory: usize) -> Result {
    let folder = index.text();
    let literals = segment.terms.starting_with(b"\"")?.end.0;
    crate::store::text::build_index(
        &folder,
        memory / 2,
        literals.div_ceil(TERMS_PER_BLOCK),
        |block, text| -> Result {
            let mut reader = segment.terms.reader();
            for id in block * TERMS_PER_BLOCK..literals.min((block + 1) * TERMS_PER_BLOCK) {
                text.push_str(reader.view(TermId(id))?.text());
                text.push('\n');
            }
            Ok(())
        },
    )?;
    disk::write(
        &folder.join(CHECKSUMS),
        checksums(&folder, &disk::files_below(&folder)?)?.as_bytes(),
    )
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
    files
        .iter()
        .try_for_each(|file| import.read(file).map(drop))?;
    Ok(builder.finish()?)
}

fn vocabularies(statistics: &Statistics, segment: &Segment) -> Result<Vec<String>> {
    let mut reader = segment.terms.reader();
    let mut namespaces = BTreeSet::new();
    for &predicate in statistics.predicates.keys() {
        let view = reader.view(predicate)?;
        let own = view
            .text()
            .find("_vocabulary:")
            .map(|at| at + "_vocabulary:".len());
        namespaces.extend(
            own.or(view.text().rfind(['#', '/']).map(|at| at + 1))
                .map(|end| view.text()[..end].to_owned()),
        );
    }
    Ok(namespaces.into_iter().collect())
}

fn example(segment: &Segment, report: &Report) -> Result<Option<String>> {
    let (base, Some(namespace)) = (report.base.as_str(), report.namespaces.first()) else {
        return Ok(None);
    };
    let members = segment
        .terms
        .starting_with(format!("<{base}{namespace}:").as_bytes())?;
    if members.is_empty() {
        return Ok(None);
    }
    Ok(segment
        .terms
        .reader()
        .view(members.start)?
        .text()
        .strip_prefix(base)
        .map(str::to_owned))
}
