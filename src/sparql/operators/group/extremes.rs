//! The least or greatest of many terms, found without decoding most of them.
//!
//! The dictionary's order is nearly that of values, but not quite. So the terms are halved, starting at the promising
//! end, and a half is passed over when what its first and last terms start with shows that none between can win.

use crate::sparql::context::Flow;
use crate::sparql::expression::{Value, sort_key};
use crate::sparql::terms::is_stored;
use crate::sparql::worker::{Decoder, Worker};
use crate::store::TermId;

/// So few terms are all decoded.
const FEW_TERMS: usize = if cfg!(test) { 2 } else { 16 };

pub struct Extreme<'w, 'q> {
    worker: &'w Worker<'q>,
    decoder: Decoder<'w, 'q>,
    is_greatest: bool,
    /// With its sort key.
    best: Option<(TermId, Vec<u8>)>,
    key: Vec<u8>,
}

impl<'w, 'q> Extreme<'w, 'q> {
    pub fn new(worker: &'w Worker<'q>, is_greatest: bool) -> Self {
        Self {
            worker,
            decoder: worker.decoder(),
            is_greatest,
            best: None,
            key: Vec::new(),
        }
    }

    /// `ids` ascend.
    pub fn of(&mut self, ids: &[TermId]) -> Flow<Option<(TermId, Vec<u8>)>> {
        let (stored, computed) = ids.split_at(ids.partition_point(|&id| is_stored(id)));
        self.try_each(computed)?;
        self.search(stored)?;
        Ok(self.best.take())
    }

    fn try_each(&mut self, ids: &[TermId]) -> Flow {
        self.worker.step(16 * ids.len())?;
        for &id in ids {
            self.key.clear();
            sort_key::write(
                Value::decode(&mut self.decoder, id)?.as_ref(),
                &mut self.key,
            );

            match &mut self.best {
                Some((_, best)) if self.key == *best || (self.key > *best) != self.is_greatest => {}
                Some(best) => {
                    *best = (
                        id,
                        std::mem::replace(&mut self.key, std::mem::take(&mut best.1)),
                    )
                }
                None => self.best = Some((id, self.key.clone())),
            }
        }
        Ok(())
    }

    fn search(&mut self, ids: &[TermId]) -> Flow {
        if ids.len() <= FEW_TERMS {
            return self.try_each(ids);
        }
        if self.cannot_win(ids[0], ids[ids.len() - 1])? {
            return Ok(());
        }

        let mut halves: [_; 2] = ids.split_at(ids.len() / 2).into();
        if self.is_greatest {
            halves.reverse();
        }
        halves.into_iter().try_for_each(|half| self.search(half))
    }

    fn cannot_win(&mut self, first: TermId, last: TermId) -> Flow<bool> {
        let Some((_, best)) = &self.best else {
            return Ok(false);
        };
        let first = self.decoder.stored(first)?.to_vec();
        let Some([lowest, highest]) = sort_key::bounds(&first, self.decoder.stored(last)?) else {
            return Ok(false);
        };
        Ok(if self.is_greatest {
            highest < *best
        } else {
            lowest > *best
        })
    }
}
