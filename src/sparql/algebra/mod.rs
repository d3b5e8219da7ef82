//! A query with numbers for its terms and slots for its variables.

mod conditions;
mod lower;

pub use lower::Lowering;

use crate::store::TermId;
use oxrdf::{Term, Variable};
use spargebra::algebra::{AggregateFunction, Function};
use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// A variable's index in a row. A subquery's own variables have slots of their own.
pub type Slot = usize;
pub type Slots = BTreeSet<Slot>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermOrSlot {
    Term(TermId),
    Variable(Slot),
}

impl TermOrSlot {
    pub fn slot(self) -> Option<Slot> {
        if let Self::Variable(slot) = self {
            Some(slot)
        } else {
            None
        }
    }

    pub fn term(self) -> Option<TermId> {
        if let Self::Term(id) = self {
            Some(id)
        } else {
            None
        }
    }

    #[inline]
    pub fn value(self, row: &[TermId]) -> TermId {
        match self {
            Self::Term(id) => id,
            Self::Variable(slot) => row[slot],
        }
    }
}

/// Graphs by their sorted numbers; `None` is all of them.
pub type GraphSet = Option<Rc<[TermId]>>;

/// Where a pattern looks.
#[derive(Clone, Debug)]
pub enum Graphs {
    /// The union of these graphs, as a set of triples.
    Merged(GraphSet),
    /// The one among these graphs that the variable names.
    Named(Slot, GraphSet),
}

impl Graphs {
    pub fn slot(&self) -> Option<Slot> {
        if let Self::Named(slot, _) = self {
            Some(*slot)
        } else {
            None
        }
    }
}

#[derive(Clone)]
pub struct Triple {
    pub places: [TermOrSlot; 3],
    pub graphs: Graphs,
    /// Estimates by the set of bound variable positions, made when first needed.
    pub fan_outs: [Cell<Option<f64>>; 8],
}

/// A property path, with its inversions moved down to the single steps. `true` is forward.
#[derive(Clone)]
pub enum Path {
    Link(TermId, bool),
    AnyBut(Vec<TermId>, bool),
    Sequence(Box<Path>, Box<Path>),
    Alternative(Box<Path>, Box<Path>),
    Repeat {
        inner: Box<Path>,
        zero: bool,
        many: bool,
    },
}

pub struct Pattern {
    pub kind: PatternKind,
    /// Bound in every solution.
    pub certain: Slots,
    /// Bound in some solution.
    pub maybe: Slots,
    /// Read or bound anywhere inside.
    pub uses: Slots,
}

pub enum PatternKind {
    Triple(Triple),
    Path {
        ends: [TermOrSlot; 2],
        path: Path,
        graphs: Graphs,
    },
    Values {
        slots: Vec<Slot>,
        rows: Vec<TermId>,
        count: usize,
    },
    /// One variable and its possible values, sorted. The text says where they came from.
    Among(Slot, Rc<[TermId]>, &'static str),
    Join(Vec<Pattern>),
    Union(Vec<Pattern>),
    Optional(Box<[Pattern; 2]>, Vec<Expression>),
    Minus(Box<[Pattern; 2]>),
    Lateral(Box<[Pattern; 2]>),
    Filter(Box<Pattern>, Vec<Expression>),
    Extend(Box<Pattern>, Slot, Expression),
    /// Evaluates `inner` for each graph that fits `name`, with that graph in the slot `graph`.
    EachGraph {
        name: TermOrSlot,
        graph: Slot,
        among: GraphSet,
        inner: Box<Pattern>,
    },
    Select(Box<Select>),
    Group(Box<Group>),
    Service(ServicePattern),
}

pub struct Select {
    pub inner: Pattern,
    /// Each key, and whether it descends.
    pub order: Vec<(Expression, bool)>,
    pub columns: Vec<Slot>,
    pub distinct: bool,
    pub offset: usize,
    pub limit: Option<usize>,
}

pub struct Group {
    pub inner: Pattern,
    pub keys: Vec<Slot>,
    pub aggregates: Vec<Aggregate>,
    /// What `*` stands for.
    pub visible: Vec<Slot>,
}

pub struct Aggregate {
    pub slot: Slot,
    pub function: AggregateFunction,
    /// `None` is `*`.
    pub argument: Option<Expression>,
    pub distinct: bool,
}

#[derive(Clone)]
pub struct ServicePattern {
    pub endpoint: TermOrSlot,
    pub query: String,
    pub columns: Vec<(Variable, Slot)>,
    pub silent: bool,
}

pub enum Expression {
    Constant(Term),
    Variable(Slot),
    Exists(Box<Pattern>),
    Call(Operation, Vec<Expression>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    Or,
    And,
    Not,
    If,
    Coalesce,
    Bound,
    SameTerm,
    /// The first argument is `=` to one of the others.
    In,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Plus,
    Minus,
    TextMatch,
    Function(Function),
}

impl Expression {
    pub fn uses(&self) -> Slots {
        match self {
            Self::Constant(_) => Slots::new(),
            Self::Variable(slot) => [*slot].into(),
            Self::Exists(pattern) => pattern.uses.clone(),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::uses).collect(),
        }
    }

    /// Whether it may give another value each time, so that it must stay where it was written.
    pub fn is_volatile(&self) -> bool {
        match self {
            Self::Call(
                Operation::Function(
                    Function::Rand | Function::Uuid | Function::StrUuid | Function::BNode,
                ),
                _,
            ) => true,
            Self::Call(_, arguments) => arguments.iter().any(Self::is_volatile),
            _ => false,
        }
    }
}

impl Pattern {
    pub fn new(kind: PatternKind) -> Self {
        let all = |patterns: &[Self], of: fn(&Self) -> &Slots| {
            patterns.iter().flat_map(of).copied().collect::<Slots>()
        };
        let used_by = |expressions: &[Expression]| {
            expressions
                .iter()
                .flat_map(Expression::uses)
                .collect::<Slots>()
        };
        let leaf = |slots: Slots| (slots.clone(), slots.clone(), slots);
        let (certain, maybe, uses) = match &kind {
            PatternKind::Triple(triple) => leaf(
                triple
                    .places
                    .iter()
                    .filter_map(|place| place.slot())
                    .chain(triple.graphs.slot())
                    .collect(),
            ),
            PatternKind::Path { ends, graphs, .. } => leaf(
                ends.iter()
                    .filter_map(|place| place.slot())
                    .chain(graphs.slot())
                    .collect(),
            ),
            PatternKind::Among(slot, ..) => leaf([*slot].into()),
            PatternKind::Values { slots, rows, .. } => {
                let is_full = |column: &usize| {
                    rows.iter()
                        .skip(*column)
                        .step_by(slots.len())
                        .all(|id| *id != super::context::UNBOUND)
                };
                let maybe: Slots = slots.iter().copied().collect();
                (
                    (0..slots.len())
                        .filter(is_full)
                        .map(|column| slots[column])
                        .collect(),
                    maybe.clone(),
                    maybe,
                )
            }
            PatternKind::Join(parts) => (
                all(parts, |p| &p.certain),
                all(parts, |p| &p.maybe),
                all(parts, |p| &p.uses),
            ),
            PatternKind::Lateral(parts) => (
                all(&**parts, |p| &p.certain),
                all(&**parts, |p| &p.maybe),
                all(&**parts, |p| &p.uses),
            ),
            PatternKind::Union(parts) => {
                let certain = parts
                    .iter()
                    .map(|part| part.certain.clone())
                    .reduce(|a, b| &a & &b)
                    .unwrap_or_default();
                (certain, all(parts, |p| &p.maybe), all(parts, |p| &p.uses))
            }
            PatternKind::Optional(parts, conditions) => (
                parts[0].certain.clone(),
                all(&**parts, |p| &p.maybe),
                &all(&**parts, |p| &p.uses) | &used_by(conditions),
            ),
            PatternKind::Minus(parts) => (
                parts[0].certain.clone(),
                parts[0].maybe.clone(),
                all(&**parts, |p| &p.uses),
            ),
            PatternKind::Filter(inner, conditions) => (
                inner.certain.clone(),
                inner.maybe.clone(),
                &inner.uses | &used_by(conditions),
            ),
            PatternKind::Extend(inner, slot, value) => {
                let mut certain = inner.certain.clone();
                let maybe = &inner.maybe | &[*slot].into();
                if matches!(value, Expression::Constant(_))
                    || matches!(value, Expression::Variable(from) if certain.contains(from))
                {
                    certain.insert(*slot);
                }
                let uses = &(&inner.uses | &maybe) | &value.uses();
                (certain, maybe, uses)
            }
            PatternKind::EachGraph {
                name, graph, inner, ..
            } => {
                let outside = |slots: &Slots| {
                    slots
                        .iter()
                        .copied()
                        .filter(|slot| slot != graph)
                        .chain(name.slot())
                        .collect()
                };
                (
                    outside(&inner.certain),
                    outside(&inner.maybe),
                    outside(&inner.uses),
                )
            }
            PatternKind::Select(select) => {
                let columns = select.columns.iter().copied().collect();
                let uses = select
                    .order
                    .iter()
                    .flat_map(|(key, _)| key.uses())
                    .chain(select.inner.uses.iter().copied())
                    .collect();
                (
                    &select.inner.certain & &columns,
                    &select.inner.maybe & &columns,
                    uses,
                )
            }
            PatternKind::Group(group) => {
                let keys: Slots = group.keys.iter().copied().collect();
                let maybe = &keys
                    | &group
                        .aggregates
                        .iter()
                        .map(|aggregate| aggregate.slot)
                        .collect();
                let read = group
                    .aggregates
                    .iter()
                    .flat_map(|aggregate| &aggregate.argument)
                    .flat_map(Expression::uses)
                    .collect();
                let uses = &(&group.inner.uses | &maybe) | &read;
                (&group.inner.certain & &keys, maybe, uses)
            }
            PatternKind::Service(service) => {
                let maybe: Slots = service.columns.iter().map(|(_, slot)| *slot).collect();
                (
                    Slots::new(),
                    maybe.clone(),
                    maybe.into_iter().chain(service.endpoint.slot()).collect(),
                )
            }
        };
        Self {
            kind,
            certain,
            maybe,
            uses,
        }
    }

    /// One flat join of these patterns and of the parts of those that are joins.
    pub fn join(patterns: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for pattern in patterns {
            if let PatternKind::Join(inner) = pattern.kind {
                parts.extend(inner)
            } else {
                parts.push(pattern)
            }
        }
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Self::new(PatternKind::Join(parts))
        }
    }
}
