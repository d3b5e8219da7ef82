//! What XML can hold, and RDF/XML.
//!
//! Oxigraph's writer makes an element's name of any predicate or class, even of one that ends in digits as most of
//! Bio2RDF's do. Here a class is always an attribute's value, and a predicate that gives no name is an error.

use crate::display::excerpt;
use crate::sparql::{QueryError, Result};
use oxrdf::vocab::xsd;
use oxrdf::{BlankNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, TermRef, TripleRef};
use quick_xml::escape::escape;
use std::io::Write;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
/// Names in the RDF namespace that a reader takes for syntax.
const SYNTAX_NAMES: [&str; 12] = [
    "RDF",
    "ID",
    "about",
    "parseType",
    "resource",
    "nodeID",
    "datatype",
    "Description",
    "li",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
];

/// Fails if the term has a character that XML 1.0 forbids even as a reference. `other_format` is one that allows it.
pub fn check_characters(term: TermRef<'_>, other_format: &'static str) -> Result<()> {
    let texts = match term {
        TermRef::NamedNode(iri) => [iri.as_str(), ""],
        TermRef::BlankNode(node) => [node.as_str(), ""],
        TermRef::Literal(literal) => [literal.value(), literal.datatype().as_str()],
    };

    for text in texts {
        if let Some(character) = text.chars().find(|&c| is_forbidden(c)) {
            let cause = format!(
                "XML cannot hold the character U+{:04X} in {}",
                u32::from(character),
                excerpt(text)
            );
            return Err(QueryError::Unwritable {
                cause,
                other_format,
            });
        }
    }
    Ok(())
}

pub struct RdfXmlWriter<W> {
    out: W,
    /// Whose description is open.
    subject: Option<NamedOrBlankNode>,
}

impl<W: Write> RdfXmlWriter<W> {
    pub fn new(out: W) -> Self {
        Self { out, subject: None }
    }

    pub fn write(&mut self, triple: TripleRef<'_>) -> Result<()> {
        let TripleRef {
            subject,
            predicate,
            object,
        } = triple;
        for term in [subject.into(), predicate.into(), object] {
            check_characters(term, "ttl")?;
        }
        let (namespace, name) =
            split_predicate(predicate.as_str()).ok_or_else(|| QueryError::Unwritable {
                cause: format!(
                    "RDF/XML cannot make an element's name of the predicate {predicate}"
                ),
                other_format: "ttl",
            })?;

        if self.subject.as_ref().map(NamedOrBlankNode::as_ref) != Some(subject) {
            self.open_description(subject)?;
        }

        let out = &mut self.out;
        write!(out, "\t\t<{name} xmlns=\"{}\"", escape(namespace))?;
        match object {
            TermRef::NamedNode(iri) => {
                writeln!(out, " rdf:resource=\"{}\"/>", escape(iri.as_str()))?
            }
            TermRef::BlankNode(node) => writeln!(out, " {}/>", node_id(node))?,
            TermRef::Literal(literal) => {
                if let Some(language) = literal.language() {
                    write!(out, " xml:lang=\"{}\"", escape(language))?;
                } else if literal.datatype() != xsd::STRING {
                    write!(
                        out,
                        " rdf:datatype=\"{}\"",
                        escape(literal.datatype().as_str())
                    )?;
                }
                // A reader would turn a bare carriage return into a line feed.
                writeln!(
                    out,
                    ">{}</{name}>",
                    escape(literal.value()).replace('\r', "&#13;")
                )?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.reach_root()?;
        Ok(writeln!(self.out, "</rdf:RDF>")?)
    }

    fn open_description(&mut self, subject: NamedOrBlankNodeRef<'_>) -> Result<()> {
        self.reach_root()?;
        self.subject = Some(subject.into_owned());

        let attribute = match subject {
            NamedOrBlankNodeRef::NamedNode(iri) => {
                format!("rdf:about=\"{}\"", escape(iri.as_str()))
            }
            NamedOrBlankNodeRef::BlankNode(node) => node_id(node),
        };
        Ok(writeln!(self.out, "\t<rdf:Description {attribute}>")?)
    }

    /// Closes the open description, or starts the document.
    fn reach_root(&mut self) -> std::io::Result<()> {
        match self.subject {
            Some(_) => writeln!(self.out, "\t</rdf:Description>"),
            None => writeln!(
                self.out,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF xmlns:rdf=\"{RDF}\">"
            ),
        }
    }
}

/// A label may start with a digit, and an XML name may not. `_1` gets the prefix too, to stay apart from `1`.
fn node_id(node: BlankNodeRef<'_>) -> String {
    let label = node.as_str();
    let needs_prefix = label.starts_with(|c: char| c == '_' || !starts_name(c));
    let prefix = if needs_prefix { "_" } else { "" };
    format!("rdf:nodeID=\"{prefix}{}\"", escape(label))
}

/// The namespace, and the longest ending that is an XML name.
fn split_predicate(iri: &str) -> Option<(&str, &str)> {
    let ending_start = iri.trim_end_matches(continues_name).len();
    let name_start = ending_start + iri[ending_start..].find(starts_name)?;
    let (namespace, name) = iri.split_at(name_start);

    let is_reserved = namespace == XMLNS || (namespace == RDF && SYNTAX_NAMES.contains(&name));
    (!is_reserved).then_some((namespace, name))
}

/// Outside XML 1.0's `Char`.
fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

/// XML 1.0's `NameStartChar`, without the colon.
fn starts_name(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
        | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}'
        | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

/// XML 1.0's `NameChar`, without the colon.
fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}
