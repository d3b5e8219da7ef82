//! A graph as Turtle documents of bounded size.

use crate::release::export::Result;
use crate::store::term::{self, Datatype};
use crate::store::{Segment, TermId, TermReader};

/// Virtuoso ignores the media type and guesses from the first 64 KiB, which may end inside the first triple.
const PREAMBLE: &[u8] = b"@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n";

#[derive(Default)]
pub(super) struct Sent {
    pub triples: u64,
    /// How many of them a store may take for repeats, as it does `"007"` and `"7"` for integers.
    pub may_merge: u64,
}

type Send<'a> = dyn FnMut(Vec<u8>, u64) -> Result + 'a;

/// Calls `send` with each document, and the number of triples up to its end.
pub(super) fn each(
    segment: &Segment,
    graph: TermId,
    batch_bytes: usize,
    send: &mut Send<'_>,
) -> Result<Sent> {
    let readers = [(); 3].map(|()| segment.terms.reader());
    let mut batch = Batch {
        readers,
        text: PREAMBLE.to_vec(),
        last_typed: None,
        sent: Sent::default(),
    };
    let mut blanks = BlankGroups::new(segment)?;
    for quad in segment.matching([None, None, None, Some(graph)])? {
        let [triple @ .., _] = quad?;
        if !blanks.hold(triple) {
            batch.add(triple)?;
            batch.send_if_over(batch_bytes, send)?;
        }
    }
    for group in blanks.into_sorted().chunk_by(|a, b| a.0 == b.0) {
        group
            .iter()
            .try_for_each(|(_, triple)| batch.add(*triple))?;
        batch.send_if_over(batch_bytes, send)?;
    }
    batch.send_if_over(0, send)?;
    Ok(batch.sent)
}

struct Batch<'a> {
    readers: [TermReader<'a>; 3],
    text: Vec<u8>,
    /// The subject and predicate of the last triple whose object was a literal with a value.
    last_typed: Option<[TermId; 2]>,
    sent: Sent,
}

impl Batch<'_> {
    fn add(&mut self, triple @ [subject, predicate, _]: [TermId; 3]) -> Result {
        for (reader, id) in self.readers.iter_mut().zip(triple) {
            let start = self.text.len();
            term::write_nquads(reader.stored(id)?, &mut self.text);
            hide_markup(&mut self.text, start);
            self.text.push(b' ');
        }
        self.text.extend_from_slice(b".\n");
        self.sent.triples += 1;
        let object = self.readers[2].current();
        let is_typed = object.starts_with(b"\"")
            && !object.ends_with(&Datatype::String.ending())
            && memchr::memrchr(b'"', object)
                .is_some_and(|quote| object.get(quote + 1) != Some(&b'@'));
        if is_typed && self.last_typed.replace([subject, predicate]) == Some([subject, predicate]) {
            self.sent.may_merge += 1;
        }
        Ok(())
    }

    fn send_if_over(&mut self, bytes: usize, send: &mut Send<'_>) -> Result {
        if self.text.len() < bytes || self.text.len() == PREAMBLE.len() {
            return Ok(());
        }
        send(
            std::mem::replace(&mut self.text, PREAMBLE.to_vec()),
            self.sent.triples,
        )
    }
}

/// Escapes each `<` in the literal that starts at `start`, or Virtuoso would take `<html>` for a web page.
fn hide_markup(text: &mut Vec<u8>, start: usize) {
    let term = &text[start..];
    let length = if term.starts_with(b"\"") {
        memchr::memrchr(b'"', term).unwrap_or(0)
    } else {
        0
    };
    if term[..length].contains(&b'<') {
        let term = text.split_off(start);
        text.extend(
            term[..length]
                .split(|&byte| byte == b'<')
                .collect::<Vec<_>>()
                .join(&b"\\u003C"[..]),
        );
        text.extend_from_slice(&term[length..]);
    }
}

/// A blank node's label holds for one request only, so triples that blank nodes connect must travel together.
struct BlankGroups {
    /// Blank nodes are the last terms of a dictionary.
    first: TermId,
    /// A union-find forest over them.
    parents: Vec<usize>,
    triples: Vec<(usize, [TermId; 3])>,
}

impl BlankGroups {
    fn new(segment: &Segment) -> Result<Self> {
        Ok(Self {
            first: segment.terms.starting_with(b"_")?.start,
            parents: Vec::new(),
            triples: Vec::new(),
        })
    }

    /// Keeps a triple if it has a blank node.
    fn hold(&mut self, triple @ [subject, _, object]: [TermId; 3]) -> bool {
        let [subject, object] =
            [subject, object].map(|id| Some(self.root(id.0.checked_sub(self.first.0)? as usize)));
        let Some(root) = subject.or(object) else {
            return false;
        };
        self.parents[object.unwrap_or(root)] = root;
        self.triples.push((root, triple));
        true
    }

    fn root(&mut self, mut node: usize) -> usize {
        self.parents.extend(self.parents.len()..=node);
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// The triples, each with the number of its group.
    fn into_sorted(mut self) -> Vec<(usize, [TermId; 3])> {
        let mut triples = std::mem::take(&mut self.triples);
        triples
            .iter_mut()
            .for_each(|(group, _)| *group = self.root(*group));
        triples.sort_unstable();
        triples
    }
}
