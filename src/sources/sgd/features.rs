//! `SGD_features.tab`: genes, their parts, and the other features of the chromosomes.

use super::feature_types::{FEATURE_TYPES, Product};
use super::names::{FeatureNames, product, protein, protein_name, sgdid};
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Outcome, Output};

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
    Table::without_header(&COLUMNS).comment("!").null("None")
}

pub fn feature(row: &Row<'_>, names: &FeatureNames, out: &Output<'_>) -> Outcome {
    let [id, kind, _, systematic, standard, _, parent] = row.first();
    let id = sgdid(id)?;

    // Since 2024 a CDS or an intron has no SGDID of its own, and repeats that of its gene.
    let is_part =
        systematic.is_empty() && standard.is_empty() && !parent.is_empty() && names.is_repeated(id);
    let key = if is_part {
        format!("{id}_{kind}_{}-{}", row.get("start"), row.get("stop"))
    } else {
        id.to_owned()
    };
    let feature = if is_part {
        out.resource(&key)
    } else {
        out.record("sgd", id)?
    };

    let feature_type = feature.choose("feature-type", kind, FEATURE_TYPES);
    if let Some(feature_type) = feature_type {
        feature.a(out.entity("so", feature_type.so_number));
    }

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

    for status in row.list("qualifiers", "|") {
        feature.text("status", status);
    }
    for alias in row.list("aliases", "|") {
        feature.text("alias", alias);
    }
    let secondary_ids = row.list("secondary_ids", "|");
    for name in [systematic, standard].into_iter().chain(secondary_ids) {
        feature.link("owl:sameAs", out.entity("sgd", name));
    }

    // A top-level feature's parent repeats its chromosome.
    if !parent.starts_with("chromosome ") && !parent.starts_with("2-micron") {
        let whole = out.entity("sgd", if is_part { id } else { names.id_of(parent) });
        if whole != feature {
            feature.link("is-proper-part-of", whole);
        }
    }

    locate(row, &key, feature);
    let product = feature_type.and_then(|feature_type| feature_type.product);
    if !is_part && let Some(product) = product {
        products(row, id, feature, product);
    }

    record(row, &key, feature);
    Ok(())
}

/// The dates are those of SGD's record, and not of the feature.
fn record(row: &Row<'_>, key: &str, feature: Entity<'_, '_>) {
    let record = feature
        .output()
        .resource(format_args!("record_{key}"))
        .a("Record")
        .label(format_args!("Record for {feature}"))
        .link("is-about", feature)
        .date("coordinates-modified", row.get("coordinate_date"));

    for date in row.list("sequence_dates", "|") {
        record.date("modified", date);
    }
}

fn locate(row: &Row<'_>, key: &str, feature: Entity<'_, '_>) {
    let out = feature.output();
    let [.., number, start, stop, strand] = row.first::<12>();
    let chromosome = match number {
        "" => out.absent(),
        _ => out
            .resource(format_args!("chromosome_{number}"))
            .a("Chromosome")
            .label(format_args!("chromosome {number}")),
    };

    let strand_of_class = |class: &str| {
        out.resource(format_args!("chromosome_{number}_{class}"))
            .a(class)
            .label(format_args!("{class} for chromosome_{number}"))
            .link("is-proper-part-of", chromosome)
    };
    let strand = match strand {
        "W" if chromosome.exists() => strand_of_class("WatsonStrand"),
        "C" if chromosome.exists() => strand_of_class("CrickStrand"),
        "" => out.absent(),
        _ => {
            out.warn("a strand is neither W nor C, or has no chromosome", strand);
            out.absent()
        }
    };

    feature
        .link("is-proper-part-of", chromosome)
        .link("is-proper-part-of", strand);

    if !start.is_empty() || !stop.is_empty() {
        let location = out
            .resource(format_args!("{key}loc"))
            .a("Location")
            .label(format_args!("Genomic location of {feature}"))
            .integer("has-start-position", start)
            .integer("has-stop-position", stop)
            .link("chromosome", chromosome)
            .link("strand", strand);
        feature.link("location", location);
    }
}

fn products(row: &Row<'_>, id: &str, feature: Entity<'_, '_>, kind: Product) {
    let out = feature.output();
    let [_, _, _, systematic, standard] = row.first();
    let class = match kind {
        Product::Protein => "Protein",
        Product::Rna => "RNA",
    };

    let product = product(out, id).a(class).label(format_args!("{id}gp"));
    feature.link("encodes", product);

    if kind == Product::Protein {
        let [by_locus, by_gene] = [systematic, standard].map(|name| {
            protein(out, name)
                .a(class)
                .label(protein_name(name))
                .link("owl:sameAs", product)
        });
        by_locus.link("owl:sameAs", by_gene);
        feature.link("encodes", by_locus).link("encodes", by_gene);
    }
}
