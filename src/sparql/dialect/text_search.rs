//! Recognises and checks uses of `bif:contains`.

use oxrdf::NamedNode;
use spargebra::algebra::{Expression, Function};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::token::{Token, TokenKind};
use super::{CONTAINS_FUNCTION, DialectError};
use crate::store::text::TextQuery;

/// What `bif:contains` expands to under the declaration that Virtuoso's users write for other parsers.
const DECLARED_CONTAINS: &str = "http://www.openlinksw.com/schemas/bif#contains";

/// A wrong use of `bif:contains`, found in the algebra, which has no positions.
pub(super) struct Misuse {
    message: String,
    text_expression: Option<String>,
}

pub(in crate::sparql) fn is_contains(iri: &NamedNode) -> bool {
    matches!(iri.as_str(), CONTAINS_FUNCTION | DECLARED_CONTAINS)
}

pub(in crate::sparql) fn is_search(triple: &TriplePattern) -> bool {
    matches!(&triple.predicate, NamedNodePattern::NamedNode(predicate) if is_contains(predicate))
}

/// The call that the pattern `?text bif:contains "words"` stands for.
pub(super) fn call_for(search: TriplePattern) -> Result<Expression, Misuse> {
    let argument = |term: TermPattern| match term {
        TermPattern::Variable(variable) => Ok(variable.into()),
        TermPattern::Literal(literal) => Ok(literal.into()),
        _ => Err(Misuse::of_form(
            "bif:contains needs a variable before it and a string after it",
        )),
    };
    call(vec![argument(search.subject)?, argument(search.object)?])
}

/// Checks the arguments, and gives the call under the function's one name.
pub(super) fn call(arguments: Vec<Expression>) -> Result<Expression, Misuse> {
    match arguments.as_slice() {
        [_, Expression::Literal(constant)] => {
            if let Err(error) = TextQuery::parse(constant.value()) {
                return Err(Misuse {
                    message: error.to_string(),
                    text_expression: Some(constant.value().into()),
                });
            }
        }
        [_, _] => {}
        _ => return Err(Misuse::of_form("bif:contains takes two arguments")),
    }

    Ok(Expression::FunctionCall(
        Function::Custom(NamedNode::new_unchecked(CONTAINS_FUNCTION)),
        arguments,
    ))
}

impl Misuse {
    fn of_form(message: &str) -> Self {
        Self {
            message: message.into(),
            text_expression: None,
        }
    }

    /// Points at the string at fault, or else at the first `bif:contains`.
    pub fn locate(self, text: &str, tokens: &[Token]) -> DialectError {
        let unquoted = |string: &str| string.replace(['\\', '"', '\''], "");
        let wanted = self.text_expression.as_deref().map(unquoted);
        let is_function = |token: &Token| {
            token.is_name() && token.text.trim_end_matches('>').ends_with("contains")
        };

        let first_use = tokens.iter().position(is_function).unwrap_or(0);
        let candidates = &tokens[first_use..];
        let string = candidates
            .iter()
            .find(|token| token.kind == TokenKind::String && Some(unquoted(&token.text)) == wanted);

        let at_fault = string.or(candidates.first());
        let offset = at_fault.map_or(0, |token| token.offset);
        DialectError::syntax(text, offset, self.message)
    }
}
