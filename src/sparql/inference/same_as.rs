//! Binds each variable to the first name of its thing, so that joins, groups and DISTINCT need no further help.
//!
//! The first name is the least IRI under the data's base or, without one, the least IRI.

use super::rdfs::{DERIVED, Ends};
use super::rewriter::{Graph, Rewriter, in_graph};
use super::schema::SAME_AS;
use crate::sparql::Result;
use crate::sparql::duplicates::once_each;
use crate::sparql::patterns::{filter, in_scope, join, one_or_more, path, values, zero_or_more};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, Variable};
use spargebra::algebra::{Expression, Function, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

pub fn asks_for_names(triple: &TriplePattern) -> bool {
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

    pub fn is_first_name(&mut self, name: Variable, link: &Path) -> Expression {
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
}
