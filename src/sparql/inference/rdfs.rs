//! One triple pattern or path, as a pattern for all the triples that RDFS makes it match.
//!
//! Without RDFS the same code still lets each name of a property stand for the others.

use super::rewriter::{Graph, Rewriter, in_graph};
use crate::sparql::Result;
use crate::sparql::duplicates::once_each;
use crate::sparql::patterns::{
    any_of, distinct_on, filter, in_scope, join, nothing, one_of, one_or_more, path, sequence,
    table, triple, union, values, zero_or_more,
};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedNodeRef, Variable};
use spargebra::algebra::{Expression, Function, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern};

/// The properties for which more follows than from their subproperties.
pub const DERIVED: [NamedNodeRef<'_>; 3] = [rdf::TYPE, rdfs::SUB_CLASS_OF, rdfs::SUB_PROPERTY_OF];

/// More predicates than this are listed in VALUES, and not as a UNION.
const MAX_BRANCHES: usize = 8;

const CLASS_TYPES: [&str; 2] = [
    "http://www.w3.org/2000/01/rdf-schema#Class",
    "http://www.w3.org/2002/07/owl#Class",
];
const PROPERTY_TYPES: [&str; 4] = [
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#Property",
    "http://www.w3.org/2002/07/owl#ObjectProperty",
    "http://www.w3.org/2002/07/owl#DatatypeProperty",
    "http://www.w3.org/2002/07/owl#AnnotationProperty",
];

/// A pattern's subject and object, and where it reads facts.
#[derive(Clone, Copy)]
pub struct Ends<'p> {
    pub subject: &'p TermPattern,
    pub object: &'p TermPattern,
    pub graph: Graph<'p>,
}

/// One way in which a triple follows.
struct Derivation {
    pattern: GraphPattern,
    /// Whether it gives no triple twice.
    is_distinct: bool,
}

impl Derivation {
    fn repeating(pattern: GraphPattern) -> Self {
        Self {
            pattern,
            is_distinct: false,
        }
    }

    fn distinct(pattern: GraphPattern) -> Self {
        Self {
            pattern,
            is_distinct: true,
        }
    }
}

impl Rewriter<'_> {
    /// Matches each triple that is stated or follows, once.
    pub fn entailed(
        &mut self,
        ends: Ends<'_>,
        predicate: &NamedNodePattern,
    ) -> Result<GraphPattern> {
        let mut derivations = match predicate {
            NamedNodePattern::NamedNode(property) => self.of_property(ends, property.as_ref())?,
            NamedNodePattern::Variable(property) => self.of_any_property(ends, property)?,
        };

        let as_written = in_graph(
            ends.graph,
            triple(ends.subject.clone(), predicate.clone(), ends.object.clone()),
        );
        if derivations.iter().all(|only| only.is_distinct) && derivations.len() <= 1 {
            return Ok(derivations.pop().map_or(as_written, |only| only.pattern));
        }

        let variables = in_scope(&as_written);
        let branches = derivations.into_iter().map(|derivation| derivation.pattern);
        Ok(once_each(union(branches.collect()), variables))
    }

    fn of_property(
        &mut self,
        ends: Ends<'_>,
        property: NamedNodeRef<'_>,
    ) -> Result<Vec<Derivation>> {
        let mut sources = self.schema.sources(property)?.to_vec();
        let mut derivations = Vec::new();

        if self.schema.infers_rdfs {
            let below = self.schema.subproperties(property)?;
            for derived in DERIVED
                .into_iter()
                .filter(|derived| below.contains(&derived.into_owned()))
            {
                derivations.extend(self.of_derived(ends, derived)?);
                let covered = self.schema.sources(derived)?;
                sources.retain(|source| !covered.contains(source));
            }
        }

        derivations.extend(self.facts(ends, &sources));
        Ok(derivations)
    }

    fn of_any_property(&mut self, ends: Ends<'_>, property: &Variable) -> Result<Vec<Derivation>> {
        let stated_as = |predicate: &Variable| {
            in_graph(
                ends.graph,
                triple(ends.subject.clone(), predicate.clone(), ends.object.clone()),
            )
        };
        let implications = self.schema.implications()?;
        let mut derivations = Vec::new();

        // A predicate that is not its own first name is matched by the table alone.
        let mut renamed = Vec::new();
        for [stated, _] in implications.iter() {
            if renamed.last() != Some(stated) && self.schema.first_name(stated)? != *stated {
                renamed.push(stated.clone());
            }
        }
        let mut stated = stated_as(property);
        if !renamed.is_empty() {
            stated = filter(
                stated,
                Expression::Not(Box::new(one_of(property.clone(), &renamed))),
            );
        }
        derivations.push(Derivation::distinct(stated));

        if !implications.is_empty() {
            let predicate = self.variables.next();
            let implied = table(
                [predicate.clone(), property.clone()],
                implications.iter().cloned(),
            );
            derivations.push(Derivation::repeating(join([
                implied,
                stated_as(&predicate),
            ])));
        }

        for derived in DERIVED
            .into_iter()
            .filter(|_| self.schema.infers_rdfs)
            .collect::<Vec<_>>()
        {
            let mut above = Vec::new();
            for superproperty in self.schema.superproperties(derived)? {
                above.push(self.schema.first_name(&superproperty)?);
            }

            for derivation in self.of_derived(ends, derived)? {
                let named = join([values(property.clone(), above.clone()), derivation.pattern]);
                derivations.push(Derivation::repeating(named));
            }
        }
        Ok(derivations)
    }

    /// The stated triples of any of the predicates.
    fn facts(&mut self, ends: Ends<'_>, predicates: &[NamedNode]) -> Option<Derivation> {
        let stated_as = |predicate: NamedNodePattern| {
            in_graph(
                ends.graph,
                triple(ends.subject.clone(), predicate, ends.object.clone()),
            )
        };

        match predicates {
            [] => None,
            [only] => Some(Derivation::distinct(stated_as(only.clone().into()))),
            several => {
                let branches = several
                    .iter()
                    .map(|predicate| stated_as(predicate.clone().into()));
                if several.len() <= MAX_BRANCHES {
                    return Some(Derivation::repeating(union(branches.collect())));
                }

                let predicate = self.variables.next();
                let choices = values(predicate.clone(), several.iter().cloned());
                Some(Derivation::repeating(join([
                    choices,
                    stated_as(predicate.into()),
                ])))
            }
        }
    }

    fn of_derived(
        &mut self,
        ends: Ends<'_>,
        property: NamedNodeRef<'_>,
    ) -> Result<Vec<Derivation>> {
        if property != rdf::TYPE {
            return Ok(self.of_hierarchy(ends, property)?.into_iter().collect());
        }

        let mut derivations = Vec::from_iter(self.of_stated_types(ends)?);
        derivations.extend(self.of_typing(ends, rdfs::DOMAIN)?);
        derivations.extend(self.of_typing(ends, rdfs::RANGE)?);
        Ok(derivations)
    }

    fn of_stated_types(&mut self, ends: Ends<'_>) -> Result<Option<Derivation>> {
        let predicates = self.schema.sources(rdf::TYPE)?;
        let stated_class = TermPattern::from(self.variables.next());

        let Some(step) = self.schema.step_up(rdfs::SUB_CLASS_OF)? else {
            return Ok(self.facts(ends, &predicates));
        };
        if !matches!(ends.object, TermPattern::Variable(_)) {
            let subclass = path(stated_class.clone(), step.clone(), ends.object.clone());
            if !self.schema.data.ask(subclass)? {
                return Ok(self.facts(ends, &predicates));
            }
        }

        let typed = self.facts(
            Ends {
                object: &stated_class,
                ..ends
            },
            &predicates,
        );
        let above = path(stated_class, zero_or_more(step), ends.object.clone());
        Ok(typed.map(|typed| Derivation::repeating(join([typed.pattern, above]))))
    }

    /// The types that `rdfs:domain` or `rdfs:range` gives.
    fn of_typing(
        &mut self,
        ends: Ends<'_>,
        end: NamedNodeRef<'static>,
    ) -> Result<Option<Derivation>> {
        let typings = self.schema.typings(end)?;
        if typings.is_empty() || matches!(ends.subject, TermPattern::Literal(_)) {
            return Ok(None);
        }

        let other_end = TermPattern::from(self.variables.next());
        let (subject, object) = if end == rdfs::DOMAIN {
            (ends.subject, &other_end)
        } else {
            (&other_end, ends.subject)
        };

        let mut used = match ends.object {
            TermPattern::NamedNode(class) => {
                let giving = typings.iter().filter(|[_, given]| given == class);
                let predicates: Vec<_> = giving.map(|[predicate, _]| predicate.clone()).collect();
                self.schema.data.charge(predicates.len())?;

                let facts = self.facts(
                    Ends {
                        subject,
                        object,
                        ..ends
                    },
                    &predicates,
                );

                // A member may have thousands of such triples, and a join would repeat its work for each.
                let member = triple(ends.subject.clone(), rdf::TYPE.into_owned(), class.clone());
                let variables = in_scope(&in_graph(ends.graph, member));
                facts.map(|facts| distinct_on(facts.pattern, variables))
            }
            TermPattern::Variable(class) => {
                self.schema.data.charge(2 * typings.len())?;
                let predicate = self.variables.next();
                Some(join([
                    table([predicate.clone(), class.clone()], typings.iter().cloned()),
                    in_graph(
                        ends.graph,
                        triple(subject.clone(), predicate, object.clone()),
                    ),
                ]))
            }
            _ => None,
        };

        // No triple has a literal for its subject.
        if let TermPattern::Variable(member) = ends.subject
            && end == rdfs::RANGE
        {
            let is_literal =
                Expression::FunctionCall(Function::IsLiteral, vec![member.clone().into()]);
            used = used.map(|used| filter(used, Expression::Not(Box::new(is_literal))));
        }
        Ok(used.map(Derivation::repeating))
    }

    /// `rdfs:subClassOf` or `rdfs:subPropertyOf`: transitive, and reflexive on what is a class or a property.
    fn of_hierarchy(
        &mut self,
        ends: Ends<'_>,
        hierarchy: NamedNodeRef<'_>,
    ) -> Result<Option<Derivation>> {
        let step = self
            .schema
            .step_up(hierarchy)?
            .unwrap_or_else(|| hierarchy.into_owned().into());
        let above = path(
            ends.subject.clone(),
            zero_or_more(step),
            ends.object.clone(),
        );

        // Each end of a step is a member, so one fixed end that is a member will do.
        let fixed = [ends.object, ends.subject]
            .into_iter()
            .find(|end| !matches!(end, TermPattern::Variable(_)));
        if let Some(fixed) = fixed
            && ends.graph.is_none()
        {
            return Ok(self
                .is_member(fixed, hierarchy)?
                .then(|| Derivation::distinct(above)));
        }

        let members = in_graph(ends.graph, self.members(ends.subject, hierarchy)?);
        if !matches!(ends.graph, Some(NamedNodePattern::Variable(_))) {
            let is_member = Expression::Exists(Box::new(members));
            return Ok(Some(Derivation::distinct(filter(above, is_member))));
        }
        Ok(Some(Derivation::repeating(join([members, above]))))
    }

    fn is_member(&mut self, term: &TermPattern, hierarchy: NamedNodeRef<'_>) -> Result<bool> {
        let TermPattern::NamedNode(iri) = term else {
            return Ok(false);
        };

        for name in self.schema.names(iri)?.iter() {
            let is_predicate = hierarchy == rdfs::SUB_PROPERTY_OF
                && self.schema.data.has_predicate(name.as_ref())?;
            let statements = self.members(&name.clone().into(), hierarchy)?;
            if is_predicate || self.schema.data.ask(statements)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The statements that make `member` a class, or a property.
    fn members(
        &mut self,
        member: &TermPattern,
        hierarchy: NamedNodeRef<'_>,
    ) -> Result<GraphPattern> {
        let other = TermPattern::from(self.variables.next());
        let as_subject = Ends {
            subject: member,
            object: &other,
            graph: None,
        };
        let as_object = Ends {
            subject: &other,
            object: member,
            graph: None,
        };

        let mut uses = vec![(as_subject, hierarchy), (as_object, hierarchy)];
        let types: &[&str] = if hierarchy == rdfs::SUB_CLASS_OF {
            uses.extend(
                [rdf::TYPE, rdfs::DOMAIN, rdfs::RANGE].map(|property| (as_object, property)),
            );
            &CLASS_TYPES
        } else {
            uses.extend([rdfs::DOMAIN, rdfs::RANGE].map(|property| (as_subject, property)));
            &PROPERTY_TYPES
        };

        let types: Vec<TermPattern> = types
            .iter()
            .map(|iri| NamedNode::new_unchecked(*iri).into())
            .collect();
        uses.extend(types.iter().map(|object| {
            (
                Ends {
                    object,
                    ..as_subject
                },
                rdf::TYPE,
            )
        }));

        let mut branches = Vec::new();
        for (ends, property) in uses {
            let predicates = self.schema.sources(property)?;
            branches.extend(self.facts(ends, &predicates).map(|facts| facts.pattern));
        }

        if branches.is_empty() {
            return Ok(nothing(Vec::new()));
        }
        Ok(union(branches))
    }

    /// A repeated path, in which each link also takes what implies it, and may start from another name.
    pub fn entailed_path(&mut self, written: &Path) -> Result<Path> {
        let mut inner = |path: &Path| self.entailed_path(path).map(Box::new);
        Ok(match written {
            Path::NamedNode(property) => {
                let link = self.entailed_link(property.as_ref())?;
                self.between_names(link)
            }
            Path::NegatedPropertySet(_) => self.between_names(written.clone()),
            Path::Reverse(path) => Path::Reverse(inner(path)?),
            Path::Sequence(first, second) => Path::Sequence(inner(first)?, inner(second)?),
            Path::Alternative(one, other) => Path::Alternative(inner(one)?, inner(other)?),
            Path::ZeroOrMore(path) => Path::ZeroOrMore(inner(path)?),
            Path::OneOrMore(path) => Path::OneOrMore(inner(path)?),
            Path::ZeroOrOne(path) => Path::ZeroOrOne(inner(path)?),
        })
    }

    fn between_names(&self, step: Path) -> Path {
        match self.schema.link.clone().map(zero_or_more) {
            Some(across) => sequence(across.clone(), sequence(step, across)),
            None => step,
        }
    }

    fn entailed_link(&mut self, property: NamedNodeRef<'_>) -> Result<Path> {
        let sources = self.schema.sources(property)?;
        let link = any_of(&sources).unwrap_or_else(|| property.into_owned().into());
        if !self.schema.infers_rdfs || !DERIVED.contains(&property) {
            return Ok(link);
        }
        if property != rdf::TYPE {
            return Ok(one_or_more(link));
        }

        Ok(match self.schema.step_up(rdfs::SUB_CLASS_OF)? {
            Some(step) => sequence(link, zero_or_more(step)),
            None => link,
        })
    }
}
