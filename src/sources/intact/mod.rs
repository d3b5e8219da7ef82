//! IntAct: PSI-MITAB 2.7, in which a row is one pair of one experiment's interaction.
//!
//! An interaction of three or more molecules is expanded into several rows under one identifier.

mod interactor;

use crate::formats::mitab::{fields, items, prose};
use crate::formats::{Row, Table};
use crate::rdfize::common::mitab::{link_terms, stance, taxon};
use crate::rdfize::common::preamble::{StatedRow, WithPreamble};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};
use interactor::Interactor;

/// In the file's order, in which each of A's columns is followed by B's.
#[rustfmt::skip]
const COLUMNS: [&str; 42] = [
    "ID(s) interactor A", "ID(s) interactor B", "Alt. ID(s) interactor A", "Alt. ID(s) interactor B",
    "Alias(es) interactor A", "Alias(es) interactor B", "Interaction detection method(s)", "Publication 1st author(s)",
    "Publication Identifier(s)", "Taxid interactor A", "Taxid interactor B", "Interaction type(s)",
    "Source database(s)", "Interaction identifier(s)", "Confidence value(s)", "Expansion method(s)",
    "Biological role(s) interactor A", "Biological role(s) interactor B", "Experimental role(s) interactor A",
    "Experimental role(s) interactor B", "Type(s) interactor A", "Type(s) interactor B", "Xref(s) interactor A",
    "Xref(s) interactor B", "Interaction Xref(s)", "Annotation(s) interactor A", "Annotation(s) interactor B",
    "Interaction annotation(s)", "Host organism(s)", "Interaction parameter(s)", "Creation date", "Update date",
    "Checksum(s) interactor A", "Checksum(s) interactor B", "Interaction Checksum(s)", "Negative",
    "Feature(s) interactor A", "Feature(s) interactor B", "Stoichiometry(s) interactor A",
    "Stoichiometry(s) interactor B", "Identification method participant A", "Identification method participant B",
];
const COLOCALIZATION: &str = "MI:0403";

pub fn convert(job: &Job<'_>) -> Result {
    let format = || WithPreamble::without_markers(Table::with_header(&COLUMNS).null("-"));

    job.pass()
        .file("interactions", format(), |row, out| {
            pair(row, out, Stance::Asserted)
        })
        .file("negative", format(), |row, out| {
            pair(row, out, Stance::Uncertain)
        })
        .run()
}

/// `if_unstated` is the stance of a row whose `Negative` is a dash.
fn pair(record: &StatedRow<'_, 0>, out: &Output<'_>, if_unstated: Stance) -> Outcome {
    let row = record.row;
    let stance = match row.verbatim("Negative") {
        "" => return Err(Unconverted::reject("the column Negative is empty")),
        "-" => if_unstated,
        negative => stance(out, negative),
    };

    let interaction = interaction(row, out)?;
    let a = Interactor::of(row, out, 'a');
    let b = Interactor::of(row, out, 'b');
    if !a.is_given() && !b.is_given() {
        return Err(Unconverted::reject("the row has no interactor"));
    }

    let negative = row.get("Negative").to_lowercase();
    let pair = out.node(&[&interaction, &negative, &a, &b]);
    classify(row, interaction, pair, stance);
    interaction.label(label(row, stance));
    pair.label(format_args!(
        "{} and {} in {interaction}",
        a.molecule, b.molecule
    ))
    .link("interaction", interaction);
    evidence(row, interaction);
    scores(row, pair);

    for side in [&a, &b] {
        interaction.claim(stance, "interactor", side.molecule);
        side.take_part(pair, stance);
        side.describe(record.seen);
    }

    let edge = edge(row);
    a.molecule.claim(stance, edge, b.molecule);
    b.molecule.claim(stance, edge, a.molecule);
    Ok(())
}

/// The record under IntAct's identifier, linked to those of other databases.
fn interaction<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let identifiers = || fields(row.get("Interaction identifier(s)"));
    let own = identifiers()
        .find(|id| id.database == "intact")
        .ok_or_else(|| Unconverted::reject("the interaction has no identifier of IntAct"))?;
    let interaction = out.record("intact", &own.value)?;

    for id in identifiers().filter(|id| *id != own) {
        match &*id.database {
            "imex" => interaction.xref("x-imex", "imex", id.value.trim_start_matches("IM-")),
            "mint" => interaction.xref("x-mint", "mint", &id.value),
            // Other databases' namespaces are mostly for their molecules.
            database => interaction.text("other-id", format_args!("{database}:{}", id.value)),
        };
    }
    Ok(interaction)
}

/// Only an interaction that was found is an instance of its PSI-MI type.
fn classify(row: &Row<'_>, interaction: Entity<'_, '_>, pair: Entity<'_, '_>, stance: Stance) {
    let out = interaction.output();
    let types = row.get("Interaction type(s)");
    link_terms(interaction, out.named("interaction-type"), types);

    match stance {
        Stance::Asserted => {
            link_terms(interaction, out.named("rdf:type"), types);
            interaction.a("Interaction").boolean("negative", false);
            pair.a("Pair");
        }
        Stance::Negated => {
            interaction
                .a("Negative-Interaction")
                .boolean("negative", true);
            pair.a("Negative-Pair");
        }
        _ => {
            interaction
                .a("Uncertain-Interaction")
                .text("unknown-negative", row.get("Negative"));
            pair.a("Uncertain-Pair");
        }
    }
}

/// It names no interactor, since those differ between the rows of one interaction.
fn label(row: &Row<'_>, stance: Stance) -> String {
    let kind = fields(row.get("Interaction type(s)"))
        .map(|field| field.text)
        .find(|name| !name.is_empty())
        .unwrap_or("interaction".into());

    match stance {
        Stance::Asserted => kind.into_owned(),
        Stance::Negated => format!("no {kind}"),
        _ => format!("uncertain {kind}"),
    }
}

/// Neither being in one place nor being in one group shows that two molecules touch.
fn edge(row: &Row<'_>) -> &'static str {
    if row.get("Interaction type(s)").contains(COLOCALIZATION) {
        "colocalizes-with"
    } else if row.get("Expansion method(s)").is_empty() {
        "interacts-with"
    } else {
        "grouped-with"
    }
}

/// Who reported the interaction, and how it was looked for.
fn evidence(row: &Row<'_>, interaction: Entity<'_, '_>) {
    let out = interaction.output();
    for (column, predicate) in [
        ("Interaction detection method(s)", "method"),
        ("Source database(s)", "source"),
        ("Expansion method(s)", "expansion-method"),
    ] {
        link_terms(interaction, out.named(predicate), row.get(column));
    }

    for id in fields(row.get("Publication Identifier(s)")) {
        match &*id.database {
            "pubmed" | "doi" => interaction.xref("article", &id.database, &id.value),
            database => interaction.text("publication-id", format_args!("{database}:{}", id.value)),
        };
    }

    for (column, predicate) in [
        ("Publication 1st author(s)", "author"),
        ("Interaction Xref(s)", "xref"),
        ("Interaction annotation(s)", "annotation"),
        ("Interaction parameter(s)", "parameter"),
    ] {
        for item in items(row.get(column)) {
            interaction.text(predicate, prose(item));
        }
    }

    // The name tells a cell line or `in vitro`, which have no taxon of their own.
    let host = row.get("Host organism(s)");
    for name in fields(host) {
        interaction.text("host-name", name.text);
    }
    interaction
        .link("host-organism", taxon(out, host))
        .date("dct:created", row.get("Creation date"))
        .date("dct:modified", row.get("Update date"));
}

/// IntAct scores the two molecules, so the rows of one interaction differ in it.
fn scores(row: &Row<'_>, pair: Entity<'_, '_>) {
    for item in items(row.get("Confidence value(s)")) {
        match item.strip_prefix("intact-miscore:") {
            Some(score) => pair.decimal("miscore", score),
            None => pair.text("confidence", prose(item)),
        };
    }
}
