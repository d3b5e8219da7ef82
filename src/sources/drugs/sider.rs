//! SIDER: side effects and indications from package inserts.
//!
//! A finding is one row for its lowest-level MedDRA term (LLT), and one for each preferred term (PT) above it.

use crate::formats::{Row, Table, excerpt};
use crate::model::{Entity, Outcome, Output, Unconverted, md5};
use crate::sources::{Job, Result};

type Found<'r, 'd> = std::result::Result<Entity<'r, 'd>, Unconverted>;

const EFFECTS: [&str; 6] = ["flat", "stereo", "concept", "level", "term", "name"];
const FREQUENCIES: [&str; 10] =
    ["flat", "stereo", "concept", "placebo", "frequency", "lower", "upper", "level", "term", "name"];
const INDICATIONS: [&str; 7] = ["flat", "concept", "method", "concept_name", "level", "term", "name"];

pub fn convert(job: &Job<'_>) -> Result {
    let by_label = |columns: &[&str]| Table::without_header(&[&["source_label"], columns].concat());
    let from_label = |row: &Row<'_>, finding: Entity<'_, '_>| {
        finding.text("source-label", row.get("source_label"));
    };
    job.pass()
        .file("side_effects", Table::without_header(&EFFECTS), |row, out| side_effect(row, out).map(drop))
        .file("frequencies", Table::without_header(&FREQUENCIES), frequency)
        .file("indications", Table::without_header(&INDICATIONS), |row, out| indication(row, out).map(drop))
        .file("label_side_effects", by_label(&EFFECTS), |row, out| side_effect(row, out).map(|it| from_label(row, it)))
        .file("label_indications", by_label(&INDICATIONS), |row, out| {
            indication(row, out).map(|it| from_label(row, it))
        })
        .mapped(job.table("drug_names")?)
        .mapped(job.table("drug_atc")?)
        .run()
}

/// A STITCH identifier is `CID`, 1 for flat or 0 for stereo, and the PubChem CID in eight digits.
fn compound<'r, 'd>(out: &'r Output<'d>, id: &str, class: &str) -> Found<'r, 'd> {
    let digits = id.strip_prefix("CID1").or(id.strip_prefix("CID0")).filter(|digits| digits.len() == 8);
    let cid = digits.and_then(|digits| digits.parse::<u32>().ok());
    let cid = cid.ok_or_else(|| Unconverted::reject(format_args!("{} is not a STITCH identifier", excerpt(id))))?;
    Ok(out.record("stitch", id)?.a(class).link("x-pubchem.compound", out.entity("pubchem.compound", cid)))
}

/// Starts a node about the row's drug, in both its forms.
fn about_drug<'r, 'd>(row: &Row<'_>, node: Entity<'r, 'd>) -> Found<'r, 'd> {
    let flat = compound(node.output(), row.get("flat"), "Flat-Compound")?;
    let stereo = compound(node.output(), row.get("stereo"), "Stereo-Compound")?;
    flat.link("stitch-stereo", stereo.link("stitch-flat", flat));
    Ok(node.link("drug", flat).link("stereo-compound", stereo))
}

struct Concepts<'r, 'd> {
    /// As found on the label.
    found: Entity<'r, 'd>,
    /// The one that the row's name belongs to: the MedDRA term, if there is one.
    named: Entity<'r, 'd>,
    /// Absent but on a PT row.
    preferred: Entity<'r, 'd>,
}

fn concepts<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> std::result::Result<Concepts<'r, 'd>, Unconverted> {
    let found = out.entity("umls", row.get("concept")).a("owl:Class");
    if !found.exists() {
        return Err(Unconverted::reject("the UMLS concept is empty"));
    }
    let term = out.entity("umls", row.get("term")).a("owl:Class");
    let named = if term.exists() { term } else { found }.label(row.get("name").to_lowercase());
    Ok(Concepts { found, named, preferred: if row.get("level") == "PT" { term } else { out.absent() } })
}

fn effect_association<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Entity<'r, 'd> {
    out.entity("sider", md5(&format!("sestitch:{}umls:{}", row.get("flat"), row.get("concept"))))
}

fn side_effect<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let Concepts { found, preferred, .. } = concepts(row, out)?;
    let association = about_drug(row, effect_association(row, out))?.a("Drug-Effect-Association");
    if !preferred.exists() {
        association.label(format_args!("stitch:{} {} effect", row.get("flat"), row.get("name").to_lowercase()));
    }
    Ok(association.link("effect", found).link("preferred-term", preferred))
}

fn indication<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let (Concepts { found, preferred, .. }, drug) =
        (concepts(row, out)?, compound(out, row.get("flat"), "Flat-Compound")?);
    Ok(out
        .entity("sider", md5(&format!("i{}{}", row.get("flat"), row.get("concept"))))
        .a("Drug-Indication-Association")
        .label(format_args!("{drug} - {found} indication"))
        .link("drug", drug)
        .link("indication", found.text("concept-name", row.get("concept_name")))
        .link("preferred-term", preferred)
        .text("provenance", row.get("method")))
}

fn frequency(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let Concepts { found, named, preferred } = concepts(row, out)?;
    if row.get("level") == "LLT" {
        // Its figures are repeated on the PT rows.
        return Ok(());
    }
    let cells: [&str; 10] = row.first();
    let [flat, _, _, placebo, stated, lower, upper, _, term, name] = cells;
    let key = md5(&format!("se_freq{}", cells.join("\t")));
    let value = out.entity("stitch_resource", format_args!("{key}{}", md5(&format!("{lower}{upper}{term}"))));
    about_drug(row, out.entity("stitch_resource", &key))?
        .a("Drug-Effect-Frequency")
        .label(format_args!("{name} frequency for stitch:{flat}"))
        .link("effect", named)
        .link("label-concept", found)
        .link("preferred-term", preferred)
        .link("association", effect_association(row, out))
        .boolean("placebo", if placebo.is_empty() { "" } else { "true" })
        .link("frequency", value.double("lower-frequency", lower).double("upper-frequency", upper));

    let percent = stated.strip_suffix('%').map(str::trim).filter(|number| number.parse::<f64>().is_ok());
    match percent {
        // An exponent moves the point exactly, where a division would turn 0.7% into 0.006999….
        Some(percent) => value.decimal("frequency-value", format_args!("{percent}e-2")),
        None => value.text("frequency-value", stated),
    };
    if lower == upper {
        value.a(if percent.is_some() { "Exact-Frequency" } else { "Qualitative-Frequency" }).label(stated);
    } else {
        value.a("Range-Frequency").label(format_args!("{stated}({lower}-{upper})"));
    }
    Ok(())
}
