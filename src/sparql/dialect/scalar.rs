//! Subqueries inside expressions: `(SELECT …)` for a value, and `bif:exists((SELECT …))` and `(ASK …)` for a test.
//!
//! Such a subquery sees every variable around it, whether it selects that or not. It is parsed as
//! `EXISTS { { SELECT … } FILTER <marker>(its variables) }`. In the algebra it then moves out of the expression
//! into a LATERAL, and leaves a variable behind.

use std::collections::HashSet;
use std::mem::take;

use oxrdf::Variable;
use spargebra::algebra::{Expression, GraphPattern};

use super::edits::Edits;
use super::error::Unsupported;
use super::marker;
use super::misuse::Misuse;
use super::scope::Scope;
use super::token::{Token, is_at, positions};
use super::walk;
use crate::sparql::patterns::{FreshVariables, extend, in_scope};

pub(super) fn mark(tokens: &[Token], edits: &mut Edits) -> Result<(), Unsupported> {
    for bracket in positions(tokens, "(") {
        let first = bracket + 1;
        if tokens[first].is("ASK") {
            let has_where = is_at(tokens, first + 1, "WHERE");
            edits.replace(tokens, first..first + 1 + usize::from(has_where), "EXISTS");
        }
        if !tokens[first].is("SELECT") {
            continue;
        }

        if bracket > 0 && tokens[bracket - 1].is("IN") {
            return Err(Unsupported::at(
                &tokens[first],
                "IN with a subquery",
                "write FILTER EXISTS { … }, or join the subquery as { SELECT … }",
            ));
        }

        let closer = tokens[bracket].after - 1;
        let variables = variables_read(&tokens[bracket..closer]).written(", ");
        let ending = format!("}} FILTER <{}>({variables}) }}", marker::SCALAR_SUBQUERY);
        edits.insert_text(first, "EXISTS { {", &tokens[first]);
        edits.insert_text(closer, ending, &tokens[closer]);
    }
    Ok(())
}

pub(super) fn is_used(tokens: &[Token]) -> bool {
    positions(tokens, "SELECT").any(|at| at > 0 && tokens[at - 1].is("("))
}

/// The variables that may take their values from outside.
fn variables_read(subquery: &[Token]) -> Scope {
    let aliases: HashSet<&str> = subquery
        .windows(2)
        .filter(|pair| pair[0].is("AS"))
        .filter_map(|pair| pair[1].variable_name())
        .collect();

    let mut variables = Scope::default();
    for name in subquery.iter().filter_map(Token::variable_name) {
        if !aliases.contains(name) {
            variables.add(name);
        }
    }
    variables
}

struct Subquery {
    select: GraphPattern,
    variables: Vec<Variable>,
}

impl Subquery {
    /// Takes it out of `expression`, if that is one.
    fn take_from(expression: &mut Expression) -> Option<Self> {
        let Expression::Exists(pattern) = expression else {
            return None;
        };
        let GraphPattern::Filter { expr, inner } = &mut **pattern else {
            return None;
        };

        let variable = |argument: &Expression| match argument {
            Expression::Variable(variable) => Some(variable.clone()),
            _ => None,
        };
        let arguments = marker::arguments(expr, marker::SCALAR_SUBQUERY)?;
        Some(Self {
            variables: arguments.iter().filter_map(variable).collect(),
            select: take(inner),
        })
    }
}

/// The EXISTS that `bif:exists` of this argument stands for.
pub(super) fn as_exists(argument: &mut Expression) -> Option<Expression> {
    let Subquery {
        mut select,
        variables,
    } = Subquery::take_from(argument)?;

    // EXISTS reaches only those variables of a subquery that it selects.
    let (columns, _) = walk::projection(&mut select)?;
    for variable in variables {
        if !columns.contains(&variable) {
            columns.push(variable);
        }
    }
    Some(Expression::Exists(Box::new(select)))
}

/// Moves each subquery that gives a value out of its expression.
pub(super) fn hoist(query: &mut GraphPattern) -> Result<(), Misuse> {
    Hoister(FreshVariables::new("value")).pattern(query, &[])
}

struct Hoister(FreshVariables);

impl Hoister {
    /// `outer` are the variables that an EXISTS, a LATERAL or a subquery around the pattern hands to it.
    fn pattern(&mut self, pattern: &mut GraphPattern, outer: &[Variable]) -> Result<(), Misuse> {
        if let GraphPattern::Lateral { left, right } = pattern {
            self.pattern(left, outer)?;
            return self.pattern(right, &[outer, &in_scope(left)].concat());
        }
        for inner in walk::inner_patterns(pattern).into_iter().flatten() {
            self.pattern(inner, outer)?;
        }

        let mut has_pattern = false;
        for expression in walk::expressions(pattern) {
            walk::each_operand(expression, &mut |operand| {
                has_pattern |= matches!(operand, Expression::Exists(_));
            });
        }
        if !has_pattern {
            return Ok(());
        }

        let mut visible = outer.to_vec();
        for inner in walk::inner_patterns(pattern).into_iter().flatten() {
            visible.extend(in_scope(inner));
        }

        let mut subqueries = Vec::new();
        for expression in walk::expressions(pattern) {
            self.expression(expression, &visible, &mut subqueries)?;
        }
        subqueries
            .into_iter()
            .try_for_each(|subquery| attach(pattern, subquery))
    }

    fn expression(
        &mut self,
        expression: &mut Expression,
        visible: &[Variable],
        subqueries: &mut Vec<Subquery>,
    ) -> Result<(), Misuse> {
        if let Some(mut subquery) = Subquery::take_from(expression) {
            subquery
                .variables
                .retain(|variable| visible.contains(variable));
            self.pattern(&mut subquery.select, &subquery.variables)?;

            let value = self.0.next();
            select_first_value(&mut subquery, &value)?;
            subqueries.push(subquery);
            *expression = value.into();
        } else if let Expression::Exists(pattern) = expression {
            self.pattern(pattern, visible)?;
        } else {
            for operand in walk::operands(expression) {
                self.expression(operand, visible, subqueries)?;
            }
        }
        Ok(())
    }
}

/// Makes the subquery select its first row's value as `value`, beside the variables that it shares.
fn select_first_value(subquery: &mut Subquery, value: &Variable) -> Result<(), Misuse> {
    let Some((columns, rows)) = walk::projection(&mut subquery.select) else {
        return Ok(());
    };
    let [column] = columns.as_slice() else {
        return Err(Misuse::of_subquery(
            "a subquery with several columns as a value",
            "select one column, or join the subquery as { SELECT … }",
        ));
    };

    *rows = extend(take(rows), value.clone(), column.clone().into());
    *columns = [std::slice::from_ref(value), &subquery.variables].concat();

    subquery.select = match take(&mut subquery.select) {
        GraphPattern::Slice {
            inner,
            start,
            length,
        } => GraphPattern::Slice {
            inner,
            start,
            length: Some(length.map_or(1, |length| length.min(1))),
        },
        all_rows => GraphPattern::Slice {
            inner: Box::new(all_rows),
            start: 0,
            length: Some(1),
        },
    };
    Ok(())
}

/// Adds the subquery's value to the rows that the expressions of `pattern` read.
fn attach(pattern: &mut GraphPattern, subquery: Subquery) -> Result<(), Misuse> {
    let rows = match walk::inner_patterns(pattern) {
        [Some(left), Some(right)] => {
            let (before, inside) = (in_scope(left), in_scope(right));
            let is_only_before =
                |variable: &Variable| before.contains(variable) && !inside.contains(variable);
            if subquery.variables.iter().any(is_only_before) {
                return Err(Misuse::of_subquery(
                    "a subquery in the FILTER of an OPTIONAL, with a variable from before the OPTIONAL,",
                    "BIND its value before the OPTIONAL",
                ));
            }
            right
        }
        [Some(inner), None] => inner,
        [None, _] => return Ok(()),
    };

    let optional = |left: GraphPattern| GraphPattern::LeftJoin {
        left: Box::new(left),
        right: Box::new(subquery.select),
        expression: None,
    };
    *rows = if subquery.variables.is_empty() {
        optional(take(rows))
    } else {
        GraphPattern::Lateral {
            left: Box::new(take(rows)),
            right: Box::new(optional(GraphPattern::default())),
        }
    };
    Ok(())
}
