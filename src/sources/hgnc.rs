//! HGNC: the columns that `mappings/hgnc.toml` cannot declare, because they make further nodes.

use crate::formats::Row;
use crate::rdfize::{Entity, Job, Kind, Outcome, Result, Stance};

/// Each status, with its term and what it makes of the entry's symbol and name.
const STATUSES: [(&str, (&str, Stance)); 4] = [
    ("Approved", ("Approved", Stance::Asserted)),
    ("Entry Withdrawn", ("Entry-Withdrawn", Stance::Withdrawn)),
    ("Symbol Withdrawn", ("Symbol-Withdrawn", Stance::Withdrawn)),
    ("Merged/Split", ("Merged/Split", Stance::Withdrawn)),
];

pub fn convert(job: &Job<'_>) -> Result {
    let table = job.table("complete_set")?;
    job.pass()
        .file(&table.file, table.format.clone(), |row, out| {
            gene(row, table.convert(row, out)?)
        })
        .run()
}

fn gene(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    nomenclature(row, gene);
    locus(row, gene);
    families(row, gene);
    locus_specific_databases(gene, row.get("lsdb"));

    for transcript in row.list("mane_select", "|") {
        mane_select(gene, transcript);
    }
    for value in row.list("iuphar", "|") {
        iuphar(gene, value);
    }
    Ok(())
}

fn locus(row: &Row<'_>, gene: Entity<'_, '_>) {
    let group = row.get("locus_group");
    let kind = row.get("locus_type");
    if group.is_empty() && kind.is_empty() {
        return;
    }

    let number = row.get("hgnc_id").rsplit(':').next().unwrap_or_default();
    let locus = gene
        .output()
        .resource(format_args!("hgnc_{number}_locus"))
        .text("locus-group", group)
        .text("locus-type", kind);
    gene.link("locus", locus);
}

fn mane_select(gene: Entity<'_, '_>, transcript: &str) {
    let prefix = if transcript.starts_with("ENS") {
        "ensembl"
    } else {
        "refseq"
    };
    let version = gene.output().entity(prefix, transcript);

    // Not as `x-ensembl`, under which queries expect the gene alone.
    gene.link("mane-select", version)
        .link("mane-select", version.respelt());
}

/// The symbol and name of a withdrawn entry are approved no more.
fn nomenclature(row: &Row<'_>, gene: Entity<'_, '_>) {
    let out = gene.output();
    let stance = status(gene, row.get("status"));
    for (column, predicate) in [("symbol", "approved-symbol"), ("name", "approved-name")] {
        let value = out.literal(Kind::Text, column, row.get(column));
        gene.claim(stance, predicate, value);
    }

    // HGNC defines the symbols, and some old ones fit no pattern.
    let symbol_node = |symbol: &str| out.unchecked("hgnc.symbol", symbol).label(symbol);
    let symbol = symbol_node(row.get("symbol"));
    gene.claim(stance, "has-approved-symbol", symbol);
    if stance == Stance::Asserted {
        symbol
            .a("Approved-Gene-Symbol")
            .link("is-approved-symbol-of", gene);
    }

    for previous in row.list("prev_symbol", "|") {
        gene.link(
            "previous-symbol",
            symbol_node(previous).a("Previous-Symbol"),
        );
    }
}

/// Writes the status, and returns what it makes of the entry's symbol and name.
fn status(gene: Entity<'_, '_>, status: &str) -> Stance {
    if status.is_empty() {
        return Stance::Asserted;
    }
    let Some((term, stance)) = gene.choose("status", status, &STATUSES) else {
        return Stance::Uncertain;
    };

    gene.link("status", gene.output().named(term).subclass_of("Status"));
    if stance == Stance::Withdrawn {
        gene.boolean("owl:deprecated", true);
    }
    stance
}

/// The column has held `objectId:n` and `ligandId:n`, and the gene's own `HGNC:n`, which is no number of IUPHAR's.
fn iuphar(gene: Entity<'_, '_>, value: &str) {
    match value.split_once(':').unwrap_or(("objectId", value)) {
        ("objectId", number) => _ = gene.xref("x-iuphar", "iuphar", number),
        ("ligandId", number) => {
            gene.xref("x-iuphar", "iuphar", number);
            gene.xref("x-iuphar.ligand", "iuphar.ligand", number);
        }
        _ => _ = gene.unknown("iuphar", value),
    }
}

/// Names and ids are parallel lists. If their lengths differ, no name can be trusted to belong to an id.
fn families(row: &Row<'_>, gene: Entity<'_, '_>) {
    let out = gene.output();
    let ids = || row.list("gene_group_id", "|");
    let names = || row.list("gene_group", "|");
    let are_parallel = ids().count() == names().count();
    if !are_parallel {
        out.warn(
            "gene_group and gene_group_id have different lengths",
            row.get("gene_group"),
        );
    }

    let mut names = names().filter(|_| are_parallel);
    for id in ids() {
        out.named("Gene-Family")
            .description("Genes that HGNC groups by similar sequence or by function.");
        out.named("gene-family")
            .a("rdf:Property")
            .description("Leads from a gene to each group that it is in.");

        let family = out
            .resource(format_args!("gene-family-{id}"))
            .a("Gene-Family")
            .label(names.next().unwrap_or_default())
            .xref("x-hgnc.genefamily", "hgnc.genefamily", id);
        gene.link("gene-family", family);
    }
}

/// Names and addresses alternate. A name that has no address must not shift those that follow.
fn locus_specific_databases(gene: Entity<'_, '_>, list: &str) {
    let out = gene.output();
    let is_address =
        |item: &&str| item.contains("://") || item.starts_with("www.") || item.is_empty();

    let mut items = list.split('|').peekable();
    while items.peek().is_some() {
        let name = items
            .next_if(|item| item.is_empty() || !is_address(item))
            .unwrap_or_default();
        let url = items.next_if(is_address).unwrap_or_default();
        if name.is_empty() && url.is_empty() {
            continue;
        }

        let database = out
            .hashed(format_args!("{name}|{url}"))
            .a("Locus-Specific-Database")
            .label(name);
        gene.link("lsdb", database.link("rdfs:seeAlso", out.url(url)));
    }
}
