//! Joins rows with a triple pattern, some of whose variables they bind.
//!
//! With a predicate and a key, the matches of a whole batch are [found together](super::spans), or in a
//! [copy of the pattern](super::loaded) once the searches have cost more than that does. Any other batch is looked up
//! row by row. All three ways give the same batches.

use super::Matcher;
use super::loaded::{Loaded, equal_range};
use super::reader::{Access, Columns, GRAPH_COLUMN, RowReader};
use super::spans::{ROWS_PER_SEARCH, SpanFinder, read_spans};
use crate::sparql::algebra::{Graphs, Slot, Slots, Triple};
use crate::sparql::batch::{BATCH_ROWS, Batch, Encoded, Index, Joined, Sink, places_where};
use crate::sparql::context::{Flow, Stop};
use crate::sparql::operators::picks::Picks;
use crate::sparql::operators::{Demand, Operator};
use crate::sparql::terms::{UNBOUND, is_stored};
use crate::sparql::worker::Worker;
use crate::store::{Quad, TermId};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// A batch with more matches is not held, but looked up row by row.
const MOST_MATCHES: u64 = 64 * BATCH_ROWS as u64;
/// What sorting one key costs, and what loading one row does, in rows merged.
const ROWS_PER_SORTED_KEY: u64 = 8;
const ROWS_PER_LOADED_ROW: u64 = if cfg!(test) { 1 } else { 6 };
const MOST_FORESIGHT: f64 = 4.0;

pub struct Lookup<'q> {
    constants: Quad,
    slots: [Option<Slot>; 4],
    graphs: Graphs,
    /// The pattern's variables that the input may bind, and those that it need not.
    read: Slots,
    open: Slots,
    /// An order in which the pattern's constants are followed by a variable of the input, and the pattern's size.
    keyed: Option<(Access, u64)>,
    gained: Vec<Slot>,
    carried: Slots,
    /// Whether one match for a row is enough.
    wants_one: bool,

    loaded: OnceLock<Option<Loaded<'q>>>,
    is_loading: AtomicBool,
    /// What keys in no order have cost so far, in rows merged.
    scattered_work: AtomicU64,
    /// How many rows have come, and how many the planner expects.
    rows_seen: AtomicU64,
    expected_rows: f64,
    /// For `--explain`.
    has_merged: AtomicBool,
}

impl<'q> Lookup<'q> {
    /// `outer` are the variables that the input certainly has, and those that it may have.
    pub fn new(
        triple: &Triple,
        keyed: Option<(Access, u64)>,
        outer: [&Slots; 2],
        expected_rows: f64,
    ) -> Self {
        let own: Slots = triple.slots().into_iter().flatten().collect();
        let [subject, predicate, object, _] =
            triple.constants().map(|term| term.unwrap_or(UNBOUND));

        Self {
            constants: [subject, predicate, object, UNBOUND],
            slots: triple.slots(),
            graphs: triple.graphs.clone(),
            read: &own & outer[1],
            open: &own - outer[0],
            keyed,
            gained: Vec::new(),
            carried: Slots::new(),
            wants_one: false,
            loaded: OnceLock::new(),
            is_loading: AtomicBool::new(false),
            scattered_work: AtomicU64::new(0),
            rows_seen: AtomicU64::new(0),
            expected_rows,
            has_merged: AtomicBool::new(false),
        }
    }

    fn key_slot(&self) -> Option<Slot> {
        let (access, _) = self.keyed.as_ref()?;
        access.slots[access.prefix.len()]
    }

    fn row_by_row(&self, worker: &Worker<'q>, input: &Batch, out: &mut Sink<'_>) -> Flow {
        let given = self
            .slots
            .map(|slot| input.get(slot.filter(|&slot| self.read.contains(slot))?));
        let first_position = |slot: Option<Slot>| self.slots.iter().position(|&own| own == slot);
        let twins: Vec<_> = (0..4)
            .filter_map(|position| Some((first_position(Some(self.slots[position]?))?, position)))
            .filter(|(first, second)| first != second)
            .collect();
        let positions: Vec<_> = self
            .gained
            .iter()
            .filter_map(|&slot| first_position(Some(slot)))
            .collect();

        let mut matcher = Matcher::new(worker);
        let mut joined = Joined::new(input, &self.carried, &self.gained);
        for row in 0..input.rows() {
            let wanted: Quad =
                std::array::from_fn(|at| given[at].map_or(self.constants[at], |ids| ids[row]));
            let mut has_enough = false;

            let flow = matcher.each(wanted, &self.graphs, |quad| {
                if twins
                    .iter()
                    .any(|&(first, second)| quad[first] != quad[second])
                {
                    return Ok(());
                }
                joined.push(row, positions.iter().map(|&position| quad[position]));
                joined.send_full(out)?;

                has_enough = self.wants_one;
                if has_enough {
                    Err(Stop::Enough)
                } else {
                    Ok(())
                }
            });
            if !has_enough {
                flow?;
            }
        }
        joined.send_all(out)
    }

    /// The columns that the result gains, and those after the key that the input binds too.
    fn needed_columns(&self, access: &Access) -> Vec<usize> {
        let needed = &self.read | &self.gained.as_slice().into();
        let columns = access
            .columns_of(&needed)
            .into_iter()
            .map(|(_, column)| column);
        columns
            .filter(|&column| column > access.prefix.len())
            .collect()
    }

    fn loaded(&self, worker: &Worker<'q>, access: &Access, size: u64) -> Flow<Option<&Loaded<'q>>> {
        // The rows still expected count too, but only so far: the estimate may be wrong, or a LIMIT may end the work.
        let seen = self.rows_seen.load(Relaxed).max(1) as f64;
        let foreseen = self.scattered_work.load(Relaxed) as f64
            * (self.expected_rows / seen).clamp(1.0, MOST_FORESIGHT);
        let pays = foreseen > (ROWS_PER_LOADED_ROW * size + BATCH_ROWS as u64) as f64;

        if pays && self.loaded.get().is_none() && !self.is_loading.swap(true, Relaxed) {
            let mut columns = self.needed_columns(access);
            columns.push(access.prefix.len());

            let reader = RowReader::new(worker.context.segment, access, columns.iter().copied());
            let loaded = Loaded::new(worker, reader, columns.len())?;
            self.loaded.get_or_init(|| loaded);
        }
        Ok(self.loaded.get().and_then(Option::as_ref))
    }

    /// Each row's matches, as places in `columns`. `None` if there are too many to hold.
    fn find(
        &self,
        worker: &Worker<'q>,
        access: &Access,
        keys: &[TermId],
        columns: &mut Columns,
    ) -> Flow<Option<Vec<Range<Index>>>> {
        let is_distinct = keys.is_sorted_by(|a, b| a < b);
        let encoded = (!is_distinct).then(|| Encoded::sorted(keys));
        let values = encoded.as_ref().map_or(keys, |encoded| &encoded.values);
        let stored = &values[..values.partition_point(|&id| is_stored(id))];

        let mut reader =
            RowReader::new(worker.context.segment, access, self.needed_columns(access));
        let SpanFinder {
            spans,
            searches,
            merged_rows,
            ..
        } = SpanFinder::find(&mut reader.cursor, &access.prefix, stored)?;
        let mut work = searches * ROWS_PER_SEARCH + merged_rows;
        worker.step(work as usize)?;

        if merged_rows > 0 && worker.context.explain {
            self.has_merged.store(true, Relaxed);
        }
        if encoded
            .as_ref()
            .is_some_and(|encoded| !encoded.was_ascending)
        {
            work += ROWS_PER_SORTED_KEY * values.len() as u64;
        }
        // A merge with sorted keys passes each row once, and a copy would gain nothing.
        let beyond_merge = work.saturating_sub(4 * keys.len() as u64);
        self.scattered_work.fetch_add(beyond_merge, Relaxed);
        self.rows_seen.fetch_add(keys.len() as u64, Relaxed);

        let matches: u64 = spans.iter().map(|span| span.end - span.start).sum();
        let is_only_test = self.wants_one || self.gained.is_empty() && self.read.len() > 1;
        if matches > MOST_MATCHES
            || is_only_test && matches > 4 * ROWS_PER_SEARCH * keys.len() as u64
        {
            return Ok(None);
        }

        let mut places = read_spans(&mut reader, &spans, columns)?;
        places.resize(values.len(), 0..0);
        Ok(Some(match encoded {
            Some(encoded) => encoded
                .codes
                .iter()
                .map(|&code| places[code as usize].clone())
                .collect(),
            None => places,
        }))
    }

    fn emit(
        &self,
        worker: &Worker<'q>,
        mut input: Batch,
        (access, columns): (&Access, &Columns),
        mut spans: Vec<Range<Index>>,
        out: &mut Sink<'_>,
    ) -> Flow {
        // The rows of a key are sorted by the triple's last term.
        let mut graph_check = None;
        for (slot, column) in access.columns_of(&self.read).into_iter().skip(1) {
            let ids = input.column(slot);
            if column == GRAPH_COLUMN {
                graph_check = Some(ids.into_owned());
                continue;
            }
            for (span, &id) in spans
                .iter_mut()
                .zip(ids.iter())
                .filter(|(_, id)| **id != UNBOUND)
            {
                *span = equal_range(&columns[column], span.clone(), id);
            }
        }

        let gained = access
            .columns_of(&self.gained.as_slice().into())
            .into_iter();
        let gained = gained.filter(|(_, column)| *column > access.prefix.len());
        let gained: Vec<_> = gained
            .map(|(slot, column)| (slot, columns[column].as_slice()))
            .collect();

        let most = if self.wants_one { 1 } else { usize::MAX };
        let longest = spans
            .iter()
            .map(|span| span.end - span.start)
            .max()
            .unwrap_or(0);
        if graph_check.is_none() && (longest <= 1 || self.wants_one) && input.rows() <= BATCH_ROWS {
            let matched = places_where(spans.iter().map(|span| span.start < span.end));
            input = input.project(&self.carried).keep(&matched);
            for (slot, ids) in gained {
                input.set(
                    slot,
                    matched
                        .iter()
                        .map(|&row| ids[spans[row as usize].start as usize])
                        .collect(),
                );
            }
            return out(input);
        }

        let mut picks = Picks::new(worker, &input, &self.carried, gained, None);
        for (row, span) in spans.into_iter().enumerate() {
            let Some(graph) = graph_check
                .as_ref()
                .map(|graphs| graphs[row])
                .filter(|&graph| graph != UNBOUND)
            else {
                let end = span.start + span.len().min(most) as Index;
                picks.push_all(row, span.start..end, out)?;
                continue;
            };

            worker.step(span.len())?;
            for place in span
                .filter(|&place| columns[GRAPH_COLUMN][place as usize] == graph)
                .take(most)
            {
                picks.push(row, place, out)?;
            }
        }
        picks.send(out)
    }
}

impl<'q> Operator<'q> for Lookup<'q> {
    fn require(&mut self, mut demand: Demand) -> Demand {
        self.gained = (&self.open & &demand.slots).to_vec();
        self.carried = demand.slots.clone();
        self.wants_one = demand.as_set && self.gained.is_empty();

        demand.slots = &demand.slots - &self.open;
        demand.and(&self.read, self.key_slot().or(self.read.iter().next()))
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let keys = self.key_slot().and_then(|slot| input.get(slot));
        let has_all_keys =
            |keys: &&[TermId]| self.open.is_disjoint(&self.read) || !keys.contains(&UNBOUND);
        let (Some((access, size)), Some(keys)) = (&self.keyed, keys.filter(has_all_keys)) else {
            return self.row_by_row(worker, &input, out);
        };

        if let Some(loaded) = self.loaded(worker, access, *size)? {
            let spans = loaded.find(keys);
            return self.emit(worker, input, (access, &loaded.columns), spans, out);
        }

        let mut columns = Columns::default();
        match self.find(worker, access, keys, &mut columns)? {
            Some(spans) => {
                let bytes = columns.iter().map(|ids| size_of_val(ids.as_slice())).sum();
                worker.holding(bytes, || {
                    self.emit(worker, input, (access, &columns), spans, out)
                })
            }
            None => self.row_by_row(worker, &input, out),
        }
    }

    fn method(&self) -> String {
        let method = match self.loaded.get() {
            Some(Some(_)) => "hash join",
            _ if self.read.is_empty() => "index scan",
            _ if self.has_merged.load(Relaxed) => "merge join",
            _ => "index join",
        };
        format!("  [{method}]")
    }
}
