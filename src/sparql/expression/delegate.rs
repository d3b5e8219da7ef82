//! One function or operator, computed by Oxigraph.

use crate::sparql::algebra::Operation;
use oxrdf::{Literal, Term, Variable};
use spareval::QueryEvaluator;
use sparopt::algebra::Expression;

thread_local!(static EVALUATOR: QueryEvaluator = QueryEvaluator::new());

/// The operation applied to variables, which each call binds to its arguments.
pub struct Delegate(Option<(Expression, Vec<Variable>)>);

impl Delegate {
    pub fn new(operation: &Operation, arguments: usize) -> Self {
        let variable = |number: usize| Variable::new_unchecked(number.to_string());
        let [first, second] =
            [0, 1].map(|number| move || Box::new(Expression::Variable(variable(number))));
        let (expression, arguments) = match operation {
            Operation::In => (Expression::Equal(first(), second()), 2),
            Operation::Less => (Expression::Less(first(), second()), 2),
            Operation::LessOrEqual => (Expression::LessOrEqual(first(), second()), 2),
            Operation::Greater => (Expression::Greater(first(), second()), 2),
            Operation::GreaterOrEqual => (Expression::GreaterOrEqual(first(), second()), 2),
            Operation::Add => (Expression::Add(first(), second()), 2),
            Operation::Subtract => (Expression::Subtract(first(), second()), 2),
            Operation::Multiply => (Expression::Multiply(first(), second()), 2),
            Operation::Divide => (Expression::Divide(first(), second()), 2),
            Operation::Plus => (Expression::UnaryPlus(first()), 1),
            Operation::Minus => (Expression::UnaryMinus(first()), 1),
            Operation::Function(function) => (
                Expression::FunctionCall(
                    function.clone(),
                    (0..arguments)
                        .map(variable)
                        .map(Expression::Variable)
                        .collect(),
                ),
                arguments,
            ),
            _ => return Self(None),
        };
        Self(Some((expression, (0..arguments).map(variable).collect())))
    }

    pub fn call(&self, arguments: impl IntoIterator<Item = Term>) -> Option<Term> {
        let (expression, variables) = self.0.as_ref()?;
        EVALUATOR.with(|evaluator| {
            evaluator.evaluate_expression(expression, variables.iter().zip(arguments))
        })
    }

    pub fn holds(&self, arguments: [Term; 2]) -> Option<bool> {
        let (expression, variables) = self.0.as_ref()?;
        EVALUATOR.with(|evaluator| {
            evaluator.evaluate_effective_boolean_value_expression(
                expression,
                variables.iter().zip(arguments),
            )
        })
    }

    /// The effective boolean value of a literal.
    pub fn truth(term: Term) -> Option<bool> {
        let literal = Expression::Literal(Literal::try_from(term).ok()?);
        EVALUATOR
            .with(|evaluator| evaluator.evaluate_effective_boolean_value_expression(&literal, []))
    }
}
