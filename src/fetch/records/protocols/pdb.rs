//! The PDB's entries as mmCIF, one to a request. An obsolete one may come like any other.

use std::sync::LazyLock;

use regex::Regex;

use super::{Exchange, Fate, Fault, FetchError, Outcome, Packaging, Protocol, Record};
use crate::fetch::address::pattern;

/// With or without the start of an extended identifier.
static IDENTIFIER: LazyLock<Regex> = LazyLock::new(|| pattern("^(?:PDB_0000)?([1-9][A-Z0-9]{3})$"));

pub struct Pdb;

impl Protocol for Pdb {
    fn identifier(&self, written: &str) -> Option<String> {
        Some(IDENTIFIER.captures(&written.to_ascii_uppercase())?[1].to_owned())
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let id = ids[0];
        exchange.ask(&exchange.address.join(&format!("{id}.cif")), |reply| {
            if reply.status == 404 {
                return Ok(Outcome::NOTHING);
            }

            let text = reply.text()?;
            let first_line = text
                .lines()
                .map(str::trim)
                .find(|line| !line.is_empty() && !line.starts_with('#'));
            let block = first_line.and_then(|line| self.identifier(line.strip_prefix("data_")?));
            if block.as_deref() != Some(id) {
                return Err(Fault::NoRecords("something other than this entry"));
            }

            if value_of(&text, "_pdbx_database_status.status_code") != Some("OBS") {
                return Ok(Outcome::only(id, Fate::Found, Some(Record::new(id, text))));
            }
            Ok(Outcome::only(id, self.fate_of_obsolete(&text), None))
        })
    }

    fn packaging(&self) -> Packaging {
        Packaging::Archive {
            member_suffix: "cif",
        }
    }
}

impl Pdb {
    fn fate_of_obsolete(&self, text: &str) -> Fate {
        let is_replaced = value_of(text, "_pdbx_database_PDB_obs_spr.id") == Some("OBSLTE");
        let named = value_of(text, "_pdbx_database_PDB_obs_spr.pdb_id").filter(|_| is_replaced);

        let words = named.unwrap_or_default().split([' ', ',', '\'']);
        let successors: Vec<_> = words.filter_map(|word| self.identifier(word)).collect();
        if successors.is_empty() {
            Fate::Withdrawn
        } else {
            Fate::Merged(successors)
        }
    }
}

/// The value that stands on an item's own line.
fn value_of<'a>(text: &'a str, item: &str) -> Option<&'a str> {
    text.lines()
        .find_map(|line| Some(line.strip_prefix(item)?.strip_prefix([' ', '\t'])?.trim()))
}
