//! Property paths as joins, unions, filters and repeats, so that the planner and the operators serve them too.

use super::{
    Condition, Expression, Lowering, Operation, Pattern, PatternKind, Repeat, Slot, TermOrSlot,
};
use crate::sparql::context::Flow;
use oxrdf::NamedNode;
use spargebra::algebra::PropertyPathExpression as Path;

impl Lowering<'_, '_> {
    pub(super) fn path(
        &mut self,
        path: &Path,
        ends: [TermOrSlot; 2],
        is_nested: bool,
    ) -> Flow<Pattern> {
        let [start, end] = ends;
        self.worker.step(100)?;

        Ok(match path {
            Path::NamedNode(iri) => {
                let predicate = TermOrSlot::Term(self.worker.intern(iri.into())?);
                Pattern::triple([start, predicate, end], self.graphs.clone())
            }
            Path::NegatedPropertySet(iris) => self.any_predicate_but(iris, ends),
            Path::Reverse(inner) => self.path(inner, [end, start], is_nested)?,
            Path::Sequence(first, second) => {
                let middle = TermOrSlot::Variable(self.node_slot());
                let first = self.path(first, [start, middle], is_nested)?;
                Pattern::join([first, self.path(second, [middle, end], is_nested)?])
            }
            Path::Alternative(first, second) => {
                let first = self.path(first, ends, is_nested)?;
                Pattern::union([first, self.path(second, ends, is_nested)?])
            }
            Path::ZeroOrOne(_) | Path::ZeroOrMore(_) | Path::OneOrMore(_) => {
                self.repeat(path, ends, is_nested)?
            }
        })
    }

    fn node_slot(&mut self) -> Slot {
        let number = self.variables.names.len();
        self.variables.fresh(format!("?(node {number})"))
    }

    fn any_predicate_but(&mut self, iris: &[NamedNode], [start, end]: [TermOrSlot; 2]) -> Pattern {
        let predicate = self.variables.fresh("?(predicate)".into());
        let triple = Pattern::triple(
            [start, TermOrSlot::Variable(predicate), end],
            self.graphs.clone(),
        );

        let mut arguments = vec![Expression::Variable(predicate)];
        arguments.extend(
            iris.iter()
                .map(|iri| Expression::Constant(iri.clone().into())),
        );
        let is_other = Expression::Call(
            Operation::Not,
            vec![Expression::Call(Operation::In, arguments)],
        );

        Pattern::new(PatternKind::Filter(
            triple.into(),
            Condition::all_of(is_other),
        ))
    }

    fn repeat(&mut self, path: &Path, ends: [TermOrSlot; 2], is_nested: bool) -> Flow<Pattern> {
        // A repeat of a repeat is one repeat, and far less work.
        let mut step = path;
        let mut zero = false;
        let mut many = false;
        while let Path::ZeroOrOne(inner) | Path::ZeroOrMore(inner) | Path::OneOrMore(inner) = step {
            zero |= !matches!(step, Path::OneOrMore(_));
            many |= !matches!(step, Path::ZeroOrOne(_));
            step = inner;
        }

        let step_ends = [self.node_slot(), self.node_slot()];
        let repeat = Repeat {
            ends,
            graphs: self.graphs.clone(),
            step: self.path(step, step_ends.map(TermOrSlot::Variable), true)?,
            step_ends,
            zero,
            many,
            may_be_empty: may_be_empty(path),
            is_nested,
        };
        Ok(Pattern::new(PatternKind::Repeat(repeat.into())))
    }
}

fn may_be_empty(path: &Path) -> bool {
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
        Path::ZeroOrOne(_) | Path::ZeroOrMore(_) => true,
        Path::Reverse(inner) | Path::OneOrMore(inner) => may_be_empty(inner),
        Path::Sequence(first, second) => may_be_empty(first) && may_be_empty(second),
        Path::Alternative(first, second) => may_be_empty(first) || may_be_empty(second),
    }
}
