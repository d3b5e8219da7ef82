//! One function or operator, computed by Oxigraph.

use super::Value;
use crate::sparql::algebra::Operation;
use oxrdf::Variable;
use spareval::QueryEvaluator;
use sparopt::algebra::Expression;

thread_local!(static EVALUATOR: QueryEvaluator = QueryEvaluator::new());

/// `None` is an error.
pub fn delegate(operation: &Operation, arguments: &[&Value<'_>]) -> Option<Value<'static>> {
    let name = |number: usize| Variable::new_unchecked(number.to_string());
    let variables: Vec<_> = (0..arguments.len()).map(name).collect();
    let mut operands = variables.iter().cloned().map(Expression::Variable);
    let mut next = || operands.next().map(Box::new);

    let expression = match operation {
        Operation::In => Expression::Equal(next()?, next()?),
        Operation::Less => Expression::Less(next()?, next()?),
        Operation::LessOrEqual => Expression::LessOrEqual(next()?, next()?),
        Operation::Greater => Expression::Greater(next()?, next()?),
        Operation::GreaterOrEqual => Expression::GreaterOrEqual(next()?, next()?),
        Operation::Add => Expression::Add(next()?, next()?),
        Operation::Subtract => Expression::Subtract(next()?, next()?),
        Operation::Multiply => Expression::Multiply(next()?, next()?),
        Operation::Divide => Expression::Divide(next()?, next()?),
        Operation::Plus => Expression::UnaryPlus(next()?),
        Operation::Minus => Expression::UnaryMinus(next()?),
        Operation::Function(function) => {
            Expression::FunctionCall(function.clone(), operands.collect())
        }
        _ => return None,
    };

    let bindings = variables
        .iter()
        .zip(arguments.iter().map(|value| value.to_term()));
    let result = EVALUATOR.with(|evaluator| evaluator.evaluate_expression(&expression, bindings));
    result.map(Value::of_term)
}
