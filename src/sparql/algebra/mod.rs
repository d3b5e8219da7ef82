//! A query with numbers for its terms and slots for its variables.

mod conditions;
mod expression;
mod lower;
mod lower_expression;
mod paths;
mod scope;
mod slots;

pub use expression::{Condition, Expression, Operation};
pub use lower::{Lowering, Variables};
pub use slots::{Slot, Slots};

use super::plan::{Estimates, TripleStatistics};
use crate::store::TermId;
use oxrdf::Variable;
use spargebra::algebra::AggregateFunction;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermOrSlot {
    Term(TermId),
    Variable(Slot),
}

impl TermOrSlot {
    pub fn slot(self) -> Option<Slot> {
        match self {
            Self::Variable(slot) => Some(slot),
            Self::Term(_) => None,
        }
    }

    pub fn term(self) -> Option<TermId> {
        match self {
            Self::Term(id) => Some(id),
            Self::Variable(_) => None,
        }
    }
}

/// Graphs by their sorted numbers; `None` is all of them.
pub type GraphSet = Option<Arc<[TermId]>>;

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
        match self {
            Self::Named(slot, _) => Some(*slot),
            Self::Merged(_) => None,
        }
    }

    /// `None` is all of them.
    pub fn among(&self) -> Option<&[TermId]> {
        let (Self::Merged(graphs) | Self::Named(_, graphs)) = self;
        graphs.as_deref()
    }

    /// The graph, if there is just one.
    pub fn only(&self) -> Option<TermId> {
        match self.among()? {
            [only] => Some(*only),
            _ => None,
        }
    }

    /// Whether a triple that several of the graphs hold counts once.
    pub fn merges(&self) -> bool {
        self.slot().is_none() && self.only().is_none()
    }
}

pub struct Triple {
    pub places: [TermOrSlot; 3],
    pub graphs: Graphs,
    /// Filters further out that test one of its variables, with that variable's position.
    pub hints: Vec<(usize, Rc<Condition>)>,
    pub statistics: Box<TripleStatistics>,
}

impl Triple {
    /// The variable at each position of a quad.
    pub fn slots(&self) -> [Option<Slot>; 4] {
        let [subject, predicate, object] = self.places.map(TermOrSlot::slot);
        [subject, predicate, object, self.graphs.slot()]
    }

    /// The term at each position of a quad.
    pub fn constants(&self) -> [Option<TermId>; 4] {
        let [subject, predicate, object] = self.places.map(TermOrSlot::term);
        [subject, predicate, object, self.graphs.only()]
    }
}

/// A path with `?`, `*` or `+`. Other paths are joins, unions and filters.
pub struct Repeat {
    pub ends: [TermOrSlot; 2],
    pub graphs: Graphs,
    /// One step, between two variables of its own.
    pub step: Pattern,
    pub step_ends: [Slot; 2],
    /// Whether no step at all will do, and whether more than one will.
    pub zero: bool,
    pub many: bool,
    /// Whether it leads from every node to itself.
    pub may_be_empty: bool,
    /// Whether it is a part of another's step.
    pub is_nested: bool,
}

pub struct Pattern {
    pub kind: PatternKind,
    /// Bound in every solution.
    pub certain: Slots,
    /// Bound in every solution, and not to a literal.
    pub resources: Slots,
    /// Bound in some solution.
    pub maybe: Slots,
    /// Read or bound anywhere inside.
    pub uses: Slots,
    /// Those whose outer values would change its meaning, because its first part need not bind them.
    pub unseen: Slots,
    /// Those for which a value given beforehand is not the same as a join afterwards, at any depth.
    pub sensitive: Slots,
    /// Whether it may give other solutions each time.
    pub is_volatile: bool,
    pub estimates: Estimates,
}

pub enum PatternKind {
    Triple(Triple),
    Repeat(Box<Repeat>),
    Values(Values),
    Join(Vec<Pattern>),
    Union(Vec<Pattern>),
    Optional(Box<[Pattern; 2]>, Vec<Rc<Condition>>),
    Minus(Box<[Pattern; 2]>),
    Lateral(Box<[Pattern; 2]>),
    Filter(Box<Pattern>, Vec<Rc<Condition>>),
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

pub struct Values {
    pub columns: Vec<(Slot, Vec<TermId>)>,
    pub rows: usize,
    /// What gave them, if not VALUES: a filter or the text index.
    pub origin: Option<&'static str>,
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

impl Select {
    /// Whether it only projects, which its own slots have seen to.
    pub fn is_plain(&self) -> bool {
        self.order.is_empty() && !self.distinct && self.offset == 0 && self.limit.is_none()
    }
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
    /// The declarations that the block needs, and the block with its braces.
    pub prologue: String,
    pub block: String,
    pub columns: Vec<(Variable, Slot)>,
    pub silent: bool,
}

impl Pattern {
    pub fn triple(places: [TermOrSlot; 3], graphs: Graphs) -> Self {
        Self::new(PatternKind::Triple(Triple {
            places,
            graphs,
            hints: Vec::new(),
            statistics: Box::default(),
        }))
    }

    /// Whether it must see all its rows together, and so cannot run once for each row of a join.
    pub fn stands_alone(&self) -> bool {
        match &self.kind {
            PatternKind::Select(select) => !select.is_plain(),
            kind => matches!(kind, PatternKind::Group(_)),
        }
    }

    /// One flat union of these patterns and of the branches of those that are unions.
    pub fn union(patterns: impl IntoIterator<Item = Self>) -> Self {
        let mut branches = Vec::new();
        for pattern in patterns {
            match pattern.kind {
                PatternKind::Union(inner) => branches.extend(inner),
                _ => branches.push(pattern),
            }
        }
        Self::new(PatternKind::Union(branches))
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
