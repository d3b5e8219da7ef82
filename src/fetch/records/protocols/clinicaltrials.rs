//! The studies of ClinicalTrials.gov. Its filter also finds a study by a former number.

use std::sync::LazyLock;

use regex::Regex;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Exchange, Fault, FetchError, Outcome, Packaging, Protocol, Record};
use crate::fetch::address::pattern;

const NO_PAGE: Fault = Fault::NoRecords("something other than a page of studies");

static NCT_NUMBER: LazyLock<Regex> = LazyLock::new(|| pattern("^NCT[0-9]{8}$"));

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    studies: Vec<Box<RawValue>>,
    next_page_token: Option<String>,
}

pub struct ClinicalTrials;

impl Protocol for ClinicalTrials {
    fn identifier(&self, written: &str) -> Option<String> {
        Some(written.to_ascii_uppercase()).filter(|id| NCT_NUMBER.is_match(id))
    }

    fn per_request(&self) -> usize {
        100
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let first_page = exchange
            .address
            .with_parameter("filter.ids", &ids.join(","))
            .with_parameter("pageSize", "1000");

        let mut records = Vec::new();
        let mut address = first_page.clone();
        // A page has at least one study, but for the last.
        for _ in 0..=ids.len() {
            let (studies, token) = exchange.ask(&address, |reply| {
                let page: Page = serde_json::from_str(&reply.text()?).map_err(|_| NO_PAGE)?;
                let studies: Option<Vec<_>> = page
                    .studies
                    .iter()
                    .map(|study| record(study.get()))
                    .collect();
                Ok((studies.ok_or(NO_PAGE)?, page.next_page_token))
            })?;
            records.extend(studies);

            match token {
                Some(token) => address = first_page.with_parameter("pageToken", &token),
                None => return Ok(Outcome::matching(ids, &records)),
            }
        }

        Err(FetchError::UnexpectedReply {
            address: exchange.address.to_string(),
            cause: "it has more pages than there are studies".to_owned(),
        })
    }

    fn packaging(&self) -> Packaging {
        Packaging::Joined {
            suffix: "json",
            around: ["{\"studies\":[\n", ",\n", "\n]}\n"],
        }
    }
}

fn record(json: &str) -> Option<Record> {
    let study: Value = serde_json::from_str(json).ok()?;
    let identification = study.pointer("/protocolSection/identificationModule")?;

    Some(Record {
        former: serde_json::from_value(identification["nctIdAliases"].clone()).unwrap_or_default(),
        ..Record::new(identification["nctId"].as_str()?, json)
    })
}
