//! From batches of term numbers to the rows of an answer. Any thread decodes them, and the one that asked visits them.

use super::Result;
use super::algebra::Slot;
use super::batch::{Batch, Decoded, Packed};
use super::context::Flow;
use super::worker::Worker;
use crate::store::term::View;

/// What writing one value counts for, in the steps between two checks of the limits.
const STEPS_PER_VALUE: usize = 16;
/// Rows whose terms take more are decoded a few at a time, when their turn comes.
const MOST_DECODED_BYTES: usize = if cfg!(test) { 512 } else { 2 << 20 };

pub type VisitRow<'v> = dyn FnMut(&mut Vec<Option<View<'_>>>) -> Result<()> + 'v;

pub enum AnswerRows {
    Decoded { rows: usize, columns: Vec<Decoded> },
    TooLarge(Packed),
}

impl AnswerRows {
    pub fn new(worker: &Worker<'_>, batch: Batch, slots: &[Slot]) -> Flow<Self> {
        let mut room = if batch.rows() > 1 {
            MOST_DECODED_BYTES
        } else {
            usize::MAX
        };
        let mut columns = Vec::new();

        for &slot in slots {
            let Some(column) = Decoded::within(worker, &batch.column(slot), room)? else {
                return Ok(Self::TooLarge(Packed::new(worker, batch)));
            };
            room -= column.bytes();
            columns.push(column);
        }

        let rows = batch.rows();
        Ok(Self::Decoded { rows, columns })
    }

    pub fn visit(self, worker: &Worker<'_>, slots: &[Slot], visit: &mut VisitRow<'_>) -> Flow {
        let (rows, columns) = match self {
            Self::Decoded { rows, columns } => (rows, columns),
            Self::TooLarge(packed) => {
                return packed.send(worker, &mut |batch| in_pieces(worker, &batch, slots, visit));
            }
        };

        let views: Vec<Vec<_>> = columns
            .iter()
            .map(|column| column.views().collect())
            .collect();
        let mut values = Vec::with_capacity(columns.len());
        for row in 0..rows {
            worker.step(STEPS_PER_VALUE * columns.len())?;
            let each = columns.iter().zip(&views);

            values.clear();
            values.extend(each.map(|(column, views)| views[column.codes[row] as usize].clone()));
            visit(&mut values)?;
        }
        Ok(())
    }
}

fn in_pieces(worker: &Worker<'_>, batch: &Batch, slots: &[Slot], visit: &mut VisitRow<'_>) -> Flow {
    const PIECES: usize = 8;
    let length = batch.rows().div_ceil(PIECES);

    for start in (0..batch.rows()).step_by(length) {
        let piece = batch.slice(start..batch.rows().min(start + length));
        AnswerRows::new(worker, piece, slots)?.visit(worker, slots, visit)?;
    }
    Ok(())
}
