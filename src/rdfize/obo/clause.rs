//! One line of a stanza.

use super::names::{last_segment, lower, relation, term};
use super::statement::{Statement, stance};
use super::{StanzaKind, Subject, chebi, xref};
use crate::formats::obo::{self, Clause, Quoting};
use crate::rdfize::{Entity, Kind, Output};
use crate::registry::standard_vocabulary;
use std::borrow::Cow;

pub fn convert(clause: &Clause<'_>, subject: Subject<'_, '_>) {
    let entity = subject.entity;
    let out = entity.output();
    let is_term = subject.kind == StanzaKind::Term;
    let is_typedef = subject.kind == StanzaKind::Typedef;

    let statement = match clause.tag {
        "id" => return,
        "name" => {
            entity.label(clause.text());
            Statement::new(out.named("rdfs:label"), out.absent())
        }
        "def" => definition(clause, subject),
        "synonym" | "exact_synonym" | "broad_synonym" | "narrow_synonym" | "related_synonym" => {
            synonym(clause, subject)
        }
        "xref" | "xref_analog" | "xref_unknown" if is_typedef => Statement::new(
            out.named("xref"),
            out.literal(Kind::Text, "xref", clause.value),
        ),
        "xref" | "xref_analog" | "xref_unknown" => xref::statement(clause.value, subject),
        "is_a" | "intersection_of" if is_typedef => Statement::new(
            out.named("rdfs:subPropertyOf"),
            relation(out, &clause.text()),
        ),
        "is_a" => link(clause, out.named("rdfs:subClassOf"), clause.value),
        "instance_of" => link(clause, out.named("rdf:type"), clause.value),
        "relationship" | "intersection_of" => relationship(clause, subject),
        "alt_id" => alternative_id(clause, entity),
        "is_obsolete" if clause.value == "true" && is_term => {
            entity.subclass_of("owl:DeprecatedClass");
            Statement::new(out.named("rdf:type"), out.named("owl:DeprecatedClass"))
        }
        "replaced_by" if is_term => {
            entity.link("dct:isReplacedBy", term(out, &clause.text()));
            as_text(clause, out)
        }
        "subset" if subject.is_chebi => {
            entity.text("subset", chebi::subset(clause.value).unwrap_or_default());
            as_text(clause, out)
        }
        "creation_date" => creation_date(clause, out),
        "property_value" => property_value(clause, subject),
        _ => as_text(clause, out),
    };

    statement.write(clause, entity);
}

fn as_text<'r, 'd, 'c>(clause: &Clause<'_>, out: &'r Output<'d>) -> Statement<'r, 'd, 'c> {
    let predicate = out.term(clause.tag);
    Statement::new(predicate, out.literal(Kind::Text, predicate, clause.text()))
}

/// A clause whose target is no id stays text, under its tag.
fn link<'r, 'd, 'c>(
    clause: &Clause<'_>,
    predicate: Entity<'r, 'd>,
    id: &str,
) -> Statement<'r, 'd, 'c> {
    let out = predicate.output();
    let target = term(out, &obo::unescape(id.trim()));
    if target.exists() {
        Statement::new(predicate, target)
    } else {
        as_text(clause, out)
    }
}

/// `RELATION id`, or the bare id of an intersection's genus.
fn relationship<'r, 'd, 'c>(
    clause: &Clause<'_>,
    subject: Subject<'r, 'd>,
) -> Statement<'r, 'd, 'c> {
    let out = subject.entity.output();
    let Some((name, id)) = clause.value.split_once(char::is_whitespace) else {
        if clause.tag == "intersection_of" {
            return link(clause, out.named("rdfs:subClassOf"), clause.value);
        }
        out.warn(
            "a relationship has no target, and is kept as text",
            clause.value,
        );
        return as_text(clause, out);
    };

    let predicate = relation(out, name);
    let mut statement = link(clause, predicate, id);
    let is_linked = statement.predicate == predicate;
    if subject.is_chebi && is_linked {
        statement.established = chebi::relation(name);
    }
    statement
}

fn alternative_id<'r, 'd, 'c>(
    clause: &Clause<'_>,
    subject: Entity<'r, 'd>,
) -> Statement<'r, 'd, 'c> {
    let out = subject.output();
    let alternative = term(out, &clause.text()).link("rdfs:seeAlso", subject);
    if alternative.exists() {
        Statement::new(out.named("alt_id"), out.absent())
    } else {
        as_text(clause, out)
    }
}

/// The quoted text of a definition or synonym, and what follows it.
fn quoted_text<'c>(clause: &Clause<'c>, out: &Output<'_>) -> (Cow<'c, str>, &'c str) {
    let quoted = obo::text_with_sources(clause.value);
    match quoted.quoting {
        Quoting::Sound => {}
        Quoting::StrayQuotes => out.warn("a text has quotes that are not escaped", clause.value),
        Quoting::Unreadable => out.warn(
            "a line is not a quoted text with its sources, and is kept whole",
            clause.value,
        ),
    }
    (quoted.text, quoted.rest)
}

/// `"text" [sources]`.
fn definition<'r, 'd, 'c>(clause: &Clause<'c>, subject: Subject<'r, 'd>) -> Statement<'r, 'd, 'c> {
    let out = subject.entity.output();
    let (text, sources) = quoted_text(clause, out);
    for source in obo::list(sources) {
        subject
            .entity
            .link("definition-source", xref::source_of(out, source));
    }

    let predicate = out.named(if subject.kind == StanzaKind::Typedef {
        "def"
    } else {
        "dct:description"
    });
    let description = out.literal(
        Kind::Text,
        predicate,
        format_args!("{text} {}", obo::unescape(sources)),
    );
    Statement::new(predicate, description)
}

/// `"text" SCOPE TYPE [sources]`. A typed synonym is written under its scope and under its type.
fn synonym<'r, 'd, 'c>(clause: &Clause<'c>, subject: Subject<'r, 'd>) -> Statement<'r, 'd, 'c> {
    let out = subject.entity.output();
    let (text, rest) = quoted_text(clause, out);
    let (words, sources) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
    let object = out.literal(Kind::Text, "synonym", text);

    let mut predicate = clause.tag;
    let mut established = None;
    for word in words.split_whitespace() {
        if let Some(scoped) = scope(word) {
            predicate = scoped;
            continue;
        }

        subject
            .entity
            .link(out.term(lower(last_segment(word))), object);
        if subject.is_chebi {
            established = chebi::synonym_type(word);
        }
    }
    Statement {
        sources,
        established,
        ..Statement::new(out.named(predicate), object)
    }
}

fn scope(word: &str) -> Option<&'static str> {
    const SCOPES: [(&str, &str); 4] = [
        ("EXACT", "exact_synonym"),
        ("RELATED", "related_synonym"),
        ("NARROW", "narrow_synonym"),
        ("BROAD", "broad_synonym"),
    ];
    SCOPES
        .iter()
        .find(|(scope, _)| scope.eq_ignore_ascii_case(word))
        .map(|(_, predicate)| *predicate)
}

/// Editors write an instant or a day of ISO 8601. Anything else stays text.
fn creation_date<'r, 'd, 'c>(clause: &Clause<'_>, out: &'r Output<'d>) -> Statement<'r, 'd, 'c> {
    let text = clause.text();
    let kind = match text.as_bytes() {
        [_, _, _, _, b'-', _, _, b'-', _, _] => Kind::Date,
        [_, _, _, _, b'-', _, _, b'-', _, _, b'T', ..] => Kind::DateTime,
        _ => Kind::Text,
    };
    typed(out.named("creation_date"), kind, &text)
}

/// `PROPERTY "text" xsd:type` or `PROPERTY id`.
fn property_value<'r, 'd, 'c>(
    clause: &Clause<'_>,
    subject: Subject<'r, 'd>,
) -> Statement<'r, 'd, 'c> {
    let out = subject.entity.output();
    let Some((property, value)) = clause.value.split_once(char::is_whitespace) else {
        return as_text(clause, out);
    };
    let value = value.trim();

    let (text, datatype) = obo::literal(value);
    if datatype.is_empty() && !value.starts_with('"') {
        link_property(clause, subject.entity, property, &text);
    }

    let kind = kind_of_datatype(datatype);
    let established = if subject.is_chebi {
        chebi::property(property)
    } else {
        None
    };
    Statement {
        established,
        ..typed(out.term(lower(last_segment(property))), kind, &text)
    }
}

fn kind_of_datatype(datatype: &str) -> Kind {
    match datatype.trim_start_matches("xsd:") {
        "integer" | "int" | "long" | "nonNegativeInteger" | "positiveInteger" => Kind::Integer,
        "decimal" => Kind::Decimal,
        "double" | "float" => Kind::Double,
        "boolean" => Kind::Boolean,
        "date" => Kind::Date,
        "dateTime" => Kind::DateTime,
        _ => Kind::Text,
    }
}

/// An unquoted value is an id, and is linked under the predicate that the property's Typedef names.
fn link_property(clause: &Clause<'_>, subject: Entity<'_, '_>, property: &str, id: &str) {
    let out = subject.output();
    let is_standard = property
        .split_once(':')
        .is_some_and(|(prefix, _)| standard_vocabulary(prefix).is_some());

    if is_standard {
        subject.claim(stance(clause), property, term(out, id));
    } else if id.contains(':') {
        subject.claim(stance(clause), relation(out, property), term(out, id));
    }
}

/// A value that is not of its kind stays text.
fn typed<'r, 'd, 'c>(predicate: Entity<'r, 'd>, kind: Kind, text: &str) -> Statement<'r, 'd, 'c> {
    let out = predicate.output();
    let value = out.literal(kind, predicate, text);
    if value.exists() {
        return Statement::new(predicate, value);
    }
    Statement::new(predicate, out.literal(Kind::Text, predicate, text))
}
