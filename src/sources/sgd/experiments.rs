//! Interactions and mutant phenotypes from the literature.

use super::apo::Apo;
use super::names::{protein_name, sgdid};
use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::gaf::reference;
use crate::rdfize::common::legacy_keys::{NodeKey, SharedKeys};
use crate::rdfize::{Entity, Outcome, Output, Unconverted};

pub fn interaction_format() -> Table {
    Table::without_header(&[
        "bait",
        "bait_gene",
        "hit",
        "hit_gene",
        "method",
        "type",
        "source",
        "throughput",
    ])
    .required(&["notes", "phenotype", "references", "citation"])
}

pub fn interaction_key(row: &Row<'_>) -> NodeKey {
    let [
        bait,
        _,
        hit,
        _,
        method,
        kind,
        source,
        throughput,
        notes,
        phenotype,
        references,
        citation,
    ] = row.first();

    NodeKey {
        legacy: format!("{bait}{hit}{method}{citation}"),
        whole: [
            bait, hit, method, kind, source, throughput, notes, phenotype, references, citation,
        ]
        .join("\t"),
    }
}

pub fn interaction(row: &Row<'_>, apo: &Apo, shared: &SharedKeys, out: &Output<'_>) -> Outcome {
    let [
        bait,
        _,
        hit,
        _,
        method,
        kind,
        source,
        throughput,
        notes,
        phenotype,
        _,
        citation,
    ] = row.first();
    if bait.is_empty() || hit.is_empty() {
        return Err(Unconverted::reject("the bait or the hit is empty"));
    }

    let interaction = shared.node(out, &interaction_key(row));
    let (class, [bait, hit]) = match kind {
        "genetic interactions" => ("apo:0000186", [bait, hit].map(str::to_owned)),
        "physical interactions" => ("apo:0000187", [bait, hit].map(protein_name)),
        _ => {
            return Err(Unconverted::reject(format_args!(
                "{} is not a type of interaction",
                excerpt(kind)
            )));
        }
    };

    interaction
        .a(class)
        .label(format_args!(
            "{throughput} {} between {bait} and {hit}",
            kind.trim_end_matches('s')
        ))
        .link("bait", out.entity("sgd", &bait))
        .link("hit", out.entity("sgd", &hit))
        .text("source", source)
        .text("throughput", throughput.replace('-', " "))
        .text("notes", notes)
        .text("citation", citation);

    apo.link(interaction, "method", "experiment_type", method);
    apo.link_phenotype(interaction, "phenotype", phenotype);
    cite(row, interaction);
    Ok(())
}

pub fn phenotype_format() -> Table {
    Table::without_header(&[
        "feature",
        "type",
        "gene",
        "id",
        "references",
        "experiment",
        "mutant",
        "allele",
        "strain",
    ])
    .required(&["phenotype", "chemical", "condition", "details", "reporter"])
}

pub fn phenotype(row: &Row<'_>, apo: &Apo, out: &Output<'_>) -> Outcome {
    let cells: [&str; 14] = row.first();
    let [
        _,
        _,
        _,
        id,
        _,
        method,
        mutant,
        allele,
        strain,
        phenotype,
        chemical,
        condition,
        details,
        reporter,
    ] = cells;
    let (method, remark) = method.split_once('(').unwrap_or((method, ""));

    let experiment = out
        // The first three cells only repeat, in other words, which feature the SGDID names.
        .hashed(cells[3..].join("\t"))
        .a("Phenotype_Experiment")
        .label(method)
        .description(remark.strip_suffix(')').unwrap_or(remark))
        .link("has-participant", out.entity("sgd", sgdid(id)?))
        .text("allele", allele)
        .text("background", strain)
        .text("chemical", chemical)
        .text("condition", condition)
        .text("details", details)
        .text("reporter", reporter);

    apo.link(experiment, "experiment-type", "experiment_type", method);
    apo.link(experiment, "mutant-type", "mutant_type", mutant);
    apo.link_phenotype(experiment, "observable", phenotype);
    cite(row, experiment);
    Ok(())
}

fn cite(row: &Row<'_>, experiment: Entity<'_, '_>) {
    for text in row.list("references", "|") {
        experiment.link("article", reference(experiment.output(), text));
    }
}
