//! The ranges of term numbers outside which a condition on one variable is never true.
//!
//! The dictionary is sorted by stored form, so the terms of a kind or with a prefix are neighbours. A range may hold
//! more than the terms that pass, since the condition is still tested.

use super::regexes::prefixes;
use super::scalar::regex_texts;
use super::{Compiler, Value};
use crate::sparql::algebra::{Expression, Operation};
use crate::sparql::context::Flow;
use crate::store::{TermId, term};
use oxrdf::Term;
use oxrdf::vocab::xsd;
use spargebra::algebra::Function;
use std::ops::Range;

/// So many characters of a bound narrow a comparison.
const COMPARED_CHARACTERS: usize = 4;
const STEPS_PER_RANGE: usize = 200;

/// Sorted, and without overlaps.
pub type TermRanges = Vec<Range<TermId>>;

/// What a string function is applied to.
#[derive(Clone, Copy, PartialEq)]
enum Operand {
    Variable,
    /// STR of the variable, which may then be an IRI.
    ItsText,
}

fn operand(expression: &Expression) -> Option<Operand> {
    match expression {
        Expression::Variable(_) => Some(Operand::Variable),
        Expression::Call(Operation::Function(Function::Str), inner) => {
            operand(inner.first()?).map(|_| Operand::ItsText)
        }
        _ => None,
    }
}

fn constant(expression: &Expression) -> Option<Value<'static>> {
    match expression {
        Expression::Constant(term) => Some(Value::of_term(term.clone())),
        _ => None,
    }
}

fn string(expression: &Expression) -> Option<&str> {
    match expression {
        Expression::Constant(Term::Literal(literal)) if literal.datatype() == xsd::STRING => {
            Some(literal.value())
        }
        _ => None,
    }
}

fn literal_start(text: &str) -> Vec<u8> {
    let mut stored = vec![b'"'];
    term::escape(text, &mut stored);
    stored
}

impl Compiler<'_, '_> {
    /// `None` if nothing is known, or if it would take more than `most` ranges.
    pub fn term_ranges(&self, condition: &Expression, most: usize) -> Flow<Option<TermRanges>> {
        let Expression::Call(operation, arguments) = condition else {
            return Ok(None);
        };

        let ranges = match (operation, arguments.as_slice()) {
            (_, many) if many.len() > most => None,
            (Operation::Or, parts) => {
                let each = parts
                    .iter()
                    .map(|part| self.term_ranges(part, most / parts.len()));
                each.collect::<Flow<Option<Vec<_>>>>()?
                    .map(|each| each.concat())
            }
            (Operation::And, parts) => {
                let mut each = parts
                    .iter()
                    .filter_map(|part| self.term_ranges(part, most).transpose());
                each.next().transpose()?
            }
            (Operation::Function(function), [Expression::Variable(_)]) => {
                self.kind_range(function)?.map(|one| vec![one])
            }
            (Operation::Less | Operation::LessOrEqual, [a, b])
            | (Operation::Greater | Operation::GreaterOrEqual, [b, a]) => self.in_order(a, b)?,
            _ => match self.stored_starts(operation, arguments) {
                Some(starts) => Some(
                    starts
                        .iter()
                        .map(|start| self.starting_with(start))
                        .collect::<Flow<_>>()?,
                ),
                None => None,
            },
        };
        Ok(ranges.map(merged))
    }

    fn starting_with(&self, stored: &[u8]) -> Flow<Range<TermId>> {
        self.worker.step(STEPS_PER_RANGE)?;
        Ok(self.worker.context.segment.terms.starting_with(stored)?)
    }

    /// The stored form of every term that passes starts with one of these.
    fn stored_starts(
        &self,
        operation: &Operation,
        arguments: &[Expression],
    ) -> Option<Vec<Vec<u8>>> {
        let (first, others) = arguments.split_first()?;
        let mut takes_iris = operand(first)? == Operand::ItsText;

        let (texts, is_whole) = match (operation, others) {
            (Operation::Function(Function::StrStarts), [start]) => {
                (vec![constant(start)?.into_string()?.0.into()], false)
            }
            (Operation::Function(Function::Regex), [pattern, flags @ ..]) => {
                let flags = flags.first().map_or(Some(Value::string("")), constant);
                let (pattern, flags) = regex_texts(constant(pattern), flags, self.is_strict())?;
                takes_iris |= !self.is_strict();
                (prefixes(&pattern, &flags)?, false)
            }
            (Operation::In, list) => {
                let texts = list.iter().map(|item| string(item).map(str::to_owned));
                (texts.collect::<Option<Vec<String>>>()?, true)
            }
            _ => return None,
        };

        let mut starts = Vec::new();
        for text in texts {
            let mut literal = literal_start(&text);
            literal.extend(is_whole.then_some(b'"'));
            starts.push(literal);

            if takes_iris {
                starts.push(format!("<{text}{}", if is_whole { ">" } else { "" }).into_bytes());
            }
        }
        Some(starts)
    }

    /// For `lesser <= greater`, where one is the variable and the other a string.
    fn in_order(&self, lesser: &Expression, greater: &Expression) -> Flow<Option<TermRanges>> {
        let (bound, is_lower_bound) = match (string(lesser), string(greater)) {
            (Some(bound), None) if greater.slot().is_some() => (bound, true),
            (None, Some(bound)) if lesser.slot().is_some() => (bound, false),
            _ => return Ok(None),
        };
        let plain = bound
            .bytes()
            .take(COMPARED_CHARACTERS)
            .take_while(u8::is_ascii_alphanumeric)
            .count();

        let literals = self.starting_with(b"\"")?;
        let same_start = self.starting_with(&literal_start(&bound[..plain]))?;
        let mut ranges = vec![match is_lower_bound {
            true => same_start.start..literals.end,
            false => literals.start..same_start.end,
        }];

        // An escaped character sorts as a backslash in the dictionary, wherever it sorts as text.
        for length in 0..plain {
            let escaped = [literal_start(&bound[..length]).as_slice(), b"\\"].concat();
            ranges.push(self.starting_with(&escaped)?);
        }
        Ok(Some(ranges))
    }
}

fn merged(mut ranges: TermRanges) -> TermRanges {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        if overlaps {
            kept.end = kept.end.max(next.end);
        }
        overlaps
    });
    ranges
}
