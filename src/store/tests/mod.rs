//! Seeded properties, with Oxigraph's in-memory store as the oracle.

mod updates;

use super::*;
use fastrand::Rng;
use oxigraph::store::Store;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Term};
use std::collections::HashSet;
use std::path::Path;

const FILES: [&str; 7] = [
    "terms",
    "psog",
    "posg",
    "subjects",
    "objects",
    "graph-subjects",
    "graph-sizes",
];

fn iri(random: &mut Rng, kind: &str, choices: u32) -> NamedNode {
    NamedNode::new_unchecked(format!(
        "http://example.org/{kind}{}",
        random.u32(..choices)
    ))
}

fn text(random: &mut Rng) -> String {
    let alphabet = [
        'a', 'b', ' ', '!', '"', '\\', '\n', '\r', '\t', '\0', '\u{7f}', '@', '^', '<', 'u', 'β',
        '🧬',
    ];
    let length = if random.u8(..50) == 0 {
        300
    } else {
        random.usize(..4)
    };
    (0..length)
        .map(|_| alphabet[random.usize(..alphabet.len())])
        .collect()
}

fn node(random: &mut Rng, choices: u32) -> NamedOrBlankNode {
    match random.u8(..8) {
        0 => BlankNode::new_unchecked(format!("n{}", random.u32(..choices))).into(),
        _ => iri(random, "n", choices).into(),
    }
}

fn object(random: &mut Rng, choices: u32) -> Term {
    let datatypes = [
        "http://a.example/t",
        "http://www.w3.org/2001/XMLSchema#hexBinary",
        "urn:z",
        xsd::DATE.as_str(),
    ];
    match random.u8(..6) {
        0 => Literal::new_simple_literal(text(random)).into(),
        1 => Literal::new_language_tagged_literal_unchecked(
            text(random),
            ["en", "en-gb"][random.usize(..2)],
        )
        .into(),
        2 => Literal::new_typed_literal(
            text(random),
            NamedNode::new_unchecked(datatypes[random.usize(..4)]),
        )
        .into(),
        _ => node(random, choices).into(),
    }
}

fn random_quads(seed: u64) -> Vec<oxrdf::Quad> {
    let random = &mut Rng::with_seed(seed);
    let count = [0, 1, 256, 3000][seed as usize % 4];
    let nodes = random.u32(2..400);
    let graphs = 1 + seed as u32 % 3;
    let quad = |_| {
        oxrdf::Quad::new(
            node(random, nodes),
            iri(random, "p", 4),
            object(random, nodes),
            iri(random, "g", graphs),
        )
    };
    (0..count).map(quad).collect()
}

fn terms_of(quad: &oxrdf::Quad) -> [Term; 4] {
    let GraphName::NamedNode(graph) = &quad.graph_name else {
        panic!("the graph has no name")
    };
    [
        quad.subject.clone().into(),
        quad.predicate.clone().into(),
        quad.object.clone(),
        graph.clone().into(),
    ]
}

fn build(quads: &[oxrdf::Quad], per_chunk: usize, folder: &Path) -> Segment {
    let builder = Builder::new(folder, 1 << 20);
    for quads in quads.chunks(per_chunk) {
        let mut chunk = Chunk::default();
        for quad in quads {
            let ids = terms_of(quad).map(|term| chunk.intern_term(term.as_ref()));
            chunk.add(ids);
        }
        builder.add(chunk).unwrap();
    }
    builder.finish().unwrap()
}

#[test]
fn every_pattern_shape_matches_the_oracle_after_build_and_merge() {
    for seed in 0..12 {
        let quads = random_quads(seed);
        let folder = tempfile::tempdir().unwrap();
        let segment = build(
            &quads,
            [5000, 700, 130][seed as usize / 4],
            &folder.path().join("index"),
        );
        let oracle = Store::new().unwrap();
        oracle.extend(quads.clone()).unwrap();
        assert_eq!(segment.count(), oracle.len().unwrap() as u64);
        let mut reader = segment.terms.reader();
        for (sample, other) in quads.iter().zip(quads.iter().rev()).take(4) {
            // A mixture of two quads, so that some patterns match nothing.
            for quad in [
                sample.clone(),
                oxrdf::Quad {
                    object: other.object.clone(),
                    ..sample.clone()
                },
            ] {
                let ids =
                    terms_of(&quad).map(|term| segment.terms.find(term.as_ref()).unwrap().unwrap());
                for shape in 0..16 {
                    let bound = |position: usize| shape >> position & 1 == 1;
                    let expected = oracle.quads_for_pattern(
                        bound(0).then(|| quad.subject.as_ref()),
                        bound(1).then(|| quad.predicate.as_ref()),
                        bound(2).then(|| quad.object.as_ref()),
                        bound(3).then(|| quad.graph_name.as_ref()),
                    );
                    let expected: HashSet<_> =
                        expected.map(|quad| terms_of(&quad.unwrap())).collect();
                    let pattern =
                        std::array::from_fn(|position| bound(position).then_some(ids[position]));
                    let found = segment.matching(pattern).unwrap();
                    let found: Vec<_> = found
                        .map(|quad| quad.unwrap().map(|id| reader.term(id).unwrap()))
                        .collect();
                    assert_eq!(found.len(), expected.len(), "seed {seed}, shape {shape}");
                    assert_eq!(
                        HashSet::from_iter(found),
                        expected,
                        "seed {seed}, shape {shape}"
                    );
                    if !bound(GRAPH) {
                        let triples: HashSet<_> = expected.iter().map(|quad| &quad[..3]).collect();
                        let rows = segment.locate(pattern).unwrap();
                        assert_eq!(rows.triples().unwrap(), triples.len() as u64);
                    }
                }
            }
        }
    }
}

#[test]
fn terms_come_back_exactly_and_in_the_order_of_their_text() {
    let mut quads = random_quads(3);
    for (value, datatype) in [
        ("007", xsd::INTEGER),
        ("7", xsd::INTEGER),
        ("5", xsd::LONG),
        ("1.10", xsd::FLOAT),
    ] {
        quads.push(oxrdf::Quad {
            object: Literal::new_typed_literal(value, datatype).into(),
            ..quads[0].clone()
        });
    }
    let folder = tempfile::tempdir().unwrap();
    let segment = build(&quads, 500, &folder.path().join("index"));
    let mut reader = segment.terms.reader();
    let ids = || (0..segment.terms.count()).map(TermId);
    let terms: Vec<_> = ids().map(|id| reader.term(id).unwrap()).collect();
    assert_eq!(
        HashSet::from_iter(terms.clone()),
        quads.iter().flat_map(terms_of).collect::<HashSet<_>>()
    );
    let mut previous = Vec::new();
    for (id, term) in ids().zip(terms) {
        let mut text = Vec::new();
        term::write_nquads(reader.stored(id).unwrap(), &mut text);
        assert_eq!(
            std::str::from_utf8(&text).unwrap().parse::<Term>().unwrap(),
            term
        );
        text.push(b' ');
        assert!(previous < text);
        previous = text;
    }
}

#[test]
fn the_files_do_not_depend_on_the_chunks() {
    let quads = random_quads(7);
    let folder = tempfile::tempdir().unwrap();
    build(&quads, 5000, &folder.path().join("whole"));
    build(&quads, 90, &folder.path().join("merged"));
    for name in FILES {
        let read = |index: &str| std::fs::read(folder.path().join(index).join(name)).unwrap();
        assert!(read("whole") == read("merged"), "{name}");
    }
}

#[test]
fn any_changed_or_missing_byte_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let index = folder.path().join("index");
    drop(build(&random_quads(7), 5000, &index));
    let read_all = || {
        let segment = Segment::open(&index)?;
        let mut reader = segment.terms.reader();
        (0..segment.terms.count()).try_for_each(|id| reader.term(TermId(id)).map(drop))?;

        for (graph, _) in segment.graphs()? {
            let mut quads = segment.by_subject(Some(graph));
            quads.try_for_each(|quad| quad.map(drop))?;
        }
        for object in (0..segment.terms.count()).map(TermId) {
            let mut quads = segment.matching([None, None, Some(object), None])?;
            quads.try_for_each(|quad| quad.map(drop))?;
        }
        Ok(())
    };

    read_all().unwrap();
    for name in FILES {
        let path = index.join(name);
        let good = std::fs::read(&path).unwrap();
        for at in (0..good.len()).step_by(1499).chain([
            8,
            12,
            good.len() - 30,
            good.len() - 9,
            good.len() - 1,
        ]) {
            let mut changed = good.clone();
            changed[at] ^= 4;
            for bytes in [&changed, &good[..at]] {
                std::fs::write(&path, bytes).unwrap();
                assert!(
                    matches!(read_all(), Err(IndexError::Damaged { .. })),
                    "{name}, byte {at}"
                );
            }
        }
        std::fs::write(&path, good).unwrap();
    }
}
