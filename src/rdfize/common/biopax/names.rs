//! What each node is called, so that `Protein1` of one file is never `Protein1` of another.
//!
//! A node that neither its source nor a third party names is named from its content: its own values, and then, round
//! by round, the names of the nodes that it links to. Rounds need no order among the nodes, and end on cycles.

use super::Exporter;
use super::document::{BiopaxDocument, BiopaxNode, Id, StatementObject};
use super::reader::{Biopax, BiopaxRecord};
use super::xref::{ROW_NUMBERS, Xref, XrefKind};
use crate::formats::FormatError;
use crate::formats::lookup::{Key, Lookup, LookupWriter};
use crate::rdfize::{Entity, Job, Output, Result, Unconverted};
use crate::registry::Registry;
use md5::{Digest, Md5};

/// How many links away a difference still tells two nodes apart. Changing it changes their IRIs.
const ROUNDS: usize = 6;
/// A name is one of these marks, and then the identifier of a record or the digest of a content.
const RECORD: u8 = b'=';
const CONTENT: u8 = b'#';
const CONTENT_NAME_BYTES: usize = 1 + size_of::<Key>();

pub(super) struct NodeNames {
    xrefs: Lookup,
    /// The names that do not follow from a node's identifier.
    names: Lookup,
}

impl NodeNames {
    pub fn gather(job: &Job<'_>, ids: &[&str], exporter: &'static Exporter) -> Result<Self> {
        let mut reading = FirstReading {
            xrefs: LookupWriter::new()?,
            outlines: LookupWriter::new()?,
            last_file_with_pathway: None,
        };

        for id in ids {
            let mut outcome = Ok(());
            let format = Biopax {
                exporter,
                is_scan: true,
            };
            job.scan(id, &format, |part| {
                if outcome.is_ok()
                    && let BiopaxRecord::Node(document, node) = part
                {
                    outcome = reading.add(document, node, job.registry());
                }
            })?;
            outcome?;
        }

        let xrefs = reading.xrefs.finish()?;
        let outlines = reading.outlines.finish()?;

        let mut names = outlines.map(|_, outline| first_name(outline, &xrefs, exporter))?;
        for _ in 0..ROUNDS {
            names = outlines.map(|key, outline| next_name(key, outline, &names))?;
        }
        Ok(Self { xrefs, names })
    }

    pub fn xref(&self, document: &BiopaxDocument, id: &Id) -> Option<Xref> {
        xref_at(&self.xrefs, &key(document, id))
    }

    /// As [`entity`](Self::entity), for the node being described.
    pub fn subject<'r, 'd>(
        &self,
        document: &BiopaxDocument,
        node: &BiopaxNode,
        out: &'r Output<'d>,
    ) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
        let subject = match (self.name(document, &node.id), &node.id) {
            (_, Id::Iri(iri)) => return Ok(out.rewritten(iri)),
            (Some(NodeName::Record(identifier)), _) => {
                out.unchecked_record(document.exporter.prefix, identifier)?
            }
            _ => self.entity(document, &node.id, out),
        };
        Ok(subject.link(
            "owl:sameAs",
            out.url(node.original.as_deref().unwrap_or_default()),
        ))
    }

    pub fn entity<'r, 'd>(
        &self,
        document: &BiopaxDocument,
        id: &Id,
        out: &'r Output<'d>,
    ) -> Entity<'r, 'd> {
        match (self.name(document, id), id) {
            (_, Id::Iri(iri)) => out.rewritten(iri),
            (Some(NodeName::Record(identifier)), _) => {
                out.unchecked(document.exporter.prefix, identifier)
            }
            (Some(NodeName::Content(digest)), _) => out.resource(hex::encode(digest)),
            (None, Id::Local(label) | Id::Blank(label)) => {
                out.warn(
                    "a link to a node that its file does not describe is not converted",
                    label,
                );
                out.absent()
            }
        }
    }

    fn name(&self, document: &BiopaxDocument, id: &Id) -> Option<NodeName<'_>> {
        match self.names.get(&key(document, id)) {
            Some([RECORD, identifier @ ..]) => Some(NodeName::Record(
                String::from_utf8_lossy(identifier).into_owned(),
            )),
            Some([_, digest @ ..]) => Some(NodeName::Content(digest)),
            _ => scoped(document, id).map(NodeName::Record),
        }
    }
}

enum NodeName<'a> {
    Record(String),
    Content(&'a [u8]),
}

/// What the first reading keeps.
struct FirstReading {
    xrefs: LookupWriter,
    /// A node's name from its own values, and after it two keys for each link: the predicate's and the object's.
    outlines: LookupWriter,
    /// Only the first pathway of a file takes the file's identifier.
    last_file_with_pathway: Option<String>,
}

impl FirstReading {
    fn add(
        &mut self,
        document: &BiopaxDocument,
        node: &BiopaxNode,
        registry: &Registry,
    ) -> std::result::Result<(), FormatError> {
        let key = key(document, &node.id);
        if let Some(json) = Xref::of(node, registry).and_then(|xref| serde_json::to_vec(&xref).ok())
        {
            self.xrefs.add(&key, &json)?;
        }

        if let Some(identifier) = &document.file_context.pathway
            && node.classes().any(|class| class == "Pathway")
            && self.last_file_with_pathway.as_ref() != Some(&document.file)
        {
            self.last_file_with_pathway = Some(document.file.clone());
            return self.outlines.add(&key, &record_name(identifier));
        }

        match given_name(document, &node.id) {
            Some(_) => Ok(()),
            None => self.outlines.add(&key, &outline(document, node)),
        }
    }
}

/// What the look-up tables know a node by: its file and its identifier there.
fn key(document: &BiopaxDocument, id: &Id) -> Key {
    let (kind, label) = match id {
        Id::Local(label) => ("#", label),
        Id::Blank(label) => ("_", label),
        Id::Iri(iri) => ("<", iri),
    };
    Md5::digest([&document.file, "\0", kind, label].concat()).into()
}

/// A local identifier after its file's scope, if the file has one.
fn scoped(document: &BiopaxDocument, id: &Id) -> Option<String> {
    Some([document.file_context.scope.as_deref()?, id.local()?].concat())
}

/// What names a node whatever its content.
fn given_name(document: &BiopaxDocument, id: &Id) -> Option<String> {
    id.iri().map(str::to_owned).or_else(|| scoped(document, id))
}

fn xref_at(xrefs: &Lookup, key: &Key) -> Option<Xref> {
    serde_json::from_slice(xrefs.get(key)?).ok()
}

/// All that a node's name is computed from. [`FirstReading::outlines`] gives the layout.
fn outline(document: &BiopaxDocument, node: &BiopaxNode) -> Vec<u8> {
    let mut values = Vec::new();
    let mut links = Vec::new();

    for (predicate, value) in &node.statements {
        let value = match value {
            StatementObject::Class(class) => class.clone(),
            // The number of the release would rename the node every quarter.
            StatementObject::Literal(text) if text.value().starts_with(ROW_NUMBERS) => {
                ROW_NUMBERS.to_owned()
            }
            StatementObject::Literal(text) => text.to_string(),
            StatementObject::Node(id) => {
                let Some(name) = given_name(document, id) else {
                    links.extend(Md5::digest(predicate).into_iter().chain(key(document, id)));
                    continue;
                };
                name
            }
        };
        values.push(format!("{predicate} {value}\0").into_bytes());
    }

    [content_name(&[], values), links].concat()
}

fn record_name(identifier: &str) -> Vec<u8> {
    [&[RECORD], identifier.as_bytes()].concat()
}

/// The order of a node's statements means nothing.
fn content_name(start: &[u8], mut parts: Vec<Vec<u8>>) -> Vec<u8> {
    parts.sort_unstable();

    let mut hasher = Md5::new_with_prefix(start);
    for part in &parts {
        hasher.update(part);
    }
    [&[CONTENT], &hasher.finalize()[..]].concat()
}

/// An outline's own name, and its links as predicate and object.
fn split_outline(outline: &[u8]) -> (&[u8], &[[Key; 2]]) {
    if outline.first() != Some(&CONTENT) {
        return (outline, &[]);
    }
    let Some((name, links)) = outline.split_at_checked(CONTENT_NAME_BYTES) else {
        return (outline, &[]);
    };

    let (keys, _) = links.as_chunks();
    let (pairs, _) = keys.as_chunks();
    (name, pairs)
}

/// A node that is identical to one of the source's own records is that record.
fn first_name(outline: &[u8], xrefs: &Lookup, exporter: &Exporter) -> Vec<u8> {
    let (name, links) = split_outline(outline);
    let linked = links
        .iter()
        .filter_map(|[_, object]| xref_at(xrefs, object));
    let own_records = linked.filter(|xref| {
        xref.relation == XrefKind::Identical && xref.database == exporter.prefix && xref.fits
    });

    match own_records.map(|xref| xref.identifier).min() {
        Some(identifier) => record_name(&identifier),
        None => name.to_vec(),
    }
}

/// One round: a content's name takes in those that its neighbours had in the round before.
fn next_name(key: &Key, outline: &[u8], names: &Lookup) -> Vec<u8> {
    if let Some(name @ [RECORD, ..]) = names.get(key) {
        return name.to_vec();
    }

    let (own, links) = split_outline(outline);
    let link = |[predicate, object]: &[Key; 2]| {
        [predicate, names.get(object).unwrap_or_default()].concat()
    };
    content_name(own, links.iter().map(link).collect())
}
