//! HomoloGene. The mapping hangs every column off the group; a node for each row keeps them together.

use crate::formats::Row;
use crate::rdfize::{Entity, Job, Outcome, Result};

pub fn convert(job: &Job<'_>) -> Result {
    let table = job.table("groups")?;
    job.pass()
        .file(&table.file, table.format.clone(), |row, out| {
            member(row, table.convert(row, out)?)
        })
        .run()
}

fn member(row: &Row<'_>, group: Entity<'_, '_>) -> Outcome {
    let out = group.output();
    let [id, taxon, gene, symbol, gi, protein] = row.first();
    let name = if symbol.is_empty() { gene } else { symbol };

    let member = out
        .resource(format_args!("{id}_{gene}"))
        .a("Group-Member")
        .label(format_args!("{name} in homologene group {id}"))
        .link("gene", out.numbered_record("ncbigene", gene)?)
        .link("taxon", out.entity("taxonomy", taxon))
        .text("symbol", symbol)
        .link("protein-gi", out.entity("gi", gi))
        .cross_link("protein", out.entity("refseq", protein));
    group.link("member", member);
    Ok(())
}
