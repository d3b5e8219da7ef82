//! What each node is called, so that `Protein1` of one file is never `Protein1` of another.
//!
//! A node that neither its source nor a third party names is named from its content: its own values, and then, round
//! by round, the names of the nodes that it links to. Rounds need no order among the nodes, and end on cycles.

use super::document::{Dialect, Document, Id, Node, Value};
use super::reader::{Biopax, Part};
use super::xref::{ROW_NUMBERS, Relation, Xref};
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

pub(super) struct Names {
    xrefs: Lookup,
    /// The names that do not follow from a node's identifier.
    names: Lookup,
}

impl Names {
    pub fn gather(job: &Job<'_>, ids: &[&str], dialect: &'static Dialect) -> Result<Self> {
        let mut notes = Notes {
            xrefs: LookupWriter::new()?,
            outlines: LookupWriter::new()?,
            with_pathway: None,
        };
        for id in ids {
            let mut noted = Ok(());
            job.scan(
                id,
                &Biopax {
                    dialect,
                    is_scan: true,
                },
                |part| {
                    if let (Part::Node(document, node), Ok(())) = (part, &noted) {
                        noted = notes.add(document, node, job.registry());
                    }
                },
            )?;
            noted?;
        }
        let xrefs = notes.xrefs.finish()?;
        let outlines = notes.outlines.finish()?;
        let mut names = outlines.map(|_, outline| first_name(outline, &xrefs, dialect))?;
        for _ in 0..ROUNDS {
            names = outlines.map(|key, outline| next_name(key, outline, &names))?;
        }
        Ok(Self { xrefs, names })
    }

    pub fn xref(&self, document: &Document, id: &Id) -> Option<Xref> {
        xref_at(&self.xrefs, &key(document, id))
    }

    /// As [`entity`](Self::entity), for the node being described.
    pub fn subject<'r, 'd>(
        &self,
        document: &Document,
        node: &Node,
        out: &'r Output<'d>,
    ) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
        let subject = match (self.name(document, &node.id), &node.id) {
            (_, Id::Iri(iri)) => return Ok(out.rewritten(iri)),
            (Some(Name::Record(identifier)), _) => {
                out.unchecked_record(document.dialect.prefix, identifier)?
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
        document: &Document,
        id: &Id,
        out: &'r Output<'d>,
    ) -> Entity<'r, 'd> {
        match (self.name(document, id), id) {
            (_, Id::Iri(iri)) => out.rewritten(iri),
            (Some(Name::Record(identifier)), _) => {
                out.unchecked(document.dialect.prefix, identifier)
            }
            (Some(Name::Content(digest)), _) => out.resource(hex::encode(digest)),
            (None, Id::Local(label) | Id::Blank(label)) => {
                out.warn(
                    "a link to a node that its file does not describe is not converted",
                    label,
                );
                out.absent()
            }
        }
    }

    fn name(&self, document: &Document, id: &Id) -> Option<Name<'_>> {
        match self.names.get(&key(document, id)) {
            Some([RECORD, identifier @ ..]) => Some(Name::Record(
                String::from_utf8_lossy(identifier).into_owned(),
            )),
            Some([_, digest @ ..]) => Some(Name::Content(digest)),
            _ => scoped(document, id).map(Name::Record),
        }
    }
}

enum Name<'a> {
    Record(String),
    Content(&'a [u8]),
}

/// What the first reading keeps.
struct Notes {
    xrefs: LookupWriter,
    /// A node's name from its own values, and after it two keys for each link: the predicate's and the object's.
    outlines: LookupWriter,
    /// The last file in which a pathway was met.
    with_pathway: Option<String>,
}

impl Notes {
    fn add(
        &mut self,
        document: &Document,
        node: &Node,
        registry: &Registry,
    ) -> std::result::Result<(), FormatError> {
        let key = key(document, &node.id);
        if let Some(json) = Xref::of(node, registry).and_then(|xref| serde_json::to_vec(&xref).ok())
        {
            self.xrefs.add(&key, &json)?;
        }
        if let Some(identifier) = &document.origin.pathway
            && node.classes().any(|class| class == "Pathway")
            && self.with_pathway.replace(document.file.clone()).as_ref() != Some(&document.file)
        {
            return self
                .outlines
                .add(&key, &[&[RECORD], identifier.as_bytes()].concat());
        }
        match given_name(document, &node.id) {
            Some(_) => Ok(()),
            None => self.outlines.add(&key, &outline(document, node)),
        }
    }
}

fn key(document: &Document, id: &Id) -> Key {
    let (kind, label) = match id {
        Id::Local(label) => ("#", label),
        Id::Blank(label) => ("_", label),
        Id::Iri(iri) => ("<", iri),
    };
    Md5::digest([&document.file, "\0", kind, label].concat()).into()
}

fn scoped(document: &Document, id: &Id) -> Option<String> {
    Some([document.origin.scope.as_deref()?, id.local()?].concat())
}

/// What names a node whatever its content.
fn given_name(document: &Document, id: &Id) -> Option<String> {
    id.iri().map(str::to_owned).or_else(|| scoped(document, id))
}

fn xref_at(xrefs: &Lookup, key: &Key) -> Option<Xref> {
    serde_json::from_slice(xrefs.get(key)?).ok()
}

fn outline(document: &Document, node: &Node) -> Vec<u8> {
    let mut values = Vec::new();
    let mut links = Vec::new();
    for (predicate, value) in &node.statements {
        let value = match value {
            Value::Class(class) => class.clone(),
            // The number of the release would rename the node every quarter.
            Value::Literal(text) if text.value().starts_with(ROW_NUMBERS) => ROW_NUMBERS.to_owned(),
            Value::Literal(text) => text.to_string(),
            Value::Node(id) => {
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

/// The order of a node's statements means nothing.
fn content_name(start: &[u8], mut parts: Vec<Vec<u8>>) -> Vec<u8> {
    parts.sort_unstable();
    let digest = parts
        .iter()
        .fold(Md5::new_with_prefix(start), Digest::chain_update)
        .finalize();
    [&[CONTENT], &digest[..]].concat()
}

/// An outline's own name, and its links as predicate and object.
fn split(outline: &[u8]) -> (&[u8], &[[Key; 2]]) {
    match outline
        .split_at_checked(CONTENT_NAME_BYTES)
        .filter(|_| outline.first() == Some(&CONTENT))
    {
        Some((name, links)) => (name, links.as_chunks().0.as_chunks().0),
        None => (outline, &[]),
    }
}

/// A node that is identical to one of the source's own records is that record.
fn first_name(outline: &[u8], xrefs: &Lookup, dialect: &Dialect) -> Vec<u8> {
    let (name, links) = split(outline);
    let own = links
        .iter()
        .filter_map(|[_, object]| xref_at(xrefs, object));
    let own = own.filter(|xref| {
        xref.relation == Relation::Identical && xref.database == dialect.prefix && xref.fits
    });
    own.map(|xref| xref.identifier)
        .min()
        .map_or_else(|| name.to_vec(), |id| [&[RECORD], id.as_bytes()].concat())
}

fn next_name(key: &Key, outline: &[u8], names: &Lookup) -> Vec<u8> {
    let (own, links) = split(outline);
    if let Some(name @ [RECORD, ..]) = names.get(key) {
        return name.to_vec();
    }
    let link = |[predicate, object]: &[Key; 2]| {
        [predicate, names.get(object).unwrap_or_default()].concat()
    };
    content_name(own, links.iter().map(link).collect())
}
