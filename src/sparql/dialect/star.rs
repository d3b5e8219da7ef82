//! `SELECT *` lists its columns as they first appear in the query. The parser sorts them by name.

use super::token::{Kind, Token};
use hashbrown::HashMap;
use spargebra::algebra::GraphPattern;

pub(super) fn order_columns(pattern: &mut GraphPattern, tokens: &[Token]) {
    match pattern {
        GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner } => order_columns(inner, tokens),
        GraphPattern::Project { variables, .. } => {
            let mut head = tokens
                .iter()
                .skip_while(|token| !token.is_any(&["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]));
            if head.next().is_some_and(|form| form.is("SELECT"))
                && head.take(2).any(|token| token.is("*"))
            {
                let names = tokens
                    .iter()
                    .rev()
                    .filter(|token| token.kind == Kind::Variable);
                let first: HashMap<_, _> = names
                    .map(|token| (&token.text[1..], token.offset))
                    .collect();
                variables.sort_by_key(|variable| first.get(variable.as_str()).copied());
            }
        }
        _ => {}
    }
}
