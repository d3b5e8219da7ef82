//! The provenance of a source's earlier releases, which outlives their files.
//!
//! When a release gets a successor, what stays true of it is written once, to `history/<release>.nt` beside the
//! releases. That file leaves out all that an earlier one says, so a night adds only what is new. The provenance graph
//! in the store is the published release's `provenance.nq`, and the history files from before it.

use super::checks::compare_versions;
use super::{Release, ReleaseError, Result};
use crate::release::folder::PROVENANCE;
use crate::release::metadata::{KnownFiles, SET_MARK};
use oxrdf::{NamedOrBlankNode, Term, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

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
    pub fn add(&mut self, file: PathBuf, triples: Vec<Triple>) {
        self.files.push(file);
        self.triples.extend(triples);
    }

    pub fn has(&self, triple: &Triple) -> bool {
        self.triples.contains(triple)
    }

    pub fn known_files(&self) -> KnownFiles {
        let mut known = KnownFiles::new();
        for triple in &self.triples {
            let Triple {
                subject,
                predicate,
                object,
            } = triple;
            if let NamedOrBlankNode::NamedNode(file) = subject
                && file.as_str().contains(FILE_MARK)
            {
                known
                    .entry(file.clone())
                    .or_default()
                    .push((predicate.clone(), object.clone()));
            }
        }
        known
    }
}

/// N-Triples are N-Quads too.
pub fn read(path: &Path) -> Result<Vec<Triple>> {
    let bytes = std::fs::read(path).map_err(ReleaseError::io(path))?;
    let quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(&bytes);

    let triples: std::result::Result<_, _> = quads.map(|quad| quad.map(Triple::from)).collect();
    triples.map_err(|error| ReleaseError::Damaged {
        path: path.to_owned(),
        cause: error.to_string(),
    })
}

/// What a release's provenance says that stays true after it.
pub fn lasting_records(release: &Release) -> Result<Vec<Triple>> {
    let mut triples = read(&release.folder.join(PROVENANCE))?;

    // What was said of the undated IRIs held for that release only.
    let data = format!("_resource:bio2rdf.dataset.{}>", release.source);
    let summary = format!("_resource:bio2rdf.dataset.{}.summary>", release.source);
    triples.retain(|triple| {
        let subject = triple.subject.to_string();
        !subject.ends_with(&data)
            && !subject.ends_with(&summary)
            && !triple.object.to_string().ends_with(&data)
    });

    // The sets hold the same files as the direct links.
    let leads_to = |triple: &Triple, mark| {
        triple.predicate == SOURCE && triple.object.to_string().contains(mark)
    };
    let with_sets: HashSet<_> = triples
        .iter()
        .filter(|triple| leads_to(triple, SET_MARK))
        .map(|triple| triple.subject.clone())
        .collect();
    triples.retain(|triple| !(with_sets.contains(&triple.subject) && leads_to(triple, FILE_MARK)));

    Ok(with_first_versions(triples))
}

/// Version 0.1.0 gave an unchanged file the upstream version of every later release too. Only the first is true.
fn with_first_versions(triples: Vec<Triple>) -> Vec<Triple> {
    let is_version = |triple: &Triple| {
        triple.predicate == VERSION && triple.subject.to_string().contains(FILE_MARK)
    };
    let (versions, mut others): (Vec<_>, Vec<_>) = triples.into_iter().partition(is_version);

    let text = |triple: &Triple| match &triple.object {
        Term::Literal(literal) => literal.value().to_owned(),
        other => other.to_string(),
    };
    let mut first: HashMap<NamedOrBlankNode, Triple> = HashMap::new();
    for triple in versions {
        let known = first
            .entry(triple.subject.clone())
            .or_insert_with(|| triple.clone());
        if compare_versions(&text(&triple), &text(known)) == Some(Ordering::Less) {
            *known = triple;
        }
    }

    others.extend(first.into_values());
    others
}
