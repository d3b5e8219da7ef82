//! RefSeq: NCBI's reference sequences.

use crate::rdfize::common::sequences::{self, Database};
use crate::rdfize::{Job, Result};

pub fn convert(job: &Job<'_>) -> Result {
    job.note_version("")?;
    sequences::convert(job, Database::RefSeq)
}
