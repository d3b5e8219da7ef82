//! A join with VALUES, or with a pattern that is evaluated by itself.

use super::table::{JoinShape, Table};
use super::{Demand, Node, Operator};
use crate::sparql::algebra::{Slot, Slots};
use crate::sparql::batch::{Batch, Encoded, Index, Sink};
use crate::sparql::context::{Flow, lock};
use crate::sparql::parallel;
use crate::sparql::terms::any_listed;
use crate::sparql::worker::Worker;
use crate::store::TermId;
use hashbrown::HashMap;
use std::sync::{Arc, Mutex};

const MAX_KEPT_TABLES: usize = 4096;

pub enum TableSource<'q> {
    Given(Box<Table<'q>>),
    /// It runs once for each setting of its parameters: the variables of an enclosing EXISTS or GRAPH that it sees.
    Plan {
        inner: Node<'q>,
        parameters: Vec<Slot>,
    },
}

pub struct HashJoin<'q> {
    source: TableSource<'q>,
    /// The table's variables.
    slots: Slots,
    /// Those that every row of the input binds.
    outer_certain: Slots,
    shape: JoinShape,
    /// By the values of the parameters.
    tables: Mutex<HashMap<Vec<TermId>, Arc<Table<'q>>>>,
}

impl<'q> HashJoin<'q> {
    /// `outer` are the variables that the input certainly has, and those that it may have.
    pub fn new(
        source: TableSource<'q>,
        slots: Slots,
        outer: [&Slots; 2],
        must_overlap: bool,
    ) -> Self {
        let shape = JoinShape {
            shared: (&slots & outer[1]).to_vec(),
            must_overlap,
            ..JoinShape::default()
        };

        Self {
            source,
            slots,
            outer_certain: outer[0].clone(),
            shape,
            tables: Mutex::default(),
        }
    }

    fn parameters(&self) -> &[Slot] {
        match &self.source {
            TableSource::Given(_) => &[],
            TableSource::Plan { parameters, .. } => parameters,
        }
    }

    fn fill(
        &self,
        worker: &Worker<'q>,
        inner: &Node<'q>,
        arguments: Batch,
    ) -> Flow<Arc<Table<'q>>> {
        let mut table = Table::new(worker, self.slots.iter());
        parallel::in_order(worker, inner, arguments, &mut |batch| {
            table.append(worker, &batch)
        })?;
        Ok(Arc::new(table))
    }

    /// `arguments` is one row.
    fn table_for(
        &self,
        worker: &Worker<'q>,
        inner: &Node<'q>,
        arguments: Batch,
    ) -> Flow<Arc<Table<'q>>> {
        let key: Vec<_> = self
            .parameters()
            .iter()
            .map(|&slot| arguments.column(slot)[0])
            .collect();
        let mut tables = lock(&self.tables);
        if let Some(table) = tables.get(&key) {
            return Ok(Arc::clone(table));
        }

        // Other threads wait for the one table that all of them need.
        if key.is_empty() {
            let table = self.fill(worker, inner, arguments)?;
            tables.insert(key, Arc::clone(&table));
            return Ok(table);
        }

        if tables.len() >= MAX_KEPT_TABLES || !worker.context.can_spare(0) {
            tables.clear();
        }
        drop(tables);

        let table = self.fill(worker, inner, arguments)?;
        if !any_listed(&key) {
            lock(&self.tables).insert(key, Arc::clone(&table));
        }
        Ok(table)
    }
}

impl<'q> Operator<'q> for HashJoin<'q> {
    fn require(&mut self, demand: Demand) -> Demand {
        let shared = Slots::from(self.shape.shared.as_slice());
        let gained = &(&self.slots & &demand.slots) - &self.outer_certain;
        self.slots = &gained | &shared;
        self.shape.carried = demand.slots.clone();
        self.shape.wants_one = demand.as_set && gained.is_empty();

        if let TableSource::Plan { inner, .. } = &mut self.source {
            inner.require(Demand {
                slots: self.slots.clone(),
                as_set: demand.as_set,
                order: None,
            });
        }
        demand.and(&(&shared | &self.parameters().into()), None)
    }

    fn run(&self, worker: &Worker<'q>, input: Batch, out: &mut Sink<'_>) -> Flow {
        let (inner, parameters) = match &self.source {
            TableSource::Given(table) => return table.join(worker, &input, &self.shape, out),
            TableSource::Plan { inner, parameters } => (inner, parameters),
        };

        let (codes, first_rows) = Encoded::tuples(&input, parameters);
        let mut rows_of = vec![Vec::new(); first_rows.len()];
        for (row, &code) in codes.iter().enumerate() {
            rows_of[code as usize].push(row as Index);
        }

        let all = input.columns().map(|(slot, _)| slot).collect();
        for rows in rows_of {
            let table = self.table_for(
                worker,
                inner,
                input.gather(&rows[..1], &parameters.as_slice().into()),
            )?;
            table.join(worker, &input.gather(&rows, &all), &self.shape, out)?;
        }
        Ok(())
    }

    fn keeps_order(&self) -> bool {
        self.parameters().is_empty()
    }

    fn children(&self) -> Vec<&Node<'q>> {
        match &self.source {
            TableSource::Given(_) => Vec::new(),
            TableSource::Plan { inner, .. } => vec![inner],
        }
    }
}
