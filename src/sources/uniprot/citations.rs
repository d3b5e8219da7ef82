//! The references of an entry.

use super::links::with_evidence;
use crate::formats::entries::swissprot::{Field, items, pairs};
use crate::rdfize::{Entity, Output};

pub const CODES: [&str; 8] = ["RN", "RP", "RC", "RX", "RG", "RA", "RT", "RL"];

pub fn references(protein: Entity<'_, '_>, accession: &str, fields: &[Field<'_>]) {
    // A reference runs from its RN line to the next, or to a line of another kind.
    let is_of_reference = |field: &Field<'_>| CODES.contains(&field.code);
    for fields in fields.chunk_by(|_, next| next.code != "RN" && is_of_reference(next)) {
        if fields.iter().any(is_of_reference) {
            reference(protein, accession, fields);
        }
    }
}

/// The paper is shared between entries. What this entry cites it for is on a statement of its own.
fn reference(protein: Entity<'_, '_>, accession: &str, fields: &[Field<'_>]) {
    let out = protein.output();
    let citation = citation(out, fields);

    let heading = text_of(fields, "RN");
    let number = heading.split(['[', ']']).nth(1).unwrap_or_default();
    let statement = out
        .resource(format_args!("{accession}_reference_{number}"))
        .a("Citation_Statement");
    with_evidence(statement, &heading);
    statement
        .link("citation", citation)
        .integer("number", number)
        .text("scope", text_of(fields, "RP").trim_end_matches('.'));

    let context = with_evidence(statement, &text_of(fields, "RC"));
    for item in items(&context) {
        statement.text("context", item);
    }

    protein
        .link("citation", citation)
        .link("reference", statement);
}

/// The paper: its record in PubMed, or else a node named from its authors, title and location.
fn citation<'r, 'd>(out: &'r Output<'d>, fields: &[Field<'_>]) -> Entity<'r, 'd> {
    let identifiers = text_of(fields, "RX");
    let groups = text_of(fields, "RG");
    let authors = text_of(fields, "RA");
    let title = text_of(fields, "RT");
    let location = text_of(fields, "RL");

    let number = pairs(&identifiers)
        .find(|(database, _)| *database == "PubMed")
        .map_or("", |(_, number)| number);
    let in_pubmed = out.entity("pubmed", number);
    let citation = if in_pubmed.exists() {
        in_pubmed
    } else {
        // This links nothing, but keeps as text a number that does not fit.
        out.hashed(format_args!("{groups}{authors}{title}{location}"))
            .link("x-pubmed", in_pubmed)
    };

    citation
        .a("Citation")
        .text("title", title.trim_end_matches(';').trim_matches('"'))
        .text("publishedIn", &location);
    for group in items(&groups) {
        citation.text("group", group);
    }
    for author in authors.trim_end_matches(';').split(", ") {
        citation.text("author", author);
    }

    for (database, identifier) in pairs(&identifiers) {
        match database {
            "PubMed" => citation,
            "DOI" => citation.link("skos:exactMatch", out.entity("doi", identifier)),
            _ if identifiers.contains('=') => {
                citation.text("otherIdentifier", format_args!("{database}={identifier}"))
            }
            _ => citation.text("otherIdentifier", &identifiers),
        };
    }
    citation
}

/// All the lines with one code, as one text.
fn text_of(fields: &[Field<'_>], code: &str) -> String {
    let matching = fields.iter().filter(|field| field.code == code);
    matching.map(Field::text).collect::<Vec<_>>().join(" ")
}
