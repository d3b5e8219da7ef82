//! Expressions.
//!
//! What can be told from term numbers or from borrowed text is computed here, with no allocation and with literals
//! exactly as they are stored. Every other function and comparison is Oxigraph's.

mod call;
mod delegate;
mod patterns;
mod sort_key;

pub use call::Call;
pub use delegate::Delegate;
pub use sort_key::SortKey;

use super::algebra::Slot;
use super::context::{Context, Decoder, Flow, UNBOUND};
use super::operators::{PlanNode, Row};
use crate::store::TermId;
use crate::store::term::View;
use oxrdf::Term;
use oxrdf::vocab::xsd;

/// An expression, ready to run. `None` and [`UNBOUND`] stand for SPARQL's errors; `Err` stops the query.
pub enum Evaluator<'q> {
    /// With its number, once that has been needed.
    Constant(&'q Context<'q>, Term, Option<TermId>),
    Variable(Slot, Box<Decoder<'q>>),
    Exists(&'q Context<'q>, Box<PlanNode<'q>>),
    Call(Box<Call<'q>>),
}

fn boolean(value: bool) -> View<'static> {
    View::Typed(
        if value { "true" } else { "false" }.into(),
        xsd::BOOLEAN.as_str(),
    )
}

fn view_of(term: &Term) -> View<'_> {
    match term {
        Term::NamedNode(iri) => View::Iri(iri.as_str()),
        Term::BlankNode(node) => View::Blank(node.as_str()),
        Term::Literal(literal) => match literal.language() {
            Some(language) => View::Tagged(literal.value().into(), language),
            None if literal.datatype() == xsd::STRING => View::String(literal.value().into()),
            None => View::Typed(literal.value().into(), literal.datatype().as_str()),
        },
    }
}

/// An `xsd:integer` that fits 64 bits.
#[inline]
pub fn small_integer(view: &View<'_>) -> Option<i64> {
    if let View::Typed(digits, datatype) = view {
        digits
            .parse()
            .ok()
            .filter(|_| *datatype == xsd::INTEGER.as_str())
    } else {
        None
    }
}

impl<'q> Evaluator<'q> {
    /// The slot, if this is a bare variable.
    #[inline]
    pub fn slot(&self) -> Option<Slot> {
        if let Self::Variable(slot, _) = self {
            Some(*slot)
        } else {
            None
        }
    }

    /// The plans of the EXISTS inside.
    pub fn patterns(&self) -> Vec<&PlanNode<'q>> {
        match self {
            Self::Exists(_, node) => vec![node],
            Self::Call(call) => call.arguments.iter().flat_map(Self::patterns).collect(),
            _ => Vec::new(),
        }
    }

    #[inline]
    pub fn view(&mut self, row: &mut Row) -> Flow<Option<View<'_>>> {
        match self {
            Self::Constant(_, term, _) => Ok(Some(view_of(term))),
            Self::Variable(slot, decoder) => Ok(decoder.view(row[*slot])?),
            Self::Exists(_, node) => Ok(Some(boolean(node.any(row)?))),
            Self::Call(call) => call.view(row),
        }
    }

    /// The value's number. A new one is not pinned.
    #[inline]
    pub fn term(&mut self, row: &mut Row) -> Flow<TermId> {
        match self {
            Self::Variable(slot, _) => Ok(row[*slot]),
            Self::Constant(_, _, Some(id)) => Ok(*id),
            Self::Constant(context, term, id) => Ok(*id.insert(context.constant(term.as_ref())?)),
            Self::Exists(context, node) => context.intern(boolean(node.any(row)?).as_term()),
            Self::Call(call) => {
                let context = call.context;
                call.view(row)?
                    .map_or(Ok(UNBOUND), |view| context.intern(view.as_term()))
            }
        }
    }

    /// The effective boolean value.
    #[inline]
    pub fn test(&mut self, row: &mut Row) -> Flow<Option<bool>> {
        if let Self::Call(call) = self
            && call.is_predicate()
        {
            return call.test(row);
        }
        Ok(match self.view(row)? {
            Some(View::String(text)) => Some(!text.is_empty()),
            Some(view) if view == boolean(true) => Some(true),
            Some(view) if view == boolean(false) => Some(false),
            Some(view @ View::Typed(..)) => Delegate::truth(view.into_term()),
            _ => None,
        })
    }
}
