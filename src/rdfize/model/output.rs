//! Names the entities, nodes, terms and literals of one record.

use super::value::{Kind, ValueError, absolute_iri};
use super::writer::{SpaceId, WriterState};
use crate::display::excerpt;
use crate::rdfize::{Dataset, Entity, Term};
use crate::registry::Registry;
use crate::store::LocalId;
use md5::{Digest, Md5};
use oxrdf::NamedNodeRef;
use std::cell::RefCell;
use std::fmt::{Display, Write};

/// Why a record gives no output.
#[derive(Debug)]
#[non_exhaustive]
pub enum Unconverted {
    /// It is faulty. It is listed in `rejects.tsv`, and counts towards the limit on rejects.
    Rejected(String),
    /// It is left out on purpose, and counted by reason.
    Skipped(&'static str),
    /// It shows that the whole file cannot be trusted, so the run fails.
    Failed(String),
}

impl Unconverted {
    /// Rejects the record for this reason.
    pub fn reject(cause: impl Display) -> Self {
        Self::Rejected(cause.to_string())
    }
}

/// The digest that Bio2RDF puts in the names of nodes, where it is only a part of the name.
pub fn md5(text: &str) -> String {
    hex::encode(Md5::digest(text))
}

/// Names the things that one record speaks of.
///
/// Text is taken as `impl Display`, so `format_args!` composes it without allocating. It is trimmed, and where it
/// is empty the result is an absent [`Entity`], about which nothing is written.
pub struct Output<'d>(pub(super) RefCell<WriterState<'d>>);

impl<'d> Output<'d> {
    /// Formats `value` into a reused buffer, and calls `write` unless it is blank.
    #[inline]
    pub(super) fn with_text<T>(
        &self,
        value: impl Display,
        write: impl FnOnce(&mut WriterState<'d>, &str) -> Option<T>,
    ) -> Option<T> {
        let mut text = std::mem::take(&mut self.0.borrow_mut().text);
        text.clear();
        write!(text, "{value}").ok()?;

        let state = &mut *self.0.borrow_mut();
        let result = match text.trim() {
            "" => None,
            trimmed => write(state, trimmed),
        };
        state.text = text;
        result
    }

    #[inline]
    pub(super) fn entity_of(&self, id: Option<LocalId>) -> Entity<'_, 'd> {
        Entity {
            output: self,
            id,
            misfit: None,
        }
    }

    /// A minted node, `<source>_resource:key`. The key must come from the record's content.
    #[inline]
    pub fn resource(&self, key: impl Display) -> Entity<'_, 'd> {
        self.entity_of(self.with_text(key, |state, key| state.member(SpaceId::RESOURCE, key)))
    }

    /// A minted node whose key is the MD5 of `content`.
    pub fn hashed(&self, content: impl Display) -> Entity<'_, 'd> {
        self.entity_of(self.with_text(content, |state, content| {
            let mut digits = [0; 32];
            hex::encode_to_slice(Md5::digest(content), &mut digits).ok()?;
            state.member(SpaceId::RESOURCE, std::str::from_utf8(&digits).ok()?)
        }))
    }

    /// A minted node named by all that tells one fact from another, such as both ends, the role and the evidence.
    ///
    /// An empty part keeps its place, so `["a", ""]` and `["", "a"]` are two nodes.
    pub fn node(&self, parts: &[&dyn Display]) -> Entity<'_, 'd> {
        const UNIT_SEPARATOR: char = '\x1f';
        self.hashed(std::fmt::from_fn(|f| {
            parts
                .iter()
                .try_for_each(|part| write!(f, "{part}{UNIT_SEPARATOR}"))
        }))
    }

    /// A term of the source's vocabulary whose name comes from the data, so that a colon in it means nothing.
    #[inline]
    pub fn term(&self, name: impl Display) -> Entity<'_, 'd> {
        self.entity_of(self.with_text(name, |state, name| state.member(SpaceId::VOCABULARY, name)))
    }

    /// The term of the source's vocabulary whose name is the MD5 of its label.
    pub(crate) fn hashed_term(&self, label: &str) -> Entity<'_, 'd> {
        if label.is_empty() {
            self.absent()
        } else {
            self.term(md5(label)).label(label)
        }
    }

    /// A term that the RDFizer names: `Gene` in its own vocabulary, or `owl:Class`.
    #[inline]
    pub fn named(&self, name: impl Term) -> Entity<'_, 'd> {
        Entity {
            output: self,
            id: name.resolve(self),
            misfit: name.misfit(),
        }
    }

    /// The class of a namespace's members. It is given as a plain IRI, so that it gets no standard triples.
    pub(crate) fn resource_class(&self, prefix: &str) -> Entity<'_, 'd> {
        let base = self.0.borrow().dataset.model.base.as_str();
        self.url(format_args!("{base}{prefix}_vocabulary:Resource"))
    }

    /// An IRI outside the model. What cannot be made a valid IRI is absent, with a warning.
    pub fn url(&self, url: impl Display) -> Entity<'_, 'd> {
        self.entity_of(self.with_text(url, |state, url| {
            // The writer's buffer is borrowed as a string, to save an allocation.
            let mut iri = String::from_utf8(std::mem::take(&mut state.bytes)).unwrap_or_default();
            iri.clear();
            let id = absolute_iri(url, &mut iri).then(|| {
                state
                    .chunk
                    .intern_term(NamedNodeRef::new_unchecked(&iri).into())
            });
            state.bytes = iri.into_bytes();
            if id.is_none() {
                state
                    .tally
                    .warn("a value is not a URL", &state.location, url);
            }
            id
        }))
    }

    /// A third party's IRI under our name for it, which is `owl:sameAs` that IRI. One that no namespace claims stays.
    pub(crate) fn rewritten(&self, iri: &str) -> Entity<'_, 'd> {
        let Some(name) = self.registry().rewrite(iri) else {
            return self.url(iri);
        };
        self.unchecked(name.prefix.as_str(), name.identifier)
            .link("owl:sameAs", self.url(iri))
    }

    /// A literal, for [`Entity::link`]. A value that is not of its kind is absent, with a warning about `field`.
    #[inline]
    pub(crate) fn literal(
        &self,
        kind: Kind,
        field: impl Term,
        value: impl Display,
    ) -> Entity<'_, 'd> {
        let field = field.resolve(self);
        self.entity_of(self.with_text(value, |state, text| {
            state.bytes.clear();
            match kind.encode(text, state.dataset.model.date_order, &mut state.bytes) {
                Ok(()) => return Some(state.chunk.intern(&state.bytes)),
                Err(ValueError::Invalid) => {
                    let name = field
                        .map(|field| state.local_name(field))
                        .unwrap_or_default();
                    let complaint = format!("a value of {name} {}", kind.complaint(text));
                    state.tally.warn(&complaint, &state.location, text);
                }
                Err(ValueError::AmbiguousDate) => {
                    state.failure = Some(ambiguous_date(text, state.dataset))
                }
            }
            None
        }))
    }

    /// The entity about which nothing is written.
    pub fn absent(&self) -> Entity<'_, 'd> {
        self.entity_of(None)
    }

    /// Counts something odd by `kind`, and keeps the first example with its file and line.
    pub fn warn(&self, kind: &str, example: impl Display) {
        // An entity reads the state to display itself.
        let example = example.to_string();
        let state = &mut *self.0.borrow_mut();
        state.tally.warn(kind, &state.location, example);
    }

    /// States the upstream version. Of several, the greatest text is kept.
    pub fn version(&self, version: &str) {
        let state = &mut *self.0.borrow_mut();
        let version = version.trim();
        if state.version.as_deref().unwrap_or_default() < version {
            state.version = Some(version.to_owned());
        }
    }

    /// Keeps a header or the like out of the number of records.
    pub(crate) fn not_a_record(&self) {
        self.0.borrow_mut().is_counted = false;
    }

    pub(crate) fn registry(&self) -> &'d Registry {
        self.0.borrow().dataset.registry
    }
}

fn ambiguous_date(text: &str, dataset: &Dataset<'_>) -> String {
    format!(
        "the date {} is ambiguous; write dates as YYYY-MM-DD, or set date_order = \"dmy\" or \"mdy\" \
         under [sources.{}] in bioquad.toml",
        excerpt(text),
        dataset.source
    )
}
