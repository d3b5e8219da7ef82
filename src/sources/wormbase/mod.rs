//! WormBase. `mappings/wormbase.toml` declares the plain columns of the gene list.

mod associations;
mod interactions;

use crate::formats::Row;
use crate::rdfize::common::gaf::{self, Annotation};
use crate::rdfize::common::legacy_keys::SharedKeys;
use crate::rdfize::{Entity, Job, Outcome, Result};

const IS_WITHDRAWN: [(&str, bool); 3] = [("Live", false), ("Dead", true), ("Suppressed", true)];

pub fn convert(job: &Job<'_>) -> Result {
    let genes = job.table("genes")?;
    let shared = SharedKeys::scan(job, "go", &gaf::format(), |row| {
        let annotation = Annotation::read(row, "GO:").ok()?;
        Some(associations::go_key(&annotation))
    })?;

    if job.has("interactions") {
        job.notice(
            "interactions: the summary, the citation and common names are not converted".into(),
        );
    }

    job.pass()
        .file("genes", genes.format.clone(), |row, out| {
            gene(row, genes.convert(row, out)?)
        })
        .file("go", gaf::format(), |row, out| {
            associations::with_go_term(row, &shared, out)
        })
        .file("phenotypes", gaf::format(), associations::with_phenotype)
        .file(
            "interactions",
            interactions::format(),
            interactions::interaction,
        )
        .run()
}

fn gene(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let out = gene.output();
    let [_, id, name, sequence, status] = row.first();

    if name.is_empty() {
        gene.label(id);
    } else {
        gene.label(format_args!("{id} ({name})"));
    }

    let page = out.url(format_args!(
        "http://www.wormbase.org/db/gene/gene?name={id}"
    ));
    let cosmid = out
        .entity("wormbase", sequence)
        .a("Cosmid")
        .label(format_args!("cosmid {sequence} for {id}"));
    gene.link("rdfs:seeAlso", page).link("cosmid", cosmid);

    let is_withdrawn = gene.choose("status", status, &IS_WITHDRAWN);
    if is_withdrawn == Some(true) {
        gene.boolean("owl:deprecated", true);
    }
    Ok(())
}
