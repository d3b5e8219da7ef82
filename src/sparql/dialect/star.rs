//! `SELECT *` lists its columns as they first appear in the query. The parser sorts them by name.

use super::names::Names;
use super::token::Token;
use super::walk;
use hashbrown::HashMap;
use spargebra::algebra::GraphPattern;

pub(super) fn order_columns(pattern: &mut GraphPattern, tokens: &[Token], names: &Names) {
    let Some((variables, _)) = walk::projection(pattern) else {
        return;
    };
    variables.retain(|variable| !names.is_hidden(variable.as_str()));
    if !selects_all(tokens) {
        return;
    }

    let mut first_offsets = HashMap::new();
    for token in tokens {
        if let Some(name) = token.variable_name() {
            first_offsets.entry(name).or_insert(token.offset);
        }
    }
    variables.sort_by_key(|variable| first_offsets.get(variable.as_str()).copied());
}

/// Whether the query itself is a `SELECT *`, with or without DISTINCT or REDUCED.
fn selects_all(tokens: &[Token]) -> bool {
    let mut head = tokens
        .iter()
        .skip_while(|token| !token.is_any(&["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]));
    head.next().is_some_and(|form| form.is("SELECT")) && head.take(2).any(|token| token.is("*"))
}
