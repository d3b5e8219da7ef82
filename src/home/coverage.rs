//! How many of one source's links lead to a record that another source has.

use super::{Published, Result};
use crate::registry::{BaseIri, SourceName};
use crate::store::{Cursor, GRAPH, OBJECT, Order, PREDICATE, Segment, TermId};
use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

const STANDARD_PREDICATES: [&str; 3] = [
    oxrdf::vocab::rdf::TYPE.as_str(),
    "http://purl.org/dc/terms/identifier",
    "http://rdfs.org/ns/void#inDataset",
];

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Coverage {
    pub source: SourceName,
    /// The source that describes `namespace`.
    pub target: SourceName,
    pub namespace: String,
    pub links: u64,
    pub resolved: u64,
}

/// For each namespace that a source describes, the links to it from each other source.
pub fn measure(
    store: &Segment,
    sources: &BTreeMap<SourceName, Published>,
) -> Result<Vec<Coverage>> {
    let mut graphs = BTreeMap::new();
    for (source, published) in sources {
        let data_graph = published.base.data_graph(source);
        if let Some(graph) = store.terms.find(data_graph.as_ref().into())? {
            graphs.insert(graph, source);
        }
    }
    if graphs.len() < 2 {
        return Ok(Vec::new());
    }

    let mut coverage = Vec::new();
    for (&graph, &target) in &graphs {
        let mut records = TargetRecords::new(store, graph, &sources[target].base)?;

        for namespace in &sources[target].namespaces {
            for (source, count) in records.count_links(namespace, &graphs)? {
                coverage.push(Coverage {
                    source: source.clone(),
                    target: target.clone(),
                    namespace: namespace.clone(),
                    links: count.links,
                    resolved: count.resolved,
                });
            }
        }
    }
    Ok(coverage)
}

#[derive(Default)]
struct LinkCount {
    links: u64,
    resolved: u64,
}

/// The records of the source that links lead to.
struct TargetRecords<'a> {
    store: &'a Segment,
    graph: TermId,
    base: &'a BaseIri,
    spog: Cursor<'a>,
    /// The predicates that a source gives to anything that it mentions: these, and the model's own.
    standard: Vec<TermId>,
    model_vocabulary: Range<TermId>,
}

impl<'a> TargetRecords<'a> {
    fn new(store: &'a Segment, graph: TermId, base: &'a BaseIri) -> Result<Self> {
        let mut standard = Vec::new();
        for iri in STANDARD_PREDICATES {
            standard.extend(store.terms.find(NamedNodeRef::new_unchecked(iri).into())?);
        }

        Ok(Self {
            store,
            graph,
            base,
            spog: store.sorted(Order::Spog).cursor(),
            standard,
            model_vocabulary: members(store, base, "bio2rdf_vocabulary")?,
        })
    }

    /// By the source whose data graph holds the link.
    fn count_links<'s>(
        &mut self,
        namespace: &str,
        graphs: &BTreeMap<TermId, &'s SourceName>,
    ) -> Result<BTreeMap<&'s SourceName, LinkCount>> {
        let records = members(self.store, self.base, namespace)?;
        let ospg = self.store.sorted(Order::Ospg);
        let mut cursor = ospg.cursor();
        let rows =
            cursor.first_not_below(&[records.start])?..cursor.first_not_below(&[records.end])?;

        let mut counts = BTreeMap::<_, LinkCount>::new();
        // The links to one record are neighbours, so each record is looked up once.
        let mut record = TermId::MAX;
        let mut exists = false;
        for quad in ospg.scan(rows) {
            let quad = quad?;
            if quad[GRAPH] == self.graph {
                continue;
            }
            let Some(&source) = graphs.get(&quad[GRAPH]) else {
                continue;
            };

            if quad[OBJECT] != record {
                record = quad[OBJECT];
                exists = self.exists(record)?;
            }

            let count = counts.entry(source).or_default();
            count.links += 1;
            count.resolved += u64::from(exists);
        }
        Ok(counts)
    }

    /// A record exists if its source says more of it than it says of anything that it mentions.
    fn exists(&mut self, record: TermId) -> Result<bool> {
        for row in self.spog.range(&[record])? {
            let quad = self.spog.quad(row)?;
            let is_per_mention = self.model_vocabulary.contains(&quad[PREDICATE])
                || self.standard.contains(&quad[PREDICATE]);
            if quad[GRAPH] == self.graph && !is_per_mention {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn members(store: &Segment, base: &BaseIri, namespace: &str) -> Result<Range<TermId>> {
    let prefix = format!("<{}{namespace}:", base.as_str());
    Ok(store.terms.starting_with(prefix.as_bytes())?)
}
