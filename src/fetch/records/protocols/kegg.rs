//! KEGG's flat entries. An unknown one is left out, and if all are, the status is 404.

use std::sync::LazyLock;

use regex::Regex;

use super::{Exchange, Fault, FetchError, Outcome, Packaging, Protocol, Record, flat_entries};
use crate::fetch::address::pattern;

/// A drug, compound, disease, reaction, pathway or enzyme, which may have its database before it.
static IDENTIFIER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i-u)^(?:(?:dr|cpd|ds|rn|path|ec):)?(([DCHR]|map|ko|hsa)[0-9]{5}|[0-9](\.[0-9]{1,4}){3})$",
    )
});

pub struct Kegg;

impl Protocol for Kegg {
    fn identifier(&self, written: &str) -> Option<String> {
        let id = IDENTIFIER.captures(written)?.get(1)?.as_str();
        let is_pathway = id.as_bytes()[1].is_ascii_alphabetic();
        Some(if is_pathway {
            id.to_ascii_lowercase()
        } else {
            id.to_ascii_uppercase()
        })
    }

    /// Further ones are dropped without a word.
    fn per_request(&self) -> usize {
        10
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let with_database = |id: &&str| {
            if id.contains('.') {
                format!("ec:{id}")
            } else {
                (*id).to_owned()
            }
        };
        let list = Vec::from_iter(ids.iter().map(with_database)).join("+");

        exchange.ask(
            &exchange.address.with_path(&format!("/{list}")),
            |reply| match reply.status {
                404 => Ok(Outcome::NOTHING),
                400 => Ok(Outcome::Refused),
                _ => Ok(Outcome::matching(ids, &entries(&reply.text()?)?)),
            },
        )
    }

    fn packaging(&self) -> Packaging {
        Packaging::plain("txt")
    }
}

fn entries(text: &str) -> Result<Vec<Record>, Fault> {
    let entries = flat_entries(text, "ENTRY ", "///")?;
    if entries.is_empty() {
        return Err(Fault::NoRecords("an empty text"));
    }

    // `ENTRY D00001 Drug`, or `ENTRY EC 1.1.1.1 Enzyme`.
    let record = |entry: &String| {
        let id = entry.split_whitespace().skip(1).find(|word| *word != "EC");
        Record::new(id.unwrap_or_default(), entry.as_str())
    };
    Ok(entries.iter().map(record).collect())
}
