//! How many rows a pattern gives for each row that reaches it.

use super::Planner;
use crate::sparql::algebra::{Graphs, Pattern, PatternKind, Slots, TermOrSlot, Triple};
use crate::sparql::context::Flow;
use crate::store::{GRAPH, Pattern as QuadPattern, TermId};

const SAMPLES: u64 = 12;
/// The share of rows that passes a pattern whose variables are all bound.
const CHECK: f64 = 0.5;
/// Guesses, where the index has no count.
const PATH_FROM_ONE_END: f64 = 30.0;
const SERVICE_ROWS: f64 = 1e4;
const ROWS_PER_GROUP: f64 = 10.0;

fn constants(triple: &Triple) -> QuadPattern {
    let [subject, predicate, object] = triple.places.map(TermOrSlot::term);
    let graph = if let Graphs::Merged(Some(graphs)) = &triple.graphs {
        <[TermId; 1]>::try_from(&**graphs).ok()
    } else {
        None
    };
    [subject, predicate, object, graph.map(|[only]| only)]
}

impl Planner<'_> {
    /// How many quads are read for the pattern with none of its variables bound.
    pub(super) fn size(&self, triple: &Triple) -> Flow<u64> {
        self.sampled(triple, 0).map(|size| size as u64)
    }

    /// The mean number of matches for a value of the positions in `bound`, a bit each.
    ///
    /// Evenly spaced rows meet each value in proportion to its matches, so the harmonic mean is the unbiased one.
    fn sampled(&self, triple: &Triple, bound: usize) -> Flow<f64> {
        if let Some(known) = triple.fan_outs[bound].get() {
            return Ok(known);
        }
        let segment = self.context.segment;
        let mut pattern = constants(triple);
        let in_graph = pattern[GRAPH].map_or(Ok(u64::MAX), |graph| segment.count_in(graph))?;
        let rows = segment.locate(pattern)?;
        let size = rows.count();
        let mut mean = size.min(in_graph) as f64;

        if bound != 0 && mean > 0.0 {
            let samples = SAMPLES.min(size);
            let stride = size / samples;
            let mut inverses = 0.0;

            for number in (0..samples).map(|sample| stride * sample + stride / 2) {
                for quad in rows.scan(number..number + 1) {
                    let quad = quad?;
                    for position in (0..3).filter(|position| bound >> position & 1 == 1) {
                        pattern[position] = Some(quad[position]);
                    }
                }
                let matches = segment.locate(pattern)?.count();
                inverses += 1.0 / matches.clamp(1, in_graph) as f64;
            }
            mean = samples as f64 / inverses;
        }
        self.context.step(500)?;
        triple.fan_outs[bound].set(Some(mean));
        Ok(mean)
    }

    pub(super) fn fan_out(&self, pattern: &Pattern, bound: &Slots) -> Flow<f64> {
        self.context.step(8)?;
        let is_bound = |place: &TermOrSlot| place.slot().is_none_or(|slot| bound.contains(&slot));
        let joins = || !pattern.certain.is_disjoint(bound);
        let each = |parts: &[Pattern]| {
            parts
                .iter()
                .map(|part| self.fan_out(part, bound))
                .collect::<Flow<Vec<_>>>()
        };
        Ok(match &pattern.kind {
            PatternKind::Triple(triple) if triple.places.iter().all(is_bound) => {
                self.sampled(triple, 0)?.min(CHECK)
            }
            PatternKind::Triple(triple) => {
                let positions = triple
                    .places
                    .iter()
                    .zip(0..)
                    .filter(|(place, _)| place.slot().is_some() && is_bound(place));
                self.sampled(triple, positions.map(|(_, position)| 1 << position).sum())?
            }
            PatternKind::Path { ends, .. } => match ends.iter().filter(|end| is_bound(end)).count()
            {
                0 => self.context.segment.count() as f64,
                1 => PATH_FROM_ONE_END,
                _ => 1.0,
            },
            PatternKind::Among(_, values, _) => {
                (values.len() as f64).min(if joins() { CHECK / 2.0 } else { f64::MAX })
            }
            PatternKind::Values { count, .. } => {
                (*count as f64).min(if joins() { 1.0 } else { f64::MAX })
            }
            PatternKind::Service(service) if is_bound(&service.endpoint) => SERVICE_ROWS,
            PatternKind::Service(_) => f64::MAX,
            PatternKind::Join(parts) => each(parts)?.into_iter().reduce(f64::min).unwrap_or(1.0),
            PatternKind::Union(parts) => each(parts)?.into_iter().sum(),
            PatternKind::Optional(parts, _)
            | PatternKind::Minus(parts)
            | PatternKind::Lateral(parts) => self.fan_out(&parts[0], bound)?,
            PatternKind::Filter(inner, _)
            | PatternKind::Extend(inner, ..)
            | PatternKind::EachGraph { inner, .. } => self.fan_out(inner, bound)?,
            PatternKind::Select(select) => self
                .fan_out(&select.inner, bound)?
                .min(select.limit.map_or(f64::MAX, |limit| limit as f64)),
            PatternKind::Group(group) if group.keys.is_empty() || joins() => 1.0,
            PatternKind::Group(group) => {
                self.fan_out(&group.inner, &Slots::new())? / ROWS_PER_GROUP
            }
        })
    }
}
