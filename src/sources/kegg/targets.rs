//! The lines that tie a drug to proteins: its targets, metabolism and interactions.

use super::links::{bracketed, tagged};
use crate::rdfize::Entity;

/// What older entries say that a drug does to its target. The longer of two that end alike comes first.
const ACTIONS: [&str; 16] = [
    "inverse agonist",
    "agonist",
    "antagonist",
    "inhibitor",
    "blocker",
    "opener",
    "activator",
    "inactivator",
    "modulator",
    "potentiator",
    "enhancer",
    "stimulator",
    "stimulant",
    "inducer",
    "stabilizer",
    "degrader",
];

/// Proteins whose own names end like an action.
const PROTEINS: [&str; 8] = [
    "plasminogen activator",
    "plasminogen activator inhibitor",
    "plasmin inhibitor",
    "c1 inhibitor",
    "c1 esterase inhibitor",
    "tissue factor pathway inhibitor",
    "interleukin 1 receptor antagonist",
    "transcriptional activator",
];

/// `dopamine receptor antagonist [HSA:1813]` in older entries, and only the target's name in today's.
pub fn target(drug: Entity<'_, '_>, line: &str) {
    let name = line
        .split(" [")
        .next()
        .unwrap_or_default()
        .trim()
        .to_lowercase();
    let ends_with_words = |words: &&str| {
        name.strip_suffix(*words)
            .is_some_and(|before| before.ends_with(' '))
    };

    let is_protein = PROTEINS.iter().any(|protein| name.ends_with(protein));
    let action = if is_protein {
        None
    } else {
        ACTIONS.into_iter().find(ends_with_words)
    };
    write(drug, "Target", line, action);
}

/// `Enzyme: CYP3A4 [HSA:1576]`.
pub fn relation(drug: Entity<'_, '_>, class: &str, line: &str) {
    let heading = line.split_once(": ").map(|(heading, _)| heading);
    let modifier = heading.filter(|heading| !heading.contains('['));
    write(drug, class, line, modifier);
}

fn write(drug: Entity<'_, '_>, class: &str, line: &str, modifier: Option<&str>) {
    let out = drug.output();
    let relation = out
        .hashed(format_args!("{drug}{line}"))
        .a(class)
        .label(line);
    drug.link(&*class.to_lowercase(), relation);

    relation.text("modifier", modifier.unwrap_or_default());
    for (tag, id) in bracketed(line) {
        relation.link("link", tagged(out, tag, id));
    }
}
