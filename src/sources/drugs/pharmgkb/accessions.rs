//! Annotations and pathways give only names. The vocabulary files, of some ten thousand rows, give their accessions.

use super::lists::unquoted;
use crate::model::{Entity, Output};
use crate::sources::{Job, Result};
use std::collections::HashMap;

#[derive(Default)]
pub struct Names(HashMap<String, String>);

impl Names {
    fn add(&mut self, job: &Job<'_>, file: &str, table: &str, column: &str) -> Result {
        job.scan(file, &job.table(table)?.format, |row| {
            self.0.entry(unquoted(row.get(column)).to_lowercase()).or_insert_with(|| row.at(0).to_owned());
        })
    }

    /// The record of that name, or else a node that has only the name.
    pub fn get<'r, 'd>(&self, out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
        match self.0.get(&name.to_lowercase()) {
            Some(accession) => out.entity("pharmgkb", accession),
            None => out.resource(name.replace(' ', "+")).label(name),
        }
    }
}

#[derive(Default)]
pub struct Accessions {
    pub genes: Names,
    pub chemicals: Names,
    pub diseases: Names,
}

impl Accessions {
    pub fn gather(job: &Job<'_>) -> Result<Self> {
        let mut all = Self::default();
        all.genes.add(job, "genes", "genes", "Symbol")?;
        all.chemicals.add(job, "drugs", "drugs", "Name")?;
        all.chemicals.add(job, "chemicals", "drugs", "Name")?;
        all.diseases.add(job, "phenotypes", "phenotypes", "Name")?;
        Ok(all)
    }
}
