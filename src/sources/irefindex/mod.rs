//! iRefIndex: PSI-MITAB 2.6, with further columns that group interactions and proteins by sequence.
//!
//! A `rogid` is a digest of a protein's sequence with its taxon, and a `rigid` a digest of an interaction's `rogid`s.
//! With `c` before them they are those of a canonical group, and with `i` they are integers.

mod interactor;

use crate::display::excerpt;
use crate::formats::{DateOrder, Row, Table, parse_date};
use crate::rdfize::common::mitab::{link_terms, stance, taxon};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Stance, Unconverted};
use interactor::InteractorColumns;

#[rustfmt::skip]
const COLUMNS: [&str; 54] = [
    "uidA", "uidB", "altA", "altB", "aliasA", "aliasB", "method", "author", "pmids", "taxa", "taxb", "interactionType",
    "sourcedb", "interactionIdentifier", "confidence", "expansion", "biological_role_A", "biological_role_B",
    "experimental_role_A", "experimental_role_B", "interactor_type_A", "interactor_type_B", "xrefs_A", "xrefs_B",
    "xrefs_Interaction", "Annotations_A", "Annotations_B", "Annotations_Interaction", "Host_organism_taxid",
    "parameters_Interaction", "Creation_date", "Update_date", "Checksum_A", "Checksum_B", "Checksum_Interaction",
    "Negative", "OriginalReferenceA", "OriginalReferenceB", "FinalReferenceA", "FinalReferenceB", "MappingScoreA",
    "MappingScoreB", "irogida", "irogidb", "irigid", "crogida", "crogidb", "crigid", "icrogida", "icrogidb", "icrigid",
    "imex_id", "edgetype", "numParticipants",
];

pub fn convert(job: &Job<'_>) -> Result {
    for name in job.file_names() {
        let mut parts = name.split('.');
        if let Some(date) = parts.find_map(|part| parse_date(part, Some(DateOrder::Mdy)).ok()) {
            job.version(date.to_string());
        }
    }

    let table = Table::with_header(&COLUMNS).null("-");
    job.pass().file("interactions", table, interaction).run()
}

fn interaction(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let rigid = row.get("Checksum_Interaction").trim_start_matches("rigid:");
    if rigid.is_empty() {
        return Err(Unconverted::reject("the interaction has no rigid"));
    }

    let (class, label) = class_and_label(row)?;
    let stance = stance(out, row.get("Negative"));

    let (interaction, has_own_identifier) = identify(row, out, rigid, stance)?;
    interaction
        .label(label)
        .integer("number-of-participants", row.get("numParticipants"));
    classify(row, interaction, class, stance);
    evidence(row, interaction);

    // Here one node gathers several rows, so what belongs together in a row is also on a node of its own.
    let is_complex = row.get("edgetype") == "C";
    let report = if is_complex || !has_own_identifier {
        report(row, interaction)
    } else {
        out.absent()
    };

    let sides = [
        InteractorColumns { row, letter: 'a' },
        InteractorColumns { row, letter: 'b' },
    ];
    for side in &sides {
        let interactor = side.interactor(out);
        interaction.claim(stance, side.predicate(out, ""), interactor);
        report.link(side.predicate(out, "_reported"), interactor);

        // On a complex, the role of one member would read as that of every member.
        side.details(report);
        if !is_complex {
            side.details(interaction);
        }
    }

    groups(row, interaction, rigid, stance, &sides);
    Ok(())
}

fn class_and_label(row: &Row<'_>) -> std::result::Result<(&'static str, String), Unconverted> {
    let [a, b] = row.first();
    match row.get("edgetype") {
        "X" => Ok(("Pairwise-Interaction", format!("{a} - {b} Interaction"))),
        "C" => Ok((
            "Multimeric-Complex",
            format!("{} component complex", row.get("numParticipants")),
        )),
        "Y" => Ok(("Homopolymeric-Complex", format!("{a} homomeric complex"))),
        other => Err(Unconverted::reject(format_args!(
            "the edge type {} is not X, C or Y",
            excerpt(other)
        ))),
    }
}

/// Only an interaction that was found is an instance of its class and of its PSI-MI type.
fn classify(row: &Row<'_>, interaction: Entity<'_, '_>, class: &str, stance: Stance) {
    let negative = row.get("Negative");
    match stance {
        Stance::Asserted if negative.is_empty() => interaction.a(class),
        Stance::Asserted => interaction.a(class).boolean("negative", false),
        Stance::Negated => interaction
            .a("Negative-Interaction")
            .boolean("negative", true),
        _ => interaction
            .a("Uncertain-Interaction")
            .text("unknown-negative", negative),
    };

    let predicate = if stance == Stance::Asserted {
        "rdf:type"
    } else {
        "interaction-type"
    };
    let predicate = interaction.output().named(predicate);
    link_terms(interaction, predicate, row.get("interactionType"));
}

/// The interaction, and whether the reporting database has an identifier for it.
fn identify<'r, 'd>(
    row: &Row<'_>,
    out: &'r Output<'d>,
    rigid: &str,
    stance: Stance,
) -> std::result::Result<(Entity<'r, 'd>, bool), Unconverted> {
    let identifiers = row
        .list("interactionIdentifier", "|")
        .filter_map(|item| item.split_once(':'));
    let mut identifiers =
        identifiers.filter(|(database, _)| !["rigid", "irigid", "edgetype"].contains(database));
    let (database, identifier) = identifiers.next().unwrap_or_default();
    let has_own_identifier = !matches!(identifier, "" | "-" | "0");

    // The registry's patterns are mostly for these databases' molecules, not for their interactions.
    let interaction = if has_own_identifier {
        out.unchecked_record(database, identifier)?
    } else if stance != Stance::Asserted {
        // The rigid is the same for a negative row as for a positive one.
        out.node(&[&database, &rigid, &row.get("Negative")])
    } else if database.is_empty() {
        out.resource(rigid)
    } else {
        out.unchecked_record(database, rigid)?
    };

    for (database, identifier) in identifiers {
        interaction.database_xref(database, identifier);
    }
    Ok((interaction, has_own_identifier))
}

/// One row, named by all its cells but the dates, which are those of the release.
fn report<'r, 'd>(row: &Row<'_>, interaction: Entity<'r, 'd>) -> Entity<'r, 'd> {
    let out = interaction.output();
    let columns = COLUMNS.iter().filter(|column| !column.ends_with("_date"));
    let cells: Vec<_> = columns.map(|column| row.get(column)).collect();

    let report = out.hashed(cells.join("\t")).a("Report");
    interaction.link("report", report);

    link_terms(report, out.named("reported-method"), row.get("method"));
    link_terms(
        report,
        out.named("reported-type"),
        row.get("interactionType"),
    );
    for paper in papers(row) {
        report.link("reported-in", out.curie(paper));
    }
    report
}

fn papers<'a>(row: &Row<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    row.list("pmids", "|").filter(|paper| *paper != "pubmed:-")
}

/// The groups of interactions between the same sequences, and between the same canonical groups.
fn groups(
    row: &Row<'_>,
    interaction: Entity<'_, '_>,
    rigid: &str,
    stance: Stance,
    sides: &[InteractorColumns<'_>],
) {
    let out = interaction.output();
    let sequence_groups: Vec<_> = sides.iter().map(|side| side.groups(out)).collect();

    let identical = out.entity("rigid", rigid);
    interaction.claim(stance, "taxon-sequence-identical-interaction", identical);
    if stance != Stance::Asserted {
        return;
    }

    // Each of these columns is named after the namespace of its identifiers.
    let in_column = |column| out.entity(column, row.get(column));
    let canonical = in_column("crigid")
        .a("Taxon-Sequence-Canonical-Interaction")
        .link("icrigid", in_column("icrigid"));
    identical
        .a("Taxon-Sequence-Identical-Interaction")
        .link("irigid", in_column("irigid"));
    identical.link("taxon-sequence-similar-interaction", canonical);

    if in_column("icrigid").exists() {
        let page = out.url(format_args!(
            "http://wodaklab.org/iRefWeb/interaction/show/{}",
            row.get("icrigid")
        ));
        interaction.link("rdfs:seeAlso", page);
    }

    for (side, (group, similar)) in sides.iter().zip(sequence_groups) {
        identical.link(out.term(format_args!("interactor-{}", side.letter)), group);
        canonical.link(
            out.term(format_args!("interactor-{}-canonical-group", side.letter)),
            similar,
        );
    }
}

/// Who reported the interaction, and how it was found.
fn evidence(row: &Row<'_>, interaction: Entity<'_, '_>) {
    let out = interaction.output();
    link_terms(interaction, out.named("method"), row.get("method"));
    link_terms(interaction, out.named("source"), row.get("sourcedb"));
    for paper in papers(row) {
        interaction.link("article", out.curie(paper));
    }

    for score in row.list("confidence", "|") {
        match score.split_once(':') {
            Some(("lpr", count)) => {
                interaction.integer("minimum-number-interactions-reported", count)
            }
            Some(("hpr", count)) => {
                interaction.integer("maximum-number-interactions-reported", count)
            }
            Some(("np", count)) => interaction.integer("number-supporting-articles", count),
            _ => interaction.text("confidence", score),
        };
    }

    for (column, predicate) in [
        ("Creation_date", "dct:created"),
        ("Update_date", "dct:modified"),
    ] {
        match parse_date(row.get(column), None) {
            Ok(date) => interaction.date_time(predicate, format_args!("{date}T00:00:00Z")),
            Err(_) => interaction.date_time(predicate, row.get(column)),
        };
    }

    let texts = [
        ("author", "author"),
        ("xrefs_Interaction", "xref"),
        ("Annotations_Interaction", "annotation"),
        ("parameters_Interaction", "parameter"),
    ];
    for (column, predicate) in texts {
        for text in row.list(column, "|") {
            interaction.text(predicate, text);
        }
    }

    let expansion = row.get("expansion");
    let method = out.hashed(expansion).a("Expansion-Method").label(expansion);
    let imex = row
        .get("imex_id")
        .trim_start_matches("imex:")
        .trim_start_matches("IM-");
    interaction
        .link("expansion-method", method)
        .link("host-organism", taxon(out, row.get("Host_organism_taxid")))
        .xref("x-imex", "imex", imex);
}
