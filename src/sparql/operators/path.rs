//! Property paths, walked from whichever end is known.

use super::{Matcher, Operator, Row, Sink, TupleSet, bind_place};
use crate::sparql::algebra::{Graphs, Path, TermOrSlot};
use crate::sparql::context::{Context, Flow, Stop, UNBOUND};
use crate::store::{OBJECT, Order, PREDICATE, SUBJECT, TermId};

pub struct PathSearch<'q> {
    context: &'q Context<'q>,
    ends: [TermOrSlot; 2],
    /// From the first end, and from the second.
    walks: [Walk<'q>; 2],
    graphs: Graphs,
    matcher: Matcher<'q>,
}

/// A path, with a cursor for each of its steps.
enum Walk<'q> {
    /// Over one predicate, or over any but some.
    Step {
        only: TermId,
        except: Vec<TermId>,
        forward: bool,
        matcher: Box<Matcher<'q>>,
    },
    Sequence(Box<[Walk<'q>; 2]>),
    Alternative(Box<[Walk<'q>; 2]>),
    Repeat {
        inner: Box<Walk<'q>>,
        zero: bool,
        many: bool,
    },
}

/// What stays the same during a walk.
#[derive(Clone, Copy)]
struct WalkScope<'t, 'q> {
    context: &'q Context<'q>,
    graphs: &'t Graphs,
    row: &'t [TermId],
}

impl<'q> Walk<'q> {
    fn new(context: &'q Context<'q>, path: &Path) -> Self {
        let step = |only, except, forward| Self::Step {
            only,
            except,
            forward,
            matcher: Matcher::new(context).into(),
        };
        let both =
            |first, second| Box::new([Self::new(context, first), Self::new(context, second)]);
        match path {
            Path::Link(predicate, forward) => step(*predicate, Vec::new(), *forward),
            Path::AnyBut(predicates, forward) => step(UNBOUND, predicates.clone(), *forward),
            Path::Sequence(first, second) => Self::Sequence(both(first, second)),
            Path::Alternative(first, second) => Self::Alternative(both(first, second)),
            Path::Repeat { inner, zero, many } => Self::Repeat {
                inner: Self::new(context, inner).into(),
                zero: *zero,
                many: *many,
            },
        }
    }

    fn may_be_empty(&self) -> bool {
        match self {
            Self::Step { .. } => false,
            Self::Sequence(parts) => parts.iter().all(Self::may_be_empty),
            Self::Alternative(parts) => parts.iter().any(Self::may_be_empty),
            Self::Repeat { inner, zero, .. } => *zero || inner.may_be_empty(),
        }
    }

    /// Visits each node that is reached from `start`. A single step with [`UNBOUND`] visits where it can start.
    fn walk(
        &mut self,
        scope: WalkScope<'_, 'q>,
        start: TermId,
        visit: &mut dyn FnMut(TermId) -> Flow,
    ) -> Flow {
        match self {
            Self::Step {
                only,
                except,
                forward,
                matcher,
            } => {
                let wanted = if *forward {
                    [start, *only, UNBOUND]
                } else {
                    [UNBOUND, *only, start]
                };
                let end = if *forward == (start != UNBOUND) {
                    OBJECT
                } else {
                    SUBJECT
                };
                let mut matches = matcher.find(wanted, scope.graphs, scope.row, Order::Psog)?;
                while let Some(quad) = matches.next()? {
                    if !except.contains(&quad[PREDICATE]) {
                        visit(quad[end])?;
                    }
                }
                Ok(())
            }
            Self::Sequence(parts) => {
                let [first, second] = &mut **parts;
                first.walk(scope, start, &mut |middle| {
                    second.walk(scope, middle, visit)
                })
            }
            Self::Alternative(parts) => parts
                .iter_mut()
                .try_for_each(|part| part.walk(scope, start, visit)),
            Self::Repeat { inner, zero, many } => {
                // The set is also the queue, since it numbers nodes as they come.
                let mut reached = TupleSet::new(scope.context, 1);
                let mut next = usize::from(*zero);
                let mut reach = |reached: &mut TupleSet<'_>, node| {
                    if reached.insert([node])?.1 {
                        visit(node)
                    } else {
                        Ok(())
                    }
                };
                if *zero {
                    reach(&mut reached, start)?;
                }
                let mut from = start;
                loop {
                    inner.walk(scope, from, &mut |node| reach(&mut reached, node))?;
                    if !*many || next == reached.count() {
                        return Ok(());
                    }
                    (from, next) = (reached.get(next)[0], next + 1);
                }
            }
        }
    }

    /// Gathers at least the nodes from which a walk that is not empty can start.
    fn starts(&mut self, scope: WalkScope<'_, 'q>, nodes: &mut TupleSet<'q>) -> Flow {
        match self {
            Self::Step { .. } => {
                self.walk(scope, UNBOUND, &mut |node| nodes.insert([node]).map(drop))
            }
            Self::Sequence(parts) if !parts[0].may_be_empty() => parts[0].starts(scope, nodes),
            Self::Sequence(parts) | Self::Alternative(parts) => parts
                .iter_mut()
                .try_for_each(|part| part.starts(scope, nodes)),
            Self::Repeat { inner, .. } => inner.starts(scope, nodes),
        }
    }
}

impl<'q> PathSearch<'q> {
    pub fn new(
        context: &'q Context<'q>,
        ends: [TermOrSlot; 2],
        path: &Path,
        graphs: Graphs,
    ) -> Self {
        let walks = [
            Walk::new(context, path),
            Walk::new(context, &path.reversed()),
        ];
        Self {
            context,
            ends,
            walks,
            graphs,
            matcher: Matcher::new(context),
        }
    }

    fn is_node(&mut self, id: TermId, row: &Row) -> Flow<bool> {
        let mut occurs = |wanted| -> Flow<bool> {
            Ok(self
                .matcher
                .find(wanted, &self.graphs, row, Order::Psog)?
                .next()?
                .is_some())
        };
        Ok(occurs([id, UNBOUND, UNBOUND])? || occurs([UNBOUND, UNBOUND, id])?)
    }
}

impl<'q> Operator<'q> for PathSearch<'q> {
    fn run(&mut self, row: &mut Row, out: &mut Sink<'_>) -> Flow {
        let values = self.ends.map(|end| end.value(row));
        let outer = row.to_vec();
        let from = usize::from(values[0] == UNBOUND && values[1] != UNBOUND);
        // Between two variables, even a path of no steps holds only for the nodes of the graph.
        let between_variables = self.ends.iter().all(|end| end.slot().is_some());
        if between_variables
            && values[from] != UNBOUND
            && self.walks[0].may_be_empty()
            && !self.is_node(values[from], row)?
        {
            return Ok(());
        }
        let scope = WalkScope {
            context: self.context,
            graphs: &self.graphs,
            row: &outer,
        };
        let walk = &mut self.walks[from];
        let near = self.ends[from];
        let far = self.ends[1 - from];
        if values[1 - from] != UNBOUND && matches!(walk, Walk::Repeat { .. }) {
            // A repeat reaches no node twice, so the search can end at the other end.
            return match walk.walk(scope, values[from], &mut |node| {
                if node == values[1 - from] {
                    Err(Stop::Enough)
                } else {
                    Ok(())
                }
            }) {
                Err(Stop::Enough) => out(row),
                other => other,
            };
        }
        let mut starts = TupleSet::new(self.context, 1);
        if values[from] != UNBOUND {
            return walk.walk(scope, values[from], &mut |node| {
                bind_place(row, far, node, out)
            });
        } else if walk.may_be_empty() {
            let mut all = self
                .matcher
                .find([UNBOUND; 3], &self.graphs, &outer, Order::Psog)?;
            while let Some(quad) = all.next()? {
                starts.insert([quad[SUBJECT]])?;
                starts.insert([quad[OBJECT]])?;
            }
        } else {
            walk.starts(scope, &mut starts)?;
        }
        (0..starts.count())
            .map(|number| starts.get(number)[0])
            .try_for_each(|start| {
                bind_place(row, near, start, &mut |row| {
                    walk.walk(scope, start, &mut |node| bind_place(row, far, node, out))
                })
            })
    }
}
