//! From a builder's quads to a whole release.
//!
//! Each file speaks of those before it, which fixes their order: the dump and the statistics, the provenance, the other
//! formats, the report, and last the checksums.

use super::indexing::{checksums, index_metadata, index_text};
use super::past::Past;
use super::{
    MadeWith, Release, ReleaseError, ReleaseName, Report, Result, disk, dump, merged_nodes,
};
use crate::rdfize::{About, Converted, Rejects, SourceError};
use crate::registry::{BaseIri, SourceName};
use crate::release::export::{Export, ExportFormat};
use crate::release::folder::{CHECKSUMS, PROVENANCE, REJECTS, REPORT, STATISTICS};
use crate::release::metadata::{
    InputFile, Publisher, ReleaseFacts, Statistics, provenance_graph, statistics_graph,
};
use crate::store::{Builder, Segment};
use jiff::Timestamp;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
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
        rejects.finish().map_err(SourceError::from)?;
        let segment = builder.finish()?;

        let writer = ReleaseWriter {
            release: &release,
            lineage: &lineage,
            segment: &segment,
            memory,
        };
        let data = writer.write_data(&origin, staging.path())?;

        converted.notices.extend(data.statistics.notice());
        if !origin.imported {
            let minted = format!("{}{}_resource:", origin.base.as_str(), release.source);
            merged_nodes::count(
                &segment,
                &data.statistics,
                &origin.single_valued,
                &minted,
                &mut converted.tally,
            )?;
        }

        let publisher = origin.publisher;
        let mut report = writer.new_report(converted, origin, &data.statistics);
        writer.write_provenance(&report, publisher, &data)?;

        if !report.formats.is_empty() {
            // HDT's header is taken from the provenance, which in turn holds that file's checksum.
            writer.write_exports(&mut report)?;
            writer.write_provenance(&report, publisher, &data)?;
        }

        report.sizes = writer.file_sizes(&report)?;
        disk::write_json(&release.folder.join(REPORT), &report)?;
        index_metadata(&release, &lineage.past, &release.index(), memory)?;
        writer.write_checksums(&report, &data.dump_sha256)?;

        Ok(Assembled {
            _staging: staging,
            release,
            report,
        })
    }
}

/// Writes the files of a release whose quads are all in its segment.
struct ReleaseWriter<'a> {
    release: &'a Release,
    lineage: &'a Lineage,
    segment: &'a Segment,
    memory: usize,
}

/// What the passes over the segment have found.
struct WrittenData {
    dump_sha256: String,
    dump_size: u64,
    statistics: Statistics,
}

impl ReleaseWriter<'_> {
    /// Writes the dump, the statistics and the text index, side by side.
    fn write_data(&self, origin: &Origin<'_>, scratch: &Path) -> Result<WrittenData> {
        let Self {
            release,
            segment,
            memory,
            ..
        } = *self;

        let write_dump = || dump::write(segment, &release.folder.join(release.dump_name()), memory);
        let count = || Statistics::of(segment, origin.base, scratch);
        let write_text_index = || {
            if origin.text_index {
                index_text(segment, &release.index(), memory)
            } else {
                Ok(())
            }
        };

        let (dump, (statistics, text_index)) =
            rayon::join(write_dump, || rayon::join(count, write_text_index));
        let (dump_sha256, dump_size) = dump?;
        let statistics = statistics?;
        text_index?;

        let graph = statistics_graph(&statistics, segment, origin.base, &release.source)?;
        disk::write(&release.folder.join(STATISTICS), &graph)?;

        Ok(WrittenData {
            dump_sha256,
            dump_size,
            statistics,
        })
    }

    /// Still without the exports and the sizes.
    fn new_report(
        &self,
        converted: Converted,
        origin: Origin<'_>,
        statistics: &Statistics,
    ) -> Report {
        let this_second = Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default();

        Report {
            source: self.release.source.clone(),
            release: self.release.name,
            previous: self.lineage.previous,
            created: this_second,
            program_version: env!("CARGO_PKG_VERSION").into(),
            upstream_version: converted.version,
            quads: self.segment.count(),
            tally: converted.tally,
            records_by_file: converted.records_by_file,
            notices: converted.notices,
            links: statistics.links(),
            inputs: origin.inputs,
            about: origin.about,
            base: origin.base.clone(),
            namespaces: origin.namespaces,
            imported: origin.imported,
            text_index: origin.text_index,
            formats: origin.formats.clone(),
            exports: Vec::new(),
            fingerprint: origin.fingerprint,
            made_with: Some(origin.made_with),
            sizes: BTreeMap::new(),
        }
    }

    fn write_provenance(
        &self,
        report: &Report,
        publisher: &Publisher,
        data: &WrittenData,
    ) -> Result {
        let example = example(self.segment, report)?;
        let previous = report.previous.map(|name| name.to_string());

        let facts = ReleaseFacts {
            base: &report.base,
            source: &report.source,
            about: &report.about,
            publisher,
            release: &report.release.to_string(),
            created: report.created,
            upstream_version: report.upstream_version.as_deref(),
            inputs: &report.inputs,
            dump_sha256: &data.dump_sha256,
            dump_size: data.dump_size,
            vocabularies: &vocabularies(&data.statistics, self.segment)?,
            example: example.as_deref(),
            exports: &report.exports,
            previous: previous.as_deref(),
            known_files: &self.lineage.past.known_files(),
        };
        disk::write(
            &self.release.folder.join(PROVENANCE),
            &provenance_graph(&facts),
        )
    }

    fn write_exports(&self, report: &mut Report) -> Result {
        let export = Export {
            segment: self.segment,
            base: &report.base,
            source: &report.source,
            description: &self.release.description(&report.base)?,
            memory: self.memory,
            escape_literals: false,
        };
        report.exports =
            self.release
                .write_exports(&export, &report.formats, &mut report.notices)?;
        Ok(())
    }

    fn file_sizes(&self, report: &Report) -> Result<BTreeMap<String, u64>> {
        let exports = report.exports.iter();
        let mut files: Vec<String> = exports
            .map(|file| file.format.file_name(&report.source))
            .collect();
        files.push(self.release.dump_name());
        files.extend([PROVENANCE, STATISTICS, REJECTS].map(str::to_owned));

        let mut sizes = BTreeMap::new();
        for file in files {
            let path = self.release.folder.join(&file);
            let size = path.metadata().map_err(ReleaseError::io(&path))?.len();
            sizes.insert(file, size);
        }
        Ok(sizes)
    }

    /// The checksums of the large files are known already, so only the small ones are read.
    fn write_checksums(&self, report: &Report, dump_sha256: &str) -> Result {
        let folder = &self.release.folder;

        let mut lines = format!("{dump_sha256}  {}\n", self.release.dump_name());
        for file in &report.exports {
            let name = file.format.file_name(&report.source);
            lines += &format!("{}  {name}\n", file.sha256);
        }

        let small_files = [PROVENANCE, STATISTICS, REPORT, REJECTS].map(|name| folder.join(name));
        lines += &checksums(folder, &small_files)?;

        disk::write(&folder.join(CHECKSUMS), lines.as_bytes())
    }
}

/// The namespaces of the predicates in use.
fn vocabularies(statistics: &Statistics, segment: &Segment) -> Result<Vec<String>> {
    let mut reader = segment.terms.reader();
    let mut namespaces = BTreeSet::new();
    for &predicate in statistics.predicates.keys() {
        let view = reader.view(predicate)?;
        namespaces.extend(namespace_of(view.text()).map(str::to_owned));
    }
    Ok(namespaces.into_iter().collect())
}

fn namespace_of(predicate: &str) -> Option<&str> {
    const VOCABULARY: &str = "_vocabulary:";

    let end = match predicate.find(VOCABULARY) {
        Some(start) => start + VOCABULARY.len(),
        None => predicate.rfind(['#', '/'])? + 1,
    };
    Some(&predicate[..end])
}

/// The first member of the source's first namespace, as `prefix:identifier`.
fn example(segment: &Segment, report: &Report) -> Result<Option<String>> {
    let base = report.base.as_str();
    let Some(namespace) = report.namespaces.first() else {
        return Ok(None);
    };

    let members = segment
        .terms
        .starting_with(format!("<{base}{namespace}:").as_bytes())?;
    if members.is_empty() {
        return Ok(None);
    }

    let mut reader = segment.terms.reader();
    let first = reader.view(members.start)?;
    Ok(first.text().strip_prefix(base).map(str::to_owned))
}
