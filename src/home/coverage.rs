//! How many of one source's links lead to a record that another source has.

use super::{Published, Result};
use crate::registry::{BaseIri, SourceName};
use crate::store::{
    GRAPH, IndexError, Matcher, OBJECT, Order, PairCursor, Quad, Segment, TermId, matches,
};
use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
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
///
/// What is `known` of two sources that have not changed is taken over.
pub fn measure(
    store: &Segment,
    sources: &BTreeMap<SourceName, Published>,
    known: &[Coverage],
    has_changed: impl Fn(&SourceName) -> bool,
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

    let mut changed = graphs.clone();
    changed.retain(|_, source| has_changed(source));

    let mut coverage = Vec::new();
    for (&graph, &target) in &graphs {
        let mut records = TargetRecords::new(store, graph, &sources[target].base)?;
        let is_target_new = has_changed(target);

        for namespace in &sources[target].namespaces {
            let to_count = if is_target_new { &graphs } else { &changed };
            let mut counts = records.count_links(namespace, to_count)?;

            for old in known {
                let is_of_namespace = old.target == *target && old.namespace == *namespace;
                if is_of_namespace && !is_target_new && !has_changed(&old.source) {
                    let Coverage {
                        links, resolved, ..
                    } = *old;
                    counts.insert(&old.source, LinkCount { links, resolved });
                }
            }

            coverage.extend(counts.into_iter().map(|(source, count)| Coverage {
                source: source.clone(),
                target: target.clone(),
                namespace: namespace.clone(),
                links: count.links,
                resolved: count.resolved,
            }));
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
    subjects: PairCursor<'a>,
    matcher: Matcher<'a>,
    /// The predicates that a source gives to anything that it mentions: these, and the model's own.
    standard: Vec<TermId>,
    model_vocabulary: Range<TermId>,
    /// The record that was looked up last, and whether it exists.
    last: Option<(TermId, bool)>,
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
            subjects: store.subjects.cursor(),
            matcher: Matcher::new(store),
            standard,
            model_vocabulary: members(store, base, "bio2rdf_vocabulary")?,
            last: None,
        })
    }

    /// By the source whose data graph holds the link.
    fn count_links<'s>(
        &mut self,
        namespace: &str,
        graphs: &BTreeMap<TermId, &'s SourceName>,
    ) -> Result<BTreeMap<&'s SourceName, LinkCount>> {
        let store = self.store;
        let records = members(store, self.base, namespace)?;
        let others = Vec::from_iter(graphs.keys().copied().filter(|&graph| graph != self.graph));

        let mut counts = BTreeMap::<_, LinkCount>::new();
        for quad in quads_leading_to(store, &records, &others)? {
            let quad = quad?;
            if quad[GRAPH] != self.graph
                && records.contains(&quad[OBJECT])
                && let Some(&source) = graphs.get(&quad[GRAPH])
            {
                let count = counts.entry(source).or_default();
                count.links += 1;
                count.resolved += u64::from(self.exists(quad[OBJECT])?);
            }
        }
        Ok(counts)
    }

    /// A record exists if its source says more of it than it says of anything that it mentions.
    fn exists(&mut self, record: TermId) -> Result<bool> {
        if let Some((_, exists)) = self.last.filter(|&(last, _)| last == record) {
            return Ok(exists);
        }

        let mut predicates = Vec::new();
        self.subjects.read(record, &mut predicates)?;
        predicates.retain(|predicate| {
            !self.model_vocabulary.contains(predicate) && !self.standard.contains(predicate)
        });

        let mut exists = false;
        while !exists && let Some(predicate) = predicates.pop() {
            let pattern = [Some(record), Some(predicate), None, Some(self.graph)];
            self.matcher.seek(pattern, Order::Psog)?;
            exists = matches(&mut self.matcher).next().transpose()?.is_some();
        }

        self.last = Some((record, exists));
        Ok(exists)
    }
}

type Quads<'a> = Box<dyn Iterator<Item = std::result::Result<Quad, IndexError>> + 'a>;

/// At least the quads of `graphs` whose objects are among `records`: all of those graphs' quads, or all quads with those
/// objects, whichever are fewer.
fn quads_leading_to<'a>(
    store: &'a Segment,
    records: &Range<TermId>,
    graphs: &'a [TermId],
) -> Result<Quads<'a>> {
    let mut in_graphs = 0;
    for &graph in graphs {
        in_graphs += store.count_in(graph)?;
    }
    let of_graphs = graphs
        .iter()
        .flat_map(|&graph| store.by_subject(Some(graph)));

    let mut pairs = store.objects.scan();
    pairs.skip_to(records.start)?;
    let mut predicates = BTreeSet::new();
    let mut read = 0;
    while let Some([_, predicate]) = pairs.next_if(|[object, _]| object < records.end)? {
        read += 1;
        if read > in_graphs {
            return Ok(Box::new(of_graphs));
        }
        predicates.insert(predicate);
    }

    let posg = store.sorted(Order::Posg);
    let mut cursor = posg.cursor();
    let mut ranges = Vec::new();
    for predicate in predicates {
        let start = cursor.first_not_below(&[predicate, records.start])?;
        ranges.push(
            start
                ..cursor
                    .first_not_below(&[predicate, records.end])?
                    .max(start),
        );
    }

    let to_records: u64 = ranges.iter().map(|rows| rows.end - rows.start).sum();
    Ok(if in_graphs < to_records {
        Box::new(of_graphs)
    } else {
        Box::new(ranges.into_iter().flat_map(|rows| posg.scan(rows)))
    })
}

fn members(store: &Segment, base: &BaseIri, namespace: &str) -> Result<Range<TermId>> {
    let prefix = format!("<{}{namespace}:", base.as_str());
    Ok(store.terms.starting_with(prefix.as_bytes())?)
}
