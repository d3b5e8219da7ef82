//! What the loaded data says of properties and of names. Each question is asked once for a query, and only if needed.

use super::Inference;
use super::data::Data;
use crate::sparql::Result;
use crate::sparql::patterns::{
    any_of, either, join, one_or_more, path, sequence, triple, values, zero_or_more,
};
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, NamedNodeRef, Variable};
use spargebra::algebra::PropertyPathExpression as Path;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

pub const SAME_AS: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#sameAs");

pub type Pairs = Rc<[[NamedNode; 2]]>;

pub struct Schema<'a> {
    pub data: Data<'a>,
    pub infers_rdfs: bool,
    /// One step to another name of the same thing. `None` if that is not inferred, or the data has no such link.
    pub link: Option<Path>,
    /// One step to a property that a property implies.
    property_step: Option<Path>,
    sources: HashMap<NamedNode, Rc<[NamedNode]>>,
    names: HashMap<NamedNode, Rc<[NamedNode]>>,
    typings: HashMap<NamedNodeRef<'static>, Pairs>,
    implications: Option<Pairs>,
}

fn variables<const N: usize>(names: [&str; N]) -> [Variable; N] {
    names.map(Variable::new_unchecked)
}

impl<'a> Schema<'a> {
    pub fn read(data: Data<'a>, inference: Inference) -> Result<Self> {
        let mut schema = Self {
            data,
            infers_rdfs: inference.rdfs,
            link: None,
            property_step: None,
            sources: HashMap::new(),
            names: HashMap::new(),
            typings: HashMap::new(),
            implications: None,
        };

        // `rdfs:subPropertyOf` and `owl:sameAs` may have subproperties themselves, which are found by their own steps.
        loop {
            let mut link = None;
            if inference.same_as {
                let forward = schema.stated(SAME_AS)?;
                link = forward
                    .map(|forward| either(forward.clone(), Path::Reverse(Box::new(forward))));
            }
            let mut subproperty = None;
            if inference.rdfs {
                subproperty = schema.stated(rdfs::SUB_PROPERTY_OF)?;
            }

            let step = subproperty.into_iter().chain(link.clone()).reduce(either);
            if step == schema.property_step {
                return Ok(schema);
            }
            schema.link = link;
            schema.property_step = step;
            schema.sources.clear();
        }
    }

    /// The predicates in use whose triples hold for `property` too, itself among them.
    pub fn sources(&mut self, property: NamedNodeRef<'_>) -> Result<Rc<[NamedNode]>> {
        let property = property.into_owned();
        if let Some(known) = self.sources.get(&property) {
            self.data.charge(known.len())?;
            return Ok(Rc::clone(known));
        }

        let sources: Rc<[NamedNode]> = self.in_use(self.subproperties(property.as_ref())?)?.into();
        self.sources.insert(property, Rc::clone(&sources));
        Ok(sources)
    }

    /// The properties that imply `property`, itself among them, whether in use or not.
    pub fn subproperties(&self, property: NamedNodeRef<'_>) -> Result<BTreeSet<NamedNode>> {
        let mut found = BTreeSet::from([property.into_owned()]);
        if let Some(step) = self.property_step.clone() {
            let [below] = variables(["below"]);
            let pattern = path(below.clone(), one_or_more(step), property.into_owned());
            found.extend(self.data.select(pattern, [&below])?.into_iter().flatten());
        }
        Ok(found)
    }

    /// The properties that `property` implies, itself among them.
    pub fn superproperties(&self, property: NamedNodeRef<'_>) -> Result<BTreeSet<NamedNode>> {
        let mut found = BTreeSet::from([property.into_owned()]);
        if let Some(step) = self.property_step.clone() {
            let [above] = variables(["above"]);
            let pattern = path(property.into_owned(), one_or_more(step), above.clone());
            found.extend(self.data.select(pattern, [&above])?.into_iter().flatten());
        }
        Ok(found)
    }

    /// One step over any triple that states `property`. `None` if there is no such triple.
    pub fn stated(&mut self, property: NamedNodeRef<'_>) -> Result<Option<Path>> {
        Ok(any_of(&self.sources(property)?))
    }

    /// One step up the hierarchy of `rdfs:subClassOf` or `rdfs:subPropertyOf`, or across to another name.
    pub fn step_up(&mut self, hierarchy: NamedNodeRef<'_>) -> Result<Option<Path>> {
        let up = self.stated(hierarchy)?;
        Ok(up.into_iter().chain(self.link.clone()).reduce(either))
    }

    /// Each predicate in use, with every class that `rdfs:domain` or `rdfs:range` gives to one of its ends.
    pub fn typings(&mut self, end: NamedNodeRef<'static>) -> Result<Pairs> {
        if let Some(known) = self.typings.get(&end) {
            return Ok(Rc::clone(known));
        }
        let Some(declares) = self.stated(end)? else {
            return Ok(Pairs::default());
        };

        let [property, class] = variables(["property", "class"]);
        let predicates = self.predicates_with(declares.clone())?;

        let mut route = declares;
        if let Some(step) = self.property_step.clone() {
            route = sequence(zero_or_more(step), route);
        }
        if let Some(step) = self.step_up(rdfs::SUB_CLASS_OF)? {
            route = sequence(route, zero_or_more(step));
        }

        let pattern = join([
            values(property.clone(), predicates),
            path(property.clone(), route, class.clone()),
        ]);
        let typings: Pairs = self.data.select(pattern, [&property, &class])?.into();
        self.typings.insert(end, Rc::clone(&typings));
        Ok(typings)
    }

    /// The predicates in use that have such a declaration, or imply a property that has.
    fn predicates_with(&self, declaration: Path) -> Result<Vec<NamedNode>> {
        let [declared, class, below] = variables(["declared", "class", "below"]);
        let mut candidates = self
            .data
            .select(path(declared.clone(), declaration, class), [&declared])?;

        if let Some(step) = self.property_step.clone() {
            let pattern = join([
                values(declared.clone(), candidates.into_iter().flatten()),
                path(below.clone(), zero_or_more(step), declared),
            ]);
            candidates = self.data.select(pattern, [&below])?;
        }
        self.in_use(candidates.into_iter().flatten())
    }

    fn in_use(&self, properties: impl IntoIterator<Item = NamedNode>) -> Result<Vec<NamedNode>> {
        let mut predicates = Vec::new();
        for property in properties {
            if self.data.has_predicate(property.as_ref())? {
                predicates.push(property);
            }
        }
        Ok(predicates)
    }

    /// Each predicate in use that implies another property, with the first name of every property that it implies.
    pub fn implications(&mut self) -> Result<Pairs> {
        if let Some(known) = &self.implications {
            self.data.charge(2 * known.len())?;
            return Ok(Rc::clone(known));
        }
        let Some(step) = self.property_step.clone() else {
            return Ok(Pairs::default());
        };

        let [subject, predicate, object, above] =
            variables(["subject", "predicate", "object", "above"]);
        let in_use = self
            .data
            .select(triple(subject, predicate.clone(), object), [&predicate])?;
        let pattern = join([
            values(predicate.clone(), in_use.into_iter().flatten()),
            path(predicate.clone(), one_or_more(step), above.clone()),
        ]);
        let found = self.data.select(pattern, [&predicate, &above])?;
        self.learn_names(found.iter().flatten())?;

        let mut pairs = BTreeSet::new();
        for [stated, implied] in found {
            pairs.insert([stated.clone(), self.first_name(&stated)?]);
            pairs.insert([stated, self.first_name(&implied)?]);
        }

        let pairs: Pairs = pairs.into_iter().collect();
        self.implications = Some(Rc::clone(&pairs));
        Ok(pairs)
    }

    /// Looks up the names of many things at once.
    pub fn learn_names<'i>(&mut self, iris: impl IntoIterator<Item = &'i NamedNode>) -> Result<()> {
        let Some(link) = self.link.clone() else {
            return Ok(());
        };
        let mut found: HashMap<&NamedNode, Vec<NamedNode>> = iris
            .into_iter()
            .filter(|iri| !self.names.contains_key(*iri))
            .map(|iri| (iri, vec![iri.clone()]))
            .collect();
        if found.is_empty() {
            return Ok(());
        }

        let [given, other] = variables(["given", "other"]);
        let pattern = join([
            values(given.clone(), found.keys().map(|&iri| iri.clone())),
            path(given.clone(), one_or_more(link), other.clone()),
        ]);
        for [given, other] in self.data.select(pattern, [&given, &other])? {
            if let Some(names) = found.get_mut(&given).filter(|_| given != other) {
                names.push(other);
            }
        }

        let base = self.data.base();
        for (iri, mut names) in found {
            names.sort_by(|one, other| rank(base, one).cmp(&rank(base, other)));
            self.names.insert(iri.clone(), names.into());
        }
        Ok(())
    }

    /// Every IRI that names the same thing, the first name first.
    pub fn names(&mut self, iri: &NamedNode) -> Result<Rc<[NamedNode]>> {
        self.learn_names([iri])?;
        let known = self.names.get(iri).cloned();
        Ok(known.unwrap_or_else(|| Rc::from([iri.clone()])))
    }

    pub fn first_name(&mut self, iri: &NamedNode) -> Result<NamedNode> {
        Ok(self.names(iri)?[0].clone())
    }
}

/// The order of a thing's names. [`super::same_as`] spells the same as an expression.
fn rank<'i>(base: &str, name: &'i NamedNode) -> (bool, &'i str) {
    (!name.as_str().starts_with(base), name.as_str())
}
