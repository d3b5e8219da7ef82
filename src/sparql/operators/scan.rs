//! One triple pattern, joined with the rows that reach it.
//!
//! It starts as an index join, which is a merge join while the rows come in the index's order. Once the look-ups
//! have cost as much as reading the whole pattern would, it does that and goes on as a hash join. So the choice
//! rests on the rows that really come, costs at most twice the best one, and wastes nothing under a LIMIT.

use super::{Matcher, Operator, Row, Sink, bind};
use crate::sparql::algebra::{Graphs, Slot, TermOrSlot, Triple};
use crate::sparql::context::{Context, Flow, Reservation, UNBOUND};
use crate::store::{GRAPH, Order, Quad, SUBJECT, TermId};
use hashbrown::HashMap;

/// Costs, in rows read in order.
const NEAR_LOOKUP: u64 = 6;
const FAR_LOOKUP: u64 = 40;
const HASHED_ROW: u64 = 6;
/// Tests have few rows, and must reach the hash join too.
const MIN_LOOKUPS: u64 = if cfg!(test) { 2 } else { 256 };

pub struct PatternScan<'q> {
    context: &'q Context<'q>,
    places: [TermOrSlot; 3],
    graphs: Graphs,
    /// The pattern's variables, and their positions in a quad.
    slots: Vec<Slot>,
    positions: Vec<usize>,
    full_order: Order,
    matcher: Matcher<'q>,
    /// The one position that the rows bind, if the pattern can be hashed by it.
    key: Option<usize>,
    /// How many quads the pattern has by itself.
    size: u64,
    near_lookups: u64,
    far_lookups: u64,
    hashed: Option<Hashed>,
    memory: Reservation<'q>,
}

enum Hashed {
    /// The key is the only variable: one bit for each term of the base from the first, and a sorted list of the others.
    Members {
        first: u64,
        bits: Vec<u64>,
        added: Vec<TermId>,
    },
    /// Each key's last quad, and for each quad the one before it with the same key.
    Chains {
        last: HashMap<TermId, u32>,
        quads: Vec<([TermId; 3], u32)>,
    },
}

impl<'q> PatternScan<'q> {
    pub fn new(
        context: &'q Context<'q>,
        triple: &Triple,
        is_bound: impl Fn(Slot) -> bool,
        size: u64,
    ) -> Self {
        let Triple { places, graphs, .. } = triple.clone();
        let variables = places
            .iter()
            .map(|place| place.slot())
            .chain([graphs.slot()])
            .zip(0..);
        let (slots, positions): (Vec<_>, Vec<_>) = variables
            .filter_map(|(slot, position)| Some((slot?, position)))
            .unzip();
        let bound: Vec<_> = slots
            .iter()
            .zip(&positions)
            .filter(|(slot, _)| is_bound(**slot))
            .map(|(_, at)| *at)
            .collect();
        let key = bound
            .first()
            .copied()
            .filter(|_| bound.len() == 1 && !positions.contains(&GRAPH));
        // The subjects of one predicate and object are dense in POSG, and scattered in PSOG.
        let full_order = if key == Some(SUBJECT) {
            Order::Posg
        } else {
            Order::Psog
        };
        let matcher = Matcher::new(context);
        let memory = context.reservation();
        Self {
            context,
            places,
            graphs,
            slots,
            positions,
            full_order,
            matcher,
            key,
            size,
            near_lookups: 0,
            far_lookups: 0,
            hashed: None,
            memory,
        }
    }

    fn is_time_to_hash(&self) -> bool {
        let far = self.far_lookups * FAR_LOOKUP;
        let pays = if self.slots.len() == 1 {
            far + self.near_lookups * NEAR_LOOKUP >= self.size
        } else {
            far >= self.size * HASHED_ROW
        };
        pays && self.near_lookups + self.far_lookups >= MIN_LOOKUPS
    }

    #[cold]
    fn hash(&mut self, key: usize) -> Flow {
        let dictionary = &self.context.segment.terms;
        let terms = dictionary.count();
        let size = self.size as usize;
        let as_bits = self.slots.len() == 1 && terms / 64 <= self.size * 8;
        let bytes = if as_bits {
            terms as usize / 8
        } else {
            size.saturating_mul(72)
        };
        if !self.context.can_spare(bytes) || size >= u32::MAX as usize {
            self.key = None;
            return Ok(());
        }
        self.memory.grow(bytes)?;
        let constants = self.places.map(|place| place.term().unwrap_or(UNBOUND));
        let mut matches = self
            .matcher
            .find(constants, &self.graphs, &[], Order::Psog)?;
        if as_bits {
            let mut first = None;
            let mut bits = Vec::new();
            let mut added = Vec::new();
            while let Some(quad) = matches.next()? {
                let Some(position) = dictionary.base_position(quad[key]) else {
                    self.memory.grow(2 * size_of::<TermId>())?;
                    added.push(quad[key]);
                    continue;
                };

                // With two constants, the third term ascends.
                let offset = position
                    .saturating_sub(*first.get_or_insert(position))
                    .min(terms) as usize;
                if bits.len() <= offset / 64 {
                    bits.resize(offset / 64 + 1, 0);
                }
                bits[offset / 64] |= 1 << (offset % 64);
            }
            self.hashed = Some(Hashed::Members {
                first: first.unwrap_or(0),
                bits,
                added,
            });
        } else {
            let mut last = HashMap::new();
            let mut quads = Vec::with_capacity(size);
            while let Some(quad) = matches.next()? {
                quads.push((
                    [quad[0], quad[1], quad[2]],
                    last.insert(quad[key], quads.len() as u32)
                        .unwrap_or(u32::MAX),
                ));
            }
            self.hashed = Some(Hashed::Chains { last, quads });
        }
        Ok(())
    }
}

#[inline]
fn emit(
    slots: &[Slot],
    positions: &[usize],
    quad: Quad,
    row: &mut Row,
    out: &mut Sink<'_>,
) -> Flow {
    let mut values = [UNBOUND; 4];
    values
        .iter_mut()
        .zip(positions)
        .for_each(|(value, &position)| *value = quad[position % 4]);
    bind(row, slots, &values, out)
}

impl<'q> Operator<'q> for PatternScan<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        if let Some(key) = self.key {
            let value = self.places[key].value(row);
            match &self.hashed {
                Some(Hashed::Members { first, bits, added }) => {
                    let is_member = match self.context.segment.terms.base_position(value) {
                        Some(position) => {
                            let offset = position.wrapping_sub(*first);
                            let word = bits.get((offset / 64) as usize);
                            word.is_some_and(|word| word >> (offset % 64) & 1 == 1)
                        }
                        None => added.binary_search(&value).is_ok(),
                    };
                    return if is_member { out(row) } else { Ok(()) };
                }
                Some(Hashed::Chains { last, quads }) => {
                    let mut next = last.get(&value).copied().unwrap_or(u32::MAX);
                    while let Some(&([subject, predicate, object], before)) =
                        quads.get(next as usize)
                    {
                        self.context.step(1)?;
                        emit(
                            &self.slots,
                            &self.positions,
                            [subject, predicate, object, UNBOUND],
                            row,
                            out,
                        )?;
                        next = before;
                    }
                    return Ok(());
                }
                None if self.is_time_to_hash() => {
                    self.hash(key)?;
                    return self.run(row, out);
                }
                None => {}
            }
        }
        let before = self.matcher.position;
        let mut matches = self.matcher.find(
            self.places.map(|place| place.value(row)),
            &self.graphs,
            row,
            self.full_order,
        )?;
        let counter = if matches.start().wrapping_sub(before) < 1024 {
            &mut self.near_lookups
        } else {
            &mut self.far_lookups
        };
        *counter += 1;
        while let Some(quad) = matches.next()? {
            emit(&self.slots, &self.positions, quad, row, out)?;
        }
        Ok(())
    }

    fn method(&self) -> String {
        let lookups = self.near_lookups + self.far_lookups;
        match &self.hashed {
            Some(Hashed::Members { .. }) => format!("  [bitmap join after {lookups} look-ups]"),
            Some(Hashed::Chains { .. }) => format!("  [hash join after {lookups} look-ups]"),
            None if lookups <= 1 => "  [index scan]".into(),
            None if self.near_lookups >= 4 * self.far_lookups => {
                format!("  [merge join, {lookups} look-ups]")
            }
            None => format!("  [index join, {lookups} look-ups]"),
        }
    }
}
