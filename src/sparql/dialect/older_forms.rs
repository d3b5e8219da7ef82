//! Virtuoso's aggregates and operators, and the BINDINGS of SPARQL's drafts, in their standard spelling.

use std::ops::Range;

use super::clauses::{arguments, where_clause};
use super::edits::Edits;
use super::error::Unsupported;
use super::functions::Library;
use super::token::{Token, TokenKind, is_at, positions};

pub(super) const INSTEAD_OF_EXCLUDING: &str =
    "list the graphs to read with FROM, or write GRAPH ?g { … } FILTER (?g != …)";

/// `BINDINGS ?a ?b { … }` becomes `VALUES (?a ?b) { … }`.
pub(super) fn bindings(tokens: &[Token], edits: &mut Edits) {
    for keyword in positions(tokens, "BINDINGS") {
        let variables = tokens[keyword + 1..]
            .iter()
            .take_while(|token| token.kind == TokenKind::Variable)
            .count();

        edits.replace(tokens, keyword..keyword + 1, "VALUES (");
        edits.insert_text(keyword + 1 + variables, ")", &tokens[keyword]);
    }
}

/// `AND` and `OR` for `&&` and `||`.
pub(super) fn logical_operators(tokens: &[Token], edits: &mut Edits) {
    for (word, symbol) in [("AND", "&&"), ("OR", "||")] {
        for at in positions(tokens, word) {
            edits.replace(tokens, at..at + 1, symbol);
        }
    }
}

/// `SELECT COUNT DISTINCT ?x`, as the whole list.
pub(super) fn count_distinct(tokens: &[Token], edits: &mut Edits) -> Result<(), Unsupported> {
    for count in positions(tokens, "COUNT").filter(|&at| is_at(tokens, at + 1, "DISTINCT")) {
        let end = where_clause(tokens, count);
        let is_whole_list = count > 0 && tokens[count - 1].is("SELECT") && end == count + 3;
        if !is_whole_list {
            return Err(Unsupported::at(
                &tokens[count],
                "COUNT DISTINCT without brackets",
                "write COUNT(DISTINCT ?x), or count the rows of { SELECT DISTINCT ?x ?y … }",
            ));
        }

        edits.insert_text(count + 1, "(", &tokens[count]);
        edits.insert_text(end, ")", &tokens[count]);
    }
    Ok(())
}

pub(super) fn refuse_not_from(tokens: &[Token], _: &mut Edits) -> Result<(), Unsupported> {
    match positions(tokens, "NOT").find(|&at| is_at(tokens, at + 1, "FROM")) {
        Some(at) => Err(Unsupported::at(
            &tokens[at],
            "NOT FROM",
            INSTEAD_OF_EXCLUDING,
        )),
        None => Ok(()),
    }
}

pub(super) fn aggregates(tokens: &[Token], edits: &mut Edits) -> Result<(), Unsupported> {
    for at in (0..tokens.len()).filter(|&at| is_at(tokens, at + 1, "(")) {
        let token = &tokens[at];
        let name = match Library::of_token(token) {
            Some((Library::Sql, name)) => name.to_ascii_lowercase(),
            _ if token.is("GROUP_CONCAT") => "group_concat".to_owned(),
            _ => continue,
        };

        let (start, separator) = match (name.as_str(), arguments(tokens, at + 1).as_slice()) {
            ("group_concat", [_]) if token.kind == TokenKind::Word => continue,
            ("sample", [_]) => ("SAMPLE(", None),
            ("group_concat", [_]) => ("GROUP_CONCAT(", None),
            ("group_concat", [_, separator]) => ("GROUP_CONCAT(", Some(separator.clone())),
            ("group_concat_distinct", [_, separator]) => {
                ("GROUP_CONCAT(DISTINCT", Some(separator.clone()))
            }
            ("group_digest", [_, separator, _, mode]) => {
                (digest_start(tokens, mode.clone())?, Some(separator.clone()))
            }
            _ => continue,
        };

        edits.replace(tokens, at..at + 2, start);
        if let Some(separator) = separator {
            let closer = tokens[at + 1].after - 1;
            standardize_separator(tokens, separator.clone(), edits)?;
            edits.remove(separator.end..closer);
        }
    }
    Ok(())
}

/// The lowest bit of the mode asks for distinct values.
fn digest_start(tokens: &[Token], mode: Range<usize>) -> Result<&'static str, Unsupported> {
    if let [number] = &tokens[mode.clone()]
        && let Ok(bits) = number.text.parse::<u32>()
    {
        return Ok(if bits & 1 == 1 {
            "GROUP_CONCAT(DISTINCT"
        } else {
            "GROUP_CONCAT("
        });
    }

    Err(Unsupported::at(
        &tokens[mode.start],
        "sql:group_digest with a computed mode",
        "write 1 for distinct values, or 0",
    ))
}

fn standardize_separator(
    tokens: &[Token],
    separator: Range<usize>,
    edits: &mut Edits,
) -> Result<(), Unsupported> {
    if !matches!(&tokens[separator.clone()], [only] if only.kind == TokenKind::String) {
        return Err(Unsupported::at(
            &tokens[separator.start],
            "a computed separator",
            "write a string, as in GROUP_CONCAT(?x; SEPARATOR=\", \")",
        ));
    }

    edits.replace(
        tokens,
        separator.start - 1..separator.start,
        "; SEPARATOR =",
    );
    Ok(())
}
