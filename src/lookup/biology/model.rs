//! The declarations of the published sources, with term numbers in place of names.
//!
//! Term numbers are in the order of the dictionary. So a namespace, or all text that starts alike, is one range of them,
//! and a test of a value reads no text.

use crate::lookup::{Lookup, Result};
use crate::meaning::{Association, Category, Meaning, Path, Records, Step, Value};
use crate::registry::{SourceName, standard_vocabulary};
use crate::store::term::escape;
use crate::store::{Order, TermId};
use std::collections::{BTreeMap, HashMap};
use std::ops::{Range, RangeInclusive};

/// What a name is to the thing that has it, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameRole {
    Symbol,
    PreviousSymbol,
    Name,
    Alias,
    WithdrawnSymbol,
}

impl NameRole {
    pub fn words(self) -> &'static str {
        match self {
            Self::Symbol => "symbol",
            Self::PreviousSymbol => "previous symbol",
            Self::Name => "name",
            Self::Alias => "alias",
            Self::WithdrawnSymbol => "withdrawn symbol",
        }
    }
}

/// What a record's link says of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkRole {
    SameAs,
    Product,
    Transcript,
    ProductOf,
    Replaces,
    IsA,
    PartOf,
}

pub struct Model {
    pub(super) sources: BTreeMap<SourceName, SourceModel>,
    pub(super) records: Vec<RecordModel>,
    pub(super) associations: Vec<AssociationModel>,
    /// The terms of each namespace, in order.
    pub(super) namespaces: Vec<(Range<TermId>, String)>,
    /// What marks a record as withdrawn, in any source.
    pub(super) withdrawn: Vec<StorePath>,
    pub(super) cursors: usize,
}

pub struct SourceModel {
    pub meaning: Meaning,
    /// What the IRIs of its own classes and predicates start with.
    pub vocabulary: String,
    pub graphs: Vec<TermId>,
}

pub struct RecordModel {
    pub source: SourceName,
    pub category: Category,
    pub is_authority: bool,
    /// `None` allows any.
    pub namespaces: Option<Vec<Range<TermId>>>,
    pub required: Vec<StorePath>,
    pub taxon: Option<u32>,
    pub species: Vec<StorePath>,
    pub summary: Vec<StorePath>,
    /// The strongest first.
    pub names: Vec<(NameRole, StorePath)>,
    pub links: Vec<(LinkRole, StorePath)>,
}

pub struct AssociationModel {
    pub source: SourceName,
    pub declared: Association,
    /// To the subject, and to the object.
    pub ends: [StorePath; 2],
    pub required: Vec<StorePath>,
    pub unless: Vec<StorePath>,
    pub predicate_from: Vec<StorePath>,
    pub negated: Vec<StorePath>,
    pub narrowed: Vec<StorePath>,
    pub refuted: Vec<StorePath>,
    pub uncertain: Vec<StorePath>,
    pub evidence: Vec<StorePath>,
    pub publications: Vec<StorePath>,
    pub columns: Vec<(String, StorePath)>,
}

pub struct StorePath {
    pub steps: Vec<StoreStep>,
}

pub struct StoreStep {
    pub is_inverse: bool,
    /// Those that the store has.
    pub predicates: Vec<StorePredicate>,
    /// A source's path follows only its own statements.
    pub graphs: Vec<TermId>,
    /// `None` allows any.
    pub only: Option<Vec<Range<TermId>>>,
    pub having: Option<Box<StoreStep>>,
}

#[derive(Clone)]
pub struct StorePredicate {
    pub id: TermId,
    /// From its first subject to its last, and likewise its objects. Most look-ups end at this test.
    pub bounds: [RangeInclusive<TermId>; 2],
    /// Its cursor in PSOG. The next one is in POSG.
    pub cursor: usize,
}

pub fn is_within(ranges: Option<&[Range<TermId>]>, term: TermId) -> bool {
    ranges.is_none_or(|ranges| ranges.iter().any(|range| range.contains(&term)))
}

impl SourceModel {
    /// The IRI that a declaration means by a name.
    pub fn iri(&self, name: &str, base: &str) -> String {
        if let Some(iri) = name.strip_prefix('<') {
            return iri.trim_end_matches('>').to_owned();
        }

        match name.split_once(':') {
            Some((prefix, local)) => match standard_vocabulary(prefix) {
                Some(start) => [start, local].concat(),
                None => [base, name].concat(),
            },
            None => [&self.vocabulary, name].concat(),
        }
    }
}

impl Model {
    pub(super) fn of(lookup: &Lookup<'_>) -> Result<Self> {
        let mut resolver = Resolver {
            lookup,
            predicates: HashMap::new(),
        };
        let mut sources = BTreeMap::new();
        let mut records = Vec::new();
        let mut associations = Vec::new();

        for name in lookup.store.manifest.sources.keys() {
            let source = source_model(lookup, name);
            for declared in &source.meaning.records {
                records.push(resolver.records(name, &source, declared)?);
            }
            for declared in &source.meaning.associations {
                associations.push(resolver.association(name, &source, declared)?);
            }
            sources.insert(name.clone(), source);
        }
        records.sort_by_key(|records| !records.is_authority);

        let mut namespaces = Vec::new();
        for prefix in &lookup.summary.namespaces {
            namespaces.push((resolver.namespace(prefix)?, prefix.clone()));
        }
        namespaces.sort_by_key(|(terms, _)| terms.start);

        let any_source = SourceModel {
            meaning: Meaning::default(),
            vocabulary: String::new(),
            graphs: lookup.summary.graphs.keys().copied().collect(),
        };
        let marks = [
            Path::by("owl:deprecated"),
            Path::to_class(&["owl:DeprecatedClass".into()]),
        ];
        let withdrawn = resolver.paths(&any_source, &marks)?;

        let cursors = resolver.predicates.len() * 2;
        Ok(Self {
            sources,
            records,
            associations,
            namespaces,
            withdrawn,
            cursors,
        })
    }

    /// The prefix of an IRI under the base.
    pub(super) fn namespace_of(&self, term: TermId) -> Option<&str> {
        let index = self
            .namespaces
            .partition_point(|(terms, _)| terms.end <= term);
        let (terms, prefix) = self.namespaces.get(index)?;
        terms.contains(&term).then_some(prefix)
    }
}

/// A mistake in one source's declarations must not take the others' answers away.
fn source_model(lookup: &Lookup<'_>, name: &SourceName) -> SourceModel {
    let meaning = lookup
        .workspace
        .catalogue
        .meaning(name)
        .unwrap_or_else(|error| {
            tracing::warn!("{error}; what {name} means is left out");
            Meaning::default()
        });

    let prefix = if meaning.is_obo { "obo" } else { name.as_str() };
    let graphs = lookup.summary.graphs.iter();
    let own = graphs.filter(|(_, graph)| graph.is_data && graph.source == *name);

    SourceModel {
        vocabulary: format!("{}{prefix}_vocabulary:", lookup.base),
        graphs: own.map(|(id, _)| *id).collect(),
        meaning,
    }
}

/// What a node must have, with its class among it.
pub fn requirements(classes: &[String], required: &[Path]) -> Vec<Path> {
    let class = (!classes.is_empty()).then(|| Path::to_class(classes));
    required.iter().cloned().chain(class).collect()
}

struct Resolver<'a> {
    lookup: &'a Lookup<'a>,
    predicates: HashMap<String, Option<StorePredicate>>,
}

impl Resolver<'_> {
    fn records(
        &mut self,
        name: &SourceName,
        source: &SourceModel,
        declared: &Records,
    ) -> Result<RecordModel> {
        let names = [
            (NameRole::Symbol, &declared.symbol),
            (NameRole::PreviousSymbol, &declared.previous_symbol),
            (NameRole::Name, &declared.name),
            (NameRole::Alias, &declared.alias),
            (NameRole::WithdrawnSymbol, &declared.withdrawn_symbol),
        ];
        let links = [
            (LinkRole::SameAs, &declared.same_as),
            (LinkRole::Product, &declared.product),
            (LinkRole::Transcript, &declared.transcript),
            (LinkRole::ProductOf, &declared.product_of),
            (LinkRole::Replaces, &declared.replaces),
            (LinkRole::IsA, &declared.is_a),
            (LinkRole::PartOf, &declared.part_of),
        ];

        let namespaces = declared
            .namespace
            .iter()
            .map(|prefix| self.namespace(prefix));
        let namespaces: Vec<_> = namespaces.collect::<Result<_>>()?;

        Ok(RecordModel {
            source: name.clone(),
            category: declared.category,
            is_authority: declared.authority,
            namespaces: (!namespaces.is_empty()).then_some(namespaces),
            required: self.paths(source, &requirements(&declared.class, &declared.required))?,
            taxon: declared.taxon,
            species: self.paths(source, &declared.species)?,
            summary: self.paths(source, &declared.summary)?,
            names: self.with_roles(source, &names)?,
            links: self.with_roles(source, &links)?,
        })
    }

    fn association(
        &mut self,
        name: &SourceName,
        source: &SourceModel,
        declared: &Association,
    ) -> Result<AssociationModel> {
        let mut columns = Vec::new();
        for (title, path) in &declared.columns {
            columns.push((title.clone(), self.path(source, path)?));
        }

        Ok(AssociationModel {
            source: name.clone(),
            declared: declared.clone(),
            ends: [
                self.path(source, &declared.subject)?,
                self.path(source, &declared.object)?,
            ],
            required: self.paths(source, &requirements(&declared.class, &declared.required))?,
            unless: self.paths(source, &declared.unless)?,
            predicate_from: self.paths(source, &declared.predicate_from)?,
            negated: self.paths(source, &declared.negated)?,
            narrowed: self.paths(source, &declared.narrowed)?,
            refuted: self.paths(source, &declared.refuted)?,
            uncertain: self.paths(source, &declared.uncertain)?,
            evidence: self.paths(source, &declared.evidence)?,
            publications: self.paths(source, &declared.publications)?,
            columns,
        })
    }

    fn with_roles<R: Copy>(
        &mut self,
        source: &SourceModel,
        roles: &[(R, &Vec<Path>)],
    ) -> Result<Vec<(R, StorePath)>> {
        let mut resolved = Vec::new();
        for &(role, paths) in roles {
            resolved.extend(
                self.paths(source, paths)?
                    .into_iter()
                    .map(|path| (role, path)),
            );
        }
        Ok(resolved)
    }

    fn paths(&mut self, source: &SourceModel, paths: &[Path]) -> Result<Vec<StorePath>> {
        paths.iter().map(|path| self.path(source, path)).collect()
    }

    fn path(&mut self, source: &SourceModel, path: &Path) -> Result<StorePath> {
        let steps = path.steps.iter().map(|step| self.step(source, step));
        Ok(StorePath {
            steps: steps.collect::<Result<_>>()?,
        })
    }

    fn step(&mut self, source: &SourceModel, step: &Step) -> Result<StoreStep> {
        let mut predicates = Vec::new();
        for name in &step.predicates {
            predicates.extend(self.predicate(source.iri(name, self.lookup.base))?);
        }

        let only = step.only.iter().map(|value| self.terms(source, value));
        let only: Vec<_> = only.collect::<Result<_>>()?;
        let having = step.having.as_ref().map(|having| self.step(source, having));

        Ok(StoreStep {
            is_inverse: step.is_inverse,
            predicates,
            graphs: source.graphs.clone(),
            only: (!only.is_empty()).then_some(only),
            having: having.transpose()?.map(Box::new),
        })
    }

    fn predicate(&mut self, iri: String) -> Result<Option<StorePredicate>> {
        if let Some(known) = self.predicates.get(&iri) {
            return Ok(known.clone());
        }

        let mut predicate = None;
        if let Some(id) = self.lookup.find(&iri)?
            && let Some(subjects) = self.bounds(Order::Psog, id)?
            && let Some(objects) = self.bounds(Order::Posg, id)?
        {
            let cursor = self.predicates.len() * 2;
            predicate = Some(StorePredicate {
                id,
                bounds: [subjects, objects],
                cursor,
            });
        }

        self.predicates.insert(iri, predicate.clone());
        Ok(predicate)
    }

    fn bounds(&self, order: Order, predicate: TermId) -> Result<Option<RangeInclusive<TermId>>> {
        let mut cursor = self.lookup.segment.sorted(order).cursor();
        let rows = cursor.range(&[predicate])?;
        if rows.is_empty() {
            return Ok(None);
        }
        Ok(Some(
            cursor.key_part(rows.start, 1)?..=cursor.key_part(rows.end - 1, 1)?,
        ))
    }

    fn terms(&self, source: &SourceModel, value: &Value) -> Result<Range<TermId>> {
        let mut stored = Vec::new();
        if value.is_literal {
            stored.push(b'"');
            escape(&value.text, &mut stored);
        } else {
            stored.push(b'<');
            stored.extend(source.iri(&value.text, self.lookup.base).bytes());
        }

        if !value.is_start {
            stored.push(if value.is_literal { b'"' } else { b'>' });
        }
        Ok(self.lookup.segment.terms.starting_with(&stored)?)
    }

    fn namespace(&self, prefix: &str) -> Result<Range<TermId>> {
        let start = format!("<{}{prefix}:", self.lookup.base);
        Ok(self.lookup.segment.terms.starting_with(start.as_bytes())?)
    }
}
