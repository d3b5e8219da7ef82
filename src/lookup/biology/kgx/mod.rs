//! Sources as a KGX graph: a table of edges and a table of nodes, in the terms of the Biolink Model.
//!
//! Edges are written as they are found, and their ends are remembered, so that the nodes can follow. Identifiers stay
//! as each source has them, and `same_as` edges join them.

mod left_out;
mod prefixes;

pub use left_out::LeftOut;

use super::Biology;
use super::model::{AssociationModel, LinkRole, NameRole, RecordModel, StorePath};
use super::statement::Stance;
use super::walk::distinct;
use crate::display::write_tsv_row;
use crate::lookup::{LookupError, Result};
use crate::meaning::{Category, Kind};
use crate::registry::SourceName;
use crate::sparql::QueryError;
use crate::store::{GRAPH, OBJECT, Order, SUBJECT, TermId};
use md5::{Digest, Md5};
use std::collections::{BTreeMap, HashSet};
use std::io::Write;

const NODE_COLUMNS: [&str; 8] = [
    "id",
    "category",
    "name",
    "synonym",
    "description",
    // The validator of KGX misreads a column `in_taxon`.
    "taxon",
    "deprecated",
    "provided_by",
];
const EDGE_COLUMNS: [&str; 10] = [
    "id",
    "subject",
    "predicate",
    "object",
    "negated",
    "primary_knowledge_source",
    "publications",
    "evidence",
    "knowledge_level",
    "agent_type",
];
/// Biolink requires a knowledge level and an agent type of every edge, and has this value for both.
const NOT_PROVIDED: &str = "not_provided";

pub struct KgxGraph<'a> {
    biology: &'a Biology<'a>,
    sources: &'a [SourceName],
    nodes: BTreeMap<TermId, Node>,
    /// An edge is named by its content, and so is written once.
    edges: HashSet<[u8; 16]>,
    pub left_out: LeftOut,
}

struct Node {
    /// For a node that no loaded source describes.
    category: Category,
    /// By their positions among the exported ones.
    sources: Vec<usize>,
}

struct Edge {
    source: usize,
    ends: [(TermId, Category); 2],
    predicate: &'static str,
    is_negated: bool,
    publications: String,
    evidence: String,
}

impl<'a> Biology<'a> {
    pub fn kgx(&'a self, sources: &'a [SourceName]) -> Result<KgxGraph<'a>> {
        if let Some(missing) = sources
            .iter()
            .find(|name| !self.model.sources.contains_key(name))
        {
            return Err(LookupError::NotFound(format!(
                "{missing} is not published; run it first"
            )));
        }

        let has_meaning = |name: &SourceName| {
            let meaning = &self.model.sources[name].meaning;
            !meaning.records.is_empty() || !meaning.associations.is_empty()
        };
        if !sources.iter().any(has_meaning) {
            let message =
                "KGX needs a source whose mapping declares what it means, under [meaning]";
            return Err(LookupError::NotFound(message.into()));
        }

        Ok(KgxGraph {
            biology: self,
            sources,
            nodes: BTreeMap::new(),
            edges: HashSet::new(),
            left_out: self.undeclared(sources)?,
        })
    }

    /// Every node from which the first step of a path can be taken.
    fn starts(&self, path: &StorePath) -> Result<Vec<TermId>> {
        let Some(step) = path.steps.first() else {
            return Ok(Vec::new());
        };
        let (order, start) = if step.is_inverse {
            (Order::Psog, OBJECT)
        } else {
            (Order::Posg, SUBJECT)
        };
        let sorted = self.lookup.segment.sorted(order);
        let everything = [self.lookup.segment.terms.all()];

        let mut nodes = Vec::new();
        let mut cursor = sorted.cursor();
        for predicate in &step.predicates {
            for ends in step.only.as_deref().unwrap_or(&everything) {
                let first = cursor.first_not_below(&[predicate.id, ends.start])?;
                let end = cursor.first_not_below(&[predicate.id, ends.end])?;

                for quad in sorted.scan(first..end.max(first)) {
                    let quad = quad?;
                    if step.graphs.contains(&quad[GRAPH]) {
                        nodes.push(quad[start]);
                    }
                }
            }
        }
        Ok(distinct(nodes))
    }

    fn kgx_prefix(&self, term: TermId) -> Result<Option<&str>> {
        let Some(namespace) = self.model.namespace_of(term) else {
            return Ok(None);
        };

        let mut sources = self.model.sources.values();
        if let Some(declared) = sources.find_map(|source| source.meaning.prefixes.get(namespace)) {
            return Ok(Some(declared));
        }

        if prefixes::depends_on_kind(namespace)
            && let Some(category) = self.category_of(term)?
            && let Some(prefix) = prefixes::prefix_for_kind(namespace, category.kind())
        {
            return Ok(Some(prefix));
        }
        Ok(prefixes::biolink_prefix(namespace))
    }

    /// `None` if Biolink has no prefix for it.
    fn kgx_id(&self, term: TermId) -> Result<Option<String>> {
        let Some(prefix) = self.kgx_prefix(term)? else {
            return Ok(None);
        };

        let iri = self.text(term)?;
        let local = self.lookup.prefix_and_local(&iri).map(|(_, local)| local);
        Ok(local.map(|local| prefixes::curie(prefix, local)))
    }

    fn knowledge_source(&self, name: &SourceName) -> String {
        let declared = self.model.sources[name].meaning.knowledge_source.clone();
        declared.unwrap_or_else(|| format!("infores:{name}"))
    }
}

impl KgxGraph<'_> {
    /// Returns their number.
    pub fn write_edges(&mut self, out: &mut impl Write) -> Result<usize> {
        write_row(&EDGE_COLUMNS, out)?;

        let model = self.biology.model;
        for (source, name) in self.sources.iter().enumerate() {
            for records in model
                .records
                .iter()
                .filter(|records| records.source == *name)
            {
                self.add_records(source, records, out)?;
            }
            for association in model
                .associations
                .iter()
                .filter(|association| association.source == *name)
            {
                self.add_association(source, association, out)?;
            }
        }
        Ok(self.edges.len())
    }

    fn add_records(
        &mut self,
        source: usize,
        records: &RecordModel,
        out: &mut impl Write,
    ) -> Result<()> {
        let biology = self.biology;
        let Some(class) = records.required.last() else {
            return Ok(());
        };

        for record in biology.starts(class)? {
            if !biology.is_record(records, record)? {
                continue;
            }
            if biology.kgx_prefix(record)?.is_none() {
                self.left_out
                    .count_unprefixed("records", biology.model.namespace_of(record));
                continue;
            }

            let own = (record, records.category);
            self.add_node(source, own);
            for (role, path) in &records.links {
                for target in biology.follow(path, record)? {
                    let is_term =
                        biology.model.namespace_of(target) == biology.model.namespace_of(record);
                    let alike = (target, records.category);

                    let (ends, predicate) = match role {
                        LinkRole::SameAs => ([own, alike], "same_as"),
                        LinkRole::Product => {
                            ([own, (target, Category::Protein)], "has_gene_product")
                        }
                        LinkRole::Transcript => {
                            ([own, (target, Category::Transcript)], "transcribed_to")
                        }
                        LinkRole::ProductOf => {
                            ([(target, Category::Gene), own], "has_gene_product")
                        }
                        LinkRole::IsA if is_term => ([own, alike], "subclass_of"),
                        LinkRole::PartOf if is_term => ([own, alike], "part_of"),
                        LinkRole::IsA | LinkRole::PartOf | LinkRole::Replaces => continue,
                    };

                    let edge = Edge {
                        source,
                        ends,
                        predicate,
                        is_negated: false,
                        publications: String::new(),
                        evidence: String::new(),
                    };
                    self.add_edge(&edge, out)?;
                }
            }
        }
        Ok(())
    }

    fn add_association(
        &mut self,
        source: usize,
        association: &AssociationModel,
        out: &mut impl Write,
    ) -> Result<()> {
        let biology = self.biology;
        let [to_subject, to_object] = &association.ends;
        let [subject_category, object_category] = association.declared.categories;

        let leading = if to_object.steps.is_empty() {
            to_subject
        } else {
            to_object
        };
        for node in biology.starts(leading)? {
            let subjects = self.ends(to_subject, node, subject_category)?;
            let objects = self.ends(to_object, node, object_category)?;
            if subjects.is_empty() || objects.is_empty() {
                continue;
            }

            let is_negated = match biology.stance(association, node)? {
                None => continue,
                Some(Stance::Asserted) => false,
                Some(Stance::Negated | Stance::Refuted) => true,
                // An edge would say more than the source does.
                Some(stance @ (Stance::PartlyNegated | Stance::Uncertain)) => {
                    self.left_out
                        .count(format!("associations that are {}", stance.words()), 1);
                    continue;
                }
            };

            let mut edge = Edge {
                source,
                ends: [(node, subject_category), (node, object_category)],
                predicate: biology.predicate(association, node)?.0,
                is_negated,
                publications: self.publications(association, node)?,
                evidence: self.evidence(association, node)?,
            };
            for &subject in &subjects {
                for &object in objects
                    .iter()
                    .filter(|&&object| !association.is_pairwise() || subject < object)
                {
                    edge.ends = [(subject, subject_category), (object, object_category)];
                    self.add_edge(&edge, out)?;
                }
            }
        }
        Ok(())
    }

    /// An identifier that Biolink has no prefix for gives way to one that its record says is of the same thing.
    fn ends(&self, path: &StorePath, node: TermId, category: Category) -> Result<Vec<TermId>> {
        let biology = self.biology;
        let mut ends = biology.follow(path, node)?;

        for end in &mut ends {
            if biology.kgx_prefix(*end)?.is_some() {
                continue;
            }
            for same in biology.linked_from(*end, LinkRole::SameAs, category.kind())? {
                if biology.kgx_prefix(same)?.is_some() {
                    *end = same;
                    break;
                }
            }
        }
        Ok(ends)
    }

    fn publications(&self, association: &AssociationModel, node: TermId) -> Result<String> {
        let mut ids = Vec::new();
        for term in self.biology.follow_all(&association.publications, node)? {
            ids.extend(self.biology.kgx_id(term)?);
        }
        Ok(ids.join("|"))
    }

    fn evidence(&self, association: &AssociationModel, node: TermId) -> Result<String> {
        let mut texts = Vec::from_iter(association.declared.evidence_note.clone());
        for term in self.biology.follow_all(&association.evidence, node)? {
            texts.push(self.biology.lookup.display(term)?.text);
        }
        Ok(texts.join("|"))
    }

    fn add_edge(&mut self, edge: &Edge, out: &mut impl Write) -> Result<()> {
        let biology = self.biology;
        let mut ids = Vec::new();
        for (term, _) in edge.ends {
            let Some(id) = biology.kgx_id(term)? else {
                self.left_out
                    .count_unprefixed("edges with an end", biology.model.namespace_of(term));
                return Ok(());
            };
            ids.push(id);
        }

        let predicate = format!("biolink:{}", edge.predicate);
        let source = biology.knowledge_source(&self.sources[edge.source]);
        // KGX reads any text in this column as true.
        let negated = if edge.is_negated { "True" } else { "" };
        let cells = [
            &*ids[0],
            &predicate,
            &ids[1],
            negated,
            &source,
            &edge.publications,
            &edge.evidence,
            NOT_PROVIDED,
            NOT_PROVIDED,
        ];

        let digest: [u8; 16] = Md5::digest(cells.join("\t")).into();
        if self.edges.insert(digest) {
            let id = format!("urn:md5:{}", hex::encode(digest));
            write_row(&[&[id.as_str()], &cells[..]].concat(), out)?;
        }

        for end in edge.ends {
            self.add_node(edge.source, end);
        }
        Ok(())
    }

    fn add_node(&mut self, source: usize, (term, category): (TermId, Category)) {
        let node = self.nodes.entry(term).or_insert(Node {
            category,
            sources: Vec::new(),
        });
        if !node.sources.contains(&source) {
            node.sources.push(source);
        }
    }

    /// The records, and the ends of the edges that were written. Returns their number.
    pub fn write_nodes(&self, out: &mut impl Write) -> Result<usize> {
        write_row(&NODE_COLUMNS, out)?;
        for (&term, node) in &self.nodes {
            write_row(&self.node_cells(term, node)?, out)?;
        }
        Ok(self.nodes.len())
    }

    /// Another loaded source may tell its category, but only the exported ones give text, since theirs is the licence.
    fn node_cells(&self, term: TermId, node: &Node) -> Result<[String; 8]> {
        let biology = self.biology;
        let mut records = biology.records_of(term)?;
        let category = records
            .first()
            .map_or(node.category, |records| records.category);
        records.retain(|records| self.sources.contains(&records.source));

        let mut names: Vec<(NameRole, String)> = Vec::new();
        let mut summaries = Vec::new();
        for records in &records {
            for (role, path) in &records.names {
                for name in biology.follow(path, term)? {
                    names.push((*role, biology.text(name)?));
                }
            }
            summaries.extend(biology.follow_all(&records.summary, term)?);
        }

        names.sort_by_key(|(role, _)| (!matches!(role, NameRole::Symbol | NameRole::Name), *role));
        let mut seen = HashSet::new();
        let mut names = names
            .into_iter()
            .map(|(_, name)| name)
            .filter(|name| seen.insert(name.clone()));

        let has_species = category.kind().is_gene_or_product() || category.kind() == Kind::Variant;
        let taxon = biology.taxon_of(&[term])?.filter(|_| has_species);
        let sources = node
            .sources
            .iter()
            .map(|&source| biology.knowledge_source(&self.sources[source]));

        Ok([
            biology.kgx_id(term)?.unwrap_or_default(),
            category.curie(),
            names.next().unwrap_or_default(),
            Vec::from_iter(names).join("|"),
            summaries
                .first()
                .map(|&summary| biology.text(summary))
                .transpose()?
                .unwrap_or_default(),
            taxon
                .map(|taxon| format!("NCBITaxon:{taxon}"))
                .unwrap_or_default(),
            if biology.is_withdrawn(term)? {
                "True".into()
            } else {
                String::new()
            },
            Vec::from_iter(sources).join("|"),
        ])
    }
}

fn write_row(cells: &[impl AsRef<str>], out: &mut impl Write) -> Result<()> {
    Ok(write_tsv_row(cells, out).map_err(QueryError::from)?)
}
