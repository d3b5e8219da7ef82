//! The requests and replies of each record service.

mod clinicaltrials;
mod dailymed;
mod dbsnp;
mod efetch;
mod kegg;
mod pdb;
mod pubmed;
mod sequences;
mod uniprot;

use serde::Deserialize;

use super::Fate;
use super::exchange::{Exchange, Fault};
use super::package::Packaging;
use crate::fetch::FetchError;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProtocolName {
    ClinicalTrials,
    DailyMed,
    DbSnp,
    GenBank,
    Kegg,
    Pdb,
    PubMed,
    RefSeq,
    UniProt,
}

impl ProtocolName {
    pub fn get(self) -> &'static dyn Protocol {
        match self {
            Self::ClinicalTrials => &clinicaltrials::ClinicalTrials,
            Self::DailyMed => &dailymed::DailyMed,
            Self::DbSnp => &dbsnp::DbSnp,
            Self::GenBank => &sequences::Sequences::GenBank,
            Self::Kegg => &kegg::Kegg,
            Self::Pdb => &pdb::Pdb,
            Self::PubMed => &pubmed::PubMed,
            Self::RefSeq => &sequences::Sequences::RefSeq,
            Self::UniProt => &uniprot::UniProt,
        }
    }
}

pub trait Protocol {
    /// Its spelling in a request. One of another form is never sent, since it may spoil the whole request.
    fn identifier(&self, written: &str) -> Option<String>;

    fn per_request(&self) -> usize {
        1
    }

    /// Only identifiers of one group go into one request.
    fn group(&self, _id: &str) -> &'static str {
        ""
    }

    /// Whether one that a reply has left out is worth a request of its own.
    fn tells_more_singly(&self) -> bool {
        false
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError>;

    fn packaging(&self) -> Packaging;
}

pub enum Outcome {
    /// An identifier that has none here was left out by the service.
    Answers(Vec<Answer>),
    /// Because of some identifier, and the service does not say which.
    Refused,
}

impl Outcome {
    const NOTHING: Self = Self::Answers(Vec::new());

    fn only(id: &str, fate: Fate, record: Option<Record>) -> Self {
        Self::Answers(vec![Answer {
            id: id.to_owned(),
            fate,
            record,
        }])
    }

    /// Gives each identifier the record that has it, or else one that had it. Other records are dropped.
    fn matching(ids: &[&str], records: &[Record]) -> Self {
        let found = |id: &str, record: &Record| Answer {
            id: id.to_owned(),
            fate: Fate::Found,
            record: Some(record.clone()),
        };

        let mut answers = Vec::new();
        for &id in ids {
            let own = records
                .iter()
                .filter(|record| record.name == id || without_version(&record.name) == Some(id));
            if let Some(record) = own.max_by_key(|record| version(&record.name)) {
                answers.push(found(id, record));
                continue;
            }

            let successors = records.iter().filter(|record| record.replaces(id));
            let names: Vec<_> = successors
                .clone()
                .map(|record| record.name.clone())
                .collect();
            if !names.is_empty() {
                answers.push(Answer::without_record(id, Fate::Merged(names)));
                answers.extend(successors.map(|record| found(&record.name, record)));
            }
        }
        Self::Answers(answers)
    }
}

pub struct Answer {
    pub id: String,
    pub fate: Fate,
    pub record: Option<Record>,
}

impl Answer {
    pub fn without_record(id: &str, fate: Fate) -> Self {
        Self {
            id: id.to_owned(),
            fate,
            record: None,
        }
    }
}

#[derive(Clone)]
pub struct Record {
    /// The identifier that it states.
    pub name: String,
    /// Those of the records whose place it has taken.
    former: Vec<String>,
    /// The provider's, if the reply states it.
    pub release: Option<String>,
    pub bytes: Vec<u8>,
}

impl Record {
    fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.to_owned(),
            former: Vec::new(),
            release: None,
            bytes: bytes.into(),
        }
    }

    fn replaces(&self, id: &str) -> bool {
        let accession = without_version(id).unwrap_or(id);
        if without_version(&self.name) == Some(accession) {
            return version(&self.name) > version(id);
        }
        self.former.iter().any(|former| former == accession)
    }
}

/// `NM_000546` for `NM_000546.6`.
fn without_version(id: &str) -> Option<&str> {
    id.split_once('.').map(|(accession, _)| accession)
}

/// 6 for `NM_000546.6`.
fn version(id: &str) -> Option<u64> {
    number(id.split_once('.')?.1)
}

/// A number from 1 on, without leading zeros.
fn number(written: &str) -> Option<u64> {
    let is_digits = written.bytes().all(|byte| byte.is_ascii_digit());
    written
        .parse()
        .ok()
        .filter(|&number| is_digits && number > 0)
}

/// The entries of a text that holds nothing else, each with a line feed at its end.
fn flat_entries(text: &str, opening: &str, ending: &str) -> Result<Vec<String>, Fault> {
    let mut entries = Vec::new();
    let mut entry = String::new();

    for line in text.lines() {
        if entry.is_empty() && line.trim().is_empty() {
            continue;
        }
        if entry.is_empty() != line.starts_with(opening) {
            return Err(Fault::NoRecords("text that is no whole entry"));
        }

        entry.extend([line, "\n"]);
        if line.trim_end() == ending {
            entries.push(std::mem::take(&mut entry));
        }
    }

    if entry.is_empty() {
        Ok(entries)
    } else {
        Err(Fault::NoRecords("an entry that is cut off"))
    }
}
