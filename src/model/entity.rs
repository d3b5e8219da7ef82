use super::{Kind, Output};
use crate::index::LocalId;
use crate::index::term::View;
use crate::registry::decode_identifier;
use oxrdf::{Literal, LiteralRef, NamedNodeRef};
use std::fmt::Display;

/// The most identifiers that one field is split into.
const MAX_RUN_TOGETHER: usize = 1000;

/// A predicate or class: an [`Entity`], a name in the source's vocabulary, or a name such as `rdfs:seeAlso`.
pub trait Term: Copy {
    #[doc(hidden)]
    fn resolve(self, output: &Output<'_>) -> Option<LocalId>;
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
}

/// Something that a record speaks of. It cannot outlive the record, and its methods chain.
#[derive(Clone, Copy)]
pub struct Entity<'r, 'd> {
    pub(super) output: &'r Output<'d>,
    pub(super) id: Option<LocalId>,
}

impl PartialEq for Entity<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<'r, 'd> Entity<'r, 'd> {
    /// False if its identifier or value was empty.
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
        if let (Some(subject), Some(object), Some(predicate)) = (self.id, object.id, predicate.resolve(self.output)) {
            let state = &mut *self.output.0.borrow_mut();
            if [subject, predicate].iter().all(|&term| state.chunk.stored(term).starts_with(b"<")) {
                state.add(subject, predicate, object);
            } else {
                state.tally.warn("a literal cannot be a subject or predicate", &state.place, "");
            }
        }
        self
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
            let id = self.id.filter(|&id| state.chunk.stored(id).starts_with(b"<"))?;
            state.write_label(id, text);
            state.write_english(id, state.standard.title, text);
            Some(())
        });
        self
    }

    /// As [`label`](Self::label) with a title of its own; the label is then also `dct:alternate`.
    pub(crate) fn label_and_title(self, label: &str, title: &str) -> Self {
        let (label, title) = (label.trim(), title.trim());
        let state = || self.output.0.borrow_mut();
        let id = self.id.filter(|&id| state().chunk.stored(id).starts_with(b"<"));
        let Some(id) = id.filter(|_| !label.is_empty() && !title.is_empty() && label != title) else {
            return self.label(if label.is_empty() { title } else { label });
        };
        let state = &mut *state();
        state.write_label(id, label);
        state.write_english(id, state.standard.title, title);
        state.write_english(id, state.standard.alternate, label);
        self
    }

    /// `dct:description "text"@en`.
    pub fn description(self, text: impl Display) -> Self {
        self.output.with_text(text, |state, text| {
            let id = self.id.filter(|&id| state.chunk.stored(id).starts_with(b"<"))?;
            state.write_english(id, state.standard.description, text);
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
                let id = Some(self.output.0.borrow_mut().chunk.intern_term(literal.as_ref().into()));
                self.link(predicate, Self { id, ..self })
            }
            Err(_) => {
                self.output.warn("a language tag is not valid", language);
                self.text(predicate, value)
            }
        }
    }

    /// A literal of RDF input, with its own language or datatype. With one that is not valid it is text, with a warning.
    pub(crate) fn as_written(self, predicate: impl Term, literal: LiteralRef<'_>) -> Self {
        let (value, datatype) = (literal.value().trim(), literal.datatype().as_str());
        match (literal.language(), NamedNodeRef::new(datatype)) {
            _ if value.is_empty() => self,
            (Some(language), _) => self.tagged(predicate, value, language),
            (None, Ok(datatype)) if datatype != oxrdf::vocab::rdf::LANG_STRING => {
                let literal = LiteralRef::new_typed_literal(value, datatype);
                let id = Some(self.output.0.borrow_mut().chunk.intern_term(literal.into()));
                self.link(predicate, Self { id, ..self })
            }
            _ => {
                self.output.warn("a datatype is not valid", datatype);
                self.text(predicate, value)
            }
        }
    }

    /// A cross-reference, checked against the namespace's pattern. Several identifiers that are run together with
    /// spaces, commas or semicolons become several links. One that does not fit is linked, with a warning.
    pub fn xref(self, predicate: impl Term, prefix: &str, identifier: &str) -> Self {
        let (output, identifier) = (self.output, identifier.trim());
        if identifier.is_empty() || identifier == "-" {
            return self;
        }
        let namespace = {
            let state = &mut *output.0.borrow_mut();
            state.space(prefix).and_then(|space| state[space].registered)
        };
        let fits = |id: &str| namespace.and_then(|namespace| namespace.matches(namespace.local_id(id)));
        let is_odd = match fits(identifier) {
            Some(fits) => !fits,
            None => identifier.contains([' ', '"']),
        };
        if is_odd {
            // Data frames write the number 60 as `60.0`.
            if let Some(whole) =
                identifier.strip_suffix(".0").filter(|whole| is_digits(whole) && fits(whole) == Some(true))
            {
                return self.link(predicate, output.entity(prefix, whole));
            }
            let parts = || identifier.split([' ', '\t', '\n', ',', ';', '|', '"']).filter(|part| !part.is_empty());
            let is_whole = |part| fits(part).unwrap_or_else(|| parts().all(|other| look_alike(part, other)));
            if !is_grouped_number(identifier)
                && parts().next().is_some()
                && parts().take(MAX_RUN_TOGETHER + 1).count() <= MAX_RUN_TOGETHER
                && parts().all(is_whole)
            {
                return parts().fold(self, |_, part| self.link(predicate, output.entity(prefix, part)));
            }
            let prefix = namespace.map_or(prefix, |namespace| namespace.prefix());
            output.warn(&format!("an identifier does not look like one of {prefix}"), identifier);
        }
        self.link(predicate, output.entity(prefix, identifier))
    }

    /// A cross-reference that carries its prefix, such as `MIM:100100`, as `x-<preferred prefix>`.
    pub fn prefixed_xref(self, text: &str) -> Self {
        let Some((prefix, identifier)) = text.split_once(':').filter(|(_, rest)| !rest.starts_with("//")) else {
            return self.link("rdfs:seeAlso", self.output.curie(text));
        };
        self.database_xref(prefix, identifier)
    }

    /// A cross-reference to a database that the data names, as `x-<preferred prefix>`.
    pub fn database_xref(self, database: &str, identifier: &str) -> Self {
        let space = self.output.0.borrow_mut().space(database);
        let name = std::fmt::from_fn(|f| {
            space.map_or(Ok(()), |space| write!(f, "x-{}", self.output.0.borrow()[space].prefix))
        });
        self.xref(self.output.term(name), database, identifier)
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `159,893` may be one number or two, and splitting it would make two false links.
fn is_grouped_number(text: &str) -> bool {
    let mut groups = text.split([',', ' ']);
    groups.next().is_some_and(|first| first.len() <= 3 && is_digits(first))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether two texts differ only in their digits, as `K00001` and `K00002` do.
fn look_alike(a: &str, b: &str) -> bool {
    let same = |(a, b): (u8, u8)| a == b || a.is_ascii_digit() && b.is_ascii_digit();
    a.len() == b.len() && a.ends_with(|c: char| c.is_ascii_digit()) && a.bytes().zip(b.bytes()).all(same)
}

/// `prefix:identifier`, as in labels, so that a minted node's key can name the entity that it belongs to.
impl Display for Entity<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let state = self.output.0.borrow();
        let Some(view) = self.id.and_then(|id| View::of(state.chunk.stored(id))) else { return Ok(()) };
        match view.text().strip_prefix(state.dataset.model.base.as_str()) {
            Some(name) => f.write_str(&decode_identifier(name)),
            None => f.write_str(view.text()),
        }
    }
}
