//! The words of `--explain`.

use super::Planner;
use crate::display::printable;
use crate::sparql::algebra::{Expression, Graphs, Operation, Slot, Slots, TermOrSlot, Triple};

impl Planner<'_, '_> {
    pub(super) fn show_slot(&self, slot: Slot) -> String {
        self.variables.borrow().names[slot].clone()
    }

    pub(super) fn show_slots(&self, slots: &Slots) -> String {
        let names: Vec<_> = slots.iter().map(|slot| self.show_slot(slot)).collect();
        names.join(" ")
    }

    pub(super) fn show_place(&self, place: TermOrSlot) -> String {
        match place {
            TermOrSlot::Variable(slot) => self.show_slot(slot),
            TermOrSlot::Term(id) => match self.worker.decoder().view(id) {
                Ok(Some(view)) => view.as_term().to_string(),
                _ => String::new(),
            },
        }
    }

    pub(super) fn show_triple(&self, triple: &Triple) -> String {
        let graphs = match &triple.graphs {
            Graphs::Merged(None) => String::new(),
            Graphs::Merged(Some(graphs)) if graphs.len() == 1 => {
                format!(" in {}", self.show_place(TermOrSlot::Term(graphs[0])))
            }
            Graphs::Merged(Some(graphs)) => format!(" in {} graphs", graphs.len()),
            Graphs::Named(slot, _) => format!(" in {}", self.show_slot(*slot)),
        };
        triple.places.map(|place| self.show_place(place)).join(" ") + &graphs
    }

    pub(super) fn show_expression(&self, expression: &Expression) -> String {
        let mut text = match expression {
            Expression::Constant(term) => printable(&term.to_string()).into_owned(),
            Expression::Variable(slot) => self.show_slot(*slot),
            Expression::Exists(_) => "EXISTS".into(),
            Expression::Call(operation, arguments) => {
                let name = if let Operation::Function(function) = operation {
                    function.to_string()
                } else {
                    format!("{operation:?}")
                };
                format!(
                    "{name}({})",
                    arguments
                        .iter()
                        .take(8)
                        .map(|argument| self.show_expression(argument))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
        };
        if text.len() > 160 {
            text.replace_range(text.floor_char_boundary(160).., "…");
        }
        text
    }
}
