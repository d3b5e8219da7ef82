//! Term numbers, quads of them, and the orders that quads are sorted in.

/// A term's place in a segment's sorted dictionary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u64);

impl TermId {
    pub const MAX: Self = Self(u64::MAX);

    /// The number after this one.
    #[must_use]
    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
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

/// A sort order of quads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Spog,
    Posg,
    Ospg,
    Gspo,
}

impl Order {
    pub const ALL: [Self; 4] = [Self::Spog, Self::Posg, Self::Ospg, Self::Gspo];

    /// The positions of a quad, most significant first.
    pub const fn positions(self) -> [usize; 4] {
        match self {
            Self::Spog => [SUBJECT, PREDICATE, OBJECT, GRAPH],
            Self::Posg => [PREDICATE, OBJECT, SUBJECT, GRAPH],
            Self::Ospg => [OBJECT, SUBJECT, PREDICATE, GRAPH],
            Self::Gspo => [GRAPH, SUBJECT, PREDICATE, OBJECT],
        }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Spog => "spog",
            Self::Posg => "posg",
            Self::Ospg => "ospg",
            Self::Gspo => "gspo",
        }
    }

    /// The quad's terms in this order.
    #[inline]
    pub fn key<T: Copy>(self, [s, p, o, g]: [T; 4]) -> [T; 4] {
        match self {
            Self::Spog => [s, p, o, g],
            Self::Posg => [p, o, s, g],
            Self::Ospg => [o, s, p, g],
            Self::Gspo => [g, s, p, o],
        }
    }

    /// The order, with the graph last, that has all the bound positions of a triple at its front.
    pub fn for_bound(subject: bool, predicate: bool, object: bool) -> Self {
        match (subject, predicate, object) {
            (false, true, _) => Self::Posg,
            (_, false, true) => Self::Ospg,
            _ => Self::Spog,
        }
    }
}
