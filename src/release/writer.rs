//! Writes the files of a release.
//!
//! Each file speaks of those before it, which fixes their order: the dump, the patch and the statistics, the provenance,
//! the other formats, the report, and last the checksums.

use super::counts::Counts;
use super::indexing::{checksums, index_text};
use super::patch::{self, Before};
use super::{
    Census, Dumping, FileRanges, Lineage, Origin, PatchSummary, Release, ReleaseError, Report,
    Result, disk, dump, merged_nodes,
};
use crate::fetch::sha256_of;
use crate::rdfize::Converted;
use crate::registry::BaseIri;
use crate::release::export::Export;
use crate::release::folder::{CHECKSUMS, PROVENANCE, REJECTS, REPORT, STATISTICS};
use crate::release::metadata::{
    DataFile, DescribedTerms, ReleaseFacts, Statistics, describe_terms, provenance_graph,
    statistics_graph,
};
use crate::store::Segment;
use jiff::Timestamp;
use oxrdf::Term;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;

/// What a release's metadata says of its data as a whole.
pub(super) struct Described {
    pub quads: u64,
    pub statistics: Statistics,
    pub terms: DescribedTerms,
    /// One of the source's own records, as `prefix:identifier`.
    pub example: Option<String>,
    pub counts: Counts,
}

pub(super) struct ReleaseWriter<'a> {
    pub release: &'a Release,
    pub lineage: &'a Lineage,
    pub origin: &'a Origin<'a>,
    /// All its quads; or, of an update, those that are added.
    pub segment: &'a Segment,
    /// What other processes have written of it.
    pub ranges: &'a FileRanges,
    pub memory: usize,
}

/// What the passes over the segment have found.
struct WrittenData {
    described: Described,
    dump: Option<DataFile>,
    patch: Option<(DataFile, PatchSummary)>,
    notices: Vec<String>,
}

impl ReleaseWriter<'_> {
    /// An update is `described` already.
    pub fn write(
        &self,
        mut converted: Converted,
        described: Option<Described>,
        scratch: &Path,
    ) -> Result<Report> {
        let Self {
            release, origin, ..
        } = *self;

        let data = self.write_data(described, scratch)?;
        converted.notices.extend(data.notices.iter().cloned());
        if !origin.imported {
            let minted = format!("{}{}_resource:", origin.base.as_str(), release.source);
            merged_nodes::count(
                self.segment,
                &origin.single_valued,
                &minted,
                &mut converted.tally,
            )?;
        }

        let mut report = self.new_report(converted, &data)?;
        self.write_provenance(&report, &data)?;

        if !report.formats.is_empty() && report.has_dump {
            // HDT's header is taken from the provenance, which in turn holds that file's checksum.
            self.write_exports(&mut report)?;
            self.write_provenance(&report, &data)?;
        }

        report.sizes = self.file_sizes(&report)?;
        disk::write_json(&release.folder.join(REPORT), &report)?;
        release.index_metadata(&self.lineage.past, &release.index().metadata(), self.memory)?;
        self.write_checksums(&report, &data)?;
        Ok(report)
    }

    /// Writes the dump, the patch, the statistics and the text index, side by side.
    fn write_data(&self, described: Option<Described>, scratch: &Path) -> Result<WrittenData> {
        let Self {
            release,
            origin,
            segment,
            memory,
            ..
        } = *self;

        let is_update = described.is_some();
        let write_dump = || {
            let path = release.folder.join(release.dump_name());
            let joined = self.ranges.join_dump(&path);
            joined.unwrap_or_else(|| dump::write(segment, &path, memory))
        };
        let wants_dump = origin.dumping != Dumping::NotDue && !is_update;

        let write_files = || {
            rayon::join(
                || self.write_patch(is_update),
                || wants_dump.then(write_dump),
            )
        };
        let describe = || described.map_or_else(|| self.describe(scratch), Ok);
        let write_text_index = || {
            origin.text_index.then(|| {
                let joined = self.ranges.join_text(&release.index());
                joined.unwrap_or_else(|| index_text(segment, &release.index(), memory))
            })
        };

        let ((patch, dump), (described, text_index)) =
            rayon::join(write_files, || rayon::join(describe, write_text_index));
        let described = described?;
        let mut dump = dump.transpose()?;
        text_index.transpose()?;

        let mut notices = Vec::from_iter(described.statistics.notice());
        let patch = match patch {
            Ok(patch) => patch,
            Err(PatchFault::Earlier(fault)) => {
                notices.push(format!(
                    "there is no patch against the release before: {fault}"
                ));
                None
            }
            Err(PatchFault::Own(error)) => return Err(error),
        };
        if dump.is_none() && patch.is_none() {
            // An update has only the added quads at hand, and they are no dump.
            if is_update {
                let cause = notices.pop().unwrap_or_default();
                return Err(ReleaseError::io(&release.folder)(io::Error::other(cause)));
            }
            dump = Some(write_dump()?);
        }

        let graph = statistics_graph(
            &described.statistics,
            &described.terms,
            origin.base,
            &release.source,
        );
        disk::write(&release.folder.join(STATISTICS), &graph)?;

        Ok(WrittenData {
            described,
            dump,
            patch,
            notices,
        })
    }

    fn describe(&self, scratch: &Path) -> Result<Described> {
        let Self {
            segment, origin, ..
        } = *self;
        let statistics = Statistics::of(segment, origin.base, scratch)?;
        let terms = describe_terms(&statistics, segment)?;

        let may_be_updated = origin.dumping != Dumping::Always;
        let counts = Counts {
            census: Census::of(segment, origin.base)?,
            statistics: statistics.saved(&terms).filter(|_| may_be_updated),
        };
        Ok(Described {
            example: example(segment, origin.base, &origin.namespaces)?,
            quads: segment.count(),
            statistics,
            terms,
            counts,
        })
    }

    /// `None` for a first release.
    fn write_patch(
        &self,
        is_update: bool,
    ) -> std::result::Result<Option<(DataFile, PatchSummary)>, PatchFault> {
        let Some(previous) = self.lineage.previous else {
            return Ok(None);
        };
        // The removed lines would hand out what the release before withholds.
        if self.origin.about.redistributable && !self.lineage.is_open {
            let cause = "its data is not known to be redistributable";
            return Err(PatchFault::Earlier(cause.into()));
        }

        let data = self.origin.base.data_graph(&self.release.source);
        let versions =
            [self.release.name, previous].map(|name| format!("{}.{name}", data.as_str()));

        let removed;
        let before = match &self.lineage.chain {
            _ if is_update => {
                removed =
                    Segment::open(&self.release.index().removed()).map_err(ReleaseError::from)?;
                Before::Removed(&removed)
            }
            Some(chain) => {
                let checked = chain.check();
                checked.map_err(|fault| PatchFault::Earlier(fault.to_string()))?;
                Before::Whole(chain)
            }
            None => return Err(PatchFault::Earlier("its data is lost".into())),
        };

        let path = self.release.folder.join(self.release.patch_name());
        let summary = patch::write(
            before,
            self.segment,
            versions.each_ref().map(String::as_str),
            &path,
        )?;
        let (sha256, size) = sha256_of(&path).map_err(ReleaseError::io(&path))?;
        Ok(Some((DataFile { sha256, size }, summary)))
    }

    /// Still without the exports and the sizes.
    fn new_report(&self, converted: Converted, data: &WrittenData) -> Result<Report> {
        let origin = self.origin;
        let this_second = Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default();

        Ok(Report {
            source: self.release.source.clone(),
            release: self.release.name,
            previous: self.lineage.previous,
            created: this_second,
            program_version: env!("CARGO_PKG_VERSION").into(),
            upstream_version: converted.version,
            quads: data.described.quads,
            has_dump: data.dump.is_some(),
            patch: data.patch.as_ref().map(|(_, summary)| summary.clone()),
            counts_sha256: Some(self.release.write_counts(&data.described.counts)?),
            tally: converted.tally,
            records_by_file: converted.records_by_file,
            notices: converted.notices,
            links: data.described.statistics.links(),
            inputs: origin.inputs.clone(),
            derived_from: origin.derived_from.clone(),
            about: origin.about.clone(),
            base: origin.base.clone(),
            namespaces: origin.namespaces.clone(),
            imported: origin.imported,
            text_index: origin.text_index,
            formats: origin.formats.clone(),
            exports: Vec::new(),
            fingerprint: origin.fingerprint.clone(),
            made_with: Some(origin.made_with.clone()),
            sizes: BTreeMap::new(),
        })
    }

    fn write_provenance(&self, report: &Report, data: &WrittenData) -> Result {
        let previous = report.previous.map(|name| name.to_string());
        let chain = self.lineage.chain.as_ref();

        let facts = ReleaseFacts {
            base: &report.base,
            source: &report.source,
            about: &report.about,
            publisher: self.origin.publisher,
            release: &report.release.to_string(),
            created: report.created,
            upstream_version: report.upstream_version.as_deref(),
            inputs: &report.inputs,
            derived_from: report.derived_from.as_ref(),
            dump: data.dump.as_ref(),
            patch: data.patch.as_ref().map(|(file, _)| file),
            vocabularies: &vocabularies(&data.described),
            example: data.described.example.as_deref(),
            exports: &report.exports,
            previous: previous.as_deref(),
            previous_has_dump: chain.is_none_or(|chain| chain.patched.is_empty()),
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
        let mut sizes = BTreeMap::new();
        for file in report.files() {
            if file == REPORT || file == CHECKSUMS {
                continue;
            }
            let path = self.release.folder.join(&file);
            let size = path.metadata().map_err(ReleaseError::io(&path))?.len();
            sizes.insert(file, size);
        }
        Ok(sizes)
    }

    /// The checksums of the large files are known already, so only the small ones are read.
    fn write_checksums(&self, report: &Report, data: &WrittenData) -> Result {
        let folder = &self.release.folder;

        let mut lines = String::new();
        if let Some(dump) = &data.dump {
            lines += &format!("{}  {}\n", dump.sha256, self.release.dump_name());
        }
        if let Some((patch, _)) = &data.patch {
            lines += &format!("{}  {}\n", patch.sha256, self.release.patch_name());
        }
        for file in &report.exports {
            let name = file.format.file_name(&report.source);
            lines += &format!("{}  {name}\n", file.sha256);
        }

        let small_files = [PROVENANCE, STATISTICS, REPORT, REJECTS].map(|name| folder.join(name));
        lines += &checksums(folder, &small_files)?;

        disk::write(&folder.join(CHECKSUMS), lines.as_bytes())
    }
}

/// Why no patch was written.
enum PatchFault {
    /// The release before cannot be read. A new release is how that is mended, so it must not stand in the way.
    Earlier(String),
    Own(ReleaseError),
}

impl From<ReleaseError> for PatchFault {
    fn from(error: ReleaseError) -> Self {
        Self::Own(error)
    }
}

/// The namespaces of the predicates in use.
fn vocabularies(described: &Described) -> Vec<String> {
    let mut namespaces = BTreeSet::new();
    for predicate in described.statistics.predicates.keys() {
        if let Term::NamedNode(iri) = &described.terms[predicate].term {
            namespaces.extend(namespace_of(iri.as_str()).map(str::to_owned));
        }
    }
    namespaces.into_iter().collect()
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
pub(super) fn example(
    segment: &Segment,
    base: &BaseIri,
    namespaces: &[String],
) -> Result<Option<String>> {
    let base = base.as_str();
    let Some(namespace) = namespaces.first() else {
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
