//! Refuses, from its tokens, a query that would exhaust the parser's stack, time or memory.
//!
//! The parser cannot be stopped once it runs, so four things are estimated first:
//!
//! - how deep brackets nest, which it follows by recursion;
//! - how many links the chains of patterns and operators have, each of which is a level of the algebra;
//! - how many tokens it reads again when a grammar rule fails and the next is tried, which multiplies with nesting;
//! - how much it copies to spell out `;` and `,`.

use super::error::{DialectError, line_and_column};
use super::token::{AGGREGATES, Token, TokenContext, TokenKind};

pub(super) const MAX_NESTING: usize = 256;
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
/// BIND and LATERAL count as this many links, since the parser walks the whole group so far for each.
const LINKS_PER_BIND: usize = 10;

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
        (_, TokenKind::Word) if token.is_any(&["BIND", "LATERAL"]) => LINKS_PER_BIND,
        (TokenContext::Expression, TokenKind::Symbol) => usize::from(!token.is_any(&[",", "^^"])),
        // In `?n-1` the sign is an operator.
        (TokenContext::Expression | TokenContext::Pattern, TokenKind::Number) => {
            usize::from(token.is_signed_number() && index > 0 && tokens[index - 1].ends_operand())
        }
        (TokenContext::Clause | TokenContext::List, _)
        | (_, TokenKind::Open | TokenKind::Symbol)
        | (TokenContext::Pattern, TokenKind::Variable) => 1,
        _ => 0,
    }
}

/// How many tokens the parser may read again, beyond the [`FREE_READINGS`] of each.
fn rereading(tokens: &[Token]) -> u64 {
    let mut outer_readings: Vec<u64> = Vec::new();
    let mut readings: u64 = 1;
    let mut total: u64 = 0;

    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open => {
                outer_readings.push(readings);
                readings = readings.saturating_mul(attempts(&tokens[..index], token));
            }
            TokenKind::Close => readings = outer_readings.pop().unwrap_or(1),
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
    let as_call = match before.last() {
        Some(name) if opener.is("(") => call_attempts(name, opener.context),
        _ => 1,
    };

    if is_negated(before) {
        2 * as_call
    } else {
        as_call
    }
}

/// Whether a `!` stands before the bracket, with at most a few words or names between, as in `! NOT EXISTS {`.
fn is_negated(before: &[Token]) -> bool {
    const LOOK_BACK: usize = 4;

    before
        .iter()
        .rev()
        .take(LOOK_BACK)
        .find(|token| token.kind != TokenKind::Word && !token.is_name())
        .is_some_and(|token| token.is("!"))
}

/// How many rules may read the arguments after `name`: one for each form that the call has in the grammar.
fn call_attempts(name: &Token, context: TokenContext) -> u64 {
    // Outside an expression, an IRI may start a function call or either form of a custom aggregate.
    if name.is_name() && context != TokenContext::Expression {
        return 3;
    }
    if name.kind != TokenKind::Word {
        return 1;
    }

    // The parser needs no space after a keyword, so it finds a call in `FILTERregex(` too.
    let ends_in = |function: &&str| {
        let start = name.text.len().saturating_sub(function.len());
        name.text.as_bytes()[start..].eq_ignore_ascii_case(function.as_bytes())
    };
    let mut with_two_forms = ["REGEX", "REPLACE", "SUBSTR"].iter().chain(&AGGREGATES);

    if ends_in(&"GROUP_CONCAT") {
        // With and without DISTINCT, each with and without a separator.
        4
    } else if with_two_forms.any(ends_in) {
        2
    } else {
        1
    }
}

/// At most the whole statement so far is copied for each further predicate or object.
fn repeated_bytes(tokens: &[Token]) -> usize {
    let mut statement_bytes: usize = 0;
    let mut total: usize = 0;
    for token in tokens
        .iter()
        .filter(|token| matches!(token.context, TokenContext::Pattern | TokenContext::List))
    {
        if token.is_any(&[".", "{", "}"]) {
            statement_bytes = 0;
        } else if token.is_any(&[";", ","]) {
            total = total.saturating_add(statement_bytes);
        } else {
            statement_bytes += token.text.len() + TERM_BYTES;
        }
    }
    total
}
