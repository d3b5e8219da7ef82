//! Binds each variable to the first name of its thing, so that joins, groups and DISTINCT need no further help.
//!
//! The first name is the least IRI under the data's base or, without one, the least IRI.

use super::rdfs::{DERIVED, Ends};
use super::rewriter::{Graph, Rewriter, in_graph};
use super::schema::SAME_AS;
use crate::sparql::Result;
use crate::sparql::dialect::walk;
use crate::sparql::duplicates::once_each;
use crate::sparql::patterns::{
    distinct_on, extend, filter, in_scope, join, one_or_more, path, project, values, zero_or_more,
};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, Variable};
use spargebra::algebra::{Expression, Function, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};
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

fn asks_for_names(triple: &TriplePattern) -> bool {
    matches!(&triple.predicate, NamedNodePattern::NamedNode(predicate) if *predicate == SAME_AS)
}

/// Patterns that are matched under any name, and the variables that then take the first.
#[derive(Default)]
struct Renaming {
    parts: Vec<GraphPattern>,
    things: Vec<Variable>,
}

impl Renaming {
    fn add_thing(&mut self, thing: &Variable) {
        if !self.things.contains(thing) {
            self.things.push(thing.clone());
        }
    }
}

impl Rewriter<'_> {
    pub fn triples_under_any_name(
        &mut self,
        triples: &[TriplePattern],
        link: &Path,
        graph: Graph<'_>,
    ) -> Result<GraphPattern> {
        let mut renaming = Renaming::default();

        for triple in triples {
            if asks_for_names(triple) {
                let names = path(
                    triple.subject.clone(),
                    one_or_more(link.clone()),
                    triple.object.clone(),
                );
                renaming.parts.push(in_graph(graph, names));
                continue;
            }

            let place = renaming.parts.len();
            let [for_subject, for_object] = self.crosses_links(triple, graph);
            let subject = if for_subject {
                self.first_name_only(&triple.subject, &mut renaming)?
            } else {
                self.any_name(&triple.subject, link, &mut renaming)?
            };
            let object = if for_object {
                self.first_name_only(&triple.object, &mut renaming)?
            } else if self.has_literal_object(triple)? {
                triple.object.clone()
            } else {
                self.any_name(&triple.object, link, &mut renaming)?
            };

            let ends = Ends {
                subject: &subject,
                object: &object,
                graph,
            };

            // Before the paths to its names, which must not be the start where the planner sees no difference.
            let matches = self.entailed(ends, &triple.predicate)?;
            renaming.parts.insert(place, matches);
        }

        let as_written = in_graph(
            graph,
            GraphPattern::Bgp {
                patterns: triples.to_vec(),
            },
        );
        Ok(self.under_first_names(renaming, link, in_scope(&as_written)))
    }

    pub fn path_under_any_name(
        &mut self,
        ends: Ends<'_>,
        entailed: Path,
        link: &Path,
    ) -> Result<GraphPattern> {
        if ends.graph.is_none() {
            return self.path_between_first_names(ends, entailed, link);
        }

        // Inside GRAPH the path sees only that graph's links, so its ends need the others.
        let mut renaming = Renaming::default();
        let subject = self.any_name(ends.subject, link, &mut renaming)?;
        let object = self.any_name(ends.object, link, &mut renaming)?;

        let as_written = in_graph(
            ends.graph,
            path(ends.subject.clone(), entailed.clone(), ends.object.clone()),
        );
        renaming
            .parts
            .push(in_graph(ends.graph, path(subject, entailed, object)));
        Ok(self.under_first_names(renaming, link, in_scope(&as_written)))
    }

    /// Each step of `entailed` starts from any name and ends at all, so first names will do for its ends.
    fn path_between_first_names(
        &mut self,
        ends: Ends<'_>,
        entailed: Path,
        link: &Path,
    ) -> Result<GraphPattern> {
        let mut renaming = Renaming::default();
        let subject = self.first_name_only(ends.subject, &mut renaming)?;
        let object = self.first_name_only(ends.object, &mut renaming)?;

        let matches = path(subject, entailed, object);
        let variables = in_scope(&matches);
        renaming.parts.push(once_each(matches, variables.clone()));
        Ok(self.under_first_names(renaming, link, variables))
    }

    /// For the subject and the object, whether RDFS passes over all its names on the way through a hierarchy.
    fn crosses_links(&self, triple: &TriplePattern, graph: Graph<'_>) -> [bool; 2] {
        match &triple.predicate {
            NamedNodePattern::NamedNode(predicate) if self.schema.infers_rdfs => {
                let is_hierarchy = *predicate == rdfs::SUB_CLASS_OF;
                let has_fixed_end = [&triple.subject, &triple.object]
                    .iter()
                    .any(|end| matches!(end, TermPattern::NamedNode(_)));
                [
                    is_hierarchy && has_fixed_end && graph.is_none(),
                    is_hierarchy || *predicate == rdf::TYPE,
                ]
            }
            _ => [false, false],
        }
    }

    /// What takes the place of `term` in a pattern that matches under all its names by itself.
    fn first_name_only(
        &mut self,
        term: &TermPattern,
        renaming: &mut Renaming,
    ) -> Result<TermPattern> {
        match term {
            TermPattern::NamedNode(iri) => return Ok(self.schema.first_name(iri)?.into()),
            TermPattern::Variable(thing) => renaming.add_thing(thing),
            _ => {}
        }
        Ok(term.clone())
    }

    fn has_literal_object(&mut self, triple: &TriplePattern) -> Result<bool> {
        let NamedNodePattern::NamedNode(predicate) = &triple.predicate else {
            return Ok(false);
        };

        // Types and hierarchies may follow where no triple states them.
        if self.schema.infers_rdfs {
            for derived in DERIVED {
                if self.schema.superproperties(derived)?.contains(predicate) {
                    return Ok(false);
                }
            }
        }

        for source in self.schema.sources(predicate.as_ref())?.iter() {
            if !self.schema.data.has_only_literals(source.as_ref())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What takes the place of `term` in a pattern, to match any name of it.
    fn any_name(
        &mut self,
        term: &TermPattern,
        link: &Path,
        renaming: &mut Renaming,
    ) -> Result<TermPattern> {
        let stated = self.variables.next();

        match term {
            TermPattern::Variable(thing) => {
                renaming.parts.push(path(
                    stated.clone(),
                    zero_or_more(link.clone()),
                    thing.clone(),
                ));
                renaming.add_thing(thing);
            }
            TermPattern::NamedNode(iri) => {
                let names = self.schema.names(iri)?;
                if names.len() == 1 {
                    return Ok(term.clone());
                }
                self.schema.data.charge(names.len())?;
                renaming
                    .parts
                    .push(values(stated.clone(), names.iter().cloned()));
            }
            _ => return Ok(term.clone()),
        }
        Ok(stated.into())
    }

    fn under_first_names(
        &mut self,
        renaming: Renaming,
        link: &Path,
        variables: Vec<Variable>,
    ) -> GraphPattern {
        let mut matches = join(renaming.parts);
        for thing in renaming.things {
            matches = filter(matches, self.is_first_name(thing, link));
        }

        if in_scope(&matches).len() == variables.len() {
            return matches;
        }
        once_each(matches, variables)
    }

    fn is_first_name(&mut self, name: Variable, link: &Path) -> Expression {
        let other = self.variables.next();
        let others = path(name.clone(), one_or_more(link.clone()), other.clone());

        let comes_before = Expression::Less(Box::new(self.rank(other)), Box::new(self.rank(name)));
        Expression::Not(Box::new(Expression::Exists(Box::new(filter(
            others,
            comes_before,
        )))))
    }

    /// A text that sorts a thing's names. What is no IRI comes last.
    fn rank(&self, name: Variable) -> Expression {
        let call = Expression::FunctionCall;
        let text = |text: &str| Expression::from(Literal::from(text));
        let choice = |condition, then, otherwise| {
            Expression::If(Box::new(condition), Box::new(then), Box::new(otherwise))
        };

        let iri = call(Function::Str, vec![name.clone().into()]);
        let is_own = call(
            Function::StrStarts,
            vec![iri.clone(), text(self.schema.data.base())],
        );
        let ranked = call(
            Function::Concat,
            vec![choice(is_own, text("0"), text("1")), iri],
        );
        choice(call(Function::IsIri, vec![name.into()]), ranked, text("2"))
    }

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
