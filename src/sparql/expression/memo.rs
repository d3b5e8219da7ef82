//! Results that a thread remembers from one batch to the next.

use super::Number;
use super::on_bytes::ByteFunction;
use super::regexes::Regex;
use crate::sparql::terms::is_listed;
use crate::store::TermId;
use hashbrown::HashMap;
use std::sync::Arc;

const PLACES: usize = if cfg!(test) { 8 } else { 1 << 16 };
/// A query that evaluates fewer terms does not pay for the table.
const USES_BEFORE_TABLE: usize = PLACES / 4;
const MAX_REGEXES: usize = 16;
const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;

/// A pattern, its flags, and whether it is for REPLACE.
type RegexKey = (String, String, bool);

#[derive(Default)]
pub struct Memos {
    truths: Memo<Option<bool>>,
    ids: Memo<TermId>,
    numbers: Memo<Option<Number>>,
    /// By the number of the expression.
    pub(super) byte_functions: HashMap<usize, Option<ByteFunction>>,
    /// `None` for one that is not valid.
    regexes: HashMap<RegexKey, Option<Arc<Regex>>>,
}

impl Memos {
    pub(super) fn regex(&self, key: &RegexKey) -> Option<Option<Arc<Regex>>> {
        self.regexes.get(key).cloned()
    }

    pub(super) fn keep_regex(&mut self, key: RegexKey, regex: Option<Arc<Regex>>) {
        if self.regexes.len() == MAX_REGEXES {
            self.regexes.clear();
        }
        self.regexes.insert(key, regex);
    }
}

/// What an expression gives, in a form that may be remembered.
pub trait Outcome: Copy + Default {
    fn memo(_: &mut Memos) -> Option<&mut Memo<Self>> {
        None
    }

    /// Whether it still means the same in the next batch.
    fn lasts(self) -> bool {
        true
    }
}

impl Outcome for Option<bool> {
    fn memo(memos: &mut Memos) -> Option<&mut Memo<Self>> {
        Some(&mut memos.truths)
    }
}

impl Outcome for Option<Number> {
    fn memo(memos: &mut Memos) -> Option<&mut Memo<Self>> {
        Some(&mut memos.numbers)
    }
}

impl Outcome for TermId {
    fn memo(memos: &mut Memos) -> Option<&mut Memo<Self>> {
        Some(&mut memos.ids)
    }

    fn lasts(self) -> bool {
        !is_listed(self)
    }
}

/// A place in a list that is made for one batch.
impl Outcome for usize {}

/// A hash, or an error.
impl Outcome for Option<u64> {}

/// Each expression and term has one place, and takes it over from whatever was there.
#[derive(Default)]
pub struct Memo<T> {
    places: Vec<(MemoKey, T)>,
    uses: usize,
}

/// An expression's number, which is never zero, and a stored term.
pub type MemoKey = (usize, TermId);

impl<T: Outcome> Memo<T> {
    #[inline]
    fn place((expression, id): MemoKey) -> usize {
        let hash = (id.0 ^ (expression as u64) << 40).wrapping_mul(FIBONACCI);
        (hash >> (u64::BITS - PLACES.ilog2())) as usize
    }

    #[inline]
    pub fn get(&self, key: MemoKey) -> Option<T> {
        let (held, outcome) = self.places.get(Self::place(key))?;
        (*held == key).then_some(*outcome)
    }

    #[inline]
    pub fn keep(&mut self, key: MemoKey, outcome: T) {
        self.uses += 1;
        if self.uses == USES_BEFORE_TABLE {
            self.places = vec![Default::default(); PLACES];
        }
        if let Some(place) = self
            .places
            .get_mut(Self::place(key))
            .filter(|_| outcome.lasts())
        {
            *place = (key, outcome);
        }
    }
}
