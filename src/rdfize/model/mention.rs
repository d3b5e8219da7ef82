//! The triples that Bio2RDF puts on everything it mentions, and the declarations of vocabulary terms.
//!
//! They are written once a chunk, after the record that first uses a term. Repeats fall out when chunks merge.

use super::writer::{SpaceId, WriterState};
use crate::registry::{BaseIri, decode_identifier};
use crate::store::term::{self, Datatype};
use crate::store::{Chunk, LocalId};
use hashbrown::HashSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{LiteralRef, NamedNodeRef};

/// The terms that the model itself uses.
#[derive(Clone, Copy)]
pub struct ModelTerms {
    pub a: LocalId,
    pub label: LocalId,
    pub subclass_of: LocalId,
    pub title: LocalId,
    pub alternate: LocalId,
    pub description: LocalId,
    resource: LocalId,
    class: LocalId,
    object_property: LocalId,
    datatype_property: LocalId,
    same_as: LocalId,
    in_dataset: LocalId,
    qualified_name: LocalId,
    namespace: LocalId,
    identifier: LocalId,
    uri: LocalId,
    identifiers_org: LocalId,
    provider_uri: LocalId,
}

impl ModelTerms {
    pub fn new(chunk: &mut Chunk, base: &BaseIri) -> Self {
        const OWL: &str = "http://www.w3.org/2002/07/owl#";
        const DCT: &str = "http://purl.org/dc/terms/";
        let own = format!("{}bio2rdf_vocabulary:", base.as_str());
        let mut iri = |start: &str, end: &str| {
            chunk.intern_term(NamedNodeRef::new_unchecked(&[start, end].concat()).into())
        };

        Self {
            a: iri(rdf::TYPE.as_str(), ""),
            label: iri(rdfs::LABEL.as_str(), ""),
            subclass_of: iri(rdfs::SUB_CLASS_OF.as_str(), ""),
            resource: iri(rdfs::RESOURCE.as_str(), ""),
            title: iri(DCT, "title"),
            alternate: iri(DCT, "alternate"),
            description: iri(DCT, "description"),
            qualified_name: iri(DCT, "identifier"),
            class: iri(OWL, "Class"),
            object_property: iri(OWL, "ObjectProperty"),
            datatype_property: iri(OWL, "DatatypeProperty"),
            same_as: iri(OWL, "sameAs"),
            in_dataset: iri("http://rdfs.org/ns/void#", "inDataset"),
            namespace: iri(&own, "namespace"),
            identifier: iri(&own, "identifier"),
            uri: iri(&own, "uri"),
            identifiers_org: iri(&own, "x-identifiers.org"),
            provider_uri: iri(&own, "x-provider-uri"),
        }
    }
}

/// What has been written or found out about a term in this chunk. Each is one bit of a byte.
#[derive(Clone, Copy)]
enum Written {
    Seen = 1,
    StandardTriples = 2,
    SameAs = 4,
    Class = 8,
    ObjectProperty = 16,
    DatatypeProperty = 32,
    Label = 64,
    /// Its identifier was found to fit its namespace.
    Fits = 128,
}

/// How many of the lowest bits of a term's slot are its flags.
const FLAG_BITS: u32 = 8;
const FLAG_MASK: u32 = (1 << FLAG_BITS) - 1;
/// How many terms the flags grow by at once.
const GROWTH: usize = 1024;

#[derive(Default)]
pub struct Mentions {
    /// By term: its namespace plus one in the upper bits, and [`Written`] flags in the lowest byte.
    terms: Vec<u32>,
    /// The source's own records that the current record describes.
    pub records: Vec<LocalId>,
    /// The vocabulary terms to which the current record gives a label of its own.
    labelled: HashSet<LocalId>,
    /// The encoded identifier of the term being described.
    identifier: String,
}

impl Mentions {
    #[inline]
    fn slot(&mut self, term: LocalId) -> &mut u32 {
        if self.terms.len() <= term.index() {
            self.terms.resize(term.index() + GROWTH, 0);
        }
        &mut self.terms[term.index()]
    }

    #[inline]
    pub fn set_space(&mut self, term: LocalId, space: SpaceId) {
        let slot = self.slot(term);
        *slot = ((space.0 + 1) << FLAG_BITS) | (*slot & FLAG_MASK);
    }

    #[inline]
    pub fn space(&self, term: LocalId) -> Option<SpaceId> {
        (self.terms.get(term.index())? >> FLAG_BITS)
            .checked_sub(1)
            .map(SpaceId)
    }

    #[inline]
    pub fn is_known_to_fit(&self, term: LocalId) -> bool {
        self.terms
            .get(term.index())
            .is_some_and(|slot| slot & Written::Fits as u32 != 0)
    }

    #[inline]
    pub fn mark_as_fitting(&mut self, term: LocalId) {
        self.mark(term, Written::Fits);
    }

    /// Sets the flag. True the first time only.
    #[inline]
    fn mark(&mut self, term: LocalId, what: Written) -> bool {
        let slot = self.slot(term);
        let is_first = *slot & what as u32 == 0;
        *slot |= what as u32;
        is_first
    }
}

impl WriterState<'_> {
    /// Adds what follows from the quads of a record, which start at `start`.
    pub fn complete_record(&mut self, start: usize) {
        let terms = self.model_terms;
        self.mentions.labelled.clear();
        for index in start..self.chunk.count() {
            let [subject, predicate, ..] = self.chunk.quad(index);
            if predicate == terms.label && self.is_vocabulary(subject) {
                self.mentions.labelled.insert(subject);
            }
        }

        for index in start..self.chunk.count() {
            let [subject, predicate, object, _] = self.chunk.quad(index);
            self.mention(subject);
            self.mention(object);
            self.link_in_lower_case(subject, predicate, object);
            if predicate == terms.a {
                self.declare_class(object);
            } else if predicate == terms.subclass_of {
                for class in [subject, object] {
                    if self.is_vocabulary(class) {
                        self.declare_class(class);
                    }
                }
            } else if self.is_vocabulary(predicate) {
                self.declare_property(predicate, object);
            }
        }

        while let Some(record) = self.mentions.records.pop() {
            if let Some(space) = self.mentions.space(record) {
                self.write_standard_triples(record, space);
                self.link_to_provider(record, space);
            }
        }
    }

    /// Publishers spell one DOI in both cases, so a link to one gets a second at which all spellings meet.
    #[inline]
    fn link_in_lower_case(&mut self, subject: LocalId, predicate: LocalId, object: LocalId) {
        let Some(space) = self
            .mentions
            .space(object)
            .filter(|&space| self[space].ignores_case)
        else {
            return;
        };

        self.load_identifier(object, space);
        let lower = decode_identifier(&self.mentions.identifier).to_ascii_lowercase();
        if let Some(lower) = self.member(space, &lower).filter(|&lower| lower != object) {
            self.add(subject, predicate, lower);
            self.mention(lower);
        }
    }

    #[inline]
    fn is_vocabulary(&self, term: LocalId) -> bool {
        self.mentions
            .space(term)
            .is_some_and(|space| self[space].is_vocabulary)
    }

    #[inline]
    fn mention(&mut self, term: LocalId) {
        let Some(space) = self.mentions.space(term) else {
            return;
        };
        if !self.dataset.model.lean && self.mentions.mark(term, Written::Seen) {
            self.write_standard_triples(term, space);
        }

        // Decided record by record, so that the result does not depend on which records share a chunk.
        if self[space].is_vocabulary
            && !self.mentions.labelled.contains(&term)
            && self.mentions.mark(term, Written::Label)
        {
            self.load_identifier(term, space);
            let name = decode_identifier(&self.mentions.identifier);
            let label = self
                .dataset
                .labels
                .get(&*name)
                .cloned()
                .unwrap_or_else(|| name.replace('-', " "));
            self.write_label(term, &label);
            self.write_english(term, self.model_terms.title, &label);
        }
    }

    /// A predicate is declared once for literals, and once for links.
    #[inline]
    fn declare_property(&mut self, predicate: LocalId, object: LocalId) {
        self.mention(predicate);

        let (flag, kind) = match self.chunk.stored(object) {
            // A literal.
            [b'"', ..] => (
                Written::DatatypeProperty,
                self.model_terms.datatype_property,
            ),
            _ => (Written::ObjectProperty, self.model_terms.object_property),
        };
        if self.mentions.mark(predicate, flag) {
            self.add(predicate, self.model_terms.a, kind);
        }
    }

    fn declare_class(&mut self, class: LocalId) {
        if self.mentions.mark(class, Written::Class)
            && !self.chunk.stored(class).starts_with(b"<http://www.w3.org/")
        {
            self.add(class, self.model_terms.a, self.model_terms.class);
        }
    }

    /// Copies a term's identifier, still percent-encoded, to `mentions.identifier`.
    #[inline]
    fn load_identifier(&mut self, term: LocalId, space: SpaceId) {
        let stored = self.chunk.stored(term);
        let encoded = stored
            .get(self[space].start.len()..stored.len() - 1)
            .unwrap_or_default();
        self.mentions.identifier.clear();
        self.mentions
            .identifier
            .push_str(std::str::from_utf8(encoded).unwrap_or_default());
    }

    /// Appends the loaded identifier, decoded, to the literal being put together.
    #[inline]
    fn push_identifier(&mut self) {
        match &self.mentions.identifier {
            encoded if encoded.contains('%') => {
                term::escape(&decode_identifier(encoded), &mut self.bytes)
            }
            plain => self.bytes.extend_from_slice(plain.as_bytes()),
        }
    }

    /// Starts to put a term together.
    #[inline]
    fn start_term(&mut self, parts: &[&str]) {
        self.bytes.clear();
        for part in parts {
            self.bytes.extend_from_slice(part.as_bytes());
        }
    }

    /// Appends a namespace's prefix and a separator to the term being put together.
    #[inline]
    fn push_prefix(&mut self, space: SpaceId, separator: u8) {
        self.bytes
            .extend_from_slice(self.spaces[space.0 as usize].prefix.as_bytes());
        self.bytes.push(separator);
    }

    /// Appends the loaded identifier as it stands in an IRI.
    #[inline]
    fn push_encoded_identifier(&mut self) {
        self.bytes
            .extend_from_slice(self.mentions.identifier.as_bytes());
    }

    /// Ends the term being put together, and makes it the object of a quad.
    #[inline]
    fn end_term(&mut self, subject: LocalId, predicate: LocalId, ending: &[u8]) {
        self.bytes.extend_from_slice(ending);
        let object = self.chunk.intern(&self.bytes);
        self.add(subject, predicate, object);
    }

    /// As [`end_term`](Self::end_term), for an object that is made of its subject's identifier, and so seldom recurs.
    #[inline]
    fn end_unique_term(&mut self, subject: LocalId, predicate: LocalId, ending: &[u8]) {
        self.bytes.extend_from_slice(ending);
        let object = self.chunk.append(&self.bytes);
        self.add(subject, predicate, object);
    }

    /// The triples that every mentioned entity gets: its namespace, class, dataset, identifiers and addresses.
    fn write_standard_triples(&mut self, term: LocalId, space: SpaceId) {
        const STRING: [u8; 2] = Datatype::String.ending();
        if !self.mentions.mark(term, Written::StandardTriples) {
            return;
        }

        let terms = self.model_terms;
        let (prefix, resource) = self.describe_space(space);
        self.load_identifier(term, space);

        self.add(term, terms.namespace, prefix);
        self.add(term, terms.a, resource);
        self.add(term, terms.in_dataset, self.graph);

        // `"taxonomy:9606"`
        self.start_term(&["\""]);
        self.push_prefix(space, b':');
        self.push_identifier();
        self.end_unique_term(term, terms.qualified_name, &STRING);

        // `"9606"`
        self.start_term(&["\""]);
        self.push_identifier();
        self.end_unique_term(term, terms.identifier, &STRING);

        // `"http://bio2rdf.org/taxonomy:9606"`
        self.start_term(&["\"", self.dataset.model.base.as_str()]);
        self.push_prefix(space, b':');
        self.push_encoded_identifier();
        self.end_unique_term(term, terms.uri, &STRING);

        if self[space]
            .registered
            .is_some_and(|namespace| namespace.in_identifiers_org())
        {
            self.start_term(&["<http://identifiers.org/"]);
            self.push_prefix(space, b'/');
            self.push_encoded_identifier();
            self.end_unique_term(term, terms.identifiers_org, b">");
        }
    }

    fn link_to_provider(&mut self, record: LocalId, space: SpaceId) {
        if let Some((before, after)) = self[space]
            .registered
            .and_then(|namespace| namespace.provider_iri())
            && self.mentions.mark(record, Written::SameAs)
        {
            self.load_identifier(record, space);
            self.start_term(&["<", before]);
            self.push_encoded_identifier();
            self.bytes.extend_from_slice(after.as_bytes());
            self.end_term(record, self.model_terms.same_as, b">");
        }
    }

    /// Declares a namespace's `Resource` class and the predicates of its members' standard triples.
    /// Returns its prefix as a literal, and that class.
    #[inline]
    fn describe_space(&mut self, space: SpaceId) -> (LocalId, LocalId) {
        if let Some(described) = self[space].described {
            return described;
        }

        let terms = self.model_terms;
        let prefix = self[space].prefix.clone();
        let root = ["_vocabulary", "_resource"]
            .iter()
            .find_map(|suffix| prefix.strip_suffix(suffix))
            .unwrap_or(&prefix);
        let class = format!("{root}_vocabulary:Resource");
        let resource = self
            .chunk
            .intern(format!("<{}{class}>", self.dataset.model.base.as_str()).as_bytes());

        self.declare(
            resource,
            &format!("{root} resource [{class}]"),
            terms.resource,
        );
        self.declare(
            terms.namespace,
            "Bio2RDF namespace",
            terms.datatype_property,
        );
        self.declare(
            terms.identifier,
            "Bio2RDF identifier",
            terms.datatype_property,
        );
        self.declare(terms.uri, "Bio2RDF uri", terms.datatype_property);
        self.declare(terms.provider_uri, "Provider URI", terms.object_property);
        if self[space]
            .registered
            .is_some_and(|namespace| namespace.in_identifiers_org())
        {
            self.declare(
                terms.identifiers_org,
                "identifiers.org URI",
                terms.object_property,
            );
        }

        let name = self
            .chunk
            .intern_term(LiteralRef::new_simple_literal(&prefix).into());
        let described = (name, resource);
        self.spaces[space.0 as usize].described = Some(described);
        described
    }

    fn declare(&mut self, term: LocalId, label: &str, kind: LocalId) {
        let label = self
            .chunk
            .intern_term(LiteralRef::new_simple_literal(label).into());
        self.add(term, self.model_terms.label, label);
        self.add(term, self.model_terms.a, kind);
    }

    /// `rdfs:label "text [prefix:identifier]"@en`.
    pub fn write_label(&mut self, term: LocalId, text: &str) {
        self.start_term(&["\""]);
        term::escape(text, &mut self.bytes);
        if let Some(space) = self.mentions.space(term) {
            self.load_identifier(term, space);
            self.bytes.extend_from_slice(b" [");
            self.push_prefix(space, b':');
            self.push_identifier();
            self.bytes.push(b']');
        }
        self.end_term(term, self.model_terms.label, b"\"@en");
    }

    pub fn write_english(&mut self, term: LocalId, predicate: LocalId, text: &str) {
        self.start_term(&["\""]);
        term::escape(text, &mut self.bytes);
        self.end_term(term, predicate, b"\"@en");
    }
}
