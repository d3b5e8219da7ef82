//! One file, and the nodes that each of its top-level elements describes.

use super::{BIOPAX, Exporter, FileContext};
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

pub(super) struct BiopaxDocument {
    pub file: String,
    pub exporter: &'static Exporter,
    pub file_context: FileContext,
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

pub(super) enum StatementObject {
    Class(String),
    Node(Id),
    Literal(Literal),
}

pub(super) struct BiopaxNode {
    pub id: Id,
    /// The IRI of a local node, if the file gives it one on the web.
    pub original: Option<String>,
    /// Each predicate's IRI, and its value.
    pub statements: Vec<(String, StatementObject)>,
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

impl BiopaxNode {
    /// Its BioPAX classes, without the namespace.
    pub fn classes(&self) -> impl Iterator<Item = &str> {
        self.statements.iter().filter_map(|(_, value)| match value {
            StatementObject::Class(class) => class.strip_prefix(BIOPAX),
            _ => None,
        })
    }

    fn is_ontology_header(&self) -> bool {
        self.statements
            .iter()
            .any(|(_, value)| matches!(value, StatementObject::Class(class) if class == ONTOLOGY))
    }

    /// The first value of a BioPAX predicate that is not blank.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.statements
            .iter()
            .find_map(|(predicate, value)| match value {
                StatementObject::Literal(text) if predicate.strip_prefix(BIOPAX) == Some(name) => {
                    Some(text.value().trim()).filter(|text| !text.is_empty())
                }
                _ => None,
            })
    }
}

impl BiopaxDocument {
    pub fn new(file: &str, root_tag: &str, exporter: &'static Exporter) -> Result<Self, String> {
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
            exporter,
            file_context: (exporter.file_context)(file, base.trim_matches(['"', '\'']))?,
            start_tag: BASE.replace(root_tag, "").into_owned(),
            end_tag: format!("</{name}>"),
        })
    }

    /// The element's node and those nested in it. The header of the file gives none.
    pub fn nodes(&self, element: &str) -> Result<Vec<BiopaxNode>, String> {
        // The parser would expand it without limit.
        if element.contains("<!") && element.contains("!ENTITY") {
            return Err("an entity is declared inside an element".into());
        }

        let text = [&self.start_tag, element, &self.end_tag].concat();
        let parser = RdfParser::from_format(RdfFormat::RdfXml)
            .lenient()
            .with_base_iri(RELATIVE);
        let parser = parser.map_err(|error| error.to_string())?;

        let mut nodes = Vec::<BiopaxNode>::new();
        let mut indexes = HashMap::new();
        let mut blank_nodes = BlankNodeLabels {
            element,
            anonymous: HashMap::new(),
        };
        for triple in parser.for_slice(&text) {
            let triple = triple.map_err(|error| format!("the RDF/XML is malformed: {error}"))?;
            let (id, original) = match triple.subject {
                NamedOrBlankNode::NamedNode(iri) => {
                    (self.id(iri.as_str()), self.original(iri.as_str()))
                }
                NamedOrBlankNode::BlankNode(node) => (blank_nodes.id(node), None),
            };
            let value = match triple.object {
                Term::NamedNode(class) if triple.predicate == rdf::TYPE => {
                    StatementObject::Class(class.into_string())
                }
                Term::NamedNode(iri) => StatementObject::Node(self.id(iri.as_str())),
                Term::BlankNode(node) => StatementObject::Node(blank_nodes.id(node)),
                Term::Literal(literal) => StatementObject::Literal(with_full_datatype(literal)),
            };

            let index = *indexes.entry(id.clone()).or_insert(nodes.len());
            if index == nodes.len() {
                nodes.push(BiopaxNode {
                    id,
                    original,
                    statements: Vec::new(),
                });
            }
            nodes[index]
                .statements
                .push((triple.predicate.into_string(), value));
        }

        nodes.retain(|node| !node.is_ontology_header());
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

    /// What follows the file's base in an IRI that is relative, or that starts with the base.
    fn after_base<'a>(&self, iri: &'a str) -> Option<&'a str> {
        let stem = self.file_context.base.trim_end_matches('#');
        // The base `http://host/model` is not that of `http://host/model2`.
        let is_at_boundary =
            |rest: &&str| stem.ends_with(['/', ':']) || rest.is_empty() || rest.starts_with('#');

        iri.strip_prefix(RELATIVE)
            .or_else(|| iri.strip_prefix(stem).filter(is_at_boundary))
    }

    /// The full IRI of a local node, if the file's base is on the web.
    fn original(&self, iri: &str) -> Option<String> {
        let base = &self.file_context.base;
        let rest = self.after_base(iri)?;
        let base = if rest.starts_with('#') {
            base.trim_end_matches('#')
        } else {
            base
        };
        base.starts_with("http").then(|| [base, rest].concat())
    }
}

/// Labels the blank nodes of one element, so that both readings of the file give a node the same label.
struct BlankNodeLabels<'a> {
    element: &'a str,
    /// The nodes that the parser labelled at random, numbered in the order met.
    anonymous: HashMap<BlankNode, usize>,
}

impl BlankNodeLabels<'_> {
    fn id(&mut self, node: BlankNode) -> Id {
        // A label that the parser made up is a random 128-bit number. One that the file wrote stands in its text.
        let looks_random = node
            .as_ref()
            .unique_id()
            .is_some_and(|id| id > u128::from(u64::MAX));
        let is_made_up = looks_random && !self.element.contains(node.as_str());
        if !is_made_up {
            return Id::Blank(node.into_string());
        }

        let next = self.anonymous.len();
        let number = self.anonymous.entry(node).or_insert(next);
        let digest = hex::encode(Md5::digest(self.element));
        Id::Blank(format!("{number} {digest}"))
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
