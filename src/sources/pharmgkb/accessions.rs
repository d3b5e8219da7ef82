//! Annotations and pathways give only names. The vocabulary files, of some ten thousand rows, give their accessions.

use super::lists::{is_old, items, unquoted};
use crate::rdfize::{Entity, Job, Output, Result};
use std::collections::{BTreeSet, HashMap};

/// Finds the records of one vocabulary by name.
#[derive(Default)]
pub struct NameIndex {
    /// Each record's name and accession, under the name in lower case.
    records: HashMap<String, BTreeSet<(String, String)>>,
    /// Whether the files write their lists as before 2024.
    pub has_old_lists: bool,
}

impl NameIndex {
    /// Scans `file` as the mapping's `table`, for the names in `column`. The list in `references` shows the file's era.
    fn add(
        &mut self,
        job: &Job<'_>,
        file: &str,
        table: &str,
        column: &str,
        references: &str,
    ) -> Result {
        job.scan(file, &job.table(table)?.format, |row| {
            let name = unquoted(row.get(column)).into_owned();
            self.records
                .entry(name.to_lowercase())
                .or_default()
                .insert((name, row.at(0).to_owned()));
            self.has_old_lists |= is_old(row.get(references));
        })
    }

    pub fn knows(&self, name: &str) -> bool {
        self.records.contains_key(&name.to_lowercase())
    }

    /// The one record of that name. Case matters only if there are several.
    fn accession(&self, name: &str) -> Option<&str> {
        let records = self.records.get(&name.to_lowercase())?;
        let mut matching = records
            .iter()
            .filter(|(spelt, _)| records.len() == 1 || spelt == name);

        let (_, accession) = matching.next()?;
        matching.next().is_none().then_some(accession)
    }

    /// The record of that name, or else a node that has only the name.
    pub fn get<'r, 'd>(&self, out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
        if let Some(accession) = self.accession(name) {
            return out.entity("pharmgkb", accession);
        }

        if self.knows(name) {
            out.warn(
                "a name belongs to several records, and is linked to none",
                name,
            );
        }
        out.resource(name.replace(' ', "+")).label(name)
    }

    /// The names in a cell, which may be one name with commas in it.
    pub fn in_cell(&self, cell: &str) -> Vec<String> {
        if self.knows(cell) {
            vec![cell.to_owned()]
        } else {
            items(cell)
        }
    }
}

#[derive(Default)]
pub struct Accessions {
    pub genes: NameIndex,
    pub chemicals: NameIndex,
    pub diseases: NameIndex,
}

impl Accessions {
    pub fn gather(job: &Job<'_>) -> Result<Self> {
        let mut all = Self::default();
        all.genes
            .add(job, "genes", "genes", "Symbol", "Cross-references")?;
        all.chemicals
            .add(job, "drugs", "drugs", "Name", "Cross-references")?;
        all.chemicals
            .add(job, "chemicals", "drugs", "Name", "Cross-references")?;
        all.diseases.add(
            job,
            "phenotypes",
            "phenotypes",
            "Name",
            "External Vocabulary",
        )?;
        Ok(all)
    }
}
