//! DrugCentral: the structures of drugs, and their activities at targets.

use crate::formats::{Row, Table};
use crate::rdfize::common::species;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};

/// A row has no identifier, so it is named by all of these. The required ones come first.
#[rustfmt::skip]
const ACTIVITY_COLUMNS: [&str; 20] = [
    "STRUCT_ID", "ACCESSION", "TARGET_NAME", "ORGANISM", "MOA", "RELATION",
    "DRUG_NAME", "TARGET_CLASS", "GENE", "SWISSPROT", "TDL", "ACT_VALUE", "ACT_UNIT", "ACT_TYPE", "ACT_COMMENT",
    "ACT_SOURCE", "ACT_SOURCE_URL", "MOA_SOURCE", "MOA_SOURCE_URL", "ACTION_TYPE",
];

/// Whether the value is a measurement. The file does not say if a bound is on the logarithm or the concentration.
const RELATIONS: [(&str, Stance); 8] = [
    ("", Stance::Asserted),
    ("-", Stance::Asserted),
    ("=", Stance::Asserted),
    ("~", Stance::Asserted),
    (">", Stance::Uncertain),
    (">=", Stance::Uncertain),
    ("<", Stance::Uncertain),
    ("<=", Stance::Uncertain),
];
const MECHANISM_FLAGS: [(&str, bool); 4] = [("1", true), ("1.0", true), ("0", false), ("", false)];

pub fn convert(job: &Job<'_>) -> Result {
    let structures = Table::with_header(&["ID", "INN"])
        .optional(&["SMILES", "InChI", "InChIKey", "CAS_RN"])
        .comment("");

    let (required, optional) = ACTIVITY_COLUMNS.split_at(6);
    let activities = Table::with_header(required)
        .optional(optional)
        .separated(b'\t', true)
        .null("NA");

    job.pass()
        .file("structures", structures, structure)
        .file("activities", activities, activity)
        .run()
}

fn drug<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
    name: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let drug = out.record("drugcentral", id)?;
    Ok(drug.a("Drug").label(name).text("name", name))
}

/// The key stays text: upstream has given two drugs the same one, and a link would join them.
fn structure(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    drug(out, row.get("ID"), row.get("INN"))?
        .text("smiles", row.get("SMILES"))
        .text("inchi", row.get("InChI"))
        .text("inchikey", row.get("InChIKey"))
        .xref("x-cas", "cas", row.get("CAS_RN"));
    Ok(())
}

fn activity(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let drug_name = row.get("DRUG_NAME");
    let drug = drug(out, row.get("STRUCT_ID"), drug_name)?;
    let target = target(row, out)?;

    let activity = out
        .hashed(row.first::<{ ACTIVITY_COLUMNS.len() }>().join("\t"))
        .a("Activity")
        .label(format_args!("{drug_name} at {}", row.get("TARGET_NAME")))
        .link("drug", drug)
        .link("target", target)
        .text("action-type", row.get("ACTION_TYPE"))
        .text("comment", row.get("ACT_COMMENT"))
        .text("source", row.get("ACT_SOURCE"))
        .text("mechanism-source", row.get("MOA_SOURCE"));
    potency(row, activity);
    reference(activity, "reference", row.get("ACT_SOURCE_URL"));
    reference(activity, "mechanism-reference", row.get("MOA_SOURCE_URL"));

    // Most rows are measurements, which do not say that the drug works through the target.
    if activity.choose("moa", row.get("MOA"), &MECHANISM_FLAGS) == Some(true) {
        activity.a("Mechanism-Of-Action");
        drug.link("mechanism-target", target);
    }
    Ok(())
}

/// One protein, or several that form a complex or a family. The lists of a row do not line up, so they are sets.
fn target<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let name = row.get("TARGET_NAME");
    let organism = row.get("ORGANISM");
    let mut accessions: Vec<_> = row.list("ACCESSION", "|").collect();
    accessions.sort_unstable();
    accessions.dedup();

    let (class, link, qualifier) = match accessions.len() {
        0 => return Err(Unconverted::reject("the column ACCESSION is empty")),
        1 => ("Protein-Target", "x-uniprot", ""),
        _ => ("Protein-Group-Target", "component", "component-"),
    };

    let target = out
        .node(&[&accessions.join("|"), &name, &organism])
        .a("Target")
        .a(class)
        .label(name)
        .text("target-class", row.get("TARGET_CLASS"))
        .text("organism", organism);
    if !organism.is_empty() {
        target.link("x-taxonomy", species::taxon(out, organism));
    }

    for accession in accessions {
        target.xref(link, "uniprot", accession);
    }
    for (column, predicate) in [
        ("GENE", "gene-symbol"),
        ("SWISSPROT", "mnemonic"),
        ("TDL", "development-level"),
    ] {
        for value in row.list(column, "|") {
            target.text(out.term(format_args!("{qualifier}{predicate}")), value);
        }
    }
    Ok(target)
}

/// The value is -log10 of a molar concentration, though its type reads `IC50`.
fn potency(row: &Row<'_>, activity: Entity<'_, '_>) {
    let value = row.get("ACT_VALUE");
    let relation = row.get("RELATION");
    activity.text("activity-type", row.get("ACT_TYPE"));

    let stance = activity.choose("relation", relation, &RELATIONS);
    if stance.is_some() && relation != "-" {
        activity.text("relation", relation);
    }

    // With a unit it would be no logarithm.
    let unit = row.get("ACT_UNIT");
    if !unit.is_empty() {
        activity.unknown("unit", unit).text("value-text", value);
        return;
    }

    let stance = stance.unwrap_or(Stance::Uncertain);
    let predicate = activity.output().predicate(stance, "minus-log10-molar");
    activity.decimal(predicate, value);
}

fn reference(activity: Entity<'_, '_>, predicate: &str, url: &str) {
    let out = activity.output();
    activity.link(predicate, out.url(url));

    if let Ok(name) = out.registry().normalize(url)
        && name.prefix.as_str() == "pubmed"
    {
        activity.xref("article", "pubmed", &name.identifier);
    }
}
