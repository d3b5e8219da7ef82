//! `SGD_features.tab`: genes, their parts, and the other features of the chromosomes.

use super::feature_types::so_number;
use super::names::{Names, product, protein, protein_name, sgdid};
use crate::formats::{Row, Table};
use crate::model::{Entity, Outcome, Output};

const COLUMNS: [&str; 16] = [
    "id",
    "type",
    "qualifiers",
    "systematic_name",
    "standard_name",
    "aliases",
    "parent",
    "secondary_ids",
    "chromosome",
    "start",
    "stop",
    "strand",
    "genetic_position",
    "coordinate_date",
    "sequence_dates",
    "description",
];

pub fn format() -> Table {
    Table::without_header(&COLUMNS).comment("!")
}

pub fn feature(row: &Row<'_>, names: &Names, out: &Output<'_>) -> Outcome {
    let [id, kind, _, systematic, standard, _, parent] = row.first();
    let id = sgdid(id)?;
    let feature = out.record("sgd", id)?.a(out.entity("so", so_number(kind)));
    match (standard, systematic) {
        ("", "") if !parent.is_empty() => feature.label(format_args!("{kind} for {parent}")),
        (_, "") => feature.label(standard),
        _ => feature.label(format_args!("{standard} ({systematic})")),
    };
    feature
        .description(row.get("description"))
        .text("feature-type", kind)
        .text("prefLabel", systematic)
        .text("standardName", standard)
        .decimal("genetic-position", row.get("genetic_position"));
    for (column, predicate) in [("qualifiers", "status"), ("aliases", "alias")] {
        for value in row.list(column, "|") {
            feature.text(predicate, value);
        }
    }
    for name in [systematic, standard].into_iter().chain(row.list("secondary_ids", "|")) {
        feature.link("owl:sameAs", out.entity("sgd", name));
    }
    // A top-level feature's parent repeats its chromosome.
    if !parent.starts_with("chromosome ") && !parent.starts_with("2-micron") {
        feature.link("is-proper-part-of", out.entity("sgd", names.id_of(parent)));
    }
    locate(row, id, feature);
    products(row, id, feature);

    let record = out.resource(format_args!("record_{id}")).a("Record").label(format_args!("Record for {feature}"));
    record.link("is-about", feature).date("coordinates-modified", row.get("coordinate_date"));
    for date in row.list("sequence_dates", "|") {
        record.date("modified", date);
    }
    Ok(())
}

fn locate(row: &Row<'_>, id: &str, feature: Entity<'_, '_>) {
    let (out, [.., number, start, stop, strand]) = (feature.output(), row.first::<12>());
    let chromosome = match number {
        "" => out.absent(),
        _ => {
            out.resource(format_args!("chromosome_{number}")).a("Chromosome").label(format_args!("chromosome {number}"))
        }
    };
    let named = |class: &str| {
        let strand = out.resource(format_args!("chromosome_{number}_{class}")).a(class);
        strand.label(format_args!("{class} for chromosome_{number}")).link("is-proper-part-of", chromosome)
    };
    let strand = match strand {
        "W" if chromosome.exists() => named("WatsonStrand"),
        "C" if chromosome.exists() => named("CrickStrand"),
        "" => out.absent(),
        _ => {
            out.warn("a strand is neither W nor C, or has no chromosome", strand);
            out.absent()
        }
    };
    feature.link("is-proper-part-of", chromosome).link("is-proper-part-of", strand);
    if !start.is_empty() || !stop.is_empty() {
        let location = out
            .resource(format_args!("{id}loc"))
            .a("Location")
            .label(format_args!("Genomic location of {feature}"))
            .integer("has-start-position", start)
            .integer("has-stop-position", stop)
            .link("chromosome", chromosome)
            .link("strand", strand);
        feature.link("location", location);
    }
}

fn products(row: &Row<'_>, id: &str, feature: Entity<'_, '_>) {
    let (out, [_, kind, _, systematic, standard]) = (feature.output(), row.first());
    let class = match kind {
        "ORF" => "Protein",
        _ if kind.contains("RNA") => "RNA",
        _ => return,
    };
    let product = product(out, id).a(class).label(format_args!("{id}gp"));
    feature.link("encodes", product);
    if kind == "ORF" {
        let [by_locus, by_gene] = [systematic, standard]
            .map(|name| protein(out, name).a(class).label(protein_name(name)).link("owl:sameAs", product));
        feature.link("encodes", by_locus.link("owl:sameAs", by_gene)).link("encodes", by_gene);
    }
}
