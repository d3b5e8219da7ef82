//! Identifiers that must fit their namespace, and what becomes of those that do not.

use super::writer::{SpaceId, WriterState};
use crate::display::excerpt;
use crate::rdfize::{Entity, Kind, Output, Unconverted};
use crate::registry::Fit;
use crate::store::LocalId;
use std::fmt::Display;

/// What an identifier turned out to be.
enum Checked {
    Empty,
    Member(LocalId),
    Misfit,
}

impl WriterState<'_> {
    #[inline]
    fn checked_member(&mut self, space: SpaceId, identifier: &str) -> Checked {
        let Some(term) = self.member(space, identifier) else {
            return Checked::Empty;
        };
        let Some(namespace) = self[space].registered.filter(|_| self[space].is_checked) else {
            return Checked::Member(term);
        };
        // A pattern is matched once for each term of a chunk.
        if self.mentions.is_known_to_fit(term) {
            return Checked::Member(term);
        }

        match self
            .dataset
            .registry
            .fit(namespace, namespace.local_id(identifier))
        {
            Fit::AsWritten => {
                self.mentions.mark_as_fitting(term);
                Checked::Member(term)
            }
            Fit::Respelt(name) => {
                let term = self
                    .space(name.prefix.as_str())
                    .and_then(|space| self.member(space, &name.identifier));
                term.map_or(Checked::Misfit, Checked::Member)
            }
            Fit::Misfit => Checked::Misfit,
        }
    }

    #[inline]
    fn space_or_warn(&mut self, prefix: &str, identifier: &str) -> Option<SpaceId> {
        let space = self.space(prefix);
        if space.is_none() {
            self.tally
                .warn("an identifier has no prefix", &self.location, identifier);
        }
        space
    }
}

impl<'d> Output<'d> {
    /// `prefix:identifier`, with the prefix in any spelling. The identifier may repeat it.
    ///
    /// An identifier that does not fit its namespace is counted, and does not [exist](Entity::exists). A link to it
    /// keeps its text under `unlinked-<predicate>`.
    #[inline]
    pub fn entity(&self, prefix: &str, identifier: impl Display) -> Entity<'_, 'd> {
        let mut misfit = None;
        let id = self.with_text(identifier, |state, identifier| {
            let space = state.space_or_warn(prefix, identifier)?;
            match state.checked_member(space, identifier) {
                Checked::Member(term) => return Some(term),
                Checked::Misfit => {
                    misfit = Some((state[space].prefix.clone(), identifier.to_owned()))
                }
                Checked::Empty => {}
            }
            None
        });

        match misfit {
            None => self.entity_of(id),
            // Many tables write a dash for nothing.
            Some((_, identifier)) if identifier == "-" => self.absent(),
            Some((namespace, identifier)) => self.misfit(&namespace, &identifier),
        }
    }

    #[cold]
    fn misfit(&self, namespace: &str, identifier: &str) -> Entity<'_, 'd> {
        {
            let state = &mut *self.0.borrow_mut();
            state.tally.misfit(namespace, &state.location, identifier);
        }
        self.unlinked(identifier)
    }

    /// Stands where a link was meant, and leaves the text in its place.
    pub(crate) fn unlinked(&self, text: &str) -> Entity<'_, 'd> {
        Entity {
            misfit: self.literal(Kind::Text, self.absent(), text).id,
            ..self.absent()
        }
    }

    /// As [`entity`](Self::entity), for a name that the RDFizer derives or the file itself defines.
    #[inline]
    pub fn unchecked(&self, prefix: &str, identifier: impl Display) -> Entity<'_, 'd> {
        self.entity_of(self.with_text(identifier, |state, identifier| {
            let space = state.space_or_warn(prefix, identifier)?;
            state.member(space, identifier)
        }))
    }

    /// Whether [`entity`](Self::entity) would give a link. Nothing is counted.
    pub fn fits(&self, prefix: &str, identifier: &str) -> bool {
        let state = &mut *self.0.borrow_mut();
        let Some(space) = state.space(prefix) else {
            return false;
        };

        match state[space].registered.filter(|_| state[space].is_checked) {
            Some(namespace) => {
                let identifier = namespace.local_id(identifier);
                !identifier.is_empty()
                    && state.dataset.registry.fit(namespace, identifier) != Fit::Misfit
            }
            None => !identifier.trim().is_empty(),
        }
    }

    /// A text such as `MIM:100100`. `-` is absent, and so is a text without a prefix, with a warning.
    pub fn curie(&self, text: &str) -> Entity<'_, 'd> {
        let entity = match text.split_once(':') {
            Some((_, rest)) if rest.starts_with("//") => self.url(text),
            Some((prefix, identifier)) => self.entity(prefix, identifier),
            None if matches!(text.trim(), "" | "-") => self.absent(),
            None => {
                self.warn("an identifier has no prefix", text.trim());
                self.unlinked(text)
            }
        };

        // The predicate does not say which database was meant, so the prefix stays in the text.
        if entity.misfit.is_some() {
            self.unlinked(text)
        } else {
            entity
        }
    }

    /// One of the source's own records. An identifier that is empty or does not fit rejects the record.
    #[inline]
    pub fn record(
        &self,
        prefix: &str,
        identifier: impl Display,
    ) -> Result<Entity<'_, 'd>, Unconverted> {
        self.as_record(prefix, self.entity(prefix, identifier))
    }

    /// As [`record`](Self::record), for a name that the RDFizer derives or the file itself defines.
    #[inline]
    pub fn unchecked_record(
        &self,
        prefix: &str,
        identifier: impl Display,
    ) -> Result<Entity<'_, 'd>, Unconverted> {
        self.as_record(prefix, self.unchecked(prefix, identifier))
    }

    /// As [`record`](Self::record), for identifiers that are all digits: anything else rejects the record.
    #[inline]
    pub fn numbered_record(
        &self,
        prefix: &str,
        identifier: &str,
    ) -> Result<Entity<'_, 'd>, Unconverted> {
        let digits = identifier.rsplit(':').next().unwrap_or_default().trim();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let identifier = excerpt(identifier);
            return Err(Unconverted::reject(format_args!(
                "the {prefix} identifier {identifier} is not a number"
            )));
        }
        self.record(prefix, identifier)
    }

    #[inline]
    fn as_record<'r>(
        &'r self,
        prefix: &str,
        record: Entity<'r, 'd>,
    ) -> Result<Entity<'r, 'd>, Unconverted> {
        if let Some(id) = record.id {
            self.0.borrow_mut().mentions.records.push(id);
            return Ok(record);
        }
        if record.misfit.is_none() {
            return Err(Unconverted::reject(format_args!(
                "the {prefix} identifier is empty"
            )));
        }

        let identifier = excerpt(&record.to_string());
        Err(Unconverted::reject(format_args!(
            "{identifier} does not look like an identifier of {prefix}"
        )))
    }
}
