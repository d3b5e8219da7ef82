//! Cross-references: on a line of their own, or in square brackets as the sources of a text.

use super::names::lower;
use super::statement::Statement;
use super::{Subject, chebi};
use crate::formats::obo;
use crate::rdfize::{Entity, Kind, Output};

/// What OBO-Edit leaves in a cross-reference that a curator did not finish.
const EDITOR_DEBRIS: &str = "<new dbxref>";

/// A cross-reference in square brackets.
pub fn source_of<'r, 'd>(out: &'r Output<'d>, source: &str) -> Entity<'r, 'd> {
    let without_qualifiers = if source.ends_with('}') {
        source.split(" {").next().unwrap_or(source)
    } else {
        source
    };
    let (id, _) = obo::xref(without_qualifiers);

    if is_unfinished(out, &id) {
        return out.literal(Kind::Text, "source", id);
    }

    match url_in(&id) {
        Some(url) => out.url(url),
        None if id.trim_end_matches(':').contains(':') => out.curie(&id),
        None => out.literal(Kind::Text, "source", id.trim_end_matches(':')),
    }
}

/// The predicate spells the database as the file does; the object is normalised.
pub fn statement<'r, 'd, 'c>(value: &'c str, subject: Subject<'r, 'd>) -> Statement<'r, 'd, 'c> {
    let out = subject.entity.output();
    let (id, description) = obo::xref(value);
    let as_text = || Statement::new(out.named("xref"), out.literal(Kind::Text, "xref", &id));

    let statement = match (url_in(&id), id.split_once(':')) {
        _ if is_unfinished(out, &id) => as_text(),
        (Some(url), _) => Statement::new(out.named("rdfs:seeAlso"), out.url(url)),
        (None, Some((database, local))) if !local.trim().is_empty() => {
            if subject.is_chebi {
                chebi_link(subject, database, local, &description, value)
            } else {
                link(subject, database, local)
            }
        }
        _ => as_text(),
    };

    Statement {
        description,
        ..statement
    }
}

/// ChEBI's description may name the database that the identifier belongs to.
fn chebi_link<'r, 'd, 'c>(
    subject: Subject<'r, 'd>,
    database: &str,
    local: &str,
    description: &str,
    xref: &'c str,
) -> Statement<'r, 'd, 'c> {
    let Some(described) = chebi::described_database(database, description) else {
        return link(subject, database, local);
    };

    if chebi::shares_identifiers(database, described) {
        link(subject, described, local);
        return link(subject, database, local);
    }

    Statement {
        sources: database_of(xref),
        ..link(subject, described, local)
    }
}

fn database_of(xref: &str) -> &str {
    xref.split(':').next().unwrap_or_default()
}

fn link<'r, 'd, 'c>(
    subject: Subject<'r, 'd>,
    database: &str,
    local: &str,
) -> Statement<'r, 'd, 'c> {
    let out = subject.entity.output();
    let name = if database.eq_ignore_ascii_case("pmid") {
        "pubmed"
    } else {
        database
    };

    let predicate = out.term(format_args!("x-{}", lower(name)));
    let object = out.entity(database, local);
    subject.entity.cross_link(predicate, object);

    // A predicate with a release date in it changes with every release, so a lasting one goes beside it.
    let undated = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let ends_with_date = name.len() - undated.len() == "_2025_09_01".len();
    if ends_with_date {
        subject
            .entity
            .link(out.term(format_args!("x-{}", lower(undated))), object);
    }

    let established = if subject.is_chebi {
        chebi::xref_predicate(database)
    } else {
        None
    };
    Statement {
        established,
        ..Statement::new(predicate, object)
    }
}

/// Whether the editor's placeholder is in the id, which is then counted as a warning.
fn is_unfinished(out: &Output<'_>, id: &str) -> bool {
    let is_unfinished = id.contains('<') && id.contains(EDITOR_DEBRIS);
    if is_unfinished {
        out.warn(
            "a cross-reference has an editor's placeholder in it, and is kept as text",
            id,
        );
    }
    is_unfinished
}

/// The URL of `http://…` or `DB:http://…`.
fn url_in(id: &str) -> Option<&str> {
    let scheme_end = memchr::memmem::find(id.as_bytes(), b"://")?;
    let start = id[..scheme_end].rfind(':').map_or(0, |colon| colon + 1);
    Some(&id[start..])
}
