//! What one thread of a query has to itself: its count of work, and the terms that it has computed.
//!
//! The terms are a stack. The query's constants are at the bottom. An operator that computes more passes its rows on
//! and then releases them, so a long stream of computed values takes no memory. Whoever keeps rows takes copies.

use super::batch::{Batch, Encoded, gather};
use super::context::{Context, Flow, Reservation, Stop};
use super::expression::Memos;
use super::terms::{self, TermList, UNBOUND, is_listed, is_stored};
use crate::store::term::{self, View};
use crate::store::{TermId, TermReader};
use hashbrown::HashMap;
use oxrdf::TermRef;
use std::cell::{Cell, Ref, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Roughly how many simple steps pass between two looks at the clock.
const STEPS_PER_CHECK: i64 = 1 << 14;
/// So much of a thread's batches and computed terms does not count against the query's memory.
const FREE_WORKING_BYTES: usize = if cfg!(test) { 64 << 10 } else { 8 << 20 };
const STEPS_PER_DICTIONARY_SEARCH: usize = 100;

pub struct Worker<'q> {
    pub context: &'q Context<'q>,
    pub memos: RefCell<Memos>,
    steps_left: Cell<i64>,
    terms: RefCell<TermList>,
    /// The bytes of the batches that are on their way through the operators.
    in_flight: Cell<usize>,
    memory: RefCell<Reservation<'q>>,
    /// Set when a thread that this one works for wants no more.
    abandoned: Vec<Arc<AtomicBool>>,
}

/// How high the stack of terms stood.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<'q> Worker<'q> {
    pub fn new(context: &'q Context<'q>) -> Self {
        Self {
            context,
            memos: RefCell::default(),
            steps_left: Cell::new(0),
            terms: RefCell::default(),
            in_flight: Cell::new(0),
            memory: RefCell::new(context.reservation()),
            abandoned: Vec::new(),
        }
    }

    /// One for another thread, which knows this one's terms and stops once `abandoned` is set.
    pub fn assistant(&self, abandoned: &Arc<AtomicBool>) -> Self {
        let mut assistant = Self::new(self.context);
        assistant.terms = self.terms.clone();
        assistant.abandoned = self.abandoned.clone();
        assistant.abandoned.push(Arc::clone(abandoned));
        assistant
    }

    /// Accounts for work. Every loop that can run long calls this.
    #[inline]
    pub fn step(&self, cost: usize) -> Flow {
        self.steps_left.set(self.steps_left.get() - cost as i64);
        if self.steps_left.get() < 0 {
            return self.check();
        }
        Ok(())
    }

    #[cold]
    fn check(&self) -> Flow {
        self.steps_left.set(STEPS_PER_CHECK);
        if self.abandoned.iter().any(|flag| flag.load(Relaxed)) {
            return Err(Stop::Abandoned);
        }
        Ok(self.context.control.check()?)
    }

    /// Fails unless the query's memory has room for `more` bytes beside what this thread is working on.
    #[inline]
    pub fn make_room(&self, more: usize) -> Flow {
        let working = self.terms.borrow().bytes() + self.in_flight.get();
        let charged = working
            .saturating_add(more)
            .saturating_sub(FREE_WORKING_BYTES);
        self.memory.borrow_mut().resize(charged)
    }

    /// Counts `bytes` against the query's memory while `work` runs.
    #[inline]
    pub fn holding(&self, bytes: usize, work: impl FnOnce() -> Flow) -> Flow {
        self.in_flight.set(self.in_flight.get() + bytes);
        let flow = self.make_room(0).and_then(|()| work());
        self.in_flight.set(self.in_flight.get() - bytes);
        flow
    }

    pub fn terms(&self) -> Ref<'_, TermList> {
        self.terms.borrow()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.terms.borrow().len())
    }

    /// Forgets the terms that were made since `mark`.
    pub fn release(&self, mark: Mark) {
        self.terms.borrow_mut().truncate(mark.0);
    }

    /// Runs `work`, and forgets the terms that it made.
    #[inline]
    pub fn scoped<T>(&self, work: impl FnOnce() -> T) -> T {
        let mark = self.mark();
        let result = work();
        self.release(mark);
        result
    }

    /// The number of a term that is not looked up in the store.
    #[inline]
    pub fn add(&self, stored: &[u8]) -> Flow<TermId> {
        if let Some(id) = terms::inline_id(stored) {
            return Ok(id);
        }
        self.make_room(stored.len())?;
        Ok(self.terms.borrow_mut().push(stored))
    }

    /// The number of a term, which is the store's if the store has it.
    pub fn look_up(&self, stored: &[u8]) -> Flow<TermId> {
        self.step(STEPS_PER_DICTIONARY_SEARCH + stored.len() / 16)?;
        match self.context.segment.terms.find_stored(stored)? {
            Some(id) => Ok(id),
            None => self.add(stored),
        }
    }

    /// As [`look_up`](Self::look_up).
    pub fn intern(&self, term: TermRef<'_>) -> Flow<TermId> {
        let mut stored = Vec::with_capacity(96);
        term::encode(term, &mut stored);
        self.look_up(&stored)
    }

    /// Gives computed terms the store's numbers, where it has them.
    pub fn find_stored(&self, ids: &mut [TermId]) -> Flow {
        if ids.iter().all(|&id| is_stored(id) || id == UNBOUND) {
            return Ok(());
        }

        let mut encoded = Encoded::new(ids);
        let mut decoder = self.decoder();
        let mut forms = TermList::default();
        let mut places = Vec::new();
        for (place, &id) in encoded
            .values
            .iter()
            .enumerate()
            .filter(|(_, id)| !is_stored(**id) && **id != UNBOUND)
        {
            forms.push(decoder.stored(id)?);
            places.push(place);
        }

        // In order, each search starts where the last one ended.
        let mut order: Vec<_> = (0..forms.len()).collect();
        order.sort_unstable_by_key(|&form| forms.at(form));
        let mut find = self.context.segment.terms.finder();
        for form in order {
            self.step(STEPS_PER_DICTIONARY_SEARCH)?;
            if let Some(id) = find(forms.at(form))? {
                encoded.values[places[form]] = id;
            }
        }

        ids.copy_from_slice(&gather(&encoded.values, &encoded.codes));
        Ok(())
    }

    /// The same rows, in which equal terms of a column have equal numbers.
    pub fn with_one_number_each(&self, mut batch: Batch) -> Batch {
        let terms = self.terms();
        for ids in batch.columns_mut() {
            let mut first_numbers = HashMap::new();
            terms::renumber_listed(ids, |id| *first_numbers.entry(terms.get(id)).or_insert(id));
        }
        batch
    }

    /// Takes over the terms that `ids` have in another list.
    pub fn adopt(&self, ids: &mut [TermId], from: &TermList) -> Flow {
        if from.len() > 0 {
            self.terms.borrow_mut().adopt(ids, from);
            self.make_room(0)?;
        }
        Ok(())
    }

    /// Whether two values of one variable are the same term.
    #[inline]
    pub fn is_same(&self, a: TermId, b: TermId) -> bool {
        a == b || is_listed(a) && is_listed(b) && self.terms().get(a) == self.terms().get(b)
    }

    /// Whether two values of one variable can be in one solution.
    #[inline]
    pub fn agree(&self, a: TermId, b: TermId) -> bool {
        a == UNBOUND || b == UNBOUND || self.is_same(a, b)
    }

    /// The first byte of a term's stored form, which tells its kind. The store's terms are not decoded for it.
    #[inline]
    pub fn kind(&self, id: TermId) -> Flow<u8> {
        if is_listed(id) {
            return Ok(self.terms().get(id)[0]);
        }
        if !is_stored(id) {
            return Ok(b'"');
        }
        let [iris, blanks] = self.context.kind_starts()?;
        Ok(b"\"<_"[usize::from(id >= iris) + usize::from(id >= blanks)])
    }

    pub fn decoder(&self) -> Decoder<'_, 'q> {
        Decoder {
            worker: self,
            reader: self.context.segment.terms.reader(),
            computed: Vec::new(),
        }
    }
}

/// Turns numbers back into terms, fastest in ascending order.
pub struct Decoder<'w, 'q> {
    worker: &'w Worker<'q>,
    reader: TermReader<'q>,
    computed: Vec<u8>,
}

impl Decoder<'_, '_> {
    /// The stored form. It is empty for [`UNBOUND`].
    #[inline]
    pub fn stored(&mut self, id: TermId) -> Flow<&[u8]> {
        if is_stored(id) {
            return Ok(self.reader.stored(id)?);
        }

        self.computed.clear();
        if is_listed(id) {
            self.computed.extend_from_slice(self.worker.terms().get(id));
        } else if id != UNBOUND {
            terms::write_inline(id, &mut self.computed);
        }
        Ok(&self.computed)
    }

    /// `None` for [`UNBOUND`].
    #[inline]
    pub fn view(&mut self, id: TermId) -> Flow<Option<View<'_>>> {
        if is_stored(id) {
            return Ok(Some(self.reader.view(id)?));
        }
        Ok(View::of(self.stored(id)?))
    }
}
