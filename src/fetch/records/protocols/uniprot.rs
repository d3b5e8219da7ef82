//! UniProtKB's entries. A batch leaves out all but current ones, and a single request tells what became of an entry.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;
use url::Url;

use super::{
    Exchange, Fate, Fault, FetchError, Outcome, Packaging, Protocol, Record, flat_entries,
};
use crate::fetch::address::pattern;
use crate::fetch::records::exchange::Reply;

/// An isoform's number may follow.
static ACCESSION: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^([OPQ][0-9][A-Z0-9]{3}[0-9]|[A-NR-Z][0-9]([A-Z][A-Z0-9]{2}[0-9]){1,2})(-[0-9]+)?$")
});
static NEXT_PAGE: LazyLock<Regex> = LazyLock::new(|| pattern(r#"<([^>]*)>\s*;\s*rel="next""#));

pub struct UniProt;

impl Protocol for UniProt {
    fn identifier(&self, written: &str) -> Option<String> {
        Some(ACCESSION.captures(&written.to_ascii_uppercase())?[1].to_owned())
    }

    fn per_request(&self) -> usize {
        100
    }

    fn tells_more_singly(&self) -> bool {
        true
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        match ids {
            [id] => self.ask_singly(id, exchange),
            _ => ask_for_batch(ids, exchange),
        }
    }

    fn packaging(&self) -> Packaging {
        Packaging::plain("dat")
    }
}

fn ask_for_batch(ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
    let first_page = exchange
        .address
        .join("accessions")
        .with_parameter("accessions", &ids.join(","))
        .with_parameter("format", "txt");

    let mut records = Vec::new();
    let mut address = first_page.clone();
    // A page has at least one entry.
    for _ in ids {
        let page = exchange.ask(&address, |reply| match reply.status {
            400 => Ok(None),
            _ => Ok(Some((entries(reply)?, next_page(reply)))),
        })?;
        let Some((page, next)) = page else {
            return Ok(Outcome::Refused);
        };
        records.extend(page);

        // Only the link's place in the list is taken, so that the requests stay with a mirror.
        let Some(next) = next else { break };
        address = first_page.clone();
        for (name, value) in next
            .query_pairs()
            .filter(|(name, _)| name == "cursor" || name == "size")
        {
            address = address.with_parameter(&name, &value);
        }
    }

    // An entry that was split has further successors, which a batch does not show.
    for record in &mut records {
        record.former.clear();
    }
    Ok(Outcome::matching(ids, &records))
}

fn next_page(reply: &Reply) -> Option<Url> {
    reply
        .url
        .join(&NEXT_PAGE.captures(reply.link.as_ref()?)?[1])
        .ok()
}

impl UniProt {
    fn ask_singly(&self, id: &str, exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let address = exchange.address.join(id);
        let outcome = exchange.ask(&address.with_suffix(".txt"), |reply| {
            if let Some(successor) = self
                .entry_at(&reply.url)
                .filter(|successor| successor != id)
            {
                return Ok(Some(Outcome::only(id, Fate::Merged(vec![successor]), None)));
            }
            if reply.status != 200 {
                return Ok(Some(Outcome::NOTHING));
            }

            let records = entries(reply)?;
            Ok((!records.is_empty()).then(|| Outcome::matching(&[id], &records)))
        })?;

        match outcome {
            Some(outcome) => Ok(outcome),
            None => Ok(Outcome::only(
                id,
                exchange.ask(&address.with_suffix(".json"), fate_of_inactive)?,
                None,
            )),
        }
    }

    fn entry_at(&self, url: &Url) -> Option<String> {
        let name = url.path_segments()?.next_back()?;
        self.identifier(name.split('.').next()?)
    }
}

/// An inactive entry is empty as text, and JSON has the reason.
fn fate_of_inactive(reply: &Reply) -> Result<Fate, Fault> {
    if reply.status == 404 {
        return Ok(Fate::Missing);
    }

    let entry: Value = serde_json::from_str(&reply.text()?).unwrap_or_default();
    let reason = entry
        .get("inactiveReason")
        .ok_or(Fault::NoRecords("an empty text"))?;
    Ok(
        match serde_json::from_value::<Vec<String>>(reason["mergeDemergeTo"].clone()) {
            Ok(successors) if !successors.is_empty() => Fate::Merged(successors),
            _ => Fate::Withdrawn,
        },
    )
}

/// It fails too for a text that ends with `Error encountered when streaming data.`
fn entries(reply: &Reply) -> Result<Vec<Record>, Fault> {
    let record = |entry: &String| {
        let lines = entry.lines().filter_map(|line| line.strip_prefix("AC   "));
        let mut accessions = lines
            .flat_map(|line| line.split([';', ' ']))
            .filter(|word| !word.is_empty());
        let primary = accessions
            .next()
            .ok_or(Fault::NoRecords("an entry without an accession"))?;

        Ok(Record {
            former: accessions.map(str::to_owned).collect(),
            release: reply.release.clone(),
            ..Record::new(primary, entry.as_str())
        })
    };
    flat_entries(&reply.text()?, "ID   ", "//")?
        .iter()
        .map(record)
        .collect()
}
