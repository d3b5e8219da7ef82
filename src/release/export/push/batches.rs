//! A graph as Turtle documents of bounded size.

use crate::release::export::Result;
use crate::store::term::{self, Datatype};
use crate::store::{OBJECT, Segment, TermId, TermReader};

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
    let mut batch = TurtleBatch {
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
        for &(_, triple) in group {
            batch.add(triple)?;
        }
        batch.send_if_over(batch_bytes, send)?;
    }

    batch.send_if_over(0, send)?;
    Ok(batch.sent)
}

struct TurtleBatch<'a> {
    readers: [TermReader<'a>; 3],
    text: Vec<u8>,
    /// The subject and predicate of the last triple whose object was a literal with a value.
    last_typed: Option<[TermId; 2]>,
    sent: Sent,
}

impl TurtleBatch<'_> {
    fn add(&mut self, triple @ [subject, predicate, _]: [TermId; 3]) -> Result {
        for (reader, id) in self.readers.iter_mut().zip(triple) {
            let start = self.text.len();
            term::write_nquads(reader.stored(id)?, &mut self.text);
            hide_markup(&mut self.text, start);
            self.text.push(b' ');
        }
        self.text.extend_from_slice(b".\n");
        self.sent.triples += 1;

        if is_typed_literal(self.readers[OBJECT].current()) {
            if self.last_typed == Some([subject, predicate]) {
                self.sent.may_merge += 1;
            }
            self.last_typed = Some([subject, predicate]);
        }
        Ok(())
    }

    fn send_if_over(&mut self, bytes: usize, send: &mut Send<'_>) -> Result {
        if self.text.len() < bytes || self.text.len() == PREAMBLE.len() {
            return Ok(());
        }
        let document = std::mem::replace(&mut self.text, PREAMBLE.to_vec());
        send(document, self.sent.triples)
    }
}

/// Whether a stored term is a literal other than a string, with or without a language.
fn is_typed_literal(stored: &[u8]) -> bool {
    if !stored.starts_with(b"\"") || stored.ends_with(&Datatype::String.ending()) {
        return false;
    }
    memchr::memrchr(b'"', stored).is_some_and(|quote| stored.get(quote + 1) != Some(&b'@'))
}

/// Escapes each `<` in the literal that starts at `start`, or Virtuoso would take `<html>` for a web page.
fn hide_markup(text: &mut Vec<u8>, start: usize) {
    let term = &text[start..];
    let length = if term.starts_with(b"\"") {
        memchr::memrchr(b'"', term).unwrap_or(0)
    } else {
        0
    };
    if !term[..length].contains(&b'<') {
        return;
    }

    let term = text.split_off(start);
    let (quoted, ending) = term.split_at(length);
    let pieces: Vec<&[u8]> = quoted.split(|&byte| byte == b'<').collect();
    text.extend(pieces.join(&b"\\u003C"[..]));
    text.extend_from_slice(ending);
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
        let subject = self.group_of(subject);
        let object = self.group_of(object);
        let Some(root) = subject.or(object) else {
            return false;
        };
        self.parents[object.unwrap_or(root)] = root;
        self.triples.push((root, triple));
        true
    }

    /// `None` if the term is no blank node.
    fn group_of(&mut self, term: TermId) -> Option<usize> {
        let node = term.0.checked_sub(self.first.0)?;
        Some(self.root(node as usize))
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
        for (group, _) in &mut triples {
            *group = self.root(*group);
        }
        triples.sort_unstable();
        triples
    }
}
