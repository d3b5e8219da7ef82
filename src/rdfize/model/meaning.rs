//! Values that decide what a statement means: closed sets, and how far upstream stands behind a claim.

use crate::rdfize::{Entity, Output, Term};

/// How far a source stands behind a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stance {
    /// It holds: the plain predicate.
    Asserted,
    /// It was found not to hold: `not-<predicate>`.
    Negated,
    /// It holds only under a condition: `conditional-<predicate>`.
    Conditional,
    /// It was claimed, and shown to be wrong: `refuted-<predicate>`.
    Refuted,
    /// It was taken back: `withdrawn-<predicate>`.
    Withdrawn,
    /// It is in doubt, or its qualifier was not understood: `uncertain-<predicate>`.
    Uncertain,
}

impl Stance {
    fn qualifier(self) -> Option<&'static str> {
        match self {
            Self::Asserted => None,
            Self::Negated => Some("not"),
            Self::Conditional => Some("conditional"),
            Self::Refuted => Some("refuted"),
            Self::Withdrawn => Some("withdrawn"),
            Self::Uncertain => Some("uncertain"),
        }
    }
}

/// Whether two spellings are one value: case does not matter, and a space, `_` and `-` are alike.
#[inline]
pub(crate) fn same_value(a: &str, b: &str) -> bool {
    let fold = |byte: u8| {
        if matches!(byte, b'_' | b'-') {
            b' '
        } else {
            byte.to_ascii_lowercase()
        }
    };
    a.len() == b.len() && a.bytes().map(fold).eq(b.bytes().map(fold))
}

/// An exact spelling wins, so a set may hold values that differ only in case.
#[inline]
fn meaning_of<T: Copy>(value: &str, known: &[(&str, T)]) -> Option<T> {
    let exact = known.iter().find(|(spelling, _)| *spelling == value);
    let found = exact.or_else(|| {
        known
            .iter()
            .find(|(spelling, _)| same_value(spelling, value))
    });
    found.map(|(_, meaning)| *meaning)
}

impl<'d> Output<'d> {
    /// What a value of a closed set means. Case does not matter, and a space, `_` and `-` are alike.
    ///
    /// A value that is not in the set gives `None`, and is counted under `field` unless it is empty.
    pub fn choose<T: Copy>(&self, field: &str, value: &str, known: &[(&str, T)]) -> Option<T> {
        let meaning = meaning_of(value.trim(), known);
        if meaning.is_none() {
            self.unknown(field, value);
        }
        meaning
    }

    /// Counts a value that is not in its field's closed set. An empty one is not counted.
    pub fn unknown(&self, field: &str, value: &str) {
        let value = value.trim();
        if !value.is_empty() {
            let state = &mut *self.0.borrow_mut();
            state.tally.unknown_value(field, &state.location, value);
        }
    }

    /// The predicate for a statement that is made with this stance.
    pub fn predicate(&self, stance: Stance, plain: impl Term) -> Entity<'_, 'd> {
        let plain = self.named(plain);
        stance
            .qualifier()
            .map_or(plain, |qualifier| plain.qualified(qualifier))
    }
}

impl Entity<'_, '_> {
    /// As [`Output::choose`], and an unknown value is also kept on this entity as `unknown-<field>`.
    pub fn choose<T: Copy>(self, field: &str, value: &str, known: &[(&str, T)]) -> Option<T> {
        let meaning = meaning_of(value.trim(), known);
        if meaning.is_none() {
            self.unknown(field, value);
        }
        meaning
    }

    /// Counts a value that is not in its field's closed set, and keeps it as `unknown-<field>`.
    pub fn unknown(self, field: &str, value: &str) -> Self {
        if value.trim().is_empty() {
            return self;
        }
        self.output.unknown(field, value);

        let name = field.replace(' ', "-");
        self.text(self.output.term(format_args!("unknown-{name}")), value)
    }

    /// A link that is the plain edge only if it is asserted. A query for the predicate then finds nothing that
    /// upstream denies or doubts.
    pub fn claim(self, stance: Stance, predicate: impl Term, object: Self) -> Self {
        self.link(self.output.predicate(stance, predicate), object)
    }
}
