//! The statements that can be made about an entity.

use crate::rdfize::{Kind, Output};
use crate::registry::decode_identifier;
use crate::store::LocalId;
use crate::store::term::View;
use oxrdf::{Literal, LiteralRef, NamedNodeRef};
use std::fmt::Display;

/// A predicate or class: an [`Entity`], a name in the source's vocabulary, or a name such as `rdfs:seeAlso`.
pub trait Term: Copy {
    #[doc(hidden)]
    fn resolve(self, output: &Output<'_>) -> Option<LocalId>;

    #[doc(hidden)]
    fn misfit(self) -> Option<LocalId> {
        None
    }
}

impl Term for &str {
    #[inline]
    fn resolve(self, output: &Output<'_>) -> Option<LocalId> {
        output.0.borrow_mut().named(self)
    }
}

impl Term for Entity<'_, '_> {
    #[inline]
    fn resolve(self, _: &Output<'_>) -> Option<LocalId> {
        self.id
    }

    #[inline]
    fn misfit(self) -> Option<LocalId> {
        self.misfit
    }
}

/// Something that a record speaks of. It cannot outlive the record, and its methods chain.
#[derive(Clone, Copy)]
pub struct Entity<'r, 'd> {
    pub(super) output: &'r Output<'d>,
    pub(super) id: Option<LocalId>,
    /// The text of an identifier that does not fit its namespace, as a literal.
    pub(super) misfit: Option<LocalId>,
}

impl PartialEq for Entity<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.misfit == other.misfit
    }
}

impl<'r, 'd> Entity<'r, 'd> {
    /// False if its identifier or value was empty, or did not fit.
    pub fn exists(self) -> bool {
        self.id.is_some()
    }

    /// The output that it belongs to, so that a helper needs only the entity.
    pub fn output(self) -> &'r Output<'d> {
        self.output
    }

    /// A statement that leads to another entity. If either is absent, nothing is written.
    #[inline]
    pub fn link(self, predicate: impl Term, object: Self) -> Self {
        if object.misfit.is_some() {
            return self.keep_unlinked(self.output.named(predicate), object);
        }

        if let (Some(subject), Some(object), Some(predicate)) =
            (self.id, object.id, predicate.resolve(self.output))
        {
            let state = &mut *self.output.0.borrow_mut();
            if state.is_iri(subject) && state.is_iri(predicate) {
                state.add(subject, predicate, object);
            } else {
                state.tally.warn(
                    "a literal cannot be a subject or predicate",
                    &state.location,
                    "",
                );
            }
        }
        self
    }

    /// Under a predicate of its own, so that no query for links gets text, and equal placeholders join nothing.
    #[cold]
    fn keep_unlinked(self, predicate: Self, object: Self) -> Self {
        self.link(
            predicate.qualified("unlinked"),
            self.output.entity_of(object.misfit),
        )
    }

    /// `<qualifier>-<name>` in the source's vocabulary, for this predicate.
    pub(super) fn qualified(self, qualifier: &str) -> Self {
        let Some(id) = self.id else { return self };
        let name = self.output.0.borrow().local_name(id);
        self.output.term(format_args!("{qualifier}-{name}"))
    }

    /// `rdf:type`.
    #[inline]
    pub fn a(self, class: impl Term) -> Self {
        self.link("rdf:type", self.output.named(class))
    }

    /// `rdfs:subClassOf`.
    pub fn subclass_of(self, parent: impl Term) -> Self {
        self.link("rdfs:subClassOf", self.output.named(parent))
    }

    /// `rdfs:label "text [prefix:identifier]"@en` and `dct:title "text"@en`.
    #[inline]
    pub fn label(self, text: impl Display) -> Self {
        self.output.with_text(text, |state, text| {
            let id = self.id.filter(|&id| state.is_iri(id))?;
            state.write_label(id, text);
            state.write_english(id, state.model_terms.title, text);
            Some(())
        });
        self
    }

    /// As [`label`](Self::label) with a title of its own; the label is then also `dct:alternate`.
    pub(crate) fn label_and_title(self, label: &str, title: &str) -> Self {
        let label = label.trim();
        let title = title.trim();
        if label.is_empty() || title.is_empty() || label == title {
            return self.label(if label.is_empty() { title } else { label });
        }

        let state = &mut *self.output.0.borrow_mut();
        let Some(id) = self.id.filter(|&id| state.is_iri(id)) else {
            return self;
        };
        state.write_label(id, label);
        state.write_english(id, state.model_terms.title, title);
        state.write_english(id, state.model_terms.alternate, label);
        self
    }

    /// `dct:description "text"@en`.
    pub fn description(self, text: impl Display) -> Self {
        self.output.with_text(text, |state, text| {
            let id = self.id.filter(|&id| state.is_iri(id))?;
            state.write_english(id, state.model_terms.description, text);
            Some(())
        });
        self
    }

    /// A literal of a declared kind. A value that is not of that kind is left out, with a warning.
    #[inline]
    pub(crate) fn value(self, predicate: impl Term, kind: Kind, value: impl Display) -> Self {
        let predicate = self.output.named(predicate);
        self.link(predicate, self.output.literal(kind, predicate, value))
    }

    /// An `xsd:string`.
    #[inline]
    pub fn text(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::Text, value)
    }

    /// An `xsd:integer`. As with the other kinds, a value that is not of its kind is left out, with a warning.
    pub fn integer(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::Integer, value)
    }

    /// An `xsd:decimal`.
    pub fn decimal(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::Decimal, value)
    }

    /// An `xsd:double`.
    pub fn double(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::Double, value)
    }

    /// An `xsd:boolean`, from `true`, `yes`, `y`, `t` or `1` and their opposites.
    #[inline]
    pub fn boolean(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::Boolean, value)
    }

    /// An `xsd:date`. A date such as `01/02/2024` needs the `date_order` setting.
    pub fn date(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::Date, value)
    }

    /// An `xsd:dateTime`.
    pub fn date_time(self, predicate: impl Term, value: impl Display) -> Self {
        self.value(predicate, Kind::DateTime, value)
    }

    /// Text in a language. With a tag that is not valid BCP 47 it is plain text, with a warning.
    pub fn tagged(self, predicate: impl Term, value: &str, language: &str) -> Self {
        match Literal::new_language_tagged_literal(value.trim(), language) {
            Ok(literal) if literal.value().is_empty() => self,
            Ok(literal) => {
                let id = self
                    .output
                    .0
                    .borrow_mut()
                    .chunk
                    .intern_term(literal.as_ref().into());
                self.link(predicate, self.output.entity_of(Some(id)))
            }
            Err(_) => {
                self.output.warn("a language tag is not valid", language);
                self.text(predicate, value)
            }
        }
    }

    /// A literal of RDF input, with its own language or datatype. With one that is not valid it is text, with a warning.
    pub(crate) fn as_written(self, predicate: impl Term, literal: LiteralRef<'_>) -> Self {
        let value = literal.value().trim();
        let datatype = literal.datatype().as_str();
        match (literal.language(), NamedNodeRef::new(datatype)) {
            _ if value.is_empty() => self,
            (Some(language), _) => self.tagged(predicate, value, language),
            (None, Ok(datatype)) if datatype != oxrdf::vocab::rdf::LANG_STRING => {
                let literal = LiteralRef::new_typed_literal(value, datatype);
                let id = Some(self.output.0.borrow_mut().chunk.intern_term(literal.into()));
                self.link(predicate, self.output.entity_of(id))
            }
            _ => {
                self.output.warn("a datatype is not valid", datatype);
                self.text(predicate, value)
            }
        }
    }
}

/// `prefix:identifier`, as in labels, so that a minted node's key can name the entity that it belongs to.
impl Display for Entity<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let state = self.output.0.borrow();
        let Some(view) = self
            .id
            .or(self.misfit)
            .and_then(|id| View::of(state.chunk.stored(id)))
        else {
            return Ok(());
        };
        match view.text().strip_prefix(state.dataset.model.base.as_str()) {
            Some(name) => f.write_str(&decode_identifier(name)),
            None => f.write_str(view.text()),
        }
    }
}
