//! GenBank: submitted nucleotide sequences.

use crate::rdfize::common::sequences::{self, Database};
use crate::rdfize::{Job, Result};

pub fn convert(job: &Job<'_>) -> Result {
    sequences::convert(job, Database::GenBank)
}
