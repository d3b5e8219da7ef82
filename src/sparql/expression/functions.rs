//! The functions whose results follow from the values of all their arguments. `None` is an error.

use super::compare::relate;
use super::delegate::delegate;
use super::moments::calendar_day;
use super::number::{Number, XSD};
use super::value::{NO_LANGUAGE, Value};
use crate::sparql::algebra::Operation;
use oxiri::Iri;
use oxrdf::NamedNode;
use oxrdf::vocab::rdf;
use spargebra::algebra::Function;
use std::borrow::Cow;
use std::ops::Range;

#[inline]
pub fn unary<'a>(operation: &Operation, value: Value<'a>, is_strict: bool) -> Option<Value<'a>> {
    let function = match (operation, value.number()) {
        (Operation::Not, _) => return Some(Value::Boolean(!value.truth()?)),
        (Operation::Plus, Some(number)) => return Some(Value::Number(number)),
        (Operation::Minus, Some(number)) => return number.negate().map(Value::Number),
        (Operation::Function(function), _) => function,
        _ => return delegate(operation, &[&value]),
    };

    let recased = |value: Value<'a>, change: fn(&str) -> String| {
        let (text, language) = value.into_string()?;
        Some(Value::Text(change(&text).into(), language))
    };
    Some(match function {
        Function::Str => Value::string(value.into_text()?),
        Function::Datatype => Value::Iri(value.into_datatype()?),
        Function::Lang => match value {
            Value::Iri(_) | Value::Blank(_) => return None,
            Value::Text(_, language) => Value::string(language),
            _ => Value::string(""),
        },
        Function::IsIri => Value::Boolean(matches!(value, Value::Iri(_))),
        Function::IsBlank => Value::Boolean(matches!(value, Value::Blank(_))),
        Function::IsLiteral => Value::Boolean(!matches!(value, Value::Iri(_) | Value::Blank(_))),
        Function::IsNumeric => Value::Boolean(value.number().is_some()),

        Function::StrLen => Value::integer(value.into_string()?.0.chars().count() as i64),
        Function::LCase => recased(value, str::to_lowercase)?,
        Function::UCase => recased(value, str::to_uppercase)?,

        Function::Abs => Value::Number(value.number()?.abs()?),
        Function::Ceil => Value::Number(value.number()?.ceil()?),
        Function::Floor => Value::Number(value.number()?.floor()?),
        Function::Round => Value::Number(value.number()?.round()?),

        Function::Year | Function::Month | Function::Day => {
            match (function, calendar_day(&value)) {
                (_, None) => delegate(operation, &[&value])?,
                (Function::Year, Some([year, _, _])) => Value::integer(year),
                (Function::Month, Some([_, month, _])) => Value::integer(month),
                (_, Some([_, _, day])) => Value::integer(day),
            }
        }
        Function::Custom(datatype) => cast(
            operation,
            datatype.as_str().strip_prefix(XSD)?,
            value,
            is_strict,
        )?,
        _ => delegate(operation, &[&value])?,
    })
}

fn cast<'a>(
    operation: &Operation,
    name: &str,
    value: Value<'a>,
    is_strict: bool,
) -> Option<Value<'a>> {
    let value = match value {
        Value::Text(text, _) if !is_strict => Value::string(text),
        other => other,
    };
    let as_number = || {
        value
            .number()
            .or_else(|| Some(Number::Integer(value.boolean()?.into())))
    };

    match (name, &value, as_number()) {
        ("string", ..) => match value.number() {
            Some(number) => Some(Value::string(number.cast_to_text())),
            None if matches!(value, Value::Typed(..)) => delegate(operation, &[&value]),
            None => value.into_text().map(Value::string),
        },
        (_, Value::Text(text, language), _) if language.is_empty() => {
            let text = text.trim_matches([' ', '\t', '\r', '\n']);
            match name {
                "integer" | "decimal" | "float" | "double" => {
                    Number::parse(text, name).map(Value::Number)
                }
                _ => delegate(operation, &[&Value::string(text)]),
            }
        }
        ("integer", _, Some(number)) => number.as_integer().map(Value::integer),
        ("decimal", _, Some(number)) => Some(Value::Number(Number::Decimal(number.as_decimal()?))),
        ("float", _, Some(number)) => Some(Value::Number(Number::Float(number.as_float()))),
        ("double", _, Some(number)) => Some(Value::Number(Number::Double(number.as_double()))),
        _ => delegate(operation, &[&value]),
    }
}

#[inline]
pub fn binary<'a>(
    operation: &Operation,
    a: Value<'a>,
    b: Value<'a>,
    is_strict: bool,
) -> Option<Value<'a>> {
    let arithmetic = |compute: fn(Number, Number) -> Option<Number>| match (a.number(), b.number())
    {
        (Some(a), Some(b)) => compute(a, b).map(Value::Number),
        _ => delegate(operation, &[&a, &b]),
    };

    match operation {
        Operation::Add => arithmetic(Number::add),
        Operation::Subtract => arithmetic(Number::subtract),
        Operation::Multiply => arithmetic(Number::multiply),
        Operation::Divide => arithmetic(Number::divide),
        Operation::SameTerm => Some(Value::Boolean(a.is_same_term(&b))),
        Operation::Function(
            function @ (Function::Contains
            | Function::StrStarts
            | Function::StrEnds
            | Function::StrBefore
            | Function::StrAfter),
        ) => search(function, a, &b),
        Operation::Function(Function::SubStr) => substring(a, &b, None),
        Operation::Function(Function::LangMatches) => {
            language_matches(&a.into_simple()?, &b.into_simple()?)
        }
        Operation::Function(Function::StrDt) => match b {
            Value::Iri(datatype) if datatype != rdf::LANG_STRING.as_str() => {
                Some(Value::typed(a.into_simple()?, datatype))
            }
            _ => None,
        },
        Operation::Function(_) => delegate(operation, &[&a, &b]),
        _ => relate(operation, &a, &b, is_strict).map(Value::Boolean),
    }
}

fn slice(text: Cow<'_, str>, part: Range<usize>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => text[part].into(),
        Cow::Owned(text) => text[part].to_owned().into(),
    }
}

/// The functions that look for one string in another.
#[inline]
fn search<'a>(function: &Function, text: Value<'a>, part: &Value<'_>) -> Option<Value<'a>> {
    let (text, language) = text.into_string()?;
    let Value::Text(part, part_language) = part else {
        return None;
    };
    if !part_language.is_empty() && *part_language != language {
        return None;
    }

    Some(match function {
        Function::StrStarts => Value::Boolean(text.starts_with(&**part)),
        Function::StrEnds => Value::Boolean(text.ends_with(&**part)),
        Function::Contains => Value::Boolean(text.contains(&**part)),
        _ => match (
            function,
            memchr::memmem::find(text.as_bytes(), part.as_bytes()),
        ) {
            (_, None) => Value::string(""),
            (Function::StrBefore, Some(start)) => Value::Text(slice(text, 0..start), language),
            (_, Some(start)) => {
                let after = start + part.len()..text.len();
                Value::Text(slice(text, after), language)
            }
        },
    })
}

/// Characters count from 1, and the part may reach outside the text.
pub fn substring<'a>(
    text: Value<'a>,
    start: &Value<'_>,
    length: Option<&Value<'_>>,
) -> Option<Value<'a>> {
    let whole = |value: &Value<'_>| match value.number()? {
        Number::Integer(value) => Some(value),
        _ => None,
    };
    let (text, language) = text.into_string()?;
    let start = whole(start)?;
    let end = match length {
        Some(length) => start.saturating_add(whole(length)?.max(0)),
        None => i64::MAX,
    };

    let offset = |position: i64| {
        let character = text.char_indices().nth(position.max(1) as usize - 1);
        character.map_or(text.len(), |(offset, _)| offset)
    };
    let part = offset(start)..offset(end);
    Some(Value::Text(slice(text, part), language))
}

fn language_matches(tag: &str, range: &str) -> Option<Value<'static>> {
    if range == "*" {
        return Some(Value::Boolean(!tag.is_empty()));
    }
    let starts = tag
        .get(..range.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(range));
    let ends_there = matches!(tag.as_bytes().get(range.len()), None | Some(b'-'));
    Some(Value::Boolean(starts && ends_there))
}

/// The text and language of each argument of CONCAT. The dialect also takes the text of an IRI or any literal.
pub fn concatenated(value: Value<'_>, is_strict: bool) -> Option<(Cow<'_, str>, Cow<'_, str>)> {
    if is_strict || matches!(value, Value::Text(..)) {
        return value.into_string();
    }
    Some((value.into_text()?, NO_LANGUAGE))
}

pub fn iri<'a>(value: Value<'a>, base: Option<&Iri<String>>, is_strict: bool) -> Option<Value<'a>> {
    let text = match value {
        Value::Iri(_) => return Some(value),
        Value::Text(text, language) if language.is_empty() || !is_strict => text,
        _ => return None,
    };

    let resolved = match base {
        Some(base) => base.resolve(&text).ok()?.into_inner(),
        None => NamedNode::new(text).ok()?.into_string(),
    };
    Some(Value::Iri(resolved.into()))
}
