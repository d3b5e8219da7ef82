//! What a ligand does at a target in one species, and with which affinity.

use super::{links, name};
use crate::formats::markup::plain_html;
use crate::formats::{Row, Table};
use crate::rdfize::common::species;
use crate::rdfize::{Entity, Outcome, Output, Stance};

/// A row has no identifier, so it is named by all of these. The required ones come first.
#[rustfmt::skip]
const KEY: [&str; 26] = [
    "Ligand ID", "Target ID", "Target Ligand ID", "Target Species", "Original Affinity Relation",
    "Target", "Target UniProt ID", "Type", "Action", "Action comment", "Selectivity", "Endogenous", "Primary Target",
    "concentration Range", "Affinity Units", "Affinity High", "Affinity Median", "Affinity Low",
    "Original Affinity Units", "Original Affinity Low nm", "Original Affinity Median nm", "Original Affinity High nm",
    "Assay Description", "Receptor Site", "Ligand Context", "PubMed ID",
];

#[rustfmt::skip]
const FURTHER_COLUMNS: [&str; 18] = [
    "Ligand", "Target Ligand", "Target Subunit IDs", "Target Ligand Subunit IDs", "Target Gene Symbol",
    "Target Ensembl Gene ID", "Target Ligand Gene Symbol", "Target Ligand UniProt ID", "Target Ligand Ensembl Gene ID",
    "Webpage URLs", "Patent Numbers",
    // These repeat the table of ligands.
    "Target Ligand PubChem SID", "Ligand Type", "Ligand Subunit IDs", "Ligand Gene Symbol", "Ligand Species",
    "Ligand PubChem SID", "Approved",
];

const TEXTS: [(&str, &str); 10] = [
    ("Type", "interaction-type"),
    ("Action", "action"),
    ("Action comment", "action-comment"),
    ("Selectivity", "selectivity"),
    ("concentration Range", "concentration-range"),
    ("Affinity Units", "affinity-type"),
    ("Original Affinity Units", "original-affinity-type"),
    ("Assay Description", "assay-description"),
    ("Receptor Site", "receptor-site"),
    ("Ligand Context", "ligand-context"),
];

/// What the relation makes of an affinity. It is stated for the concentration, so it turns round for the logarithm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Affinity {
    Measured,
    AtMost,
    AtLeast,
}

const RELATIONS: [(&str, Affinity); 7] = [
    ("", Affinity::Measured),
    ("=", Affinity::Measured),
    ("~", Affinity::Measured),
    (">", Affinity::AtMost),
    (">=", Affinity::AtMost),
    ("<", Affinity::AtLeast),
    ("<=", Affinity::AtLeast),
];

const COMMON_NAMES: [(&str, &str); 11] = [
    ("Human", "Homo sapiens"),
    ("Rat", "Rattus norvegicus"),
    ("Mouse", "Mus musculus"),
    ("Bovine", "Bos taurus"),
    ("Chicken", "Gallus gallus"),
    ("Dog", "Canis lupus familiaris"),
    ("Guinea pig", "Cavia porcellus"),
    ("Pig", "Sus scrofa"),
    ("Rabbit", "Oryctolagus cuniculus"),
    ("Sheep", "Ovis aries"),
    ("Zebrafish", "Danio rerio"),
];

/// The files of 2020 have these names in snake case, but for three.
pub fn table() -> Table {
    let (required, optional) = KEY.split_at(5);
    Table::with_header(required)
        .optional(optional)
        .optional(&FURTHER_COLUMNS)
        .alias("Target UniProt ID", "target_uniprot")
        .alias("Target Ligand UniProt ID", "target_ligand_uniprot")
        .alias("Approved", "approved_drug")
        .null("None")
        .null("-")
}

pub fn convert(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let ligand = out.record("iuphar.ligand", row.get("Ligand ID"))?;
    name(ligand, row.get("Ligand")).a("Ligand");

    let interaction = out
        .hashed(row.first::<{ KEY.len() }>().join("\t"))
        .a("Interaction")
        .label(label(row))
        .link("ligand", ligand)
        .boolean("endogenous", row.get("Endogenous"))
        .boolean("primary-target", row.get("Primary Target"));
    for (column, predicate) in TEXTS {
        interaction.text(predicate, plain_html(row.get(column)));
    }

    let target = target(row, interaction);
    organism(row.get("Target Species"), interaction);
    references(row, interaction);

    // `IC50 > 10000 nM` may be no effect at all.
    let stance = match affinity(row, interaction) {
        Some(Affinity::Measured | Affinity::AtLeast) => Stance::Asserted,
        Some(Affinity::AtMost) | None => Stance::Uncertain,
    };
    ligand.claim(stance, "interacts-with", target);
    Ok(())
}

fn label(row: &Row<'_>) -> String {
    let names = ["Target", "Target Ligand", "Target Species"].map(|column| row.get(column));
    let target = names.iter().find(|name| !name.is_empty());

    let ligand = row.get("Ligand");
    plain_html(&format!("{ligand} at {}", target.unwrap_or(&"a target")))
}

/// A target, or another ligand, as for an antibody. It is absent in an assay on whole organisms.
fn target<'r, 'd>(row: &Row<'_>, interaction: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let out = interaction.output();
    let (kind, namespace, class) = if row.get("Target Ligand ID").is_empty() {
        ("Target", "iuphar", "Target")
    } else {
        ("Target Ligand", "iuphar.ligand", "Ligand")
    };
    let cell = |end: &str| row.get(&format!("{kind} {end}"));

    let target = out.entity(namespace, cell("ID"));
    name(target, row.get(kind)).a(class);
    links(target, "subunit", namespace, cell("Subunit IDs"));
    interaction.link("target", target);
    if !target.exists() {
        interaction.text("target-name", plain_html(row.get(kind)));
    }

    // These are of the row's species, so they belong to the interaction. What binds a complex need not bind each part.
    let is_single = cell("Subunit IDs").is_empty() && !cell("UniProt ID").contains('|');
    let part = if is_single { "target" } else { "component" };
    let predicate = |end: &str| out.term(format_args!("{part}-{end}"));

    links(
        interaction,
        predicate("uniprot"),
        "uniprot",
        cell("UniProt ID"),
    );
    links(
        interaction,
        predicate("ensembl"),
        "ensembl",
        cell("Ensembl Gene ID"),
    );
    for symbol in cell("Gene Symbol").split('|') {
        interaction.text(predicate("gene-symbol"), symbol);
    }
    target
}

fn organism(name: &str, interaction: Entity<'_, '_>) {
    if matches!(name, "" | "Unknown") {
        return;
    }

    let scientific = COMMON_NAMES
        .iter()
        .find(|(common, _)| common.eq_ignore_ascii_case(name))
        .map_or(name, |(_, scientific)| scientific);
    let taxon = species::taxon(interaction.output(), scientific);
    interaction
        .text("target-species", name)
        .link("x-taxonomy", taxon);
}

fn references(row: &Row<'_>, interaction: Entity<'_, '_>) {
    links(interaction, "article", "pubmed", row.get("PubMed ID"));
    for url in row.list("Webpage URLs", "|") {
        interaction.link("reference", interaction.output().url(url));
    }
    for number in row.list("Patent Numbers", "|") {
        interaction.text("patent", number);
    }
}

/// Writes the affinities, and returns what they are. `Low` is the weakest, and so the largest concentration.
fn affinity(row: &Row<'_>, interaction: Entity<'_, '_>) -> Option<Affinity> {
    let out = interaction.output();
    let relation = row.get("Original Affinity Relation");
    let affinity = interaction.choose("relation", relation, &RELATIONS);
    if affinity.is_some() {
        interaction.text("original-relation", relation);
    }

    for level in ["Low", "Median", "High"] {
        let word = level.to_lowercase();
        let (logarithm, concentration) = match affinity {
            Some(Affinity::Measured) => (format!("affinity-{word}"), format!("{word}-nm")),
            Some(Affinity::AtMost) => ("affinity-at-most".into(), "at-least-nm".into()),
            Some(Affinity::AtLeast) => ("affinity-at-least".into(), "at-most-nm".into()),
            None => (
                format!("uncertain-affinity-{word}"),
                format!("uncertain-{word}-nm"),
            ),
        };

        interaction
            .decimal(out.term(logarithm), row.get(&format!("Affinity {level}")))
            .decimal(
                out.term(concentration),
                row.get(&format!("Original Affinity {level} nm")),
            );
    }
    affinity
}
