//! One line of a stanza.

use crate::formats::obo::{self, Clause};
use crate::model::{Entity, Kind, Output};
use crate::registry::standard_vocabulary;
use std::fmt::{self, Display};

const SCOPES: [&str; 4] = ["EXACT", "BROAD", "NARROW", "RELATED"];

/// A term by its id, which may be a URL or have no prefix.
pub fn term<'r, 'd>(out: &'r Output<'d>, id: &str) -> Entity<'r, 'd> {
    match id.split_once(':') {
        Some((_, rest)) if rest.starts_with("//") => match out.registry().normalize(id) {
            Ok(name) => out.entity(name.prefix.as_str(), name.identifier),
            Err(_) => out.url(id),
        },
        Some((prefix, local)) => out.entity(prefix, local),
        None => out.entity("unspecified", id),
    }
}

/// `part_of` stays, `RO:0002200` becomes `RO_0002200`, and a URL gives its last segment.
pub fn relation<'r, 'd>(out: &'r Output<'d>, id: &str) -> Entity<'r, 'd> {
    out.term(mapped(last_segment(id), |c| Some(if c == ':' { '_' } else { c })))
}

fn last_segment(id: &str) -> &str {
    if id.contains("://") { id.trim_end_matches(['/', '#']).rsplit(['/', '#']).next().unwrap_or(id) } else { id }
}

fn mapped(text: &str, map: impl Fn(char) -> Option<char>) -> impl Display {
    fmt::from_fn(move |f| text.chars().filter_map(&map).try_for_each(|c| fmt::Write::write_char(f, c)))
}

fn lower(text: &str) -> impl Display {
    mapped(text, |c| (c != ' ').then_some(c.to_ascii_lowercase()))
}

/// What a clause says about its subject, and what it adds about that statement.
struct Statement<'r, 'd, 'c> {
    predicate: Entity<'r, 'd>,
    object: Entity<'r, 'd>,
    sources: &'c str,
    description: std::borrow::Cow<'c, str>,
}

pub fn convert(kind: &str, clause: &Clause<'_>, subject: Entity<'_, '_>) {
    let (out, tag, value) = (subject.output(), clause.tag, clause.value);
    let text = |predicate, text: &dyn Display| Statement::new(predicate, out.literal(Kind::Text, predicate, text));
    let link = |predicate: &str, id: &str| Statement::new(out.named(predicate), term(out, &obo::unescape(id.trim())));
    let statement = match (tag, value.split_once(char::is_whitespace)) {
        ("id", _) => return,
        ("name", _) => {
            subject.label(clause.text());
            Statement::new(out.named("rdfs:label"), out.absent())
        }
        ("def", _) => {
            let (definition, sources) = obo::quoted(value).unwrap_or_else(|| (clause.text(), ""));
            for source in obo::list(sources) {
                subject.link("definition-source", source_of(out, source));
            }
            let predicate = out.named(if kind == "Typedef" { "def" } else { "dct:description" });
            text(predicate, &format_args!("{definition} {}", obo::unescape(sources)))
        }
        ("synonym" | "exact_synonym" | "broad_synonym" | "narrow_synonym" | "related_synonym", _) => {
            synonym(clause, subject)
        }
        ("xref" | "xref_analog" | "xref_unknown", _) if kind == "Typedef" => text(out.named("xref"), &value),
        ("xref" | "xref_analog" | "xref_unknown", _) => xref(value, subject),
        ("is_a", _) if kind == "Typedef" => {
            Statement::new(out.named("rdfs:subPropertyOf"), relation(out, &clause.text()))
        }
        ("is_a", _) | ("intersection_of", None) => link("rdfs:subClassOf", value),
        ("instance_of", _) => link("rdf:type", value),
        ("relationship" | "intersection_of", Some((name, id))) => {
            Statement { predicate: relation(out, name), ..link("", id) }
        }
        ("alt_id", _) => {
            term(out, &clause.text()).link("rdfs:seeAlso", subject);
            Statement::new(out.named("alt_id"), out.absent())
        }
        ("is_obsolete", _) if value == "true" && kind == "Term" => {
            subject.subclass_of("owl:DeprecatedClass");
            Statement::new(out.named("rdf:type"), out.named("owl:DeprecatedClass"))
        }
        ("property_value", Some((property, rest))) => property_value(property, rest.trim(), subject),
        _ => {
            if tag == "replaced_by" && kind == "Term" {
                subject.link("dct:isReplacedBy", term(out, &clause.text()));
            }
            text(out.term(tag), &clause.text())
        }
    };
    subject.link(statement.predicate, statement.object);
    statement.annotate(clause, subject);
}

/// A cross-reference in square brackets.
fn source_of<'r, 'd>(out: &'r Output<'d>, source: &str) -> Entity<'r, 'd> {
    let (id, _) = obo::xref(source.split(" {").next().unwrap_or(source));
    match url_in(&id) {
        Some(url) => out.url(url),
        None if id.trim_end_matches(':').contains(':') => out.curie(&id),
        None => out.literal(Kind::Text, "source", id.trim_end_matches(':')),
    }
}

/// The URL of `http://…` or `DB:http://…`.
fn url_in(id: &str) -> Option<&str> {
    let scheme_end = id.find("://")?;
    Some(&id[id[..scheme_end].rfind(':').map_or(0, |colon| colon + 1)..])
}

/// `"text" SCOPE TYPE [sources]`. A typed synonym is written under its scope and under its type.
fn synonym<'r, 'd, 'c>(clause: &Clause<'c>, subject: Entity<'r, 'd>) -> Statement<'r, 'd, 'c> {
    let out = subject.output();
    let (text, rest) = obo::quoted(clause.value).unwrap_or_else(|| (clause.text(), ""));
    let (words, sources) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
    let (mut predicate, object) = (out.term(clause.tag), out.literal(Kind::Text, "synonym", text));
    for word in words.split_whitespace() {
        if SCOPES.contains(&word) {
            predicate = out.term(format_args!("{}_synonym", lower(word)));
        } else {
            subject.link(out.term(lower(last_segment(word))), object);
        }
    }
    Statement { sources, ..Statement::new(predicate, object) }
}

/// The predicate spells the database as the file does; the object is normalised.
fn xref<'r, 'd, 'c>(value: &'c str, subject: Entity<'r, 'd>) -> Statement<'r, 'd, 'c> {
    let (out, (id, description)) = (subject.output(), obo::xref(value));
    let statement = match (url_in(&id), id.split_once(':')) {
        (Some(url), _) => Statement::new(out.named("rdfs:seeAlso"), out.url(url)),
        (None, Some((database, local))) if !local.trim().is_empty() => {
            let name = if database.eq_ignore_ascii_case("pmid") { "pubmed" } else { database };
            let object = out.entity(database, local);
            // A predicate with a release date in it changes with every release, so a lasting one goes beside it.
            let undated = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
            if name.len() - undated.len() == "_2025_09_01".len() {
                subject.link(out.term(format_args!("x-{}", lower(undated))), object);
            }
            // ChEBI once wrote a CAS number under the name of the database that it came from.
            if description == "CAS Registry Number" {
                subject.xref("x-cas", "cas", local);
            }
            let predicate = out.term(format_args!("x-{}", lower(name)));
            subject.cross_link(predicate, object);
            Statement::new(predicate, object)
        }
        _ => Statement::new(out.named("xref"), out.literal(Kind::Text, "xref", &id)),
    };
    Statement { description, ..statement }
}

/// `PROPERTY "text" xsd:type` or `PROPERTY id`.
fn property_value<'r, 'd, 'c>(property: &str, value: &str, subject: Entity<'r, 'd>) -> Statement<'r, 'd, 'c> {
    let out = subject.output();
    let predicate = out.term(lower(last_segment(property)));
    let unquoted =
        || value.rsplit_once(" xsd:").map_or((obo::unescape(value), ""), |(text, kind)| (obo::unescape(text), kind));
    let (text, datatype) = obo::quoted(value).unwrap_or_else(unquoted);
    if datatype.is_empty()
        && !value.starts_with('"')
        && property.split_once(':').is_some_and(|(prefix, _)| standard_vocabulary(prefix).is_some())
    {
        subject.link(property, term(out, &text));
    }
    let kind = match datatype.trim_start_matches("xsd:") {
        "integer" | "int" | "long" | "nonNegativeInteger" | "positiveInteger" => Kind::Integer,
        "decimal" => Kind::Decimal,
        "double" | "float" => Kind::Double,
        "boolean" => Kind::Boolean,
        "date" => Kind::Date,
        "dateTime" => Kind::DateTime,
        _ => Kind::Text,
    };
    let typed = out.literal(kind, predicate, &text);
    Statement::new(predicate, if typed.exists() { typed } else { out.literal(Kind::Text, predicate, &text) })
}

impl<'r, 'd> Statement<'r, 'd, '_> {
    fn new(predicate: Entity<'r, 'd>, object: Entity<'r, 'd>) -> Self {
        Self { predicate, object, sources: "", description: "".into() }
    }

    /// Qualifiers, a synonym's sources and a cross-reference's description go on an `owl:Axiom`, as in OWL.
    fn annotate(&self, clause: &Clause<'_>, subject: Entity<'r, 'd>) {
        if clause.qualifiers().next().is_none()
            && obo::list(self.sources).next().is_none()
            && self.description.is_empty()
        {
            return;
        }
        let out = subject.output();
        let axiom = out.hashed(format_args!("{subject} {}: {}", clause.tag, clause.value));
        axiom.a("owl:Axiom").link("owl:annotatedSource", subject).link("owl:annotatedProperty", self.predicate);
        axiom.link("owl:annotatedTarget", self.object).text("description", &self.description);
        for source in obo::list(self.sources) {
            axiom.link("source", source_of(out, source));
        }
        for (key, value) in clause.qualifiers() {
            axiom.text(out.term(lower(last_segment(key))), value);
        }
    }
}
