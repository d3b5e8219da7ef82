//! GenBank's and RefSeq's flat entries, from efetch.

use std::sync::LazyLock;

use regex::Regex;

use super::{
    Exchange, Fault, FetchError, Outcome, Packaging, Protocol, Record, efetch, flat_entries,
    without_version,
};
use crate::fetch::address::pattern;

const PROTEIN: &str = "protein";

static GENBANK: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^([A-Z]{1,6}[0-9]{5,11})(\.[0-9]{1,4})?$"));
static REFSEQ: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^[A-Z]{2}_[A-Z]{0,6}[0-9]{5,11}(\.[0-9]{1,4})?$"));
static OF_PROTEIN: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([A-Z]P_|[A-Z]{3}[0-9])"));

pub enum Sequences {
    GenBank,
    RefSeq,
}

impl Protocol for Sequences {
    fn identifier(&self, written: &str) -> Option<String> {
        let id = written.to_ascii_uppercase();
        match self {
            // A record of GenBank is named without its version, so two versions would become one.
            Self::GenBank => Some(GENBANK.captures(&id)?[1].to_owned()),
            Self::RefSeq => REFSEQ.is_match(&id).then_some(id),
        }
    }

    fn per_request(&self) -> usize {
        efetch::PER_REQUEST
    }

    fn group(&self, id: &str) -> &'static str {
        if OF_PROTEIN.is_match(id) {
            PROTEIN
        } else {
            "nuccore"
        }
    }

    fn tells_more_singly(&self) -> bool {
        true
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let database = self.group(ids[0]);
        let format = if database == PROTEIN { "gp" } else { "gb" };
        let records: fn(&str) -> _ = match self {
            Self::GenBank => |text| entries(text, false),
            Self::RefSeq => |text| entries(text, true),
        };
        efetch::ask(
            &[("db", database), ("rettype", format), ("retmode", "text")],
            ids,
            exchange,
            records,
        )
    }

    fn packaging(&self) -> Packaging {
        Packaging::plain("gb")
    }
}

fn entries(text: &str, is_named_with_version: bool) -> Result<Vec<Record>, Fault> {
    if efetch::has_error_message(text) {
        return Err(Fault::NoRecords("an error message"));
    }

    let record = |entry: &String| {
        let accessions = words_of(entry, "ACCESSION");
        let versioned = words_of(entry, "VERSION")
            .first()
            .copied()
            .filter(|word| without_version(word).is_some());
        let name = versioned
            .filter(|_| is_named_with_version)
            .or(accessions.first().copied());

        Ok(Record {
            former: accessions
                .iter()
                .map(|&accession| accession.to_owned())
                .collect(),
            ..Record::new(
                name.ok_or(Fault::NoRecords("an entry without an accession"))?,
                entry.as_str(),
            )
        })
    };
    flat_entries(text, "LOCUS ", "//")?
        .iter()
        .map(record)
        .collect()
}

/// The words after a keyword, on its line and on those that continue it.
fn words_of<'a>(entry: &'a str, keyword: &str) -> Vec<&'a str> {
    let mut lines = entry.lines();
    let first = lines.find_map(|line| line.strip_prefix(keyword));
    let further = lines.take_while(|line| line.starts_with(' '));
    first
        .into_iter()
        .chain(further)
        .flat_map(str::split_whitespace)
        .collect()
}
