//! HGNC: the columns that `mappings/hgnc.toml` cannot declare, because they make further nodes.

use super::{Job, Result};
use crate::formats::Row;
use crate::model::{Entity, Outcome};

pub fn convert(job: &Job<'_>) -> Result {
    let table = job.table("complete_set")?;
    job.pass().file(&table.file, table.format.clone(), |row, out| gene(row, table.convert(row, out)?)).run()
}

fn gene(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, symbol, status) = (gene.output(), row.get("symbol"), row.get("status"));
    let approved = out.entity("hgnc.symbol", symbol).a("Approved-Gene-Symbol").label(symbol);
    gene.link("has-approved-symbol", approved.link("is-approved-symbol-of", gene));
    for symbol in row.list("prev_symbol", "|") {
        gene.link("previous-symbol", out.entity("hgnc.symbol", symbol).a("Previous-Symbol").label(symbol));
    }
    gene.link("status", out.term(status.replace(' ', "-")).subclass_of("Status"));

    let (group, kind) = (row.get("locus_group"), row.get("locus_type"));
    if !group.is_empty() || !kind.is_empty() {
        let number = row.get("hgnc_id").rsplit(':').next().unwrap_or_default();
        gene.link(
            "locus",
            out.resource(format_args!("hgnc_{number}_locus")).text("locus-group", group).text("locus-type", kind),
        );
    }

    families(row, gene);
    for (name, url) in pairs(row.get("lsdb")) {
        let database = out.hashed(format_args!("{name}|{url}")).a("Locus-Specific-Database").label(name);
        gene.link("lsdb", database.link("rdfs:seeAlso", out.url(url)));
    }
    for transcript in row.list("mane_select", "|") {
        let version = out.entity(if transcript.starts_with("ENS") { "ensembl" } else { "refseq" }, transcript);
        // Not as `x-ensembl`, under which queries expect the gene alone.
        gene.link("mane-select", version).link("mane-select", version.respelt());
    }
    for target in row.list("iuphar", "|") {
        let (kind, number) = target.split_once(':').unwrap_or(("", target));
        gene.xref("x-iuphar", "iuphar", number);
        if kind == "ligandId" {
            gene.xref("x-iuphar.ligand", "iuphar.ligand", number);
        }
    }
    Ok(())
}

/// Names and ids are parallel lists. If their lengths differ, no name can be trusted to belong to an id.
fn families(row: &Row<'_>, gene: Entity<'_, '_>) {
    let (out, ids, names) = (gene.output(), || row.list("gene_group_id", "|"), || row.list("gene_group", "|"));
    let are_parallel = ids().count() == names().count();
    if !are_parallel {
        out.warn("gene_group and gene_group_id have different lengths", row.get("gene_group"));
    }
    let mut names = names().filter(|_| are_parallel);
    for id in ids() {
        out.named("Gene-Family").description("Genes that HGNC groups by similar sequence or by function.");
        out.named("gene-family").a("rdf:Property").description("Leads from a gene to each group that it is in.");
        let family =
            out.resource(format_args!("gene-family-{id}")).a("Gene-Family").label(names.next().unwrap_or_default());
        gene.link("gene-family", family.xref("x-hgnc.genefamily", "hgnc.genefamily", id));
    }
}

fn pairs(list: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut items = list.split('|').filter(move |_| !list.is_empty());
    std::iter::from_fn(move || Some((items.next()?, items.next().unwrap_or_default())))
}
