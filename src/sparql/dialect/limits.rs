//! Refuses, from its tokens, a query that would exhaust the parser's stack, time or memory.

use super::error::{DialectError, line_and_column};
use super::token::{AGGREGATES, Token, TokenContext, TokenKind};

const MAX_NESTING: usize = 256;
/// Bounds the depth of the algebra, and the lists that the parser searches once for each member.
const MAX_LINKS: usize = 20_000;
/// In tokens. The parser remembers nothing, so each level of some calls doubles its work.
const MAX_REREADING: u64 = 300_000;
/// A few readings are linear work, which the size limit bounds: `!(?x IN (…))` may be long.
const FREE_READINGS: u64 = 4;
/// A long token counts once more for each this many bytes.
const BYTES_PER_TOKEN: u64 = 32;
/// Bounds what prefixes, BASE, `;` and `,` multiply.
pub(super) const MAX_COPIED_BYTES: usize = 64 << 20;
/// About what the parser allocates for a term, beside its text.
const TERM_BYTES: usize = 128;

pub(super) fn check(text: &str, tokens: &[Token], max_nesting: usize) -> Result<(), DialectError> {
    check_nesting(text, tokens, max_nesting.min(MAX_NESTING))?;

    let all_links: usize = (0..tokens.len()).map(|index| links(tokens, index)).sum();
    let reason = if all_links > MAX_LINKS {
        "it has too many patterns, operators and variables; put long lists in VALUES"
    } else if rereading(tokens) > MAX_REREADING {
        "too much is nested in `!`, REGEX, REPLACE, SUBSTR, aggregates or function calls; split it with BIND"
    } else if repeated_bytes(tokens) > MAX_COPIED_BYTES {
        "`;` and `,` repeat too much"
    } else {
        return Ok(());
    };
    Err(DialectError::TooComplex { reason })
}

fn check_nesting(text: &str, tokens: &[Token], limit: usize) -> Result<(), DialectError> {
    let mut depth = 0;
    for token in tokens {
        match token.kind {
            TokenKind::Open => depth += 1,
            TokenKind::Close => depth -= 1,
            _ => {}
        }

        if depth > limit {
            let (line, column) = line_and_column(text, token.offset);
            return Err(DialectError::TooDeep {
                line,
                column,
                limit,
            });
        }
    }
    Ok(())
}

/// How much a token can lengthen a chain. Constants in VALUES and in argument lists lengthen none.
fn links(tokens: &[Token], index: usize) -> usize {
    let token = &tokens[index];
    match (token.context, token.kind) {
        (TokenContext::Data, _) | (_, TokenKind::Close) => 0,
        // The parser walks the whole group so far for each of these.
        (_, TokenKind::Word) if token.is_any(&["BIND", "LATERAL"]) => 10,
        (TokenContext::Expression, TokenKind::Symbol) => usize::from(!token.is_any(&[",", "^^"])),
        (TokenContext::Expression | TokenContext::Pattern, TokenKind::Number) => {
            usize::from(token.is_signed_number() && index > 0 && tokens[index - 1].ends_operand())
        }
        (TokenContext::Clause | TokenContext::List, _)
        | (_, TokenKind::Open | TokenKind::Symbol)
        | (TokenContext::Pattern, TokenKind::Variable) => 1,
        _ => 0,
    }
}

fn rereading(tokens: &[Token]) -> u64 {
    let mut outer: Vec<u64> = Vec::new();
    let mut readings: u64 = 1;
    let mut total: u64 = 0;

    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open => {
                outer.push(readings);
                readings = readings.saturating_mul(attempts(&tokens[..index], token));
            }
            TokenKind::Close => readings = outer.pop().unwrap_or(1),
            _ => {}
        }

        let rereadings = readings.saturating_sub(FREE_READINGS);
        let weight = 1 + token.text.len() as u64 / BYTES_PER_TOKEN;
        total = total.saturating_add(rereadings.saturating_mul(weight));
    }
    total
}

/// How many of spargebra's grammar rules may read the inside of this bracket.
fn attempts(before: &[Token], opener: &Token) -> u64 {
    let mut head = before
        .iter()
        .rev()
        .take(4)
        .skip_while(|token| token.kind == TokenKind::Word || token.is_name());
    let negated = head.next().is_some_and(|token| token.is("!"));

    let as_call = match before.last() {
        Some(name) if opener.is("(") && name.kind == TokenKind::Word => {
            // The parser needs no space after a keyword, so it finds a call in `FILTERregex(` too.
            let ends_in = |function: &&str| {
                let start = name.text.len().saturating_sub(function.len());
                name.text.as_bytes()[start..].eq_ignore_ascii_case(function.as_bytes())
            };
            let mut read_twice = ["REGEX", "REPLACE", "SUBSTR"].iter().chain(&AGGREGATES);

            if ends_in(&"GROUP_CONCAT") {
                4
            } else if read_twice.any(ends_in) {
                2
            } else {
                1
            }
        }
        Some(name)
            if opener.is("(") && name.is_name() && opener.context != TokenContext::Expression =>
        {
            3
        }
        _ => 1,
    };

    if negated { 2 * as_call } else { as_call }
}

/// At most the whole statement so far is copied for each further predicate or object.
fn repeated_bytes(tokens: &[Token]) -> usize {
    let mut statement: usize = 0;
    let mut total: usize = 0;
    for token in tokens
        .iter()
        .filter(|token| matches!(token.context, TokenContext::Pattern | TokenContext::List))
    {
        if token.is_any(&[".", "{", "}"]) {
            statement = 0;
        } else if token.is_any(&[";", ","]) {
            total = total.saturating_add(statement);
        } else {
            statement += token.text.len() + TERM_BYTES;
        }
    }
    total
}
