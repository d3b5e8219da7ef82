//! ChEMBL's two text files: the structures of compounds, and the components of targets.

use crate::formats::Row;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Entity, Job, Outcome, Result};

pub fn convert(job: &Job<'_>) -> Result {
    let compounds = job.table("chemreps")?;
    let targets = job.table("uniprot_mapping")?;
    let release = |title: &str| title.split(' ').next().map(str::to_owned);

    job.pass()
        .file("chemreps", compounds.format.clone(), |row, out| {
            let compound = compounds.convert(row, out)?;
            same_as_official(compound, "molecule", row.get("chembl_id"));
            Ok(())
        })
        .file(
            "uniprot_mapping",
            VersionedTable {
                table: targets.format.clone(),
                version: release,
            },
            |row, out| component(row, targets.convert(row, out)?),
        )
        .run()
}

/// Compounds and targets share one namespace here, but not in ChEMBL's own RDF.
fn same_as_official(record: Entity<'_, '_>, kind: &str, id: &str) {
    let official = record.output().url(format_args!(
        "http://rdf.ebi.ac.uk/resource/chembl/{kind}/{id}"
    ));
    record.link("owl:sameAs", official);
}

fn component(row: &Row<'_>, target: Entity<'_, '_>) -> Outcome {
    let accession = row.get("accession");
    same_as_official(target, "target", row.get("target"));
    if accession.is_empty() {
        return Ok(());
    }

    let (predicate, prefix) = if accession.starts_with("ENS") {
        ("x-ensembl", "ensembl")
    } else {
        ("x-uniprot", "uniprot")
    };
    let component = target
        .output()
        .resource(format_args!("COMPONENT_{accession}"))
        .a("Component");
    component
        .label(accession)
        .text("accession", accession)
        .xref(predicate, prefix, accession);
    target
        .link("target-component", component)
        .xref(predicate, prefix, accession);
    Ok(())
}
