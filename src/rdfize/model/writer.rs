//! One thread's chunk of quads, with the caches that make a quad free of allocation.

mod packed;

pub use packed::{iri_hash, records_with};

use super::mention::{Mentions, ModelTerms};
use super::output::{Output, Unconverted};
use crate::formats::Limit;
use crate::rdfize::{Dataset, Location, Outcome, Tally};
use crate::registry::{
    Namespace, decode_identifier, encode_identifier, standard_term, standard_vocabulary,
};
use crate::store::{Chunk, LocalId};
use hashbrown::HashMap;
use packed::Packer;
use std::cell::RefCell;

/// A namespace as this chunk writes it.
pub(super) struct Space<'d> {
    pub prefix: String,
    /// The stored IRI of a member, up to its identifier.
    pub start: String,
    pub registered: Option<&'d Namespace>,
    /// Whether the registry, a standard or the source itself defines it. Uses of any other are counted.
    pub is_known: bool,
    /// Whether its identifiers must fit the registry's row.
    pub is_checked: bool,
    /// Whether upper and lower case name the same record, as in DOIs.
    pub ignores_case: bool,
    /// Kept at the provider's IRI, and never described.
    pub is_standard: bool,
    pub is_vocabulary: bool,
    /// Its name as a literal and its `Resource` class, once they have been written.
    pub described: Option<(LocalId, LocalId)>,
}

/// A record stays in one chunk, and two lists in it can give the product of their lengths.
const STATEMENTS: Limit = Limit {
    most: 16_000_000,
    what: "statements",
};

/// An index into [`WriterState::spaces`].
#[derive(Clone, Copy)]
pub(super) struct SpaceId(pub u32);

impl SpaceId {
    pub const VOCABULARY: Self = Self(0);
    pub const RESOURCE: Self = Self(1);
}

/// What a writer and the [`Output`] that it lends to an RDFizer share.
pub(super) struct WriterState<'d> {
    pub dataset: &'d Dataset<'d>,
    pub chunk: Chunk,
    pub graph: LocalId,
    pub model_terms: ModelTerms,
    pub spaces: Vec<Space<'d>>,
    /// By a prefix as it was written.
    space_of: HashMap<Box<str>, Option<SpaceId>>,
    /// What [`named`](Self::named) has resolved.
    names: HashMap<Box<str>, Option<LocalId>>,
    pub mentions: Mentions,
    /// The term being put together.
    pub bytes: Vec<u8>,
    /// The value being formatted.
    pub text: String,
    pub tally: Tally,
    pub location: Location,
    pub version: Option<String>,
    /// Why the whole run must stop.
    pub failure: Option<String>,
    /// The size that the chunk may reach during this record.
    most_quads: usize,
    /// False while the current record is a header or the like, which is not counted among the records.
    pub is_counted: bool,
    converted_last: bool,
    /// Takes the records in place of the chunk, where they are kept for later.
    packer: Option<Packer>,
}

impl<'d> WriterState<'d> {
    fn new(dataset: &'d Dataset<'d>) -> Self {
        let mut chunk = Chunk::default();
        let graph = dataset.model.base.data_graph(dataset.source);

        let mut state = Self {
            dataset,
            graph: chunk.intern_term(graph.as_ref().into()),
            model_terms: ModelTerms::new(&mut chunk, &dataset.model.base),
            chunk,
            spaces: Vec::new(),
            space_of: HashMap::new(),
            names: HashMap::new(),
            mentions: Mentions::default(),
            bytes: Vec::new(),
            text: String::new(),
            tally: Tally::default(),
            location: Location::default(),
            version: None,
            failure: None,
            most_quads: usize::MAX,
            is_counted: true,
            converted_last: false,
            packer: None,
        };

        // In the order of `SpaceId::VOCABULARY` and `SpaceId::RESOURCE`.
        state.add_space(format!("{}_vocabulary", dataset.vocabulary), true);
        state.add_space(format!("{}_resource", dataset.source), true);
        state
    }

    fn add_space(&mut self, prefix: String, is_known: bool) -> SpaceId {
        let standard =
            standard_vocabulary(&prefix).filter(|_| prefix != self.dataset.source.as_str());
        let base = self.dataset.model.base.as_str();

        self.spaces.push(Space {
            start: standard.map_or_else(
                || format!("<{base}{prefix}:"),
                |namespace| format!("<{namespace}"),
            ),
            registered: self
                .dataset
                .registry
                .lookup(&prefix)
                .filter(|namespace| namespace.prefix() == prefix),
            is_known: is_known || prefix == self.dataset.source.as_str(),
            // A user's source may happen to have the name of some database, and numbers its records as it likes.
            is_checked: self.dataset.is_builtin || prefix != self.dataset.source.as_str(),
            ignores_case: prefix == "doi",
            is_standard: standard.is_some(),
            is_vocabulary: prefix.ends_with("_vocabulary"),
            described: None,
            prefix,
        });
        SpaceId(self.spaces.len() as u32 - 1)
    }

    /// `None` if `written` cannot be a prefix.
    #[inline]
    pub fn space(&mut self, written: &str) -> Option<SpaceId> {
        if let Some(space) = self.space_of.get(written) {
            return *space;
        }

        // The source's own two namespaces are spelt as the source is, whatever the registry prefers.
        let own = [SpaceId::VOCABULARY, SpaceId::RESOURCE]
            .into_iter()
            .find(|own| self[*own].prefix == written);
        let space = own.or_else(|| {
            let prefix = self.dataset.registry.prefix(written)?;
            Some(self.add_space(prefix.to_string(), prefix.is_known()))
        });

        self.space_of.insert(written.into(), space);
        space
    }

    /// `None` if the identifier is empty.
    #[inline]
    pub fn member(&mut self, id: SpaceId, identifier: &str) -> Option<LocalId> {
        let space = &self.spaces[id.0 as usize];
        let identifier = space.registered.map_or_else(
            || identifier.trim(),
            |namespace| namespace.local_id(identifier),
        );
        let identifier = if space.is_standard {
            standard_term(identifier)
        } else {
            identifier
        };
        if identifier.is_empty() {
            return None;
        }

        if !space.is_known {
            self.tally.unknown_prefix(&space.prefix);
        }

        self.bytes.clear();
        self.bytes.extend_from_slice(space.start.as_bytes());
        encode_identifier(identifier, &mut self.bytes);
        self.bytes.push(b'>');
        let term = self.chunk.intern(&self.bytes);
        if !space.is_standard {
            self.mentions.set_space(term, id);
        }
        Some(term)
    }

    /// A term of the source's vocabulary, or `prefix:term`.
    #[inline]
    pub fn named(&mut self, name: &str) -> Option<LocalId> {
        if let Some(term) = self.names.get(name) {
            return *term;
        }
        let term = match name.split_once(':') {
            Some((prefix, local)) => self
                .space(prefix)
                .and_then(|space| self.member(space, local)),
            None => self.member(SpaceId::VOCABULARY, name),
        };
        self.names.insert(name.into(), term);
        term
    }

    /// The last part of an IRI, such as `seeAlso` or `x-omim`.
    pub fn local_name(&self, term: LocalId) -> String {
        let iri = String::from_utf8_lossy(self.chunk.stored(term));
        let name = iri
            .trim_end_matches('>')
            .rsplit([':', '/', '#'])
            .next()
            .unwrap_or_default();
        decode_identifier(name).into_owned()
    }

    #[inline]
    pub fn is_iri(&self, term: LocalId) -> bool {
        self.chunk.stored(term).starts_with(b"<")
    }

    #[inline]
    pub fn add(&mut self, subject: LocalId, predicate: LocalId, object: LocalId) {
        if self.chunk.count() >= self.most_quads {
            self.failure.get_or_insert_with(|| STATEMENTS.refusal());
            return;
        }
        self.chunk.add([subject, predicate, object, self.graph]);
    }

    /// What becomes of the record whose quads start at `start`.
    #[inline]
    fn judge(&mut self, outcome: Outcome, start: usize) -> Verdict {
        match (self.failure.take(), outcome) {
            (Some(cause), _) | (_, Err(Unconverted::Failed(cause))) => Verdict::Failed(cause),
            (_, Err(Unconverted::Rejected(cause))) => Verdict::Rejected(cause),
            (_, Err(Unconverted::Skipped(reason))) => {
                self.tally.skip(reason);
                Verdict::Skipped
            }
            _ if self.chunk.count() == start && self.is_counted => {
                Verdict::Rejected("it holds no values".into())
            }
            _ => Verdict::Converted,
        }
    }
}

impl<'d> std::ops::Index<SpaceId> for WriterState<'d> {
    type Output = Space<'d>;

    fn index(&self, space: SpaceId) -> &Space<'d> {
        &self.spaces[space.0 as usize]
    }
}

/// What became of a record.
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Converted,
    Skipped,
    Rejected(String),
    /// The run cannot go on.
    Failed(String),
}

/// Turns records into a chunk of the index.
pub struct Writer<'d>(Output<'d>);

impl<'d> Writer<'d> {
    pub fn new(dataset: &'d Dataset<'d>) -> Self {
        Self(Output(RefCell::new(WriterState::new(dataset))))
    }

    #[inline]
    fn state(&mut self) -> &mut WriterState<'d> {
        let Self(Output(state)) = self;
        state.get_mut()
    }

    /// Where the next records, rejects and warnings are from.
    #[inline]
    pub fn location(&mut self) -> &mut Location {
        &mut self.state().location
    }

    /// Keeps all that `convert` writes, or nothing if it fails.
    #[inline]
    pub fn record(&mut self, convert: impl FnOnce(&Output<'d>) -> Outcome) -> Verdict {
        let start = self.state().chunk.count();
        self.state().most_quads = start + STATEMENTS.most;
        let outcome = convert(&self.0);

        let state = self.state();
        state.most_quads = usize::MAX;
        let verdict = state.judge(outcome, start);

        let is_converted = verdict == Verdict::Converted;
        state.converted_last = is_converted;
        if is_converted && state.packer.is_none() {
            state.complete_record(start);
        } else {
            if is_converted && state.is_counted {
                state.pack_record(start);
            }
            state.chunk.truncate(start);
            state.mentions.records.clear();
        }

        if state.is_counted || !is_converted {
            state.tally.records += 1;
            state.tally.converted += u64::from(is_converted);
            state.tally.rejected += u64::from(matches!(verdict, Verdict::Rejected(_)));
        }
        state.is_counted = true;
        verdict
    }

    /// Whether the last record was kept.
    pub fn converted_last(&mut self) -> bool {
        self.state().converted_last
    }

    pub fn warn(&mut self, kind: &str, example: &str) {
        self.0.warn(kind, example);
    }

    #[inline]
    pub fn chunk(&mut self) -> &Chunk {
        &self.state().chunk
    }

    /// Starts a new chunk, and returns the old one.
    pub fn take_chunk(&mut self) -> Chunk {
        let state = self.state();
        let old = std::mem::replace(state, WriterState::new(state.dataset));

        state.tally = old.tally;
        state.location = old.location;
        state.version = old.version;
        state.converted_last = old.converted_last;
        old.chunk
    }

    /// The last chunk, the counts, and the upstream version if a record stated it.
    pub fn finish(self) -> (Chunk, Tally, Option<String>) {
        let state = self.0.0.into_inner();
        (state.chunk, state.tally, state.version)
    }
}
