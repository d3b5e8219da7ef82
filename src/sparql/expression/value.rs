//! What expressions compute with. A literal from the data or the query stays exactly as it was written.

use super::number::{Number, XSD};
use crate::sparql::context::Flow;
use crate::sparql::terms::{self, FALSE, TRUE, is_stored};
use crate::sparql::worker::{Decoder, Worker};
use crate::store::TermId;
use crate::store::term::{self, View};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, Term, TermRef};
use std::borrow::Cow;

pub const NO_LANGUAGE: Cow<'static, str> = Cow::Borrowed("");

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Iri(Cow<'a, str>),
    Blank(Cow<'a, str>),
    /// With its language, which is empty for a string.
    Text(Cow<'a, str>, Cow<'a, str>),
    /// With its datatype.
    Typed(Cow<'a, str>, Cow<'a, str>),
    /// These two are computed, and have no spelling but the canonical one.
    Boolean(bool),
    Number(Number),
}

impl<'a> Value<'a> {
    pub fn string(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Text(text.into(), NO_LANGUAGE)
    }

    pub fn integer(value: i64) -> Self {
        Self::Number(Number::Integer(value))
    }

    #[inline]
    pub fn of_view(view: View<'a>) -> Self {
        match view {
            View::Iri(iri) => Self::Iri(iri.into()),
            View::Blank(label) => Self::Blank(label.into()),
            View::String(text) => Self::string(text),
            View::Tagged(text, language) => Self::Text(text, language.into()),
            View::Typed(text, datatype) => Self::Typed(text, datatype.into()),
        }
    }

    pub fn of_term(term: Term) -> Self {
        match term {
            Term::NamedNode(iri) => Self::Iri(iri.into_string().into()),
            Term::BlankNode(node) => Self::Blank(node.into_string().into()),
            Term::Literal(literal) => match literal.destruct() {
                (text, Some(datatype), None) => {
                    Self::typed(text.into(), datatype.into_string().into())
                }
                (text, _, language) => Self::Text(text.into(), language.unwrap_or_default().into()),
            },
        }
    }

    pub fn typed(text: Cow<'a, str>, datatype: Cow<'a, str>) -> Self {
        if datatype == xsd::STRING.as_str() {
            return Self::string(text);
        }
        Self::Typed(text, datatype)
    }

    /// `None` for an unbound one.
    #[inline]
    pub fn decode(decoder: &'a mut Decoder<'_, '_>, id: TermId) -> Flow<Option<Self>> {
        if !is_stored(id) {
            if let Some(value) = terms::integer_of(id) {
                return Ok(Some(Self::integer(value)));
            }
            if id == TRUE || id == FALSE {
                return Ok(Some(Self::Boolean(id == TRUE)));
            }
        }
        Ok(decoder.view(id)?.map(Self::of_view))
    }

    #[inline]
    pub fn borrowed(&self) -> Value<'_> {
        match self {
            Self::Iri(iri) => Value::Iri(Cow::Borrowed(iri)),
            Self::Blank(label) => Value::Blank(Cow::Borrowed(label)),
            Self::Text(text, language) => Value::Text(Cow::Borrowed(text), Cow::Borrowed(language)),
            Self::Typed(text, datatype) => {
                Value::Typed(Cow::Borrowed(text), Cow::Borrowed(datatype))
            }
            Self::Boolean(value) => Value::Boolean(*value),
            Self::Number(number) => Value::Number(*number),
        }
    }

    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Boolean(value) => Value::Boolean(value),
            Self::Number(number) => Value::Number(number),
            other => Value::of_term(other.to_term()),
        }
    }

    /// The IRI or the lexical form. A blank node has neither.
    #[inline]
    pub fn into_text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Blank(_) => None,
            Self::Iri(text) | Self::Text(text, _) | Self::Typed(text, _) => Some(text),
            Self::Boolean(value) => Some(if value { "true" } else { "false" }.into()),
            Self::Number(number) => Some(number.to_string().into()),
        }
    }

    /// The text and language of what string functions accept.
    #[inline]
    pub fn into_string(self) -> Option<(Cow<'a, str>, Cow<'a, str>)> {
        match self {
            Self::Text(text, language) => Some((text, language)),
            _ => None,
        }
    }

    /// The text of a string without a language.
    #[inline]
    pub fn into_simple(self) -> Option<Cow<'a, str>> {
        let (text, language) = self.into_string()?;
        language.is_empty().then_some(text)
    }

    /// `None` unless it is a literal.
    pub fn into_datatype(self) -> Option<Cow<'a, str>> {
        Some(match self {
            Self::Iri(_) | Self::Blank(_) => return None,
            Self::Text(_, language) if language.is_empty() => xsd::STRING.as_str().into(),
            Self::Text(..) => rdf::LANG_STRING.as_str().into(),
            Self::Typed(_, datatype) => datatype,
            Self::Boolean(_) => xsd::BOOLEAN.as_str().into(),
            Self::Number(number) => number.datatype().into(),
        })
    }

    /// The lexical form, and the name of the datatype, of a literal that is written with one of XSD's.
    #[inline]
    pub fn in_xsd(&self) -> Option<(&str, &str)> {
        match self {
            Self::Typed(text, datatype) => Some((text, datatype.strip_prefix(XSD)?)),
            _ => None,
        }
    }

    #[inline]
    pub fn number(&self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(*number),
            _ => self
                .in_xsd()
                .and_then(|(text, name)| Number::parse(text, name)),
        }
    }

    #[inline]
    pub fn boolean(&self) -> Option<bool> {
        match (self, self.in_xsd()) {
            (Self::Boolean(value), _) => Some(*value),
            (_, Some(("true" | "1", "boolean"))) => Some(true),
            (_, Some(("false" | "0", "boolean"))) => Some(false),
            _ => None,
        }
    }

    /// The effective boolean value.
    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Boolean(value) => Some(*value),
            Self::Text(text, _) => Some(!text.is_empty()),
            _ => self.boolean().or_else(|| Some(self.number()?.is_true())),
        }
    }

    fn with_term<T>(&self, work: impl FnOnce(TermRef<'_>) -> T) -> T {
        let typed = |text, datatype| {
            LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype))
        };
        let spelling;

        work(match self {
            Self::Iri(iri) => NamedNodeRef::new_unchecked(iri).into(),
            Self::Blank(label) => BlankNodeRef::new_unchecked(label).into(),
            Self::Text(text, language) if language.is_empty() => {
                LiteralRef::new_simple_literal(text).into()
            }
            Self::Text(text, language) => {
                LiteralRef::new_language_tagged_literal_unchecked(text, language).into()
            }
            Self::Typed(text, datatype) => typed(&**text, &**datatype).into(),
            Self::Boolean(value) => {
                typed(if *value { "true" } else { "false" }, xsd::BOOLEAN.as_str()).into()
            }
            Self::Number(number) => {
                spelling = number.to_string();
                typed(&spelling, number.datatype()).into()
            }
        })
    }

    pub fn to_term(&self) -> Term {
        self.with_term(|term| term.into_owned())
    }

    pub fn is_same_term(&self, other: &Value<'_>) -> bool {
        self.with_term(|own| other.with_term(|other| own == other))
    }

    /// Its number, without a look in the store. `buffer` is for its stored form.
    #[inline]
    pub fn id(&self, worker: &Worker<'_>, buffer: &mut Vec<u8>) -> Flow<TermId> {
        buffer.clear();
        match self {
            Self::Boolean(value) => return Ok(terms::boolean_id(*value)),
            Self::Number(number) => {
                if let Number::Integer(value) = number
                    && let Some(id) = terms::integer_id(*value)
                {
                    return Ok(id);
                }
                buffer.push(b'"');
                buffer.extend_from_slice(number.to_string().as_bytes());
                buffer.extend_from_slice(&number.ending());
            }
            _ => self.with_term(|term| term::encode(term, buffer)),
        }
        worker.add(buffer)
    }
}
