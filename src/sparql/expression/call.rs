//! An operator or function, applied to its arguments.

use super::patterns::{self, Compiled};
use super::{Delegate, Evaluator, boolean, small_integer, view_of};
use crate::sparql::algebra::Operation;
use crate::sparql::context::{Context, Flow, Reservation, UNBOUND};
use crate::sparql::operators::Row;
use crate::store::TermId;
use crate::store::term::View;
use oxiri::Iri;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{NamedNode, Term};
use spargebra::algebra::Function;
use std::borrow::Cow;

pub struct Call<'q> {
    pub(super) context: &'q Context<'q>,
    operation: Operation,
    pub(super) arguments: Vec<Evaluator<'q>>,
    delegate: Delegate,
    /// Whether IN has only IRIs to compare with, which their numbers can do; and those numbers, sorted.
    iris: Option<Vec<TermId>>,
    compiled: Compiled,
    base: Option<&'q str>,
    result: Option<Term>,
    memory: Reservation<'q>,
}

impl<'q> Call<'q> {
    pub fn new(
        context: &'q Context<'q>,
        operation: Operation,
        mut arguments: Vec<Evaluator<'q>>,
        base: Option<&'q str>,
    ) -> Flow<Self> {
        let mut iris = None;
        let is_iri = |argument: &Evaluator<'_>| {
            matches!(argument, Evaluator::Constant(_, Term::NamedNode(_), _))
        };
        if operation == Operation::In
            && arguments[0].slot().is_some()
            && arguments[1..].iter().all(is_iri)
        {
            let ids = iris.insert(
                arguments
                    .drain(1..)
                    .map(|mut iri| iri.term(&mut []))
                    .collect::<Flow<Vec<_>>>()?,
            );
            ids.sort_unstable();
        }
        let delegate = Delegate::new(&operation, arguments.len());
        let memory = context.reservation();
        Ok(Self {
            context,
            operation,
            arguments,
            delegate,
            iris,
            compiled: Compiled::default(),
            base,
            result: None,
            memory,
        })
    }

    #[inline]
    pub(super) fn is_predicate(&self) -> bool {
        use Operation::*;
        use spargebra::algebra::Function::{
            Contains, IsBlank, IsIri, IsLiteral, Regex, StrEnds, StrStarts,
        };
        matches!(
            self.operation,
            Or | And
                | Not
                | Bound
                | SameTerm
                | In
                | Less
                | LessOrEqual
                | Greater
                | GreaterOrEqual
                | TextMatch
                | Function(IsIri | IsBlank | IsLiteral | Contains | StrStarts | StrEnds | Regex)
        )
    }

    pub(super) fn test(&mut self, row: &mut Row) -> Flow<Option<bool>> {
        let Self {
            context,
            operation,
            arguments,
            delegate,
            iris,
            compiled,
            ..
        } = self;
        context.step(8)?;
        Ok(match (&*operation, arguments.as_mut_slice()) {
            (Operation::Or | Operation::And, parts) => {
                let decisive = *operation == Operation::Or;
                let mut result = Some(!decisive);
                for part in parts {
                    match part.test(row)? {
                        Some(value) if value == decisive => return Ok(Some(decisive)),
                        other => result = result.and(other),
                    }
                }
                result
            }
            (Operation::Not, [inner]) => inner.test(row)?.map(|value| !value),
            (Operation::Bound, [variable]) => Some(variable.term(row)? != UNBOUND),
            (Operation::In, [variable]) if iris.as_ref().is_some_and(|iris| !iris.is_empty()) => {
                let id = variable.term(row)?;
                iris.as_ref()
                    .filter(|_| id != UNBOUND)
                    .map(|iris| iris.binary_search(&id).is_ok())
            }
            (Operation::In, [left, others @ ..]) => {
                let left = left.view(row)?;
                let mut result = Some(false);
                for other in others {
                    context.step(8)?;
                    match left
                        .as_ref()
                        .zip(other.view(row)?)
                        .and_then(|(left, right)| equals(left, &right, delegate))
                    {
                        Some(true) => return Ok(Some(true)),
                        other => result = result.and(other),
                    }
                }
                result
            }
            (
                Operation::Function(
                    kind @ (Function::IsIri | Function::IsBlank | Function::IsLiteral),
                ),
                [argument],
            ) => {
                let first_byte = match argument.slot().map(|slot| row[slot]) {
                    Some(UNBOUND) => None,
                    Some(id) => Some(context.kind(id)?),
                    None => argument.view(row)?.map(|view| match view {
                        View::Iri(_) => b'<',
                        View::Blank(_) => b'_',
                        _ => b'"',
                    }),
                };
                first_byte.map(|byte| {
                    matches!(
                        (kind, byte),
                        (Function::IsIri, b'<')
                            | (Function::IsBlank, b'_')
                            | (Function::IsLiteral, b'"')
                    )
                })
            }
            (Operation::Function(Function::Regex), [text, pattern, flags @ ..]) => {
                let (Some(regex), Some((text, _))) = (
                    compiled.regex(context, pattern, flags.first_mut(), row)?,
                    string(text.view(row)?),
                ) else {
                    return Ok(None);
                };
                context.step(text.len() / 8)?;
                Some(regex.is_match(&text))
            }
            (Operation::TextMatch, [text, query]) => match (text.view(row)?, query.view(row)?) {
                (Some(View::Iri(_) | View::Blank(_)), _) => Some(false),
                (Some(text), Some(query)) => {
                    let query = compiled.text_query(query.text())?;
                    context.step(query.cost(text.text()))?;
                    Some(query.matches(text.text()))
                }
                _ => None,
            },
            (Operation::SameTerm, [Evaluator::Variable(a, _), Evaluator::Variable(b, _)]) => {
                (row[*a] != UNBOUND && row[*b] != UNBOUND).then(|| row[*a] == row[*b])
            }
            (_, [left, right]) => left
                .view(row)?
                .zip(right.view(row)?)
                .and_then(|(left, right)| relate(operation, left, right, delegate)),
            _ => None,
        })
    }

    pub(super) fn view(&mut self, row: &mut Row) -> Flow<Option<View<'_>>> {
        if self.is_predicate() {
            return Ok(self.test(row)?.map(boolean));
        }
        let Self {
            context,
            operation,
            arguments,
            delegate,
            compiled,
            base,
            result,
            memory,
            ..
        } = self;
        memory.clear();
        Ok(match (&*operation, arguments.as_mut_slice()) {
            (Operation::If, [condition, then, otherwise]) => match condition.test(row)? {
                Some(holds) => if holds { then } else { otherwise }.view(row)?,
                None => None,
            },
            (Operation::Coalesce, choices) => {
                for choice in choices {
                    if let Some(view) = choice.view(row)? {
                        return Ok(Some(view));
                    }
                }
                None
            }
            (Operation::Function(Function::Str), [argument]) => match argument.view(row)? {
                Some(View::Iri(iri)) => Some(View::String(iri.into())),
                Some(View::String(text) | View::Tagged(text, _) | View::Typed(text, _)) => {
                    Some(View::String(text))
                }
                _ => None,
            },
            (Operation::Function(Function::Lang), [argument]) => match argument.view(row)? {
                Some(View::Tagged(_, language)) => Some(View::String(language.into())),
                Some(View::String(_) | View::Typed(..)) => Some(View::String("".into())),
                _ => None,
            },
            (Operation::Function(Function::Datatype), [argument]) => match argument.view(row)? {
                Some(View::String(_)) => Some(View::Iri(xsd::STRING.as_str())),
                Some(View::Tagged(..)) => Some(View::Iri(rdf::LANG_STRING.as_str())),
                Some(View::Typed(_, datatype)) => Some(View::Iri(datatype)),
                _ => None,
            },
            (Operation::Function(case @ (Function::LCase | Function::UCase)), [argument]) => {
                string(argument.view(row)?).map(|(text, language)| {
                    with_language(
                        if *case == Function::LCase {
                            text.to_lowercase()
                        } else {
                            text.to_uppercase()
                        },
                        language,
                    )
                })
            }
            (Operation::Function(Function::Replace), [text, pattern, replacement, flags @ ..]) => {
                match (
                    compiled.regex(context, pattern, flags.first_mut(), row)?,
                    string(text.view(row)?),
                    replacement.view(row)?,
                ) {
                    (Some(regex), Some((text, language)), Some(View::String(replacement))) => {
                        Some(with_language(
                            patterns::replace(context, regex, &text, &replacement, memory)?,
                            language,
                        ))
                    }
                    _ => None,
                }
            }
            (Operation::Function(Function::Iri), [argument]) => match argument.view(row)? {
                Some(View::String(text)) => {
                    let resolved = base.and_then(|base| {
                        Some(Iri::parse(base).ok()?.resolve(&text).ok()?.into_inner())
                    });
                    *result = NamedNode::new(resolved.unwrap_or_else(|| text.into_owned()))
                        .ok()
                        .map(Term::from);
                    result.as_ref().map(view_of)
                }
                other => other.filter(|view| matches!(view, View::Iri(_))),
            },
            (_, arguments) => {
                let mut values = Vec::with_capacity(arguments.len());
                for argument in arguments {
                    let Some(view) = argument.view(row)? else {
                        return Ok(None);
                    };
                    // No function's result is more than a few times its arguments.
                    memory.grow(4 * view.text().len())?;
                    context.step(64 + view.text().len() / 8)?;
                    values.push(view.into_term());
                }
                *result = delegate.call(values);
                result.as_ref().map(view_of)
            }
        })
    }
}

fn equals(left: &View<'_>, right: &View<'_>, delegate: &Delegate) -> Option<bool> {
    match (left, right) {
        (View::Typed(..), View::Typed(..) | View::String(_))
        | (View::String(_), View::Typed(..)) => {
            match small_integer(left).zip(small_integer(right)) {
                Some((left, right)) => Some(left == right),
                None => delegate.holds([left, right].map(|view| view.as_term().into_owned())),
            }
        }
        _ => Some(left == right),
    }
}

/// A predicate of two values.
fn relate(
    operation: &Operation,
    left: View<'_>,
    right: View<'_>,
    delegate: &Delegate,
) -> Option<bool> {
    let order = match (operation, &left, &right) {
        (Operation::SameTerm, ..) => return Some(left == right),
        (Operation::Function(function), ..) => {
            let (text, language) = string(Some(left))?;
            let (part, part_language) = string(Some(right))?;
            return (part_language.is_none() || part_language == language).then(
                || match function {
                    Function::StrStarts => text.starts_with(&*part),
                    Function::StrEnds => text.ends_with(&*part),
                    _ => text.contains(&*part),
                },
            );
        }
        (_, View::String(left), View::String(right)) => left.cmp(right),
        _ => match small_integer(&left).zip(small_integer(&right)) {
            Some((left, right)) => left.cmp(&right),
            None => return delegate.holds([left.into_term(), right.into_term()]),
        },
    };
    Some(match operation {
        Operation::Less => order.is_lt(),
        Operation::LessOrEqual => order.is_le(),
        Operation::Greater => order.is_gt(),
        _ => order.is_ge(),
    })
}

/// The text and language of what string functions accept.
#[inline]
fn string(view: Option<View<'_>>) -> Option<(Cow<'_, str>, Option<&str>)> {
    match view? {
        View::String(text) => Some((text, None)),
        View::Tagged(text, language) => Some((text, Some(language))),
        _ => None,
    }
}

fn with_language(text: String, language: Option<&str>) -> View<'_> {
    match language {
        Some(language) => View::Tagged(text.into(), language),
        None => View::String(text.into()),
    }
}
