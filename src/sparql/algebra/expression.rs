//! Expressions, and the conditions that filters are made of.

use super::{Pattern, Slot, Slots};
use oxrdf::Term;
use spargebra::algebra::Function;
use std::rc::Rc;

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
    pub fn slot(&self) -> Option<Slot> {
        match self {
            Self::Variable(slot) => Some(*slot),
            _ => None,
        }
    }

    pub fn uses(&self) -> Slots {
        let mut slots = Slots::new();
        self.any(&mut |part| {
            match part {
                Self::Variable(slot) => slots.insert(*slot),
                Self::Exists(pattern) => slots |= &pattern.uses,
                _ => {}
            }
            false
        });
        slots
    }

    /// Whether it may give another value each time, so that it must stay where it was written.
    pub fn is_volatile(&self) -> bool {
        use Function::{BNode, Rand, StrUuid, Uuid};
        self.any(&mut |part| {
            matches!(
                part,
                Self::Call(Operation::Function(Rand | Uuid | StrUuid | BNode), _)
            )
        })
    }

    pub fn has_exists(&self) -> bool {
        self.any(&mut |part| matches!(part, Self::Exists(_)))
    }

    /// Whether it or any part of it passes a test. The patterns of EXISTS are not entered.
    pub fn any<'e>(&'e self, passes: &mut impl FnMut(&'e Self) -> bool) -> bool {
        passes(self)
            || matches!(self, Self::Call(_, arguments) if arguments.iter().any(|part| part.any(passes)))
    }
}

/// One of the parts of `a && b && …`.
pub struct Condition {
    pub expression: Expression,
    pub uses: Slots,
    pub is_volatile: bool,
    pub has_exists: bool,
}

impl Condition {
    pub fn all_of(expression: Expression) -> Vec<Rc<Self>> {
        match expression {
            Expression::Call(Operation::And, parts) => {
                parts.into_iter().flat_map(Self::all_of).collect()
            }
            expression => vec![Rc::new(Self {
                uses: expression.uses(),
                is_volatile: expression.is_volatile(),
                has_exists: expression.has_exists(),
                expression,
            })],
        }
    }

    /// Whether the values of its variables alone decide it.
    pub fn is_pure(&self) -> bool {
        !self.is_volatile && !self.has_exists
    }
}
