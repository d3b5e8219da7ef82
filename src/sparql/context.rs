//! What the parts of one running query share: the store, the budgets, and the terms that the query makes up.

use super::pool::Allowance;
use super::{Control, Engine, QueryError, QueryLimits, ServiceClient};
use crate::store::term::{self, Datatype, View};
use crate::store::{IndexError, Segment, Store, TermId, TermReader};
use hashbrown::HashMap;
use oxrdf::TermRef;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// The value of a variable that has none.
pub const UNBOUND: TermId = TermId::MAX;
/// Terms that the store lacks are numbered from here, so that two terms are the same just if their numbers are.
pub const FIRST_COMPUTED: TermId = TermId(1 << 62);

/// Roughly how many simple steps pass between two looks at the clock.
const STEPS_PER_CHECK: i64 = 1 << 14;

/// Why rows stop flowing.
pub enum Stop {
    /// Whoever raised this has all the rows that it wants, and catches it again.
    Enough,
    Failed(Box<QueryError>),
}

impl<E: Into<QueryError>> From<E> for Stop {
    #[cold]
    fn from(error: E) -> Self {
        Self::Failed(Box::new(error.into()))
    }
}

pub type Flow<T = ()> = Result<T, Stop>;

pub struct Context<'q> {
    pub store: &'q Store,
    pub segment: &'q Segment,
    pub limits: &'q QueryLimits,
    pub services: &'q dyn ServiceClient,
    pub control: &'q Control,
    /// Whether operators count their rows.
    pub explain: bool,
    steps_left: Cell<i64>,
    memory_used: Cell<usize>,
    allowance: Option<Allowance>,
    computed: RefCell<Computed>,
    kind_starts: OnceCell<[TermId; 2]>,
}

#[derive(Default)]
struct Computed {
    terms: Vec<Rc<[u8]>>,
    ids: HashMap<Rc<[u8]>, TermId>,
    /// How many of the terms something has kept beyond their row.
    pinned: usize,
    counts: HashMap<u64, TermId>,
}

impl<'q> Context<'q> {
    pub fn new(engine: Engine<'q>, control: &'q Control, explain: bool) -> Self {
        let Engine {
            store,
            limits,
            services,
            ..
        } = engine;
        Self {
            store,
            segment: &store.segment,
            limits,
            services,
            control,
            explain,
            steps_left: Cell::new(0),
            memory_used: Cell::new(0),
            allowance: control.pool.clone().map(Allowance::new),
            computed: RefCell::default(),
            kind_starts: OnceCell::new(),
        }
    }

    /// Accounts for work. Every loop that can run long calls this.
    #[inline]
    pub fn step(&self, cost: usize) -> Flow {
        self.steps_left.set(self.steps_left.get() - cost as i64);
        if self.steps_left.get() < 0 {
            self.steps_left.set(STEPS_PER_CHECK);
            self.control.check()?;
        }
        Ok(())
    }

    #[inline]
    fn charge(&self, bytes: usize) -> Flow {
        let used = self.memory_used.get().saturating_add(bytes);
        let limit = self.limits.memory.0;
        if used > limit {
            return Err(QueryError::Memory { limit }.into());
        }
        if let Some(allowance) = &self.allowance {
            allowance.cover(used)?;
        }
        self.memory_used.set(used);
        Ok(())
    }

    fn refund(&self, bytes: usize) {
        self.memory_used.set(self.memory_used.get() - bytes);
        if let Some(allowance) = &self.allowance {
            allowance.reduce_to(self.memory_used.get());
        }
    }

    /// Whether something that is merely useful can have this much, and leave most for what is needed.
    pub fn can_spare(&self, bytes: usize) -> bool {
        // What other queries hold plays no part, since the plan decides the order of the rows.
        let shared = self.allowance.as_ref().map_or(usize::MAX, Allowance::limit);
        self.memory_used.get().saturating_add(bytes) <= self.limits.memory.0.min(shared) / 4
    }

    pub fn reservation(&self) -> Reservation<'_> {
        Reservation {
            context: self,
            bytes: 0,
        }
    }

    /// The number of a term. If it is a new one, it lasts until [`release`](Self::release), unless it is pinned.
    pub fn intern(&self, term: TermRef<'_>) -> Flow<TermId> {
        let mut stored = Vec::with_capacity(96);
        term::encode(term, &mut stored);
        self.intern_stored(&stored)
    }

    fn intern_stored(&self, stored: &[u8]) -> Flow<TermId> {
        let computed = &mut *self.computed.borrow_mut();
        if let Some(id) = computed.ids.get(stored) {
            return Ok(*id);
        }
        self.step(100 + stored.len() / 16)?;
        if let Some(id) = self.segment.terms.find_stored(stored)? {
            return Ok(id);
        }
        self.charge(footprint(stored))?;
        let id = TermId(FIRST_COMPUTED.0 + computed.terms.len() as u64);
        let stored = Rc::<[u8]>::from(stored);
        computed.terms.push(Rc::clone(&stored));
        computed.ids.insert(stored, id);
        Ok(id)
    }

    /// The number of a term that lasts as long as the query.
    pub fn constant(&self, term: TermRef<'_>) -> Flow<TermId> {
        self.intern(term).inspect(|&id| self.pin(id))
    }

    /// The number of an `xsd:integer`.
    #[inline]
    pub fn count(&self, count: u64) -> Flow<TermId> {
        if let Some(id) = self.computed.borrow().counts.get(&count) {
            return Ok(*id);
        }
        let id = self.intern_stored(
            &[
                b"\"",
                count.to_string().as_bytes(),
                &Datatype::Integer.ending(),
            ]
            .concat(),
        )?;
        self.pin(id);
        self.computed.borrow_mut().counts.insert(count, id);
        Ok(id)
    }

    /// Keeps a term for the rest of the query. Whatever holds a number beyond its row calls this.
    #[inline]
    pub fn pin(&self, id: TermId) {
        if id >= FIRST_COMPUTED && id != UNBOUND {
            let computed = &mut *self.computed.borrow_mut();
            computed.pinned = computed.pinned.max((id.0 - FIRST_COMPUTED.0) as usize + 1);
        }
    }

    pub fn is_pinned(&self, id: TermId) -> bool {
        id < FIRST_COMPUTED || ((id.0 - FIRST_COMPUTED.0) as usize) < self.computed.borrow().pinned
    }

    pub fn mark(&self) -> usize {
        self.computed.borrow().terms.len()
    }

    /// Forgets the unpinned terms made since `mark`, so that a long stream of computed values takes no memory.
    pub fn release(&self, mark: usize) {
        let Computed {
            terms, ids, pinned, ..
        } = &mut *self.computed.borrow_mut();
        for stored in terms.drain(mark.max(*pinned).min(terms.len())..) {
            ids.remove(&stored);
            self.refund(footprint(&stored));
        }
    }

    /// The first byte of a term's stored form, which tells its kind. The store's terms are not decoded for it.
    #[inline]
    pub fn kind(&self, id: TermId) -> Flow<u8> {
        if id >= FIRST_COMPUTED {
            return Ok(self.computed_term(id).first().copied().unwrap_or_default());
        }
        let [iris, blanks] = match self.kind_starts.get() {
            Some(starts) => *starts,
            None => self
                .segment
                .terms
                .starting_with(b"<")
                .map(|iris| *self.kind_starts.get_or_init(|| [iris.start, iris.end]))?,
        };
        Ok(b"\"<_"[usize::from(id >= iris) + usize::from(id >= blanks)])
    }

    fn computed_term(&self, id: TermId) -> Rc<[u8]> {
        self.computed
            .borrow()
            .terms
            .get((id.0 - FIRST_COMPUTED.0) as usize)
            .cloned()
            .unwrap_or_default()
    }

    pub fn decoder(&self) -> Decoder<'_> {
        Decoder {
            context: self,
            reader: self.segment.terms.reader(),
            computed: None,
        }
    }
}

fn footprint(stored: &[u8]) -> usize {
    stored.len() + 96
}

/// Memory that counts against the query's limit until this is dropped.
pub struct Reservation<'q> {
    context: &'q Context<'q>,
    bytes: usize,
}

impl Reservation<'_> {
    #[inline]
    pub fn grow(&mut self, bytes: usize) -> Flow {
        self.context.charge(bytes)?;
        self.bytes += bytes;
        Ok(())
    }

    pub fn shrink(&mut self, bytes: usize) {
        self.bytes -= bytes;
        self.context.refund(bytes);
    }

    /// Leaves `bytes` of it counted until the query ends.
    pub fn keep(mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_sub(bytes);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.context.refund(std::mem::take(&mut self.bytes));
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.clear();
    }
}

/// Turns numbers back into terms. Each column has its own, since a column's values tend to be neighbours.
pub struct Decoder<'q> {
    context: &'q Context<'q>,
    reader: TermReader<'q>,
    computed: Option<Rc<[u8]>>,
}

impl Decoder<'_> {
    /// `None` for [`UNBOUND`].
    #[inline]
    pub fn view(&mut self, id: TermId) -> Result<Option<View<'_>>, IndexError> {
        match id {
            _ if id < FIRST_COMPUTED => self.reader.view(id).map(Some),
            UNBOUND => Ok(None),
            _ => Ok(View::of(
                self.computed.insert(self.context.computed_term(id)),
            )),
        }
    }
}
