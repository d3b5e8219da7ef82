//! From the parser's expressions to ours.

use super::{Expression, Lowering, Operation};
use crate::sparql::QueryError;
use crate::sparql::context::Flow;
use crate::sparql::dialect::CONTAINS_FUNCTION;
use oxrdf::Literal;
use oxrdf::vocab::xsd;
use spargebra::algebra::{self as parsed, Function};

impl Lowering<'_, '_> {
    pub(super) fn expression(&mut self, expression: &parsed::Expression) -> Flow<Expression> {
        use parsed::Expression as E;
        let (operation, arguments): (_, Vec<&E>) = match expression {
            E::NamedNode(iri) => return Ok(Expression::Constant(iri.clone().into())),
            E::Literal(literal) => return Ok(Expression::Constant(literal.clone().into())),
            E::Variable(variable) => return Ok(Expression::Variable(self.slot(variable))),
            E::Bound(variable) => {
                return Ok(Expression::Call(
                    Operation::Bound,
                    vec![Expression::Variable(self.slot(variable))],
                ));
            }
            E::Exists(pattern) => return Ok(Expression::Exists(self.pattern(pattern)?.into())),
            E::FunctionCall(Function::Now, _) => {
                let now = self.now.get_or_insert_with(|| {
                    Literal::new_typed_literal(
                        oxsdatatypes::DateTime::now().to_string(),
                        xsd::DATE_TIME,
                    )
                    .into()
                });
                return Ok(Expression::Constant(now.clone()));
            }
            E::Or(..) => return self.alternatives(expression),
            E::And(a, b) => (Operation::And, vec![a, b]),
            E::Not(a) => (Operation::Not, vec![a]),
            E::If(a, b, c) => (Operation::If, vec![a, b, c]),
            E::Coalesce(choices) => (Operation::Coalesce, choices.iter().collect()),
            E::SameTerm(a, b) => (Operation::SameTerm, vec![a, b]),
            E::Equal(a, b) => (Operation::In, vec![a, b]),
            E::In(a, others) => (Operation::In, [&**a].into_iter().chain(others).collect()),
            E::Less(a, b) => (Operation::Less, vec![a, b]),
            E::LessOrEqual(a, b) => (Operation::LessOrEqual, vec![a, b]),
            E::Greater(a, b) => (Operation::Greater, vec![a, b]),
            E::GreaterOrEqual(a, b) => (Operation::GreaterOrEqual, vec![a, b]),
            E::Add(a, b) => (Operation::Add, vec![a, b]),
            E::Subtract(a, b) => (Operation::Subtract, vec![a, b]),
            E::Multiply(a, b) => (Operation::Multiply, vec![a, b]),
            E::Divide(a, b) => (Operation::Divide, vec![a, b]),
            E::UnaryPlus(a) => (Operation::Plus, vec![a]),
            E::UnaryMinus(a) => (Operation::Minus, vec![a]),
            E::FunctionCall(function, arguments) => (
                self.function(function, arguments.len())?,
                arguments.iter().collect(),
            ),
        };
        Ok(Expression::Call(
            operation,
            arguments
                .into_iter()
                .map(|argument| self.expression(argument))
                .collect::<Flow<_>>()?,
        ))
    }

    /// One flat `||`. Neighbours that compare the same thing become one IN, which need not try them one by one.
    fn alternatives(&mut self, expression: &parsed::Expression) -> Flow<Expression> {
        let mut parts = Vec::new();
        let mut unopened = vec![expression];
        let mut last_compared = None;

        while let Some(part) = unopened.pop() {
            let compared = match part {
                parsed::Expression::Or(first, second) => {
                    unopened.extend([&**second, &**first]);
                    continue;
                }
                parsed::Expression::Equal(left, _) => Some(left),
                _ => None,
            };
            let lowered = self.expression(part)?;
            let goes_on = compared.is_some() && compared == last_compared && !lowered.is_volatile();
            last_compared = compared;

            match (parts.last_mut(), lowered) {
                (Some(Expression::Call(_, list)), Expression::Call(_, mut pair)) if goes_on => {
                    list.extend(pair.pop())
                }
                (_, lowered) => parts.push(lowered),
            }
        }

        Ok(match <[_; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Expression::Call(Operation::Or, parts),
        })
    }

    fn function(&self, function: &Function, arguments: usize) -> Flow<Operation> {
        const CASTS: [&str; 17] = [
            "string",
            "boolean",
            "double",
            "float",
            "integer",
            "decimal",
            "date",
            "time",
            "dateTime",
            "duration",
            "yearMonthDuration",
            "dayTimeDuration",
            "gYear",
            "gYearMonth",
            "gMonth",
            "gMonthDay",
            "gDay",
        ];
        let Function::Custom(iri) = function else {
            return Ok(Operation::Function(function.clone()));
        };
        let datatype = iri
            .as_str()
            .strip_prefix("http://www.w3.org/2001/XMLSchema#")
            .filter(|_| arguments == 1);
        match datatype {
            _ if iri.as_str() == CONTAINS_FUNCTION
                && arguments == 2
                && !self.worker.context.limits.strict =>
            {
                Ok(Operation::TextMatch)
            }
            Some(datatype) if CASTS.contains(&datatype) => {
                Ok(Operation::Function(function.clone()))
            }
            // Queries written for Virtuoso cast to these.
            Some("int" | "long") => Ok(Operation::Function(Function::Custom(
                xsd::INTEGER.into_owned(),
            ))),
            _ => Err(QueryError::UnknownFunction(iri.as_str().into()).into()),
        }
    }
}
