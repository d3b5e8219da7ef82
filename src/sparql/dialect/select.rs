//! Turns Virtuoso's looser SELECT lists into standard ones, and supplies the GROUP BY that it implies.
//!
//! `SELECT ?type, COUNT(*) { … }` becomes `SELECT ?type (COUNT(*) AS ?callret_1) { … } GROUP BY ?type`.

use std::collections::HashSet;
use std::ops::Range;

use super::edits::Edits;
use super::token::{AGGREGATES, Token, TokenKind, is_at};

const CLAUSES: [&str; 9] = [
    "SELECT", "FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES",
];
const OPERATORS: [&str; 13] = [
    "+", "-", "*", "/", "=", "!=", "<", "<=", ">", ">=", "&&", "||", "^^",
];

pub(super) fn standardize(tokens: &[Token], edits: &mut Edits) {
    // Virtuoso calls a column without an alias `callret-N`, which is no variable's name in SPARQL.
    let mut names: Option<HashSet<&str>> = None;
    let mut unused_name = |column: usize| {
        let taken =
            names.get_or_insert_with(|| tokens.iter().filter_map(Token::variable_name).collect());
        let mut name = format!("callret_{column}");
        while taken.contains(name.as_str()) {
            name.push('_');
        }
        name
    };

    for select in (0..tokens.len()).filter(|&at| tokens[at].is("SELECT")) {
        let has_option =
            is_at(tokens, select + 1, "DISTINCT") || is_at(tokens, select + 1, "REDUCED");
        let start = select + 1 + usize::from(has_option);
        let list = start..where_clause(tokens, start);

        let has_columns = !list.is_empty() && !is_at(tokens, list.end, "SELECT");
        if !has_columns {
            continue;
        }

        let is_understood =
            standardize_list(tokens, list.clone(), edits, &mut unused_name).is_some();
        if is_understood {
            supply_group_by(tokens, list, edits);
        }
    }
}

/// The index at which a query form's own list ends, and its dataset or pattern starts.
pub(super) fn where_clause(tokens: &[Token], mut at: usize) -> usize {
    while let Some(token) = tokens.get(at) {
        let starts_pattern = token.is("{") && !(at > 0 && tokens[at - 1].is("EXISTS"));
        if starts_pattern || token.kind == TokenKind::Close || token.is_any(&CLAUSES) {
            break;
        }
        at = token.after;
    }
    at
}

/// Stops with `None` at anything that is no column, and leaves the verdict to the parser.
fn standardize_list(
    tokens: &[Token],
    list: Range<usize>,
    edits: &mut Edits,
    unused_name: &mut impl FnMut(usize) -> String,
) -> Option<()> {
    let tokens = &tokens[..list.end];
    let mut start = list.start;
    let mut column = 0;

    while start < list.end {
        let mut end = expression_end(tokens, start)?;
        let first = &tokens[start];

        let is_variable = first.kind == TokenKind::Variable && end == start + 1;
        let is_bracketed = first.is("(") && first.after == end;
        let is_bracketed_variable =
            is_bracketed && end == start + 3 && tokens[start + 1].kind == TokenKind::Variable;
        let is_standard = is_variable || (is_bracketed && has_alias(tokens, start));

        if is_at(tokens, end, "AS") {
            // `?a + 1 AS ?b` lacks its brackets.
            tokens.get(end + 1).and_then(Token::variable_name)?;
            end += 2;
            edits.insert_text(start, "(", first);
            edits.insert_text(end, ")", &tokens[end - 1]);
        } else if is_bracketed_variable {
            // As in `SELECT DISTINCT(?x)`.
            edits.remove(start..start + 1);
            edits.remove(end - 1..end);
        } else if !is_standard {
            // `COUNT(*)` lacks a name.
            edits.insert_text(start, "(", first);
            edits.insert_text(end, format!("AS ?{})", unused_name(column)), first);
        }

        if is_at(tokens, end, ",") && end + 1 < list.end {
            edits.remove(end..end + 1);
            end += 1;
        }
        start = end;
        column += 1;
    }
    Some(())
}

fn has_alias(tokens: &[Token], bracket: usize) -> bool {
    siblings(tokens, bracket + 1).any(|at| tokens[at].is("AS"))
}

/// The indexes from `start` to the enclosing bracket's end, stepping over inner brackets.
fn siblings(tokens: &[Token], start: usize) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| tokens.get(at).map(|token| token.after);
    let is_inside = |&at: &usize| {
        tokens
            .get(at)
            .is_some_and(|token| token.kind != TokenKind::Close)
    };
    std::iter::successors(Some(start), next).take_while(is_inside)
}

/// Stops at a stray SELECT, so that a run of them is not read once for each.
fn clauses(tokens: &[Token], start: usize) -> impl Iterator<Item = usize> {
    siblings(tokens, start).take_while(|&at| !tokens[at].is("SELECT"))
}

/// The index after the expression that starts at `at`. Each turn steps over one operand and the operator after it.
fn expression_end(tokens: &[Token], mut at: usize) -> Option<usize> {
    loop {
        while tokens.get(at)?.is_any(&["!", "+", "-", "NOT"]) {
            at += 1;
        }

        let operand = &tokens[at];
        at = match (operand.kind, tokens.get(at + 1)) {
            (TokenKind::Word | TokenKind::Iri | TokenKind::PrefixedName, Some(next))
                if next.kind == TokenKind::Open =>
            {
                next.after
            }
            (TokenKind::String, Some(next)) if next.kind == TokenKind::LanguageTag => next.after,
            (TokenKind::Word, _) if !operand.is_any(&["true", "false"]) => return None,
            (
                TokenKind::Symbol
                | TokenKind::Close
                | TokenKind::LanguageTag
                | TokenKind::BlankNode,
                _,
            ) => return None,
            _ => operand.after,
        };

        match tokens.get(at) {
            Some(next) if next.is_any(&OPERATORS) => at += 1,
            // The `-1` of `?n-1` is one token, and `IN (…)` has the shape of a call. So the next turn takes them.
            Some(next) if next.is_signed_number() || next.is("IN") => {}
            Some(next) if next.is("NOT") && is_at(tokens, at + 1, "IN") => {}
            _ => return Some(at),
        }
    }
}

/// Groups by the variables that the list uses outside aggregates.
fn supply_group_by(tokens: &[Token], list: Range<usize>, edits: &mut Edits) {
    let Some(pattern) = clauses(tokens, list.end).find(|&at| tokens[at].is("{")) else {
        return;
    };
    let modifiers = tokens[pattern].after;
    if is_at(tokens, modifiers, "GROUP") {
        return;
    }

    let end = clauses(tokens, modifiers)
        .last()
        .map_or(modifiers, |at| tokens[at].after);
    let has_aggregate = outside_aggregates(tokens, list.clone())
        .chain(outside_aggregates(tokens, modifiers..end))
        .any(|at| tokens[at].is_any(&AGGREGATES));
    if !has_aggregate {
        return;
    }

    let mut seen: HashSet<&str> = HashSet::new();
    let mut keys = String::new();
    for at in outside_aggregates(tokens, list) {
        // An alias counts as seen, so a later column that uses it adds no key.
        if let Some(name) = tokens[at].variable_name()
            && seen.insert(name)
            && !tokens[at - 1].is("AS")
        {
            keys.push_str(" ?");
            keys.push_str(name);
        }
    }

    if !keys.is_empty() {
        edits.insert_text(modifiers, format!("GROUP BY{keys}"), &tokens[modifiers - 1]);
    }
}

/// The indexes in `range`, less the arguments of aggregates and the insides of braces.
fn outside_aggregates(tokens: &[Token], range: Range<usize>) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| {
        let token = tokens.get(at)?;
        Some(if token.is("{") || tokens[at - 1].is_any(&AGGREGATES) {
            token.after
        } else {
            at + 1
        })
    };
    std::iter::successors(Some(range.start), next).take_while(move |&at| at < range.end)
}
