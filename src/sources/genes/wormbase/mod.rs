//! WormBase. `mappings/wormbase.toml` declares the plain columns of the gene list.

mod associations;
mod interactions;

use super::gaf;
use crate::formats::Row;
use crate::model::{Entity, Outcome};
use crate::sources::{Job, Result};

pub fn convert(job: &Job<'_>) -> Result {
    let genes = job.table("genes")?;
    if job.has("interactions") {
        job.notice("interactions: only the identifier, type, subtype and genes are converted".into());
    }
    job.pass()
        .file("genes", genes.format.clone(), |row, out| gene(row, genes.convert(row, out)?))
        .file("go", gaf::format(), associations::with_go_term)
        .file("phenotypes", gaf::format(), associations::with_phenotype)
        .file("interactions", interactions::format(), interactions::interaction)
        .run()
}

fn gene(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, [_, id, name, sequence, status]) = (gene.output(), row.first());
    if name.is_empty() {
        gene.label(id);
    } else {
        gene.label(format_args!("{id} ({name})"));
    }
    gene.link("rdfs:seeAlso", out.url(format_args!("http://www.wormbase.org/db/gene/gene?name={id}")))
        .link("cosmid", out.entity("wormbase", sequence).a("Cosmid").label(format_args!("cosmid {sequence} for {id}")));
    if status == "Dead" {
        gene.boolean("owl:deprecated", true);
    }
    Ok(())
}
