//! The provenance of a source's earlier releases, which outlives their files.
//!
//! When a release gets a successor, what stays true of it is written once, to `history/<release>.nt` beside the
//! releases. That file leaves out all that an earlier one says, so a night adds only what is new. The provenance graph
//! in the store is the published release's `provenance.nq`, and the history files from before it.

use super::checks::compare_versions;
use super::{Release, ReleaseError, ReleaseName, Result, disk};
use crate::home::Lock;
use crate::home::history::PROVENANCE;
use crate::registry::SourceName;
use crate::release::metadata::{KnownFiles, SET_MARK};
use oxrdf::{NamedOrBlankNode, Term, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

const FOLDER: &str = "history";
const FILE_MARK: &str = ".source.";
const VERSION: &str = "http://purl.org/pav/version";
const SOURCE: &str = "http://purl.org/dc/terms/source";

/// The history files that can be read, and what they hold.
#[derive(Default)]
pub struct Past {
    pub files: Vec<PathBuf>,
    triples: HashSet<Triple>,
}

impl Past {
    fn add(&mut self, file: PathBuf, triples: Vec<Triple>) {
        self.files.push(file);
        self.triples.extend(triples);
    }

    pub fn known_files(&self) -> KnownFiles {
        let mut known = KnownFiles::new();
        for Triple { subject, predicate, object } in &self.triples {
            if let NamedOrBlankNode::NamedNode(file) = subject
                && file.as_str().contains(FILE_MARK)
            {
                known.entry(file.clone()).or_default().push((predicate.clone(), object.clone()));
            }
        }
        known
    }
}

impl Lock {
    /// The history before a release. Damage there must not stop the release, so a bad file is passed over.
    pub(crate) fn past(&self, source: &SourceName, before: ReleaseName) -> Result<Past> {
        let mut past = Past::default();
        for (_, file) in self.history_files(source)?.into_iter().filter(|(name, _)| *name < before) {
            match read(&file) {
                Ok(triples) => past.add(file, triples),
                Err(error) => tracing::warn!("{error}; its records are left out of the provenance graph"),
            }
        }
        Ok(past)
    }

    /// Writes the history file of each retained release that lacks one, and returns the whole history.
    pub(crate) fn record_past(&self, source: &SourceName, next: ReleaseName) -> Result<Past> {
        let mut past = self.past(source, next)?;

        for release in self.home.history(source)?.retained {
            let file = self.home.releases(source).join(FOLDER).join(format!("{}.nt", release.name));
            if past.files.contains(&file) {
                continue;
            }
            let Ok(mut triples) = lasting_records(&release).inspect_err(|error| tracing::warn!("{error}")) else {
                continue;
            };

            triples.retain(|triple| !past.triples.contains(triple));
            let lines: BTreeSet<String> = triples.iter().map(|triple| format!("{triple} .\n")).collect();
            disk::replace(&file, String::from_iter(lines).as_bytes())?;
            past.add(file, triples);
        }
        Ok(past)
    }

    /// The faults of the history files that cannot be read.
    pub fn check_past(&self, source: &SourceName) -> Result<Vec<(PathBuf, ReleaseError)>> {
        let fault = |(_, file): (ReleaseName, PathBuf)| read(&file).err().map(|error| (file, error));
        Ok(self.history_files(source)?.into_iter().filter_map(fault).collect())
    }

    fn history_files(&self, source: &SourceName) -> Result<Vec<(ReleaseName, PathBuf)>> {
        let named = |file: PathBuf| Some((disk::name_of(&file.with_extension(""))?, file));
        Ok(disk::entries(&self.home.releases(source).join(FOLDER))?.into_iter().filter_map(named).collect())
    }
}

/// N-Triples are N-Quads too.
fn read(path: &Path) -> Result<Vec<Triple>> {
    let bytes = std::fs::read(path).map_err(ReleaseError::io(path))?;
    let quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(&bytes);

    let triples: std::result::Result<_, _> = quads.map(|quad| quad.map(Triple::from)).collect();
    triples.map_err(|error| ReleaseError::Damaged { path: path.to_owned(), cause: error.to_string() })
}

/// What a release's provenance says that stays true after it.
fn lasting_records(release: &Release) -> Result<Vec<Triple>> {
    let mut triples = read(&release.folder.join(PROVENANCE))?;

    // What was said of the undated IRIs held for that release only.
    let data = format!("_resource:bio2rdf.dataset.{}>", release.source);
    let summary = format!("_resource:bio2rdf.dataset.{}.summary>", release.source);
    triples.retain(|triple| {
        let subject = triple.subject.to_string();
        !subject.ends_with(&data) && !subject.ends_with(&summary) && !triple.object.to_string().ends_with(&data)
    });

    // The sets hold the same files as the direct links.
    let leads_to = |triple: &Triple, mark| triple.predicate == SOURCE && triple.object.to_string().contains(mark);
    let with_sets: HashSet<_> =
        triples.iter().filter(|triple| leads_to(triple, SET_MARK)).map(|triple| triple.subject.clone()).collect();
    triples.retain(|triple| !(with_sets.contains(&triple.subject) && leads_to(triple, FILE_MARK)));

    Ok(with_first_versions(triples))
}

/// Version 0.1.0 gave an unchanged file the upstream version of every later release too. Only the first is true.
fn with_first_versions(triples: Vec<Triple>) -> Vec<Triple> {
    let is_version = |triple: &Triple| triple.predicate == VERSION && triple.subject.to_string().contains(FILE_MARK);
    let (versions, mut others): (Vec<_>, Vec<_>) = triples.into_iter().partition(is_version);

    let text = |triple: &Triple| match &triple.object {
        Term::Literal(literal) => literal.value().to_owned(),
        other => other.to_string(),
    };
    let mut first: HashMap<NamedOrBlankNode, Triple> = HashMap::new();
    for triple in versions {
        let known = first.entry(triple.subject.clone()).or_insert_with(|| triple.clone());
        if compare_versions(&text(&triple), &text(known)) == Some(Ordering::Less) {
            *known = triple;
        }
    }

    others.extend(first.into_values());
    others
}
