//! Counts, groups and distinct values of one triple pattern, read from the sizes of the index's ranges.

use super::{Operator, Row, Sink, bind};
use crate::index::{Order, TermId};
use crate::query::algebra::Slot;
use crate::query::context::{Context, Flow};

pub enum CountedBy {
    /// The range of a prefix: as a whole, or by the next term of its keys if there is a key.
    Prefix {
        order: Order,
        prefix: Vec<TermId>,
        merges_graphs: bool,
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
        let Self { context, by, key, counts } = &*self;
        let (slots, mut values) =
            (Vec::from_iter(counts.iter().chain(key).copied()), vec![TermId::MAX; counts.len() + 1]);
        let mut emit = |key: TermId, count: u64| {
            context.step(16)?;
            if !counts.is_empty() {
                values.fill(context.count(count)?);
            }
            values[counts.len()] = key;
            bind(row, &slots, &values, out)
        };
        let (order, prefix, merges_graphs) = match by {
            CountedBy::Graph => {
                return context.segment.graphs()?.into_iter().try_for_each(|(graph, count)| emit(graph, count));
            }
            CountedBy::OneGraph(graph) => return emit(*graph, context.segment.count_in(*graph)?),
            CountedBy::Prefix { order, prefix, merges_graphs } => (*order, prefix, *merges_graphs),
        };
        let permutation = context.segment.sorted(order);
        let (mut cursor, rows) = (permutation.cursor(), permutation.range(prefix)?);
        let total = if merges_graphs { permutation.triples_in(rows.clone())? } else { rows.end - rows.start };
        if key.is_none() {
            return emit(TermId::MAX, total);
        }
        let has_repeats = total != rows.end - rows.start && !counts.is_empty();
        let (mut start, mut longer) = (rows.start, [prefix.as_slice(), &[TermId::MAX]].concat());
        while start < rows.end {
            let (value, mut end) = (cursor.key_part(start, prefix.len())?, start + 1);
            // Most groups are short, and cheaper to walk than to search.
            while end < rows.end && cursor.key_part(end, prefix.len())? == value {
                end += 1;
                if end - start == 8 {
                    longer[prefix.len()] = value;
                    end = cursor.first_above(&longer)?.max(end);
                    break;
                }
            }
            emit(value, if has_repeats { permutation.triples_in(start..end)? } else { end - start })?;
            start = end;
        }
        Ok(())
    }
}
