//! Reads rows of one order as columns, and leaves out those that a pattern's graphs or repeated variables rule out.

use crate::sparql::algebra::{Graphs, Slot, Slots, Triple};
use crate::sparql::batch::{Index, gather, places_where};
use crate::sparql::context::Flow;
use crate::store::{Cursor, Order, Segment, TermId};
use std::ops::Range;

pub const GRAPH_COLUMN: usize = 3;

/// In the order of a key. One that was not asked for is empty.
pub type Columns = [Vec<TermId>; 4];

/// A triple pattern in the columns of one order.
#[derive(Clone)]
pub struct Access {
    pub order: Order,
    pub slots: [Option<Slot>; 4],
    /// The constants at the start of the key.
    pub prefix: Vec<TermId>,
    pub graphs: Graphs,
    /// The pairs of columns that have one variable.
    twins: Vec<[usize; 2]>,
}

impl Access {
    pub fn new(triple: &Triple, order: Order) -> Self {
        let constants = order.key(triple.constants()).into_iter().take(GRAPH_COLUMN);
        let slots = order.key(triple.slots());
        let pairs = (0..4).flat_map(|second| (0..second).map(move |first| [first, second]));

        Self {
            order,
            slots,
            twins: pairs
                .filter(|&[first, second]| slots[first].is_some() && slots[first] == slots[second])
                .collect(),
            prefix: constants.map_while(|term| term).collect(),
            graphs: triple.graphs.clone(),
        }
    }

    /// Each of these variables that it has, with its first column.
    pub fn columns_of(&self, wanted: &Slots) -> Vec<(Slot, usize)> {
        let is_first = |column: usize| !self.slots[..column].contains(&self.slots[column]);
        let each = (0..4)
            .filter(|&column| is_first(column))
            .filter_map(|column| Some((self.slots[column]?, column)));
        each.filter(|(slot, _)| wanted.contains(*slot)).collect()
    }

    pub fn repeats_a_variable(&self) -> bool {
        !self.twins.is_empty()
    }
}

pub struct RowReader<'a, 'q> {
    pub access: &'a Access,
    pub cursor: Cursor<'q>,
    wanted: [bool; 4],
    /// Whether its rows are to be compared for other reasons than repeats.
    always_filters: bool,
}

impl<'a, 'q> RowReader<'a, 'q> {
    pub fn new(
        segment: &'q Segment,
        access: &'a Access,
        columns: impl IntoIterator<Item = usize>,
    ) -> Self {
        let mut wanted = [false; 4];
        columns.into_iter().for_each(|column| wanted[column] = true);

        Self {
            access,
            cursor: segment.sorted(access.order).cursor(),
            wanted,
            always_filters: access.graphs.among().is_some() || access.repeats_a_variable(),
        }
    }

    /// The first row, from `row` up to `end`, that starts a triple. Some row before `row` must be in the same range.
    pub fn aligned(&mut self, mut row: u64, end: u64) -> Flow<u64> {
        while row < end
            && self.access.graphs.merges()
            && self.cursor.may_repeat(row - 1..row + 1)?
        {
            if self.cursor.quad(row - 1)?[..GRAPH_COLUMN] != self.cursor.quad(row)?[..GRAPH_COLUMN]
            {
                break;
            }
            row += 1;
        }
        Ok(row.min(end))
    }

    /// Appends the rows, which must hold whole triples. Returns the places of those that count, unless all do.
    #[inline]
    pub fn read(&mut self, rows: Range<u64>, columns: &mut Columns) -> Flow<Option<Vec<Index>>> {
        if rows.start + 1 == rows.end {
            return self.read_one(rows.start, columns);
        }

        let may_repeat = self.access.graphs.merges() && self.cursor.may_repeat(rows.clone())?;
        if may_repeat || self.always_filters {
            return self.read_filtered(rows, may_repeat, columns);
        }

        for (column, ids) in columns
            .iter_mut()
            .enumerate()
            .filter(|(column, _)| self.wanted[*column])
        {
            self.cursor.read_column(rows.clone(), column, ids)?;
        }
        Ok(None)
    }

    /// Most look-ups find one row, which is not worth any list.
    #[inline]
    fn read_one(&mut self, row: u64, columns: &mut Columns) -> Flow<Option<Vec<Index>>> {
        let Access {
            order,
            graphs,
            twins,
            ..
        } = self.access;
        let key = order.key(self.cursor.quad(row)?);

        let is_in_graphs = graphs
            .among()
            .is_none_or(|among| among.binary_search(&key[GRAPH_COLUMN]).is_ok());
        if !is_in_graphs
            || twins
                .iter()
                .any(|&[first, second]| key[first] != key[second])
        {
            return Ok(Some(Vec::new()));
        }

        for ((ids, id), _) in columns
            .iter_mut()
            .zip(key)
            .zip(self.wanted)
            .filter(|(_, is_wanted)| *is_wanted)
        {
            ids.push(id);
        }
        Ok(None)
    }

    fn read_filtered(
        &mut self,
        rows: Range<u64>,
        may_repeat: bool,
        columns: &mut Columns,
    ) -> Flow<Option<Vec<Index>>> {
        let compared = self.access.prefix.len().min(GRAPH_COLUMN)..GRAPH_COLUMN;
        let mut needed = self.wanted;
        needed[GRAPH_COLUMN] |= self.access.graphs.among().is_some();
        needed[compared.clone()]
            .iter_mut()
            .for_each(|is_needed| *is_needed |= may_repeat);
        self.access
            .twins
            .iter()
            .flatten()
            .for_each(|&column| needed[column] = true);

        let mut all = Columns::default();
        for (column, ids) in all
            .iter_mut()
            .enumerate()
            .filter(|(column, _)| needed[*column])
        {
            self.cursor.read_column(rows.clone(), column, ids)?;
        }

        let length = (rows.end - rows.start) as usize;
        let graphs = all[GRAPH_COLUMN].iter();
        let mut kept = match self.access.graphs.among() {
            None => (0..length as Index).collect(),
            Some([only]) => places_where(graphs.map(|graph| graph == only)),
            Some(among) => places_where(graphs.map(|graph| among.binary_search(graph).is_ok())),
        };
        for &[first, second] in &self.access.twins {
            kept.retain(|&row| all[first][row as usize] == all[second][row as usize]);
        }
        if may_repeat {
            let is_same = |a: usize, b: usize| {
                all[compared.clone()]
                    .iter()
                    .rev()
                    .all(|ids| ids[a] == ids[b])
            };
            kept.dedup_by(|a, b| is_same(*a as usize, *b as usize));
        }

        let keeps_all = kept.len() == length;
        for (column, ids) in columns
            .iter_mut()
            .enumerate()
            .filter(|(column, _)| self.wanted[*column])
        {
            match keeps_all {
                true => ids.append(&mut all[column]),
                false => ids.append(&mut gather(&all[column], &kept)),
            }
        }
        Ok((!keeps_all).then_some(kept))
    }

    /// As [`read`](Self::read), and returns how many rows count.
    #[inline]
    pub fn read_counted(&mut self, rows: Range<u64>, columns: &mut Columns) -> Flow<usize> {
        let length = (rows.end - rows.start) as usize;
        Ok(self.read(rows, columns)?.map_or(length, |kept| kept.len()))
    }
}
