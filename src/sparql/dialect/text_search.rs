//! Recognises and checks uses of `bif:contains`.

use oxrdf::NamedNode;
use spargebra::algebra::{Expression, Function};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::CONTAINS_FUNCTION;
use super::misuse::Misuse;
use crate::store::text::TextQuery;

/// What `bif:contains` expands to under the declaration that Virtuoso's users write for other parsers.
const DECLARED_CONTAINS: &str = "http://www.openlinksw.com/schemas/bif#contains";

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
        _ => Err(Misuse::of_search(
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
                return Err(Misuse::Search {
                    message: error.to_string(),
                    text_expression: Some(constant.value().into()),
                });
            }
        }
        [_, _] => {}
        _ => return Err(Misuse::of_search("bif:contains takes two arguments")),
    }

    Ok(Expression::FunctionCall(
        Function::Custom(NamedNode::new_unchecked(CONTAINS_FUNCTION)),
        arguments,
    ))
}
