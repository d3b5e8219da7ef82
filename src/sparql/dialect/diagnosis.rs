//! Turns the parser's refusal into the token at fault and a short message.
//!
//! Spargebra reports the furthest character it looked at, which trying a keyword puts up to that keyword's length
//! past the fault. So the query is parsed again with gaps wider than any keyword.
//!
//! Its error has no variants and no fields to read, so this module alone has to take the message apart.

use spargebra::SparqlParser;

use super::error::{DialectError, quoted};
use super::token::{self, Token};

const WIDE_GAP: &str = "                ";

pub(super) fn explain(text: &str, tokens: &[Token], parser: &SparqlParser) -> DialectError {
    let mut spaced = String::new();
    let mut starts: Vec<usize> = Vec::with_capacity(tokens.len());
    for index in 0..tokens.len() {
        starts.push(spaced.len());
        token::write(tokens, index, WIDE_GAP, &mut spaced);
    }

    let report_on = |text: &str| {
        parser
            .clone()
            .parse_query(text)
            .err()
            .map(|error| error.to_string())
    };
    let report = report_on(&spaced).unwrap_or_default();
    let offset = offset_in(&spaced, &report).unwrap_or(spaced.len());

    let token_at_fault = starts.iter().rposition(|&start| start <= offset);
    let Some(index) = token_at_fault.filter(|_| offset < spaced.len()) else {
        let message = broken_rule(&report).unwrap_or("the query ends too early");
        return DialectError::syntax(text, text.trim_end().len(), message);
    };

    // Where the text ends, looking further can no longer hide a rule that was broken there.
    let rule_before = |end: usize| {
        let report = report_on(spaced[..end].trim_end())?;
        broken_rule(&report).map(str::to_owned)
    };

    let token = &tokens[index];
    let end = starts.get(index + 1).copied().unwrap_or(spaced.len());
    let mut rule = rule_before(end);
    if rule.is_none() && token.is("}") {
        rule = rule_before(starts[index]);
    }

    let message = rule.unwrap_or_else(|| unexpected(text, token));
    DialectError::syntax(text, token.offset, message)
}

fn unexpected(text: &str, token: &Token) -> String {
    // A token that the dialect inserted would mean nothing to the user.
    let is_as_written = text[token.offset..].starts_with(&*token.text);
    if is_as_written {
        format!("unexpected {}", quoted(&token.text))
    } else {
        "this is incomplete or out of place".into()
    }
}

/// Reads `error at LINE:COLUMN: …`, the only form in which spargebra gives a position.
fn offset_in(text: &str, report: &str) -> Option<usize> {
    let mut numbers = report
        .strip_prefix("error at ")?
        .split(':')
        .map(|number| number.parse::<usize>().ok());
    let line = numbers.next()??;
    let column = numbers.next()??;

    let line_start: usize = text
        .split_inclusive('\n')
        .take(line.checked_sub(1)?)
        .map(str::len)
        .sum();
    text[line_start..]
        .char_indices()
        .nth(column.checked_sub(1)?)
        .map(|(at, _)| line_start + at)
}

/// Among the expected tokens, spargebra lists as a sentence any rule beyond the grammar that was broken.
fn broken_rule(report: &str) -> Option<&str> {
    let (_, expected) = report.split_once("expected ")?;
    let mut items = expected
        .strip_prefix("one of ")
        .unwrap_or(expected)
        .split(", ");
    let rule = items.find(|item| {
        item.starts_with(|first: char| first.is_ascii_alphabetic()) && item.contains(' ')
    })?;

    Some(match rule {
        "IRI parsing failed" => "this is not a valid absolute IRI",
        "The SELECT contains a variable that is unbound"
        | "The SELECT contains an expression with a variable that is unbound" => {
            "the SELECT that ends here uses a variable that is neither grouped nor aggregated"
        }
        rule => rule,
    })
}
