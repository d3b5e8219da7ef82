//! How the terms of a base and of its delta share one sorted range of numbers.
//!
//! A base numbers its terms 0, 1, 2. With a delta, each of those positions is shifted left, which opens a gap before
//! each term of the base. The delta's terms take the numbers of the gap that they sort into, from its start. With a
//! shift of 2, a base of `b` and `f`, and a delta of `a`, `c`, `d` and `z`:
//!
//! | Term   | a | b | c | d | f | z |
//! |--------|---|---|---|---|---|---|
//! | Number | 0 | 3 | 4 | 5 | 7 | 8 |
//!
//! So numbers keep the dictionary's order, and reading the base costs a shift, with no table to look in.

use super::TermId;
use super::block::{MAX_WIDTH, width_of};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Numbering {
    shift: u8,
}

impl Numbering {
    /// `None` if the numbers of a base with so many terms would not fit in a block.
    pub fn new(shift: u64, base_terms: u64) -> Option<Self> {
        let shift = u8::try_from(shift).ok()?;
        let fits = width_of(base_terms).checked_add(shift)? <= MAX_WIDTH;
        fits.then_some(Self { shift })
    }

    /// The numbering whose gaps hold at least `terms` each.
    pub fn with_gaps_for(terms: u64, base_terms: u64) -> Option<Self> {
        Self::new(width_of(terms).into(), base_terms)
    }

    pub fn shift(self) -> u64 {
        self.shift.into()
    }

    #[inline]
    fn mask(self) -> u64 {
        (1 << self.shift) - 1
    }

    #[inline]
    pub fn of_base(self, position: u64) -> TermId {
        TermId(position << self.shift | self.mask())
    }

    /// The number at `offset` in the gap before the base's term at `position`.
    #[inline]
    pub fn in_gap(self, position: u64, offset: u64) -> TermId {
        TermId(position << self.shift | offset)
    }

    /// `None` for a number in a gap.
    #[inline]
    pub fn base_position(self, id: TermId) -> Option<u64> {
        (id.0 & self.mask() == self.mask()).then_some(id.0 >> self.shift)
    }

    /// The position and the offset that [`in_gap`](Self::in_gap) takes.
    #[inline]
    pub fn gap_of(self, id: TermId) -> [u64; 2] {
        [id.0 >> self.shift, id.0 & self.mask()]
    }
}
