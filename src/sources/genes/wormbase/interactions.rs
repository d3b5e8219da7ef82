//! Interactions between genes.

use super::associations::deny;
use crate::formats::{Row, Table, excerpt};
use crate::model::{Outcome, Output, Unconverted};
use crate::sources::genes::identifiers::digits_after;

/// A row goes on for as long as it has genes.
pub fn format() -> Table {
    Table::without_header(&["id", "type", "subtype", "4", "5", "first", "7", "8", "second", "10", "11"]).open_ended()
}

pub fn interaction(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, kind, subtype, _, _, first, _, _, second] = row.first();
    digits_after("WBInteraction", id)?;
    let predicate = match kind {
        "Genetic" => "genetically-interacts-with",
        "Physical" => "physically-interacts-with",
        "Predicted" => "predicted-to-interact-with",
        "Regulatory" => "regulates",
        _ => return Err(Unconverted::reject(format_args!("{} is not a type of interaction", excerpt(kind)))),
    };
    let interaction = out.record("wormbase", id)?;
    for gene in [first, second].into_iter().chain(row.surplus().filter(|cell| cell.starts_with("WBGene"))) {
        interaction.link("involves", out.entity("wormbase", gene));
    }
    let (subject, object) = (out.entity("wormbase", first), out.entity("wormbase", second));
    let (lower, between) = (kind.to_lowercase(), format!("interaction between {first} and {second}"));
    let general = out.term(format_args!("{kind}-Interaction"));
    match subtype {
        "No_interaction" => {
            interaction.a(out.term(format_args!("{kind}-Non-Interaction"))).label(format_args!("No {lower} {between}"));
            let assertion = out.hashed(format_args!("{interaction}negative property assertion")).label(format_args!(
                "Negative property assertion stating that {first} and {second} do not have a {kind} interaction"
            ));
            deny(assertion, subject, predicate, object);
            return Ok(());
        }
        "" | "N/A" | "Genetic_interaction" => interaction.a(general).label(format_args!("{kind} {between}")),
        _ => interaction
            .a(out.term(format_args!("{subtype}-{kind}-Interaction")).subclass_of(general))
            .label(format_args!("{subtype} {lower} {between}")),
    };
    subject.link(predicate, object);
    Ok(())
}
