//! One file, and the nodes that each of its top-level elements describes.

use super::BIOPAX;
use md5::{Digest, Md5};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term};
use oxrdfio::{RdfFormat, RdfParser};
use regex::Regex;
use std::collections::HashMap;
use std::sync::LazyLock;

/// The parser's base. A file's own may be missing or no IRI at all, so relative IRIs are left for us to resolve.
const RELATIVE: &str = "relative:/";
const ONTOLOGY: &str = "http://www.w3.org/2002/07/owl#Ontology";
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
/// Version 14 of Pathway Commons writes these hosts' IRIs without a scheme.
const RESOLVERS: [&str; 2] = ["bioregistry.io/", "identifiers.org/"];

static BASE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"\sxml:base\s*=\s*("[^"]*"|'[^']*')"#).expect("the pattern is valid")
});

/// How one source's files differ from the others'.
pub(crate) struct Dialect {
    /// The namespace of its own records.
    pub prefix: &'static str,
    /// From a file's name and its `xml:base`, which may be empty.
    pub origin: fn(&str, &str) -> Result<Origin, String>,
    pub labels: Labels,
}

#[derive(Clone, Copy)]
pub(crate) enum Labels {
    Standard,
    Plain,
    /// A node without a name is labelled with its identifier.
    PlainOrIdentifier,
}

/// What a file's identifiers mean.
#[derive(Default)]
pub(crate) struct Origin {
    pub base: String,
    /// What goes before an identifier to make it unique in the source. Without it, nodes are named from their content.
    pub scope: Option<String>,
    /// The identifier that the file's first pathway takes.
    pub pathway: Option<String>,
    pub version: Option<String>,
}

pub(super) struct Document {
    pub file: String,
    pub dialect: &'static Dialect,
    pub origin: Origin,
    /// The root's tags, which declare the namespaces of every element between them.
    start_tag: String,
    end_tag: String,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Id {
    /// What follows the base, without any `#`.
    Local(String),
    Blank(String),
    Iri(String),
}

pub(super) enum Value {
    Class(String),
    Node(Id),
    Literal(Literal),
}

pub(super) struct Node {
    pub id: Id,
    /// The IRI of a local node, if the file gives it one on the web.
    pub original: Option<String>,
    /// Each predicate's IRI, and its value.
    pub statements: Vec<(String, Value)>,
}

impl Id {
    pub fn local(&self) -> Option<&str> {
        if let Self::Local(id) = self {
            Some(id)
        } else {
            None
        }
    }

    pub fn iri(&self) -> Option<&str> {
        if let Self::Iri(iri) = self {
            Some(iri)
        } else {
            None
        }
    }
}

impl Node {
    /// Its BioPAX classes, without the namespace.
    pub fn classes(&self) -> impl Iterator<Item = &str> {
        self.statements.iter().filter_map(|(_, value)| match value {
            Value::Class(class) => class.strip_prefix(BIOPAX),
            _ => None,
        })
    }

    /// The first value of a BioPAX predicate that is not blank.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.statements
            .iter()
            .find_map(|(predicate, value)| match value {
                Value::Literal(text) if predicate.strip_prefix(BIOPAX) == Some(name) => {
                    Some(text.value().trim()).filter(|text| !text.is_empty())
                }
                _ => None,
            })
    }
}

impl Document {
    pub fn new(file: &str, root_tag: &str, dialect: &'static Dialect) -> Result<Self, String> {
        if !root_tag.contains(BIOPAX) {
            let found = if root_tag.contains("/biopax-level") {
                "another level"
            } else {
                "no BioPAX namespace"
            };
            return Err(format!(
                "it is not BioPAX level 3: its root element declares {found}"
            ));
        }
        let base = BASE
            .captures(root_tag)
            .and_then(|found| found.get(1))
            .map_or("", |quoted| quoted.as_str());
        let name = root_tag[1..]
            .split(|c: char| c.is_whitespace() || c == '>')
            .next()
            .unwrap_or_default();
        Ok(Self {
            file: file.to_owned(),
            dialect,
            origin: (dialect.origin)(file, base.trim_matches(['"', '\'']))?,
            start_tag: BASE.replace(root_tag, "").into_owned(),
            end_tag: format!("</{name}>"),
        })
    }

    /// The element's node and those nested in it. The header of the file gives none.
    pub fn nodes(&self, element: &str) -> Result<Vec<Node>, String> {
        // The parser would expand it without limit.
        if element.contains("<!") && element.contains("!ENTITY") {
            return Err("an entity is declared inside an element".into());
        }
        let text = [&self.start_tag, element, &self.end_tag].concat();
        let parser = RdfParser::from_format(RdfFormat::RdfXml)
            .lenient()
            .with_base_iri(RELATIVE);
        let mut nodes = Vec::<Node>::new();
        let mut places = HashMap::new();
        let mut anonymous = HashMap::new();
        let mut blank = |node: BlankNode| {
            let is_random = node
                .as_ref()
                .unique_id()
                .is_some_and(|id| id > u128::from(u64::MAX));
            if !is_random || element.contains(node.as_str()) {
                return Id::Blank(node.into_string());
            }
            // Both readings of the file must give the node the same label.
            let next = anonymous.len();
            Id::Blank(format!(
                "{} {}",
                anonymous.entry(node).or_insert(next),
                hex::encode(Md5::digest(element))
            ))
        };
        for triple in parser.map_err(|error| error.to_string())?.for_slice(&text) {
            let triple = triple.map_err(|error| format!("the RDF/XML is malformed: {error}"))?;
            let (id, original) = match triple.subject {
                NamedOrBlankNode::NamedNode(iri) => {
                    (self.id(iri.as_str()), self.original(iri.as_str()))
                }
                NamedOrBlankNode::BlankNode(node) => (blank(node), None),
            };
            let value = match triple.object {
                Term::NamedNode(class) if triple.predicate == rdf::TYPE => {
                    Value::Class(class.into_string())
                }
                Term::NamedNode(iri) => Value::Node(self.id(iri.as_str())),
                Term::BlankNode(node) => Value::Node(blank(node)),
                Term::Literal(literal) => Value::Literal(with_full_datatype(literal)),
            };
            let place = *places.entry(id.clone()).or_insert(nodes.len());
            if place == nodes.len() {
                nodes.push(Node {
                    id,
                    original,
                    statements: Vec::new(),
                });
            }
            nodes[place]
                .statements
                .push((triple.predicate.into_string(), value));
        }
        let is_header = |(_, value): &(String, Value)| matches!(value, Value::Class(class) if class == ONTOLOGY);
        nodes.retain(|node| !node.statements.iter().any(is_header));
        if nodes.iter().any(|node| node.id.local() == Some("")) {
            return Err("a node has an empty identifier".into());
        }
        Ok(nodes)
    }

    /// Exports write one node both as base + `#X` and as base + `X`.
    fn id(&self, iri: &str) -> Id {
        match self.after_base(iri) {
            Some(rest) if RESOLVERS.iter().any(|host| rest.starts_with(host)) => {
                Id::Iri(format!("http://{rest}"))
            }
            Some(rest) => Id::Local(rest.trim_start_matches('#').trim().to_owned()),
            None => Id::Iri(iri.to_owned()),
        }
    }

    fn after_base<'a>(&self, iri: &'a str) -> Option<&'a str> {
        let stem = self.origin.base.trim_end_matches('#');
        let is_apart =
            |rest: &&str| stem.ends_with(['/', ':']) || rest.is_empty() || rest.starts_with('#');
        iri.strip_prefix(RELATIVE)
            .or_else(|| iri.strip_prefix(stem).filter(is_apart))
    }

    fn original(&self, iri: &str) -> Option<String> {
        let base = &self.origin.base;
        let rest = self.after_base(iri)?;
        let base = if rest.starts_with('#') {
            base.trim_end_matches('#')
        } else {
            base
        };
        base.starts_with("http").then(|| [base, rest].concat())
    }
}

/// Version 14 of Pathway Commons leaves `xsd:` unexpanded.
fn with_full_datatype(literal: Literal) -> Literal {
    match literal.datatype().as_str().strip_prefix("xsd:") {
        Some("string") => Literal::new_typed_literal(literal.value(), xsd::STRING),
        Some(name) => Literal::new_typed_literal(
            literal.value(),
            NamedNode::new_unchecked([XSD, name].concat()),
        ),
        None => literal,
    }
}
