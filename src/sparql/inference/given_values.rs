//! First names for the IRIs that come from elsewhere than the data: VALUES, BIND, comparisons, SERVICE and DESCRIBE.

use super::rewriter::Rewriter;
use super::same_as::asks_for_names;
use crate::sparql::Result;
use crate::sparql::dialect::walk;
use crate::sparql::patterns::{
    distinct_on, extend, filter, in_scope, join, one_or_more, path, project,
};
use oxrdf::{Literal, NamedNode, Variable};
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{GroundTerm, NamedNodePattern};
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// Stands for "unbound" where a path must not start from every node.
const NO_VALUE: &str = "bioquad:no-value";

/// What the variables of a query hold.
#[derive(Default)]
pub struct Roles {
    /// Those that patterns bind to first names.
    things: HashSet<Variable>,
    /// Those that name graphs, or that `owl:sameAs` binds to every name.
    names: HashSet<Variable>,
}

impl Roles {
    pub fn of(query: &mut GraphPattern) -> Self {
        let mut roles = Self::default();
        walk::each_pattern(query, &mut |pattern| match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    let role = if asks_for_names(triple) {
                        &mut roles.names
                    } else {
                        &mut roles.things
                    };
                    role.extend(in_scope(&GraphPattern::Bgp {
                        patterns: vec![triple.clone()],
                    }));
                }
            }
            GraphPattern::Path { .. } => roles.things.extend(in_scope(pattern)),
            GraphPattern::Graph {
                name: NamedNodePattern::Variable(name),
                ..
            }
            | GraphPattern::Service {
                name: NamedNodePattern::Variable(name),
                ..
            } => {
                roles.names.insert(name.clone());
            }
            _ => {}
        });
        roles
    }

    fn holds_first_names(&self, variable: &Variable) -> bool {
        self.things.contains(variable) || !self.names.contains(variable)
    }
}

impl Rewriter<'_> {
    /// Rows that differ only in names become one.
    pub fn first_names_in_values(
        &mut self,
        variables: &[Variable],
        rows: &mut Vec<Vec<Option<GroundTerm>>>,
    ) -> Result<()> {
        let iris = rows.iter().flatten().filter_map(|term| match term {
            Some(GroundTerm::NamedNode(iri)) => Some(iri),
            _ => None,
        });
        self.schema.learn_names(iris)?;

        let mut first_spellings = HashMap::new();
        for written in take(rows) {
            let mut row = written.clone();
            for (variable, term) in variables.iter().zip(&mut row) {
                if let Some(GroundTerm::NamedNode(iri)) = term
                    && self.roles.holds_first_names(variable)
                {
                    *iri = self.schema.first_name(iri)?;
                }
            }

            if *first_spellings
                .entry(row.clone())
                .or_insert_with(|| written.clone())
                == written
            {
                rows.push(row);
            }
        }
        Ok(())
    }

    /// Gives its first name to each IRI that is compared with a variable.
    pub fn first_names_in_comparisons(&mut self, expression: &mut Expression) -> Result<()> {
        let is_comparison = matches!(
            expression,
            Expression::Equal(..) | Expression::SameTerm(..) | Expression::In(..)
        );
        let operands = walk::operands(expression);
        let has_thing = operands.iter().any(|operand| {
            matches!(operand, Expression::Variable(variable) if self.roles.holds_first_names(variable))
        });

        for operand in operands {
            match operand {
                Expression::NamedNode(iri) if is_comparison && has_thing => {
                    *iri = self.schema.first_name(iri)?
                }
                other => self.first_names_in_comparisons(other)?,
            }
        }
        Ok(())
    }

    /// A BIND or an alias whose variable a pattern reads too.
    pub fn first_name_of_bound_value(
        &mut self,
        pattern: &mut GraphPattern,
        link: &Path,
    ) -> Result<()> {
        let GraphPattern::Extend {
            inner,
            variable,
            expression,
        } = pattern
        else {
            return Ok(());
        };
        if !self.roles.holds_first_names(variable) {
            return Ok(());
        }

        match expression {
            Expression::NamedNode(iri) => *iri = self.schema.first_name(iri)?,
            Expression::Literal(_) => {}
            Expression::Variable(copied) if self.roles.things.contains(copied) => {}
            _ if self.roles.things.contains(variable) => {
                *pattern =
                    self.bind_first_name(take(inner), variable.clone(), expression.clone(), link);
            }
            _ => {}
        }
        Ok(())
    }

    /// Another endpoint knows nothing of our names. So its answer is joined here, after its IRIs have their first.
    pub fn first_names_from_service(&mut self, service: &mut GraphPattern, link: &Path) {
        let (shared, mut kept): (Vec<_>, Vec<_>) = in_scope(service)
            .into_iter()
            .partition(|variable| self.roles.things.contains(variable));
        if shared.is_empty() {
            return;
        }
        if let GraphPattern::Service {
            name: NamedNodePattern::Variable(endpoint),
            ..
        } = service
        {
            kept.push(endpoint.clone());
        }

        let copies: Vec<_> = shared.iter().map(|_| self.variables.next()).collect();
        let mut rows = take(service);
        for (variable, copy) in shared.iter().zip(&copies) {
            rows = extend(rows, copy.clone(), variable.clone().into());
        }

        rows = project(rows, [kept, copies.clone()].concat());
        for (variable, copy) in shared.into_iter().zip(copies) {
            rows = self.bind_first_name(rows, variable, copy.into(), link);
        }
        *service = rows;
    }

    fn bind_first_name(
        &mut self,
        rows: GraphPattern,
        variable: Variable,
        value: Expression,
        link: &Path,
    ) -> GraphPattern {
        let given = self.variables.next();
        let first = self.variables.next();
        let no_value = Expression::from(NamedNode::new_unchecked(NO_VALUE));

        let rows = extend(
            rows,
            given.clone(),
            Expression::Coalesce(vec![value, no_value.clone()]),
        );
        let names = path(given.clone(), one_or_more(link.clone()), first.clone());
        let rows = GraphPattern::LeftJoin {
            left: Box::new(rows),
            right: Box::new(filter(names, self.is_first_name(first.clone(), link))),
            expression: None,
        };

        let value = Expression::If(
            Box::new(Expression::SameTerm(
                Box::new(given.clone().into()),
                Box::new(no_value),
            )),
            Box::new(Expression::Coalesce(Vec::new())),
            Box::new(Expression::Coalesce(vec![first.into(), given.into()])),
        );
        extend(rows, variable, value)
    }

    /// Makes DESCRIBE describe each thing under all its names.
    pub fn describe_all_names(&mut self, query: &mut GraphPattern) {
        let Some(link) = self.schema.link.clone() else {
            return;
        };
        let [column, thing, name] = std::array::from_fn(|_| self.variables.next());

        // Each row is read once for each column, so that all things come in one variable.
        let columns = in_scope(query);
        let number = |index: usize| Literal::from(index as i64);
        let numbers = GraphPattern::Values {
            variables: vec![column.clone()],
            bindings: (0..columns.len())
                .map(|index| vec![Some(number(index).into())])
                .collect(),
        };
        let choices = columns.into_iter().enumerate().map(|(index, variable)| {
            Expression::If(
                Box::new(Expression::SameTerm(
                    Box::new(column.clone().into()),
                    Box::new(number(index).into()),
                )),
                Box::new(variable.into()),
                Box::new(Expression::Coalesce(Vec::new())),
            )
        });
        let value = choices
            .chain([NamedNode::new_unchecked(NO_VALUE).into()])
            .collect();
        let things = extend(
            join([take(query), numbers]),
            thing.clone(),
            Expression::Coalesce(value),
        );

        let with_names = GraphPattern::LeftJoin {
            left: Box::new(things),
            right: Box::new(path(thing.clone(), one_or_more(link), name.clone())),
            expression: None,
        };
        *query = distinct_on(with_names, vec![thing, name]);
    }
}
