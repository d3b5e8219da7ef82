//! Terms as the strings of an HDT dictionary.

use crate::display::excerpt;
use crate::store::term::View;
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use oxrdfio::{RdfFormat, RdfParser};

/// How a literal's text stands between its quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// As it is, which is what hdt-cpp and hdt-java write and expect.
    Raw,
    /// As in Turtle, which is what pyhdtkit and the `hdt` crate's converter write.
    Escaped,
}

impl Spelling {
    pub fn name(self) -> &'static str {
        match self {
            Self::Raw => "raw",
            Self::Escaped => "escaped",
        }
    }

    pub fn write(self, term: &View<'_>, out: &mut String) {
        let text = match term {
            View::Iri(iri) => return out.push_str(iri),
            View::Blank(label) => return out.extend(["_:", label]),
            literal => literal.text(),
        };

        out.push('"');
        if self == Self::Raw {
            out.push_str(text);
        } else {
            for character in text.chars() {
                match character {
                    '"' | '\\' => out.extend(['\\', character]),
                    '\n' => out.push_str("\\n"),
                    '\r' => out.push_str("\\r"),
                    other => out.push(other),
                }
            }
        }
        out.push('"');

        match term {
            View::Tagged(_, language) => out.extend(["@", language]),
            View::Typed(_, datatype) => out.extend(["^^<", datatype, ">"]),
            _ => {}
        }
    }

    pub fn read(self, string: &str) -> Result<Term, String> {
        let invalid = |cause: &dyn std::fmt::Display| format!("{}: {cause}", excerpt(string));
        if let Some(label) = string.strip_prefix("_:") {
            return Ok(BlankNode::new(label)
                .map_err(|error| invalid(&error))?
                .into());
        }

        let Some(literal) = string.strip_prefix('"') else {
            return Ok(NamedNode::new(string)
                .map_err(|error| invalid(&error))?
                .into());
        };

        if self == Self::Escaped && depends_on_spelling(string) {
            return parse_turtle(string).ok_or_else(|| invalid(&"its escapes are malformed"));
        }

        let (text, ending) = literal
            .rsplit_once('"')
            .ok_or_else(|| invalid(&"the literal has no closing quote"))?;
        let literal = if let Some(language) = ending.strip_prefix('@') {
            Literal::new_language_tagged_literal(text, language).map_err(|error| invalid(&error))?
        } else if let Some(datatype) = ending.strip_prefix("^^") {
            let datatype = datatype
                .strip_prefix('<')
                .and_then(|iri| iri.strip_suffix('>'))
                .unwrap_or(datatype);
            Literal::new_typed_literal(
                text,
                NamedNode::new(datatype).map_err(|error| invalid(&error))?,
            )
        } else if ending.is_empty() {
            Literal::new_simple_literal(text)
        } else {
            return Err(invalid(
                &"neither a language nor a datatype follows the literal",
            ));
        };
        Ok(literal.into())
    }
}

/// Whether this is a literal with a quote or a backslash in its text.
pub(crate) fn depends_on_spelling(string: &str) -> bool {
    let literal = string
        .strip_prefix('"')
        .and_then(|rest| rest.rsplit_once('"'));
    literal.is_some_and(|(text, _)| text.contains(['"', '\\']))
}

fn parse_turtle(literal: &str) -> Option<Term> {
    let statement = format!("<urn:s> <urn:p> {literal} .");
    let mut quads = RdfParser::from_format(RdfFormat::Turtle).for_slice(&statement);
    let first = quads.next()?.ok()?;
    quads.next().is_none().then_some(first.object)
}
