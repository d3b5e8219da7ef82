//! Virtuoso's LIKE, as a REGEX.
//!
//! Only the parser knows where the left operand starts. So `?x LIKE "a%"` is parsed as `?x = <marker>("a%")`,
//! which binds as tightly, and is replaced in the algebra.

use oxrdf::Literal;
use spargebra::algebra::{Expression, Function};

use super::edits::Edits;
use super::error::Unsupported;
use super::marker;
use super::token::{Token, TokenKind, positions};

pub(super) fn mark(tokens: &[Token], edits: &mut Edits) -> Result<(), Unsupported> {
    for keyword in positions(tokens, "LIKE") {
        let pattern = match tokens.get(keyword + 1) {
            Some(token) if token.kind == TokenKind::String => token.text.to_string(),
            // With its wildcards it need not be a valid IRI.
            Some(token) if token.kind == TokenKind::Iri => {
                Literal::from(token.text.trim_matches(['<', '>'])).to_string()
            }
            _ => {
                return Err(Unsupported::at(
                    &tokens[keyword],
                    "LIKE with a computed pattern",
                    "write REGEX, CONTAINS or STRSTARTS",
                ));
            }
        };

        let is_negated = keyword > 0 && tokens[keyword - 1].is("NOT");
        let operator = if is_negated { "!=" } else { "=" };
        let written = keyword - usize::from(is_negated)..keyword + 2;
        edits.replace(
            tokens,
            written,
            format!("{operator} <{}>({pattern})", marker::LIKE),
        );
    }
    Ok(())
}

/// The REGEX that a marked comparison stands for.
pub(super) fn as_regex(expression: &Expression) -> Option<Expression> {
    let Expression::Equal(text, marked) = expression else {
        return None;
    };
    let [Expression::Literal(pattern)] = marker::arguments(marked, marker::LIKE)? else {
        return None;
    };

    // Two wildcards at the start ask for the rest as it stands, anywhere and in any case.
    let pattern = pattern.value();
    let (regex, flags) = match pattern.strip_prefix("**").or(pattern.strip_prefix("%%")) {
        Some(part) => (part.chars().map(escaped).collect(), "i"),
        None => (translate(pattern), "s"),
    };

    let text = Expression::FunctionCall(Function::Str, vec![(**text).clone()]);
    let arguments = vec![
        text,
        Literal::from(regex).into(),
        Literal::from(flags).into(),
    ];
    Some(Expression::FunctionCall(Function::Regex, arguments))
}

fn translate(pattern: &str) -> String {
    let mut regex = String::from("^");
    let mut characters = pattern.chars();

    while let Some(character) = characters.next() {
        match character {
            '%' | '*' => regex.push_str(".*"),
            '_' => regex.push('.'),
            '\\' => regex.push_str(&escaped(characters.next().unwrap_or('\\'))),
            '[' if let Some((class, rest)) = split_class(characters.as_str()) => {
                regex.push_str(&class);
                characters = rest.chars();
            }
            other => regex.push_str(&escaped(other)),
        }
    }

    regex.push('$');
    regex
}

/// The class that `text` has the inside and the end of, and what follows it.
fn split_class(text: &str) -> Option<(String, &str)> {
    let (inside, rest) = text.split_once(']')?;
    let members = inside.strip_prefix('^').unwrap_or(inside);
    if members.is_empty() {
        return None;
    }

    let negation = &inside[..inside.len() - members.len()];
    let member = |character: char| match character {
        '-' => "-".to_owned(),
        other => escaped(other),
    };
    let members: String = members.chars().map(member).collect();
    Some((format!("[{negation}{members}]"), rest))
}

/// Only what XPath's expressions allow is escaped.
fn escaped(character: char) -> String {
    if r"\|.?*+(){}[]^$".contains(character) {
        format!("\\{character}")
    } else {
        character.to_string()
    }
}
