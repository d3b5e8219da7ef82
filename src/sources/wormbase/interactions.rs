//! Interactions between genes. A row lists its interactors in no order, each with its role.

use super::associations::deny;
use crate::formats::{Row, Table};
use crate::rdfize::common::identifiers::digits_after;
use crate::rdfize::{Entity, Outcome, Output, Unconverted};

/// Each pair of interactors may give a link, so their number needs a bound.
const MAX_INTERACTORS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum InteractionType {
    Genetic,
    Physical,
    Predicted,
    Regulatory,
}

const INTERACTION_TYPES: [(&str, InteractionType); 4] = [
    ("Genetic", InteractionType::Genetic),
    ("Physical", InteractionType::Physical),
    ("Predicted", InteractionType::Predicted),
    ("Regulatory", InteractionType::Regulatory),
];

impl InteractionType {
    fn name(self) -> &'static str {
        match self {
            Self::Genetic => "Genetic",
            Self::Physical => "Physical",
            Self::Predicted => "Predicted",
            Self::Regulatory => "Regulatory",
        }
    }

    fn predicate(self) -> &'static str {
        match self {
            Self::Genetic => "genetically-interacts-with",
            Self::Physical => "physically-interacts-with",
            Self::Predicted => "predicted-to-interact-with",
            Self::Regulatory => "regulates",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum InteractorRole {
    Effector,
    Affected,
    Bait,
    Target,
    NonDirectional,
}

const ROLES: [(&str, InteractorRole); 10] = [
    ("Trans_regulator", InteractorRole::Effector),
    ("Cis_regulator", InteractorRole::Effector),
    ("Effector", InteractorRole::Effector),
    ("Trans_regulated", InteractorRole::Affected),
    ("Cis_regulated", InteractorRole::Affected),
    ("Affected", InteractorRole::Affected),
    ("Bait", InteractorRole::Bait),
    ("Target", InteractorRole::Target),
    ("Non_directional", InteractorRole::NonDirectional),
    ("N/A", InteractorRole::NonDirectional),
];

#[derive(Clone, Copy)]
struct Interactor<'a, 'r, 'd> {
    name: &'a str,
    /// Absent for a treatment or another interactor that the file gives as free text.
    entity: Entity<'r, 'd>,
    role: Option<InteractorRole>,
}

/// A row goes on with an identifier, a common name and a role for each interactor.
pub fn format() -> Table {
    Table::without_header(&["id", "type", "subtype", "summary", "citation"]).open_ended()
}

pub fn interaction(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, kind, subtype] = row.first();
    digits_after("WBInteraction", id)?;
    let interaction = out.record("wormbase", id)?;
    let interactors = interactors(row, interaction)?;

    let name = |index: usize| {
        interactors
            .get(index)
            .map_or("", |interactor| interactor.name)
    };
    let between = format!("interaction between {} and {}", name(0), name(1));
    let Some(kind) = interaction.choose("interaction-type", kind, &INTERACTION_TYPES) else {
        if is_negative(subtype) {
            interaction
                .a("Non-Interaction")
                .label(format_args!("No {between}"));
        } else {
            interaction.a("Interaction").label(between);
        }
        interaction.text("interaction-subtype", subtype);
        return Ok(());
    };

    let pairs = pairs(kind, &interactors);
    if kind == InteractionType::Regulatory && pairs.is_empty() {
        out.warn(
            "a regulatory interaction names no regulator with its target",
            id,
        );
    }

    let type_name = kind.name();
    let lower = type_name.to_lowercase();
    if is_negative(subtype) {
        interaction
            .a(out.term(format_args!("{type_name}-Non-Interaction")))
            .label(format_args!("No {lower} {between}"));
        deny_each(interaction, kind, &pairs);
        return Ok(());
    }

    let general = out.term(format_args!("{type_name}-Interaction"));
    if matches!(subtype, "" | "N/A" | "Genetic_interaction") {
        interaction
            .a(general)
            .label(format_args!("{type_name} {between}"));
    } else {
        let specific = out
            .term(format_args!("{subtype}-{type_name}-Interaction"))
            .subclass_of(general);
        interaction
            .a(specific)
            .label(format_args!("{subtype} {lower} {between}"));
    }

    for [subject, object] in pairs {
        subject.entity.link(kind.predicate(), object.entity);
    }
    Ok(())
}

/// Reads the interactors, and says that the interaction involves them.
fn interactors<'a, 'r, 'd>(
    row: &Row<'a>,
    interaction: Entity<'r, 'd>,
) -> Result<Vec<Interactor<'a, 'r, 'd>>, Unconverted> {
    let out = interaction.output();
    let cells: Vec<&str> = row.surplus().collect();
    let mut interactors = Vec::new();

    for cells in cells.chunks(3).filter(|cells| !cells[0].is_empty()) {
        if interactors.len() == MAX_INTERACTORS {
            return Err(Unconverted::reject(format_args!(
                "there are more than {MAX_INTERACTORS} interactors"
            )));
        }

        let name = cells[0];
        let entity = if name.starts_with("WB") {
            out.entity("wormbase", name)
        } else {
            out.absent()
        };
        if entity.exists() {
            interaction.link("involves", entity);
        } else {
            interaction.text("other-interactor", name);
        }

        let role = cells.get(2).copied().unwrap_or_default();
        let role = interaction.choose("role", role, &ROLES);
        interactors.push(Interactor { name, entity, role });
    }
    Ok(interactors)
}

/// Who interacts with whom. Two regulators, or two targets of one bait, need not touch each other.
fn pairs<'a, 'r, 'd>(
    kind: InteractionType,
    interactors: &[Interactor<'a, 'r, 'd>],
) -> Vec<[Interactor<'a, 'r, 'd>; 2]> {
    use InteractorRole::{Affected, Bait, Effector, Target};

    let mut pairs = Vec::new();
    for (index, &first) in interactors.iter().enumerate() {
        for &second in &interactors[index + 1..] {
            match (kind, first.role.zip(second.role)) {
                (_, Some((Effector, Affected))) => pairs.push([first, second]),
                (InteractionType::Regulatory, Some((Affected, Effector))) => {
                    pairs.push([second, first])
                }
                (InteractionType::Regulatory, _) => {}
                (_, Some((Affected, Effector) | (Bait, Target) | (Target, Bait))) => {
                    pairs.push([first, second])
                }
                _ => {}
            }
        }
    }

    // Where the roles pair nobody and the type has no direction, the first two stand for the interaction.
    if let [first, second, ..] = *interactors
        && pairs.is_empty()
        && kind != InteractionType::Regulatory
        && may_stand_for_pair(first.role, second.role)
    {
        pairs.push([first, second]);
    }
    pairs
}

/// Two with the same role are no pair, unless that role has no direction or is not known.
fn may_stand_for_pair(first: Option<InteractorRole>, second: Option<InteractorRole>) -> bool {
    first != second || matches!(first, None | Some(InteractorRole::NonDirectional))
}

/// `No_interaction`, `Does_not_regulate` and the like.
fn is_negative(subtype: &str) -> bool {
    let is_negation = |word: &str| {
        ["no", "not", "non"]
            .iter()
            .any(|negation| word.eq_ignore_ascii_case(negation))
    };
    subtype.split(['_', ' ', '-']).any(is_negation)
}

fn deny_each<'r, 'd>(
    interaction: Entity<'r, 'd>,
    kind: InteractionType,
    pairs: &[[Interactor<'_, 'r, 'd>; 2]],
) {
    let out = interaction.output();

    for [subject, object] in pairs {
        if !subject.entity.exists() || !object.entity.exists() {
            continue;
        }

        let assertion = match pairs {
            [_] => out.hashed(format_args!("{interaction}negative property assertion")),
            _ => out.node(&[&interaction, &subject.name, &object.name]),
        };
        assertion.label(format_args!(
            "Negative property assertion stating that {} and {} do not have a {} interaction",
            subject.name,
            object.name,
            kind.name()
        ));
        deny(assertion, subject.entity, kind.predicate(), object.entity);
    }
}
