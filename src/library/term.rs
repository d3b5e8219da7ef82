//! The terms of an answer.

/// An RDF term, as it was stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// An IRI, without angle brackets.
    Iri(String),
    /// The label of a blank node, without `_:`.
    Blank(String),
    /// Text, a number, a date or the like.
    #[non_exhaustive]
    Literal {
        /// The lexical form.
        text: String,
        /// The IRI of its datatype.
        datatype: String,
        /// Its language tag, if it has one.
        language: Option<String>,
    },
}

impl Term {
    /// The IRI, the label or the lexical form.
    pub fn text(&self) -> &str {
        let (Self::Iri(text) | Self::Blank(text) | Self::Literal { text, .. }) = self;
        text
    }

    pub(super) fn of(term: &oxrdf::Term) -> Self {
        match term {
            oxrdf::Term::NamedNode(iri) => Self::Iri(iri.as_str().into()),
            oxrdf::Term::BlankNode(node) => Self::Blank(node.as_str().into()),
            oxrdf::Term::Literal(literal) => Self::Literal {
                text: literal.value().into(),
                datatype: literal.datatype().as_str().into(),
                language: literal.language().map(Into::into),
            },
        }
    }
}
