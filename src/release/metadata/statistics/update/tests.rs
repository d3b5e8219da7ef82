//! Updated statistics equal those that are counted afresh.

use super::GraphChange;
use crate::registry::BaseIri;
use crate::release::metadata::{Statistics, describe_terms, statistics_graph};
use crate::store::{Chunk, Part, Segment};
use fastrand::Rng;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, Term};
use std::path::Path;

type Triple = [Term; 3];

fn iri(name: String) -> Term {
    NamedNode::new_unchecked(format!("http://bio2rdf.org/{name}")).into()
}

/// Half of the links lead to one hub, so that some groups are large. Some classes and predicates are rare.
fn random_triple(random: &mut Rng, nodes: u32) -> Triple {
    let rare = |random: &mut Rng, common: u32| match random.u8(..40) {
        0 => random.u32(..common + 3),
        _ => random.u32(..common),
    };
    let node = |random: &mut Rng| {
        let prefix = ["a", "a_resource", "b"][random.usize(..3)];
        iri(format!("{prefix}:{}", random.u32(..nodes)))
    };
    let class = |random: &mut Rng| iri(format!("a_vocabulary:C{}", rare(random, 2)));
    let predicate = iri(format!("a_vocabulary:p{}", rare(random, 2)));
    let text = Literal::from(format!("{}", random.u32(..nodes))).into();

    match random.u8(..9) {
        0 | 1 => [node(random), rdf::TYPE.into(), class(random)],
        2 => [
            class(random),
            rdfs::LABEL.into(),
            Literal::from(random.i64(0..9)).into(),
        ],
        3 | 4 => [node(random), predicate, text],
        5 | 6 => [node(random), predicate, iri("b:0".into())],
        _ => [node(random), predicate, node(random)],
    }
}

fn segment_of(graphs: &[(&str, &[Triple])], folder: &Path) -> Segment {
    let mut chunk = Chunk::default();
    for &(graph, triples) in graphs {
        let graph = chunk.intern_term(iri(graph.into()).as_ref());
        for triple in triples {
            let [s, p, o] = triple
                .each_ref()
                .map(|term| chunk.intern_term(term.as_ref()));
            chunk.add([s, p, o, graph]);
        }
    }
    chunk.write(folder).unwrap();
    Segment::open(folder).unwrap()
}

#[test]
fn updated_statistics_equal_those_counted_afresh() {
    let base = BaseIri::default();
    let source = "a".parse().unwrap();

    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let segment = |name: &str, triples: &[Triple]| {
            segment_of(&[("own", triples)], &folder.path().join(name))
        };

        let nodes = [4, 30, 150][seed as usize % 3];
        let mut triples =
            |count: u32, nodes| Vec::from_iter((0..count).map(|_| random_triple(random, nodes)));
        let before = triples(nodes * 8, nodes);
        let others = triples(nodes * 4, nodes + 5);
        let mut added = triples([1, 5, 40][seed as usize / 3 % 3], nodes + 3);
        added.retain(|triple| !before.contains(triple));

        let removed = Vec::from_iter(before.iter().filter(|_| random.u32(..nodes) == 0).cloned());
        let mut now = before.clone();
        now.retain(|triple| !removed.contains(triple));
        now.extend(added.clone());

        let counted = |segment: &Segment| {
            let statistics = Statistics::of(segment, &base, folder.path()).unwrap();
            let terms = describe_terms(&statistics, segment).unwrap();
            (statistics, terms)
        };
        let (statistics, terms) = counted(&segment("before", &before));
        let saved = serde_json::to_string(&statistics.saved(&terms)).unwrap();

        let store = segment_of(
            &[("own", &before), ("other", &others)],
            &folder.path().join("store"),
        );
        let [added, removed] = [("added", &added), ("removed", &removed)].map(|(name, triples)| {
            let quads = Vec::from_iter(segment(name, triples).by_subject(None).map(Result::unwrap));
            let part = Part::open(&folder.path().join(name)).unwrap();
            let numbers = part.terms_in(&store.terms).unwrap();
            (part, numbers, quads)
        });
        let change = GraphChange {
            store: &store,
            graph: store
                .terms
                .find(iri("own".into()).as_ref())
                .unwrap()
                .unwrap(),
            base: &base,
            added: (&added.0, &added.1, &added.2),
            removed: (&removed.0, &removed.1, &removed.2),
        };

        let saved: super::SavedStatistics = serde_json::from_str(&saved).unwrap();
        let updated = saved.updated(&change).unwrap().unwrap();
        let [updated, expected] =
            [updated, counted(&segment("now", &now))].map(|(statistics, terms)| {
                let graph = statistics_graph(&statistics, &terms, &base, &source);
                format!(
                    "{:?}\n{}",
                    statistics.links(),
                    String::from_utf8(graph).unwrap()
                )
            });

        let differing = updated.lines().zip(expected.lines()).find(|(a, b)| a != b);
        assert_eq!(differing, None, "seed {seed}");
        assert_eq!(updated.len(), expected.len(), "seed {seed}");
    }
}
