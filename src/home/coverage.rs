//! How many of one source's links lead to a record that another source has.

use super::{Published, Result};
use crate::registry::SourceName;
use crate::store::{GRAPH, OBJECT, Order, PREDICATE, Segment, TermId};
use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Coverage {
    pub source: SourceName,
    /// The source that describes `namespace`.
    pub target: SourceName,
    pub namespace: String,
    pub links: u64,
    pub resolved: u64,
}

/// A record exists if its source says more of it than it says of anything that it mentions.
pub fn measure(
    store: &Segment,
    sources: &BTreeMap<SourceName, Published>,
) -> Result<Vec<Coverage>> {
    let find = |iri: &str| store.terms.find(NamedNodeRef::new_unchecked(iri).into());
    let mut graphs = BTreeMap::new();
    for (source, published) in sources {
        graphs
            .extend(find(published.base.data_graph(source).as_str())?.map(|graph| (graph, source)));
    }
    let standard = [
        oxrdf::vocab::rdf::TYPE.as_str(),
        "http://purl.org/dc/terms/identifier",
        "http://rdfs.org/ns/void#inDataset",
    ];
    let standard = standard
        .map(find)
        .into_iter()
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let ospg = store.sorted(Order::Ospg);
    let mut coverage = Vec::new();
    for (&own_graph, &target) in graphs.iter().filter(|_| graphs.len() > 1) {
        let members = |prefix: &str| {
            store
                .terms
                .starting_with(format!("<{}{prefix}:", sources[target].base.as_str()).as_bytes())
        };
        let per_mention = members("bio2rdf_vocabulary")?;
        let mut spog = store.sorted(Order::Spog).cursor();
        let mut last = (TermId::MAX, false);
        let mut exists = |record: TermId| -> Result<bool> {
            if last.0 != record {
                last = (record, false);
                for row in spog.range(&[record])? {
                    let quad = spog.quad(row)?;
                    if quad[GRAPH] == own_graph
                        && !per_mention.contains(&quad[PREDICATE])
                        && !standard.contains(&Some(quad[PREDICATE]))
                    {
                        last.1 = true;
                        break;
                    }
                }
            }
            Ok(last.1)
        };
        for namespace in &sources[target].namespaces {
            let records = members(namespace)?;
            let mut cursor = ospg.cursor();
            let mut counts = BTreeMap::<_, (u64, u64)>::new();
            for quad in ospg.scan(
                cursor.first_not_below(&[records.start])?
                    ..cursor.first_not_below(&[records.end])?,
            ) {
                let quad = quad?;
                if let Some(&source) = graphs
                    .get(&quad[GRAPH])
                    .filter(|_| quad[GRAPH] != own_graph)
                {
                    let (links, resolved) = counts.entry(source).or_default();
                    *links += 1;
                    *resolved += u64::from(exists(quad[OBJECT])?);
                }
            }
            coverage.extend(
                counts
                    .into_iter()
                    .map(|(source, (links, resolved))| Coverage {
                        source: source.clone(),
                        target: target.clone(),
                        namespace: namespace.clone(),
                        links,
                        resolved,
                    }),
            );
        }
    }
    Ok(coverage)
}
