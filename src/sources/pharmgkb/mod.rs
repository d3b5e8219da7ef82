//! PharmGKB, now ClinPGx: what `mappings/pharmgkb.toml` cannot declare.

mod accessions;
mod annotations;
mod entities;
mod files;
mod lists;
mod pathways;
mod relationships;

use crate::formats::Row;
use crate::rdfize::{Entity, Job, Outcome, Result};
use accessions::Accessions;

type Completion = fn(&Row<'_>, Entity<'_, '_>, &Accessions) -> Outcome;

/// Each file, the table of the mapping that it is read as, and what completes its rows.
const FILES: [(&str, &str, Completion); 12] = [
    ("drugs", "drugs", |row, drug, all| {
        entities::chemical(row, drug.a("Drug"), &all.chemicals)
    }),
    ("chemicals", "drugs", |row, chemical, all| {
        entities::chemical(row, chemical.a("Chemical"), &all.chemicals)
    }),
    ("genes", "genes", |row, gene, all| {
        entities::gene(row, gene, &all.genes)
    }),
    ("phenotypes", "phenotypes", |row, disease, all| {
        entities::disease(row, disease, &all.diseases)
    }),
    ("variants", "variants", |row, variant, _| {
        entities::variant(row, variant)
    }),
    (
        "summary_annotations",
        "summary_annotations",
        annotations::summary,
    ),
    (
        "summary_ann_alleles",
        "summary_ann_alleles",
        |row, allele, _| annotations::allele(row, allele),
    ),
    (
        "summary_ann_evidence",
        "summary_ann_evidence",
        |row, evidence, _| annotations::evidence(row, evidence),
    ),
    ("var_drug_ann", "var_drug_ann", annotations::variant),
    ("var_pheno_ann", "var_drug_ann", annotations::variant),
    ("var_fa_ann", "var_drug_ann", annotations::variant),
    ("study_parameters", "study_parameters", |row, study, _| {
        annotations::study(row, study)
    }),
];

pub fn convert(job: &Job<'_>) -> Result {
    job.scan("release", &files::ReleaseMarker, |()| ())?;
    let accessions = &Accessions::gather(job)?;

    let mut pass = job.pass();
    for (file, table, complete) in FILES {
        let table = job.table(table)?;
        pass = pass.file(file, table.format.clone(), move |row, out| {
            complete(row, table.convert(row, out)?, accessions)
        });
    }

    pass.file(
        "relationships",
        relationships::table(),
        relationships::convert,
    )
    .file(
        "pathways",
        files::TableWithFileName(pathways::table()),
        |(file, row), out| pathways::step(file, row, out, accessions),
    )
    .run()
}
