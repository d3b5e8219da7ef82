//! The stored form of a term: its N-Quads text, with a literal's datatype abbreviated in a way that keeps the order.
//!
//! Stored terms therefore sort as lines of N-Quads do, and a dump needs no sorting of its own.

use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, NamedNode, Term, TermRef};
use std::borrow::Cow;

/// Sorted. After the closing quote, byte `FIRST_CODE + 2n + 1` stands for entry `n`.
/// Any other datatype is written out, behind the even code that sorts between its neighbours.
const DATATYPES: [&str; 10] = [
    "<http://www.w3.org/2001/XMLSchema#boolean>",
    "<http://www.w3.org/2001/XMLSchema#date>",
    "<http://www.w3.org/2001/XMLSchema#dateTime>",
    "<http://www.w3.org/2001/XMLSchema#decimal>",
    "<http://www.w3.org/2001/XMLSchema#double>",
    "<http://www.w3.org/2001/XMLSchema#float>",
    "<http://www.w3.org/2001/XMLSchema#gYear>",
    "<http://www.w3.org/2001/XMLSchema#integer>",
    "<http://www.w3.org/2001/XMLSchema#long>",
    "<http://www.w3.org/2001/XMLSchema#string>",
];
const FIRST_CODE: u8 = b'A';

/// The datatypes that RDFizers and queries write, by their places among the abbreviated ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Datatype {
    Boolean = 0,
    Date = 1,
    DateTime = 2,
    Decimal = 3,
    Double = 4,
    Float = 5,
    Integer = 7,
    String = 9,
}

impl Datatype {
    /// What follows the lexical form.
    pub const fn ending(self) -> [u8; 2] {
        [b'"', FIRST_CODE + 2 * self as u8 + 1]
    }
}

/// Appends the stored form of `term`.
pub fn encode(term: TermRef<'_>, out: &mut Vec<u8>) {
    match term {
        TermRef::NamedNode(iri) => encode_iri(iri.as_str(), out),
        TermRef::BlankNode(node) => {
            out.extend_from_slice(b"_:");
            out.extend_from_slice(node.as_str().as_bytes());
        }
        TermRef::Literal(literal) => {
            out.push(b'"');
            escape(literal.value(), out);
            if let Some(language) = literal.language() {
                out.extend_from_slice(b"\"@");
                out.extend_from_slice(language.as_bytes());
            } else if literal.datatype() == xsd::STRING {
                out.extend_from_slice(&Datatype::String.ending());
            } else {
                out.extend_from_slice(b"\"?");
                let start = out.len();
                encode_iri(literal.datatype().as_str(), out);
                match DATATYPES.binary_search_by(|known| known.as_bytes().cmp(&out[start..])) {
                    Ok(n) => {
                        out.truncate(start);
                        out[start - 1] = FIRST_CODE + 2 * n as u8 + 1;
                    }
                    Err(n) => out[start - 1] = FIRST_CODE + 2 * n as u8,
                }
            }
        }
    }
}

fn encode_iri(iri: &str, out: &mut Vec<u8>) {
    out.push(b'<');
    out.extend_from_slice(iri.as_bytes());
    out.push(b'>');
}

/// Appends `text` as it stands between the quotes of a literal.
#[inline]
pub fn escape(text: &str, out: &mut Vec<u8>) {
    let special = |byte: u8| (byte < 0x20) | (byte == b'"') | (byte == b'\\') | (byte == 0x7f);
    if !text
        .bytes()
        .fold(false, |found, byte| found | special(byte))
    {
        return out.extend_from_slice(text.as_bytes());
    }
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            b'\n' => out.extend(b"\\n"),
            b'\r' => out.extend(b"\\r"),
            b'\t' => out.extend(b"\\t"),
            _ if special(byte) => {
                let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
                out.extend([b'\\', b'u', b'0', b'0', digit(byte >> 4), digit(byte & 15)]);
            }
            _ => out.push(byte),
        }
    }
}

#[inline]
fn unescape(text: &str) -> Option<Cow<'_, str>> {
    if memchr::memchr(b'\\', text.as_bytes()).is_none() {
        return Some(text.into());
    }
    unescape_each(text).map(Cow::from)
}

fn unescape_each(text: &str) -> Option<String> {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, length) = match after.bytes().next()? {
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            b'u' => (
                char::from(u8::from_str_radix(after.get(1..5)?, 16).ok()?),
                5,
            ),
            other => (char::from(other), 1),
        };
        plain.push_str(before);
        plain.push(character);
        rest = after.get(length..)?;
    }
    Some(plain + rest)
}

/// Appends the N-Quads text of a stored term. Strings keep `^^xsd:string`, which Virtuoso tells from no datatype.
#[inline]
pub fn write_nquads(stored: &[u8], out: &mut Vec<u8>) {
    let code_at = match stored {
        [b'"', .., b'"', _] => stored.len() - 1,
        [b'"', ..] => memchr::memrchr(b'"', stored).map_or(0, |quote| quote + 1),
        _ => return out.extend_from_slice(stored),
    };
    let Some(code) = stored
        .get(code_at)
        .and_then(|code| code.checked_sub(FIRST_CODE))
    else {
        return out.extend_from_slice(stored);
    };
    out.extend_from_slice(&stored[..code_at]);
    out.extend_from_slice(b"^^");
    match DATATYPES.get(usize::from(code / 2)) {
        Some(datatype) if code % 2 == 1 => out.extend_from_slice(datatype.as_bytes()),
        _ => out.extend_from_slice(&stored[code_at + 1..]),
    }
}

/// Appends the stored form of a term that [`write_nquads`] wrote.
#[inline]
pub fn read_nquads(text: &[u8], out: &mut Vec<u8>) {
    let typed = match text {
        [b'"', .., b'>'] => memchr::memrchr(b'"', text).map(|quote| text.split_at(quote + 1)),
        _ => None,
    };
    match typed {
        Some((value, [b'^', b'^', datatype @ ..])) => {
            out.extend_from_slice(value);
            encode_datatype(datatype, out);
        }
        _ => out.extend_from_slice(text),
    }
}

/// `datatype` is an IRI in its brackets.
fn encode_datatype(datatype: &[u8], out: &mut Vec<u8>) {
    match DATATYPES.binary_search_by(|known| known.as_bytes().cmp(datatype)) {
        Ok(n) => out.push(FIRST_CODE + 2 * n as u8 + 1),
        Err(n) => {
            out.push(FIRST_CODE + 2 * n as u8);
            out.extend_from_slice(datatype);
        }
    }
}

/// The text and the language, if any, of a stored string that has no escapes.
#[inline]
pub fn plain_string(stored: &[u8]) -> Option<(&[u8], &[u8])> {
    let literal = stored.strip_prefix(b"\"")?;
    let (text, ending) = literal.split_at(memchr::memchr2(b'"', b'\\', literal)?);
    match ending {
        [b'"', b'@', language @ ..] => Some((text, language)),
        _ => (ending == Datatype::String.ending()).then_some((text, &[])),
    }
}

/// A stored term, taken apart without copying where it has no escapes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum View<'a> {
    Iri(&'a str),
    Blank(&'a str),
    String(Cow<'a, str>),
    Tagged(Cow<'a, str>, &'a str),
    Typed(Cow<'a, str>, &'a str),
}

impl<'a> View<'a> {
    /// `None` if the bytes are not a stored term.
    #[inline]
    pub fn of(stored: &'a [u8]) -> Option<Self> {
        let text = std::str::from_utf8(stored).ok()?;
        let unbracket = |iri: &'a str| iri.strip_prefix('<')?.strip_suffix('>');
        let Some(literal) = text.strip_prefix('"') else {
            return unbracket(text)
                .map(Self::Iri)
                .or_else(|| text.strip_prefix("_:").map(Self::Blank));
        };
        let quote = literal.bytes().rposition(|byte| byte == b'"')?;
        let value = unescape(&literal[..quote])?;
        let code = stored.get(quote + 2)?;
        let rest = literal.get(quote + 2..)?;
        Some(match code.checked_sub(FIRST_CODE) {
            None => Self::Tagged(value, rest),
            Some(_) if *code == Datatype::String.ending()[1] => Self::String(value),
            Some(code) if code % 2 == 1 => {
                Self::Typed(value, unbracket(DATATYPES.get(usize::from(code / 2))?)?)
            }
            Some(_) => Self::Typed(value, unbracket(rest)?),
        })
    }

    /// The IRI, label or lexical form.
    pub fn text(&self) -> &str {
        match self {
            Self::Iri(text) | Self::Blank(text) => text,
            Self::String(text) | Self::Tagged(text, _) | Self::Typed(text, _) => text,
        }
    }

    pub fn as_term(&self) -> TermRef<'_> {
        use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef};
        match self {
            Self::Iri(iri) => NamedNodeRef::new_unchecked(iri).into(),
            Self::Blank(label) => BlankNodeRef::new_unchecked(label).into(),
            Self::String(value) => LiteralRef::new_simple_literal(value).into(),
            Self::Tagged(value, language) => {
                LiteralRef::new_language_tagged_literal_unchecked(value, language).into()
            }
            Self::Typed(value, iri) => {
                LiteralRef::new_typed_literal(value, NamedNodeRef::new_unchecked(iri)).into()
            }
        }
    }

    pub fn into_term(self) -> Term {
        match self {
            Self::Iri(iri) => NamedNode::new_unchecked(iri).into(),
            Self::Blank(label) => BlankNode::new_unchecked(label).into(),
            Self::String(value) => Literal::new_simple_literal(value).into(),
            Self::Tagged(value, language) => {
                Literal::new_language_tagged_literal_unchecked(value, language).into()
            }
            Self::Typed(value, iri) => {
                Literal::new_typed_literal(value, NamedNode::new_unchecked(iri)).into()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abbreviations_are_in_the_order_of_their_iris() {
        assert!(DATATYPES.is_sorted());
        for (datatype, iri) in [
            (Datatype::Date, xsd::DATE),
            (Datatype::Double, xsd::DOUBLE),
            (Datatype::Integer, xsd::INTEGER),
        ] {
            let stored = [b"\"1".as_slice(), &datatype.ending()].concat();
            assert_eq!(
                View::of(&stored),
                Some(View::Typed("1".into(), iri.as_str()))
            );
        }
    }

    #[test]
    fn text_is_written_as_nquads() {
        let mut stored = Vec::new();
        let mut text = Vec::new();
        encode(
            Literal::new_simple_literal("a\\b \"c\"\t\n\u{1}🧬")
                .as_ref()
                .into(),
            &mut stored,
        );
        write_nquads(&stored, &mut text);
        let expected = r#""a\\b \"c\"\t\n\u0001🧬"^^<http://www.w3.org/2001/XMLSchema#string>"#;
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}
