//! An expression on one value for each of its variables. `None` stands for SPARQL's errors; `Err` stops the query.

use super::compare::{ConstantList, equals};
use super::delegate::delegate;
use super::regexes::Regex;
use super::{Value, functions};
use crate::sparql::QueryError;
use crate::sparql::algebra::{Expression, Operation, Pattern, Slot};
use crate::sparql::context::Flow;
use crate::sparql::worker::Worker;
use crate::store::text::TextQuery;
use oxiri::Iri;
use smallvec::SmallVec;
use spargebra::algebra::Function;
use std::sync::Arc;

/// A shorter IN is tried one constant after another.
const HASHED_LIST: usize = 4;
const STEPS_PER_CALL: usize = 8;
const STEPS_PER_REGEX_BUILT: usize = 1 << 14;

/// The value, or a return of SPARQL's error.
macro_rules! or_error {
    ($value:expr) => {
        match $value {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

pub enum Scalar {
    Constant(Option<Value<'static>>),
    /// By its place among the expression's variables.
    Argument(usize),
    Call(Operation, Vec<Scalar>),
    InList(Box<Scalar>, Box<ConstantList>),
    Matches(Box<Scalar>, RegexSource),
    /// The text and the replacement.
    Replace(Box<[Scalar; 2]>, RegexSource),
    TextMatch(Box<Scalar>, TextQuery),
    Iri(Box<Scalar>, Option<Iri<String>>),
}

pub enum RegexSource {
    Constant(Box<Regex>),
    /// The pattern and the flags.
    Computed(Box<[Scalar; 2]>),
}

/// What the planner provides to make expressions.
pub struct Compiler<'c, 'q> {
    pub worker: &'c Worker<'q>,
    pub base: Option<&'c str>,
    /// Each EXISTS, with the variable that an earlier step has put its answer in.
    pub answers: &'c [(&'c Pattern, Slot)],
}

impl Compiler<'_, '_> {
    pub(super) fn is_strict(&self) -> bool {
        self.worker.context.limits.strict
    }

    /// The slot that holds the value as it is.
    pub(super) fn slot_of(&self, expression: &Expression) -> Option<Slot> {
        let Expression::Exists(pattern) = expression else {
            return expression.slot();
        };
        let answer = self
            .answers
            .iter()
            .find(|(asked, _)| std::ptr::eq(*asked, &**pattern));
        answer.map(|(_, slot)| *slot)
    }

    /// Adds the variables that it reads to `slots`.
    pub(super) fn scalar(&self, expression: &Expression, slots: &mut Vec<Slot>) -> Flow<Scalar> {
        self.worker.step(STEPS_PER_CALL + slots.len())?;
        let (operation, arguments) = match (expression, self.slot_of(expression)) {
            (Expression::Constant(term), _) => {
                return Ok(Scalar::Constant(Some(Value::of_term(term.clone()))));
            }
            (Expression::Call(operation, arguments), _) => (operation, arguments),
            (_, None) => return Ok(Scalar::Constant(None)),
            (_, Some(slot)) => {
                let place = slots
                    .iter()
                    .position(|&known| known == slot)
                    .unwrap_or(slots.len());
                slots.extend((place == slots.len()).then_some(slot));
                return Ok(Scalar::Argument(place));
            }
        };

        let arguments = arguments
            .iter()
            .map(|argument| self.scalar(argument, slots));
        let arguments = arguments.collect::<Flow<Vec<_>>>()?;
        let is_constant = arguments.iter().all(Scalar::is_constant) && !expression.is_volatile();

        let call = self.call(operation, arguments)?;
        if !is_constant {
            return Ok(call);
        }
        let value = call
            .value(&Scope::new(self.worker, &[]))?
            .map(Value::into_owned);
        Ok(Scalar::Constant(value))
    }

    fn call(&self, operation: &Operation, mut arguments: Vec<Scalar>) -> Flow<Scalar> {
        let constants = |arguments: &[Scalar]| {
            arguments
                .iter()
                .map(Scalar::constant)
                .collect::<Option<Vec<_>>>()
        };

        Ok(match (operation, arguments.as_slice()) {
            (Operation::In, [_, list @ ..]) if list.len() >= HASHED_LIST => match constants(list) {
                Some(list) => Scalar::InList(
                    arguments.remove(0).into(),
                    ConstantList::new(list.into_iter()).into(),
                ),
                None => Scalar::Call(Operation::In, arguments),
            },
            (Operation::TextMatch, [_, Scalar::Constant(Some(Value::Text(query, _)))]) => {
                let query = TextQuery::parse(query)?;
                Scalar::TextMatch(arguments.remove(0).into(), query)
            }
            (Operation::Function(Function::Iri), [_]) => {
                let base = self.base.and_then(|base| Iri::parse(base.to_owned()).ok());
                Scalar::Iri(arguments.remove(0).into(), base)
            }
            (Operation::Function(Function::Regex), [_, _, ..]) => {
                let text = arguments.remove(0);
                Scalar::Matches(text.into(), self.regex(arguments, false)?)
            }
            (Operation::Function(Function::Replace), [_, _, _, ..]) => {
                let replacement = arguments.remove(2);
                let text = arguments.remove(0);
                Scalar::Replace([text, replacement].into(), self.regex(arguments, true)?)
            }
            _ => Scalar::Call(operation.clone(), arguments),
        })
    }

    /// The arguments are the pattern and perhaps the flags.
    fn regex(&self, mut arguments: Vec<Scalar>, replaces: bool) -> Flow<RegexSource> {
        let pattern = arguments.remove(0);
        let flags = arguments
            .pop()
            .unwrap_or(Scalar::Constant(Some(Value::string(""))));

        let texts = regex_texts(pattern.constant(), flags.constant(), self.is_strict());
        if let Some((pattern, flags)) = texts {
            match build_regex(self.worker, &pattern, &flags, replaces)? {
                Ok(regex) => return Ok(RegexSource::Constant(regex.into())),
                // The standard makes it an error of each row, which looks like an empty answer.
                Err(cause) if !self.is_strict() => {
                    return Err(QueryError::Regex { pattern, cause }.into());
                }
                Err(_) => {}
            }
        }
        Ok(RegexSource::Computed([pattern, flags].into()))
    }
}

/// The dialect takes them with a language, and the flags in either case.
pub(super) fn regex_texts(
    pattern: Option<Value<'_>>,
    flags: Option<Value<'_>>,
    is_strict: bool,
) -> Option<(String, String)> {
    if is_strict {
        return Some((pattern?.into_simple()?.into(), flags?.into_simple()?.into()));
    }
    Some((
        pattern?.into_string()?.0.into(),
        flags?.into_string()?.0.to_lowercase(),
    ))
}

fn build_regex(
    worker: &Worker<'_>,
    pattern: &str,
    flags: &str,
    replaces: bool,
) -> Flow<Result<Regex, String>> {
    worker.step(STEPS_PER_REGEX_BUILT)?;
    Ok(match Regex::new(pattern, flags) {
        Ok(regex) if replaces && regex.is_match(worker, "")? => Err(
            "it matches the empty string, which REPLACE does not allow; write + in place of *"
                .into(),
        ),
        other => other,
    })
}

pub struct Scope<'a, 'q> {
    worker: &'a Worker<'q>,
    arguments: &'a [Option<Value<'a>>],
    is_strict: bool,
}

impl<'a, 'q> Scope<'a, 'q> {
    #[inline]
    pub fn new(worker: &'a Worker<'q>, arguments: &'a [Option<Value<'a>>]) -> Self {
        Self {
            worker,
            arguments,
            is_strict: worker.context.limits.strict,
        }
    }
}

impl RegexSource {
    fn with<T>(
        &self,
        scope: &Scope<'_, '_>,
        replaces: bool,
        work: impl FnOnce(&Regex) -> Flow<T>,
    ) -> Flow<Option<T>> {
        let [pattern, flags] = match self {
            Self::Constant(regex) => return work(regex).map(Some),
            Self::Computed(parts) => &**parts,
        };
        let (pattern, flags) = or_error!(regex_texts(
            pattern.value(scope)?,
            flags.value(scope)?,
            scope.is_strict
        ));

        let key = (pattern, flags, replaces);
        let known = scope.worker.memos.borrow().regex(&key);
        let regex = match known {
            Some(regex) => regex,
            None => {
                let regex = build_regex(scope.worker, &key.0, &key.1, replaces)?
                    .ok()
                    .map(Arc::new);
                scope
                    .worker
                    .memos
                    .borrow_mut()
                    .keep_regex(key, regex.clone());
                regex
            }
        };
        regex.map(|regex| work(&regex)).transpose()
    }
}

impl Scalar {
    fn is_constant(&self) -> bool {
        matches!(self, Self::Constant(_))
    }

    fn constant(&self) -> Option<Value<'static>> {
        match self {
            Self::Constant(value) => value.clone(),
            _ => None,
        }
    }

    #[inline]
    pub fn value<'a>(&'a self, scope: &Scope<'a, '_>) -> Flow<Option<Value<'a>>> {
        match self {
            Self::Constant(value) => Ok(value.as_ref().map(Value::borrowed)),
            Self::Argument(place) => Ok(scope.arguments[*place].as_ref().map(Value::borrowed)),
            _ => self.computed(scope),
        }
    }

    fn truth(&self, scope: &Scope<'_, '_>) -> Flow<Option<bool>> {
        Ok(self.value(scope)?.and_then(|value| value.truth()))
    }

    fn computed<'a>(&'a self, scope: &Scope<'a, '_>) -> Flow<Option<Value<'a>>> {
        let Scope {
            worker, is_strict, ..
        } = *scope;
        worker.step(STEPS_PER_CALL)?;

        Ok(match self {
            Self::Constant(_) | Self::Argument(_) => self.value(scope)?,
            Self::Call(operation, arguments) => call(operation, arguments, scope)?,
            Self::InList(value, list) => list
                .contains(&or_error!(value.value(scope)?), is_strict)
                .map(Value::Boolean),
            Self::Iri(value, base) => {
                functions::iri(or_error!(value.value(scope)?), base.as_ref(), is_strict)
            }
            Self::TextMatch(text, query) => {
                Some(text_match(worker, or_error!(text.value(scope)?), query)?)
            }
            Self::Matches(text, regex) => {
                let text = match text.value(scope)? {
                    Some(Value::Text(text, _)) => text,
                    Some(Value::Iri(iri)) if !is_strict => iri,
                    _ => return Ok(None),
                };
                regex
                    .with(scope, false, |regex| regex.is_match(worker, &text))?
                    .map(Value::Boolean)
            }
            Self::Replace(parts, regex) => {
                let (text, language) =
                    or_error!(parts[0].value(scope)?.and_then(Value::into_string));
                let replacement = or_error!(parts[1].value(scope)?.and_then(Value::into_simple));
                let replaced = regex.with(scope, true, |regex| {
                    regex.replace(worker, &text, &replacement)
                })?;
                replaced.map(|text| Value::Text(text.into(), language))
            }
        })
    }
}

#[inline]
fn call<'a>(
    operation: &Operation,
    arguments: &'a [Scalar],
    scope: &Scope<'a, '_>,
) -> Flow<Option<Value<'a>>> {
    let is_strict = scope.is_strict;

    Ok(match (operation, arguments) {
        (Operation::Or | Operation::And, parts) => {
            let decisive = *operation == Operation::Or;
            decide(decisive, parts, |part| part.truth(scope))?
        }
        (Operation::In, [left, list @ ..]) => {
            let left = left.value(scope)?;
            decide(true, list, |right| {
                scope.worker.step(STEPS_PER_CALL)?;
                let pair = left.as_ref().zip(right.value(scope)?);
                Ok(pair.and_then(|(left, right)| equals(left, &right, is_strict)))
            })?
        }
        (Operation::Bound, [variable]) => Some(Value::Boolean(variable.value(scope)?.is_some())),
        (Operation::If, [condition, then, otherwise]) => match or_error!(condition.truth(scope)?) {
            true => then.value(scope)?,
            false => otherwise.value(scope)?,
        },
        (Operation::Coalesce, choices) => {
            let mut values = choices
                .iter()
                .filter_map(|choice| choice.value(scope).transpose());
            values.next().transpose()?
        }
        (Operation::TextMatch, [text, query]) => {
            let query = or_error!(query.value(scope)?.and_then(Value::into_text));
            let query = TextQuery::parse(&query)?;
            Some(text_match(
                scope.worker,
                or_error!(text.value(scope)?),
                &query,
            )?)
        }
        (Operation::Function(Function::Concat), parts) => concat(parts, scope)?,
        (Operation::Function(Function::SubStr), [text, start, length]) => {
            let start = or_error!(start.value(scope)?);
            let length = or_error!(length.value(scope)?);
            functions::substring(or_error!(text.value(scope)?), &start, Some(&length))
        }
        (_, [only]) => {
            let value = or_error!(only.value(scope)?);
            if let Value::Text(text, _) = &value {
                scope.worker.step(text.len() / 8)?;
            }
            functions::unary(operation, value, is_strict)
        }
        (_, [a, b]) => functions::binary(
            operation,
            or_error!(a.value(scope)?),
            or_error!(b.value(scope)?),
            is_strict,
        ),
        (_, []) => delegate(operation, &[]),
        _ => None,
    })
}

/// `decisive` if any part is that. Otherwise an error if any part is one.
#[inline]
fn decide<'a>(
    decisive: bool,
    parts: &'a [Scalar],
    mut test: impl FnMut(&'a Scalar) -> Flow<Option<bool>>,
) -> Flow<Option<Value<'static>>> {
    let mut result = Some(!decisive);
    for part in parts {
        match test(part)? {
            Some(value) if value == decisive => return Ok(Some(Value::Boolean(decisive))),
            other => result = result.and(other),
        }
    }
    Ok(result.map(Value::Boolean))
}

fn concat<'a>(parts: &'a [Scalar], scope: &Scope<'a, '_>) -> Flow<Option<Value<'a>>> {
    let mut texts = SmallVec::<[_; 4]>::new();
    let mut length = 0;
    for part in parts {
        let text = or_error!(
            part.value(scope)?
                .and_then(|value| functions::concatenated(value, scope.is_strict))
        );
        length += text.0.len();
        scope.worker.make_room(2 * length)?;
        texts.push(text);
    }
    scope.worker.step(length / 8)?;

    let mut whole = String::with_capacity(length);
    texts.iter().for_each(|(text, _)| whole.push_str(text));

    let is_one_language = texts.windows(2).all(|pair| pair[0].1 == pair[1].1);
    let language = texts
        .pop()
        .filter(|_| is_one_language)
        .map(|(_, language)| language);
    Ok(Some(Value::Text(
        whole.into(),
        language.unwrap_or_default(),
    )))
}

fn text_match(worker: &Worker<'_>, value: Value<'_>, query: &TextQuery) -> Flow<Value<'static>> {
    let is_literal = !matches!(value, Value::Iri(_));
    let Some(text) = value.into_text().filter(|_| is_literal) else {
        return Ok(Value::Boolean(false));
    };
    worker.step(query.cost(&text))?;
    Ok(Value::Boolean(query.matches(&text)))
}
