//! Term numbers, quads of them, and the orders that quads are sorted in.

use serde::{Deserialize, Serialize};

/// A term's number in a segment. Numbers have the order of the terms' stored forms.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize,
)]
pub struct TermId(pub u64);

impl TermId {
    pub const MAX: Self = Self(u64::MAX);

    /// The number after this one, which need not be a term's.
    #[must_use]
    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

impl From<TermId> for u64 {
    #[inline]
    fn from(id: TermId) -> Self {
        id.0
    }
}

/// Indexed by [`SUBJECT`], [`PREDICATE`], [`OBJECT`] and [`GRAPH`].
pub type Quad = [TermId; 4];

/// A quad in which `None` matches any term.
pub type Pattern = [Option<TermId>; 4];

pub const SUBJECT: usize = 0;
pub const PREDICATE: usize = 1;
pub const OBJECT: usize = 2;
pub const GRAPH: usize = 3;

/// Where a key has its graph, in both orders.
pub(super) const GRAPH_COLUMN: usize = 3;

/// A sort order of quads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Psog,
    Posg,
}

impl Order {
    pub const ALL: [Self; 2] = [Self::Psog, Self::Posg];

    /// The positions of a quad, most significant first.
    pub const fn positions(self) -> [usize; 4] {
        self.key([SUBJECT, PREDICATE, OBJECT, GRAPH])
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Psog => "psog",
            Self::Posg => "posg",
        }
    }

    /// The quad's terms in this order.
    #[inline]
    pub const fn key<T: Copy>(self, [s, p, o, g]: [T; 4]) -> [T; 4] {
        match self {
            Self::Psog => [p, s, o, g],
            Self::Posg => [p, o, s, g],
        }
    }

    /// The order in which a pattern's matches for one predicate are neighbours.
    #[inline]
    pub fn for_pattern(pattern: Pattern) -> Self {
        match pattern[SUBJECT] {
            Some(_) => Self::Psog,
            None => Self::Posg,
        }
    }
}
