//! SIDER: side effects and indications from package inserts.
//!
//! A finding is one row for its lowest-level MedDRA term (LLT), and one for each preferred term (PT) above it.

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted, md5};

type Found<'r, 'd> = std::result::Result<Entity<'r, 'd>, Unconverted>;

const EFFECTS: [&str; 6] = ["flat", "stereo", "concept", "level", "term", "name"];
const FREQUENCIES: [&str; 10] = [
    "flat",
    "stereo",
    "concept",
    "placebo",
    "frequency",
    "lower",
    "upper",
    "level",
    "term",
    "name",
];
const INDICATIONS: [&str; 7] = [
    "flat",
    "concept",
    "method",
    "concept_name",
    "level",
    "term",
    "name",
];

/// The two forms of a compound: the start of its STITCH identifier, and its class.
type Form = (&'static str, &'static str);
const FLAT: Form = ("CID1", "Flat-Compound");
const STEREO: Form = ("CID0", "Stereo-Compound");

#[derive(Clone, Copy, PartialEq)]
enum TermType {
    Lowest,
    Preferred,
}

pub fn convert(job: &Job<'_>) -> Result {
    let by_label = |columns: &[&str]| Table::without_header(&[&["source_label"], columns].concat());

    job.pass()
        .file(
            "side_effects",
            Table::without_header(&EFFECTS),
            |row, out| side_effect(row, out).map(drop),
        )
        .file(
            "frequencies",
            Table::without_header(&FREQUENCIES),
            frequency,
        )
        .file(
            "indications",
            Table::without_header(&INDICATIONS),
            |row, out| indication(row.first(), out).map(drop),
        )
        .file("label_side_effects", by_label(&EFFECTS), |row, out| {
            side_effect(row, out)?.text("source-label", row.get("source_label"));
            Ok(())
        })
        .file(
            "label_indications",
            by_label(&INDICATIONS).open_ended(),
            label_indication,
        )
        .mapped(job.table("drug_names")?)
        .mapped(job.table("drug_atc")?)
        .run()
}

/// A STITCH identifier is `CID`, 1 for flat or 0 for stereo, and the PubChem CID in eight digits.
fn compound<'r, 'd>(out: &'r Output<'d>, id: &str, (start, class): Form) -> Found<'r, 'd> {
    let digits = id.strip_prefix(start).filter(|digits| digits.len() == 8);
    let Some(cid) = digits.and_then(|digits| digits.parse::<u32>().ok()) else {
        return Err(Unconverted::reject(format_args!(
            "{} is not a STITCH identifier of {start}…",
            excerpt(id)
        )));
    };

    Ok(out
        .record("stitch", id)?
        .a(class)
        .link("x-pubchem.compound", out.entity("pubchem.compound", cid)))
}

/// Starts a node about the row's drug, in both its forms.
fn about_drug<'r, 'd>(row: &Row<'_>, node: Entity<'r, 'd>) -> Found<'r, 'd> {
    let flat = compound(node.output(), row.get("flat"), FLAT)?;
    let stereo = compound(node.output(), row.get("stereo"), STEREO)?;
    stereo.link("stitch-flat", flat);
    flat.link("stitch-stereo", stereo);
    Ok(node.link("drug", flat).link("stereo-compound", stereo))
}

struct Concepts<'r, 'd> {
    /// The concept that was found on the label.
    on_label: Entity<'r, 'd>,
    /// The one that the row's name belongs to: the MedDRA term, if there is one.
    named: Entity<'r, 'd>,
    /// Absent but on a PT row.
    preferred: Entity<'r, 'd>,
    level: Option<TermType>,
}

fn concepts<'r, 'd>(
    [concept, level, term, name]: [&str; 4],
    out: &'r Output<'d>,
) -> std::result::Result<Concepts<'r, 'd>, Unconverted> {
    let on_label = out.entity("umls", concept).a("owl:Class");
    if !on_label.exists() {
        return Err(Unconverted::reject(format_args!(
            "{} is not a UMLS concept",
            excerpt(concept)
        )));
    }

    let named = if term.is_empty() {
        on_label
    } else {
        out.entity("umls", term).a("owl:Class")
    };
    named.label(name.to_lowercase());

    let level = out.choose(
        "level",
        level,
        &[("LLT", TermType::Lowest), ("PT", TermType::Preferred)],
    );
    let is_preferred = level == Some(TermType::Preferred) && !term.is_empty();
    Ok(Concepts {
        on_label,
        named,
        preferred: if is_preferred { named } else { out.absent() },
        level,
    })
}

fn effect_concepts<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<Concepts<'r, 'd>, Unconverted> {
    concepts(
        ["concept", "level", "term", "name"].map(|column| row.get(column)),
        out,
    )
}

fn effect_association<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Entity<'r, 'd> {
    let flat = row.get("flat");
    let concept = row.get("concept");
    out.entity("sider", md5(&format!("sestitch:{flat}umls:{concept}")))
}

fn side_effect<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let Concepts {
        on_label,
        preferred,
        ..
    } = effect_concepts(row, out)?;
    let association = about_drug(row, effect_association(row, out))?.a("Drug-Effect-Association");

    if !preferred.exists() {
        association.label(format_args!(
            "stitch:{} {} effect",
            row.get("flat"),
            row.get("name").to_lowercase()
        ));
    }
    Ok(association
        .link("effect", on_label)
        .link("preferred-term", preferred))
}

fn indication<'r, 'd>(cells: [&str; 7], out: &'r Output<'d>) -> Found<'r, 'd> {
    let [flat, concept, method, concept_name, level, term, name] = cells;
    let Concepts {
        on_label,
        preferred,
        ..
    } = concepts([concept, level, term, name], out)?;
    let drug = compound(out, flat, FLAT)?;

    Ok(out
        .entity("sider", md5(&format!("i{flat}{concept}")))
        .a("Drug-Indication-Association")
        .label(format_args!("{drug} - {on_label} indication"))
        .link("drug", drug)
        .link("indication", on_label.text("concept-name", concept_name))
        .link("preferred-term", preferred)
        .text("provenance", method))
}

/// SIDER's description has no stereo identifier in this file, but programs that read it find one after the flat one.
fn label_indication(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [source_label, cells @ ..] = row.first::<8>();
    let mut cells: Vec<&str> = cells.into_iter().chain(row.surplus()).collect();

    let after_flat = 1;
    let stereo = if cells[after_flat].starts_with("CID") {
        compound(out, cells.remove(after_flat), STEREO)?
    } else {
        out.absent()
    };

    let Ok(cells) = cells.try_into() else {
        return Err(Unconverted::reject(
            "the row does not have the columns of an indication",
        ));
    };
    indication(cells, out)?
        .text("source-label", source_label)
        .link("stereo-compound", stereo);
    Ok(())
}

fn frequency(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let Concepts {
        on_label,
        named,
        preferred,
        level,
    } = effect_concepts(row, out)?;
    if level == Some(TermType::Lowest) {
        // Its figures are repeated on the PT rows.
        return Ok(());
    }

    let cells: [&str; 10] = row.first();
    let [flat, _, _, placebo, stated, lower, upper, _, term, name] = cells;
    let key = md5(&format!("se_freq{}", cells.join("\t")));
    let value_key = md5(&format!("{lower}{upper}{term}"));
    let value = out.entity("stitch_resource", format_args!("{key}{value_key}"));

    let finding = about_drug(row, out.entity("stitch_resource", &key))?;
    let is_placebo = finding
        .choose("placebo", placebo, &[("placebo", ())])
        .is_some();
    if is_placebo {
        finding.boolean("placebo", true);
    }

    finding
        .a("Drug-Effect-Frequency")
        .label(format_args!("{name} frequency for stitch:{flat}"))
        .link("effect", named)
        .link("label-concept", on_label)
        .link("preferred-term", preferred)
        .link("association", effect_association(row, out));
    value
        .double("lower-frequency", lower)
        .double("upper-frequency", upper);
    finding.link("frequency", value);

    describe_frequency(value, stated, lower, upper);
    Ok(())
}

/// `stated` is a percentage, a range or a word such as `rare`, and the bounds are SIDER's reading of it.
fn describe_frequency(value: Entity<'_, '_>, stated: &str, lower: &str, upper: &str) {
    let percent = stated
        .strip_suffix('%')
        .map(str::trim)
        .filter(|number| number.parse::<f64>().is_ok());
    match percent {
        // An exponent moves the point exactly, where a division would turn 0.7% into 0.006999….
        Some(percent) => value.decimal("frequency-value", format_args!("{percent}e-2")),
        None => value.text("frequency-value", stated),
    };

    if lower != upper {
        value
            .a("Range-Frequency")
            .label(format_args!("{stated}({lower}-{upper})"));
    } else if percent.is_some() {
        value.a("Exact-Frequency").label(stated);
    } else {
        value.a("Qualitative-Frequency").label(stated);
    }
}
