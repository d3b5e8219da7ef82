//! After any run of publications, base and delta together read as a fresh build of the same quads does.

use super::{build, iri, node, object, terms_of};
use crate::registry::SourceName;
use crate::store::text::{TextError, TextQuery, build_index};
use crate::store::{
    Change, GRAPH, LITERALS_PER_DOCUMENT, Layout, Order, Quad, Segment, SourceIndex, Store, TermId,
    Update,
};
use fastrand::Rng;
use oxrdf::{Literal, NamedNode, Term};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;
use tempfile::TempDir;

type Quads = HashSet<oxrdf::Quad>;

const WORDS: [&str; 5] = ["kinase", "ligase", "human", "mouse", "yeast"];

/// A store, and plainly what each source should have in it.
struct Model {
    root: TempDir,
    random: Rng,
    max_delta_percent: f64,
    generation: u64,
    layout: Option<Layout>,
    sources: BTreeMap<SourceName, Quads>,
    /// What sources had before, for rollbacks.
    past: Vec<(SourceName, Quads)>,
    folders: u32,
}

impl Model {
    fn new_folder(&mut self) -> PathBuf {
        self.folders += 1;
        self.root.path().join(format!("segment-{}", self.folders))
    }

    fn store(&self) -> Option<Store> {
        let own = self.root.path().join(self.generation.to_string());
        let shared = self.root.path().join("shared");
        Some(Store::open(&own, &shared, self.layout.as_ref()?).unwrap())
    }

    /// Sources share nodes and triples, and `c` and `d` now and then a graph.
    fn random_quads(&mut self, source: &SourceName, count: usize) -> Quads {
        let random = &mut self.random;
        let may_share = source.as_str() >= "c" && random.bool();
        let nodes = random.u32(10..300);

        let quad = |_| {
            let graph = match random.u8(..8) {
                0 if may_share => "urn:shared".to_owned(),
                1 if source.as_str() != "a" => format!("urn:{source}:other"),
                _ => format!("urn:{source}"),
            };
            let object = match random.u8(..4) {
                0 => {
                    let word = WORDS[random.usize(..WORDS.len())];
                    Literal::from(format!("{} {word}", random.u32(..nodes))).into()
                }
                _ => object(random, nodes),
            };
            let graph = NamedNode::new_unchecked(graph);
            oxrdf::Quad::new(node(random, nodes), iri(random, "p", 5), object, graph)
        };
        (0..count).map(quad).collect()
    }

    /// Some of the quads, whatever the order of the set.
    fn some_of(&mut self, quads: &Quads, one_in: u8) -> Quads {
        let mut sorted = Vec::from_iter(quads.iter().cloned());
        sorted.sort_by_cached_key(ToString::to_string);
        sorted.retain(|_| self.random.u8(..one_in) == 0);
        sorted.into_iter().collect()
    }

    fn segment(&mut self, quads: &Quads) -> PathBuf {
        let folder = self.new_folder();
        build(&Vec::from_iter(quads.iter().cloned()), 700, &folder);
        folder
    }

    fn index(&mut self, source: &SourceName, quads: &Quads) -> SourceIndex {
        let data = self.segment(quads);
        let text = (source.as_str() != "b").then(|| self.new_folder());
        if let Some(folder) = &text {
            let segment = Segment::open(&data).unwrap();
            let literals = segment.terms.starting_with(b"\"").unwrap().end.0;
            let text_of = |document: u64, text: &mut String| {
                let start = document * LITERALS_PER_DOCUMENT;
                for id in start..literals.min(start + LITERALS_PER_DOCUMENT) {
                    *text += segment.terms.reader().view(TermId(id)).unwrap().text();
                    text.push('\n');
                }
                Ok::<_, TextError>(())
            };
            build_index(
                folder,
                0,
                0..literals.div_ceil(LITERALS_PER_DOCUMENT),
                text_of,
            )
            .unwrap();
        }

        let metadata = self.segment(&Quads::from([metadata_of(source)]));
        SourceIndex {
            data,
            metadata,
            text,
        }
    }

    fn replace(&mut self, source: &SourceName, quads: Quads) -> Change {
        let index = self.index(source, &quads);
        if let Some(earlier) = self.sources.insert(source.clone(), quads) {
            self.past.push((source.clone(), earlier));
        }
        Change::Replace(index)
    }

    fn random_change(&mut self, source: &SourceName) -> Change {
        let Some(old) = self.sources.get(source).cloned() else {
            let count = [3, 40, 1500][self.random.usize(..3)];
            let quads = self.random_quads(source, count);
            return self.replace(source, quads);
        };

        let count = self.random.usize(..40);
        let added = &self.random_quads(source, count) - &old;
        let removed = self.some_of(&old, 30);
        let revised = &(&old - &removed) | &added;
        let earlier = self.past.iter().rfind(|(of, _)| of == source).cloned();

        match (self.random.u8(..8), earlier) {
            (0, _) => {
                self.sources.remove(source);
                Change::Remove
            }
            (1 | 2, Some((_, earlier))) => self.replace(source, earlier),
            (3 | 4, _) => {
                self.sources.insert(source.clone(), revised);
                Change::Patch {
                    index: self.index(source, &added),
                    removed: self.segment(&removed),
                }
            }
            _ => self.replace(source, revised),
        }
    }

    fn publish(&mut self) {
        let mut changes = BTreeMap::new();
        for _ in 0..self.random.usize(1..3) {
            let source: SourceName = ["a", "b", "c", "d"][self.random.usize(..4)]
                .parse()
                .unwrap();
            if !changes.contains_key(&source) {
                changes.insert(source.clone(), self.random_change(&source));
            }
        }

        let old = self.store();
        self.generation += 1;
        let own = self.root.path().join(self.generation.to_string());
        let new_shared = self.new_folder();

        self.layout = loop {
            let update = Update {
                old: old.as_ref(),
                changes: &changes,
                generation: self.generation,
                max_delta_percent: self.max_delta_percent,
                memory: 0,
            };
            let entangled = update.entangled().unwrap();
            if entangled.is_empty() {
                break Some(update.write(&own, &new_shared).unwrap());
            }

            for source in entangled {
                let quads = self.sources[&source].clone();
                changes.insert(source.clone(), Change::Replace(self.index(&source, &quads)));
            }
        };

        let shared = self.root.path().join("shared");
        std::fs::create_dir_all(&shared).unwrap();
        for entry in std::fs::read_dir(new_shared).unwrap() {
            let entry = entry.unwrap();
            std::fs::rename(entry.path(), shared.join(entry.file_name())).unwrap();
        }
    }

    fn all_quads(&self) -> Quads {
        let data = self.sources.values().flatten().cloned();
        data.chain(self.sources.keys().map(metadata_of)).collect()
    }
}

fn metadata_of(source: &SourceName) -> oxrdf::Quad {
    let graph = NamedNode::new_unchecked(format!("urn:{source}:provenance"));
    oxrdf::Quad::new(
        graph.clone(),
        graph.clone(),
        Literal::from("a human source"),
        graph,
    )
}

fn spelt(
    segment: &Segment,
    quads: impl Iterator<Item = crate::store::Result<Quad>>,
) -> Vec<[Term; 4]> {
    let mut reader = segment.terms.reader();
    quads
        .map(|quad| quad.unwrap().map(|id| reader.term(id).unwrap()))
        .collect()
}

/// Every row is in its place, and every search ends where it does in the fresh build.
fn assert_same_orders(store: &Segment, fresh: &Segment, random: &mut Rng) {
    assert_eq!(
        spelt(store, store.by_subject(None)),
        spelt(fresh, fresh.by_subject(None))
    );

    for order in Order::ALL {
        let ours = store.sorted(order);
        let theirs = fresh.sorted(order);
        assert_eq!(
            spelt(store, ours.scan_all()),
            spelt(fresh, theirs.scan_all())
        );

        let mut our_cursor = ours.cursor();
        let mut their_cursor = theirs.cursor();
        for _ in 0..fresh.count().min(200) {
            // Parts of two rows, so that some keys match nothing.
            let rows = [(); 2].map(|()| random.u64(..fresh.count()));
            let from_first = random.usize(..=4);
            let length = random.usize(..=4);
            let range = |cursor: &mut crate::store::Cursor<'_>| {
                let part = |column: usize| {
                    cursor
                        .key_part(rows[usize::from(column >= from_first)], column)
                        .unwrap()
                };
                let prefix = Vec::from_iter((0..length).map(part));
                cursor.range(&prefix).unwrap()
            };

            let rows = range(&mut their_cursor);
            assert_eq!(range(&mut our_cursor), rows);

            let graphs = theirs.scan(rows.clone()).map(|quad| quad.unwrap()[GRAPH]);
            let their_graph = their_cursor.quad(0).unwrap()[GRAPH];
            let our_graph = our_cursor.quad(0).unwrap()[GRAPH];
            let in_graph = graphs.filter(|&graph| graph == their_graph).count() as u64;
            assert_eq!(
                our_cursor.count_in_graph(rows.clone(), our_graph).unwrap(),
                in_graph
            );

            let triples = theirs
                .scan(rows.clone())
                .map(|quad| quad.unwrap()[..3].to_vec());
            let triples = triples.collect::<BTreeSet<_>>().len() as u64;
            assert_eq!(ours.triples_in(rows).unwrap(), triples);
        }
    }
}

/// The expected matches are filtered from the plain quads.
fn assert_patterns_match(store: &Segment, quads: &Quads, samples: &Quads) {
    let all = Vec::from_iter(quads.iter().map(terms_of));

    for sample in samples.iter().map(terms_of) {
        for shape in 0..16 {
            let bound = Vec::from_iter((0..4).filter(|position| shape >> position & 1 == 1));
            let expected = all
                .iter()
                .filter(|quad| bound.iter().all(|&at| quad[at] == sample[at]));
            let expected: HashSet<_> = expected.cloned().collect();

            // No term has the greatest number.
            let mut pattern = [None; 4];
            for &at in &bound {
                pattern[at] = store
                    .terms
                    .find(sample[at].as_ref())
                    .unwrap()
                    .or(Some(TermId::MAX));
            }

            let found = spelt(store, store.matching(pattern).unwrap());
            assert_eq!(found.len(), expected.len(), "{sample:?}, shape {shape}");
            assert_eq!(HashSet::from_iter(found), expected);
        }
    }
}

fn assert_graphs_and_terms(store: &Segment, fresh: &Segment) {
    let sizes = |segment: &Segment| {
        let graphs = segment.graphs().unwrap().into_iter();
        Vec::from_iter(graphs.map(|(graph, size)| {
            assert_eq!(segment.count_in(graph).unwrap(), size);
            (segment.terms.reader().term(graph).unwrap(), size)
        }))
    };
    assert_eq!(sizes(store), sizes(fresh));

    let mut reader = store.terms.reader();
    let mut previous = Vec::new();
    let mut count = 0;
    for id in store.terms.ids(store.terms.all()) {
        let id = id.unwrap();
        let stored = reader.stored(id).unwrap().to_vec();
        assert!(previous < stored);
        assert_eq!(store.terms.find_stored(&stored).unwrap(), Some(id));
        previous = stored;
        count += 1;
    }
    assert_eq!(count, store.terms.count());
}

/// A search may also give literals that only removed quads had.
fn assert_text_is_found(store: &Store, quads: &Quads, word: &str) -> bool {
    let query = TextQuery::parse(word).unwrap();
    let Some(found) = store
        .search(&query, None, usize::MAX, &mut |_| true)
        .unwrap()
    else {
        return false;
    };

    let mut reader = store.segment.terms.reader();
    let is_used = |&&id: &&TermId| {
        store
            .segment
            .has_match([None, None, Some(id), None])
            .unwrap()
    };
    let found: HashSet<_> = found
        .iter()
        .filter(is_used)
        .map(|&id| reader.term(id).unwrap())
        .collect();

    let has_word = |term: &&Term| matches!(term, Term::Literal(text) if text.value().split(' ').any(|part| part == word));
    let expected = quads.iter().map(|quad| &quad.object).filter(has_word);
    assert_eq!(found, expected.cloned().collect());
    true
}

#[test]
fn base_and_delta_read_as_a_fresh_build() {
    let mut deltas = 0;
    let mut compactions = 0;
    let mut searches = 0;

    for (seed, max_delta_percent) in [(1, 10.0), (2, 30.0), (3, 1e9), (4, 100.0)] {
        let mut model = Model {
            root: tempfile::tempdir().unwrap(),
            random: Rng::with_seed(seed),
            max_delta_percent,
            generation: 0,
            layout: None,
            sources: BTreeMap::new(),
            past: Vec::new(),
            folders: 0,
        };

        for _ in 0..14 {
            let before = model.all_quads();
            model.publish();
            let store = model.store().unwrap();
            store.verify().unwrap();

            let quads = model.all_quads();
            let fresh = Segment::open(&model.segment(&quads)).unwrap();
            assert_same_orders(&store.segment, &fresh, &mut model.random);
            assert_graphs_and_terms(&store.segment, &fresh);

            let changed = &before ^ &quads;
            let samples = changed
                .into_iter()
                .take(2)
                .chain(quads.iter().take(1).cloned());
            assert_patterns_match(&store.segment, &quads, &samples.collect());

            let word = WORDS[model.random.usize(..WORDS.len())];
            searches += u32::from(assert_text_is_found(&store, &quads, word));

            let has_delta = model.layout.as_ref().unwrap().has_delta;
            deltas += u32::from(has_delta);
            compactions += u32::from(!has_delta);
        }
    }
    assert!(
        deltas > 10 && compactions > 5 && searches > 20,
        "{deltas} {compactions} {searches}"
    );
}
