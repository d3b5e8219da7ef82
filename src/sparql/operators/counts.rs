//! Counts, groups and distinct values of one triple pattern, read from the sizes of the index's ranges.

use super::{Operator, Row, Sink, bind};
use crate::sparql::algebra::Slot;
use crate::sparql::context::{Context, Flow};
use crate::store::{Cursor, Matcher, Order, PREDICATE, SUBJECT, Segment, TermId};
use std::ops::Range;

/// How many rows are counted between two looks at the limits.
const STRIDE: u64 = 1 << 20;

/// What is counted in a range.
#[derive(Clone, Copy)]
pub enum Unit {
    /// A triple counts once, however many graphs hold it.
    Triples,
    Quads,
    QuadsOf(TermId),
}

pub enum CountedBy {
    /// The range of a prefix: as a whole, or by the next term of its keys if there is a key.
    Prefix {
        order: Order,
        prefix: Vec<TermId>,
        unit: Unit,
    },
    /// Each subject or each object, as the key, by its position in a quad. The unit is not that of one graph.
    End {
        position: usize,
        unit: Unit,
    },
    /// Each graph, as the key.
    Graph,
    OneGraph(TermId),
}

pub struct Counts<'q> {
    pub context: &'q Context<'q>,
    pub by: CountedBy,
    pub key: Option<Slot>,
    /// The slots that get the count.
    pub counts: Vec<Slot>,
}

impl<'q> Operator<'q> for Counts<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let Self {
            context,
            by,
            key,
            counts,
        } = &*self;
        let slots = Vec::from_iter(counts.iter().chain(key).copied());
        let mut values = vec![TermId::MAX; counts.len() + 1];
        let mut emit = |key: TermId, count: u64| {
            context.step(16)?;
            if !counts.is_empty() {
                values.fill(context.count(count)?);
            }
            values[counts.len()] = key;
            bind(row, &slots, &values, out)
        };
        let (order, prefix, mut unit) = match by {
            CountedBy::Graph => {
                return context
                    .segment
                    .graphs()?
                    .into_iter()
                    .try_for_each(|(graph, count)| emit(graph, count));
            }
            CountedBy::OneGraph(graph) => return emit(*graph, context.segment.count_in(*graph)?),
            CountedBy::End { position, unit } => {
                let unit = Some(*unit).filter(|_| !counts.is_empty());
                return by_end(context.segment, *position, unit, emit);
            }
            CountedBy::Prefix {
                order,
                prefix,
                unit,
            } => (*order, prefix, *unit),
        };
        let permutation = context.segment.sorted(order);
        let mut cursor = permutation.cursor();
        let rows = permutation.range(prefix)?;
        if matches!(unit, Unit::Triples)
            && (counts.is_empty() || permutation.triples_in(rows.clone())? == rows.end - rows.start)
        {
            unit = Unit::Quads;
        }
        let count = |cursor: &mut Cursor<'_>, rows: Range<u64>| -> Flow<u64> {
            Ok(match unit {
                Unit::Triples => permutation.triples_in(rows)?,
                Unit::Quads => rows.end - rows.start,
                Unit::QuadsOf(graph) => rows.clone().step_by(STRIDE as usize).try_fold(
                    0,
                    |count, start| -> Flow<u64> {
                        let end = rows.end.min(start + STRIDE);
                        context.step((16 + (end - start) / 16) as usize)?;
                        Ok(count + cursor.count_in_graph(start..end, graph)?)
                    },
                )?,
            })
        };
        if key.is_none() {
            return emit(TermId::MAX, count(&mut cursor, rows)?);
        }
        let mut start = rows.start;
        let mut longer = [prefix.as_slice(), &[TermId::MAX]].concat();
        while start < rows.end {
            let value = cursor.key_part(start, prefix.len())?;
            let mut end = start + 1;
            // Most groups are short, and cheaper to walk than to search.
            while end < rows.end && cursor.key_part(end, prefix.len())? == value {
                end += 1;
                if end - start == 8 {
                    longer[prefix.len()] = value;
                    end = cursor.first_above(&longer)?.max(end);
                    break;
                }
            }
            match count(&mut cursor, start..end)? {
                0 => {}
                count => emit(value, count)?,
            }
            start = end;
        }
        Ok(())
    }
}

/// Emits each subject or each object with its count. Without a unit, the count is not wanted.
fn by_end(
    segment: &Segment,
    position: usize,
    unit: Option<Unit>,
    mut emit: impl FnMut(TermId, u64) -> Flow,
) -> Flow {
    let mut pairs = match position {
        SUBJECT => segment.subjects.scan(),
        _ => segment.objects.scan(),
    };
    let mut matcher = Matcher::new(segment);
    let mut last = None;

    while let Some([term, predicate]) = pairs.next_if(|_| true)? {
        if last == Some(term) {
            continue;
        }

        let mut triple = [None; 3];
        triple[position] = Some(term);
        let count = match unit {
            Some(Unit::Triples) => matcher.count_triples(triple)?,
            Some(_) => matcher.count(triple)?,
            None if segment.has_removed() => {
                triple[PREDICATE] = Some(predicate);
                matcher.count(triple)?
            }
            None => 1,
        };

        if count > 0 {
            last = Some(term);
            emit(term, count)?;
        }
    }
    Ok(())
}
