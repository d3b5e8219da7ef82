//! RefSNP records from NCBI's Variation Services, one to a request.
//!
//! A merged or withdrawn variant has a short record that says so, which is converted too.

use serde_json::Value;

use super::{Exchange, Fate, Fault, FetchError, Outcome, Packaging, Protocol, Record, number};

pub struct DbSnp;

impl Protocol for DbSnp {
    fn identifier(&self, written: &str) -> Option<String> {
        let written = written.to_ascii_lowercase();
        let digits = written.strip_prefix("rs").unwrap_or(&written);
        Some(format!("rs{}", number(digits)?))
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let id = ids[0];
        exchange.ask(
            &exchange.address.join(id.trim_start_matches("rs")),
            |reply| {
                if reply.status == 404 {
                    return Ok(Outcome::NOTHING);
                }

                let text = reply.text()?;
                let variant: Value = serde_json::from_str(&text).unwrap_or_default();
                if self.rs_number(&variant["refsnp_id"]).as_deref() != Some(id) {
                    return Err(Fault::NoRecords("something other than this variant"));
                }

                // In JSON a line end can stand only between values.
                let line = text.trim().replace(['\r', '\n'], " ") + "\n";
                Ok(Outcome::only(
                    id,
                    self.fate(&variant),
                    Some(Record::new(id, line)),
                ))
            },
        )
    }

    fn packaging(&self) -> Packaging {
        Packaging::plain("json")
    }
}

impl DbSnp {
    fn rs_number(&self, value: &Value) -> Option<String> {
        self.identifier(value.to_string().trim_matches('"'))
    }

    fn fate(&self, variant: &Value) -> Fate {
        let merged_into = variant["merged_snapshot_data"]["merged_into"].as_array();
        let successors: Vec<_> = merged_into
            .into_iter()
            .flatten()
            .filter_map(|id| self.rs_number(id))
            .collect();

        if !successors.is_empty() {
            Fate::Merged(successors)
        } else if !variant["withdrawn_snapshot_data"].is_null() {
            Fate::Withdrawn
        } else {
            Fate::Found
        }
    }
}
