//! `SELECT *` lists its columns as they first appear in the query. The parser sorts them by name.

use super::token::Token;
use hashbrown::HashMap;
use spargebra::algebra::GraphPattern;

pub(super) fn order_columns(pattern: &mut GraphPattern, tokens: &[Token]) {
    match pattern {
        GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner } => order_columns(inner, tokens),
        GraphPattern::Project { variables, .. } if selects_all(tokens) => {
            let mut first_offsets = HashMap::new();
            for token in tokens {
                if let Some(name) = token.variable_name() {
                    first_offsets.entry(name).or_insert(token.offset);
                }
            }

            variables.sort_by_key(|variable| first_offsets.get(variable.as_str()).copied());
        }
        _ => {}
    }
}

/// Whether the query itself is a `SELECT *`, with or without DISTINCT or REDUCED.
fn selects_all(tokens: &[Token]) -> bool {
    let mut head = tokens
        .iter()
        .skip_while(|token| !token.is_any(&["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]));
    head.next().is_some_and(|form| form.is("SELECT")) && head.take(2).any(|token| token.is("*"))
}
