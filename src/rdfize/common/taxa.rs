//! The option `taxa`.

use crate::display::excerpt;
use crate::rdfize::{Job, Outcome, Result, Unconverted};
use std::collections::BTreeSet;

/// The organisms to convert. An empty set means all.
pub struct Taxa(BTreeSet<u32>);

impl Taxa {
    pub fn wanted_by(job: &Job<'_>) -> Result<Self> {
        job.option("taxa").map(Self)
    }

    /// For a source whose default only says what to download: the files that a user gives are kept whole.
    pub fn set_by_user(job: &Job<'_>) -> Result<Self> {
        if job.is_set("taxa") {
            Self::wanted_by(job)
        } else {
            Ok(Self(BTreeSet::new()))
        }
    }

    /// Skips a record about another organism.
    pub fn admit(&self, taxon: &str) -> Outcome {
        match taxon.parse() {
            Ok(taxon) if self.0.is_empty() || self.0.contains(&taxon) => Ok(()),
            Ok(_) => Err(Unconverted::Skipped(
                "its taxon is not in the option `taxa`",
            )),
            Err(_) => Err(Unconverted::reject(format_args!(
                "the taxon {} is not a number",
                excerpt(taxon)
            ))),
        }
    }
}
