//! A reaction's equation, such as `C00900 + C00011 <=> 2 C00022`.

use crate::rdfize::Entity;
use crate::rdfize::common::namesakes::FirstComers;
use regex::Regex;
use std::sync::LazyLock;

/// A coefficient such as `2` or `(n+1)`, a compound, and a polymer's length or a side of the membrane in brackets.
static TERM: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(\S*?) ?([A-Z][0-9]{5})((?:\(.*\))?)$").expect("the pattern is valid")
});

pub fn convert(reaction: Entity<'_, '_>, id: &str, equation: &str) {
    let out = reaction.output();
    reaction.text("equation", equation);
    let Some((left, right)) = equation.split_once("<=>") else {
        return out.warn("an equation has no <=>, and is only kept as text", equation);
    };

    let mut names = FirstComers::default();
    for (role, side) in [("substrate", left), ("product", right)] {
        for term in side.split(" + ").map(str::trim) {
            let Some((_, [coefficient, compound, remark])) =
                TERM.captures(term).map(|found| found.extract())
            else {
                out.warn("a term of an equation names no compound", term);
                continue;
            };

            let key = names.name(&format!("{id}.{role}.{compound}{remark}"), term);
            let coefficient = if coefficient.is_empty() {
                "1"
            } else {
                coefficient
            };
            let participant = out
                .resource(key)
                .a("Participant")
                .label(term)
                .xref("compound", "kegg", compound)
                .text("role", role)
                .text("coefficient", coefficient)
                .text("remark", remark);

            reaction
                .xref(role, "kegg", compound)
                .link("participant", participant);
        }
    }
}
