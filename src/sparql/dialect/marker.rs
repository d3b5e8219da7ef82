//! Names that carry through the parser what its grammar has no place for. The algebra is searched for them afterwards.
//!
//! None is a function that the engine has, so one that is left over is an error and never a wrong answer.

use spargebra::algebra::{Expression, Function};

pub(super) const LIKE: &str = "bioquad:like";
pub(super) const SERVICE_TEXT: &str = "bioquad:service-text";
pub(super) const SCALAR_SUBQUERY: &str = "bioquad:scalar-subquery";
pub(super) const SUBQUERY_DATASET: &str = "bioquad:subquery-dataset";
/// A link of a path, which no data has.
pub(super) const DISTINCT_PATH: &str = "bioquad:distinct-path";
/// Another such link.
pub(super) const NO_LINK: &str = "bioquad:no-link";

/// The arguments, if this is a call of `marker`.
pub(super) fn arguments<'e>(expression: &'e Expression, marker: &str) -> Option<&'e [Expression]> {
    match expression {
        Expression::FunctionCall(Function::Custom(name), arguments) if name.as_str() == marker => {
            Some(arguments)
        }
        _ => None,
    }
}
