//! The references of an entry.

use super::links::with_evidence;
use crate::formats::entries::swissprot::{Field, items, pairs};
use crate::rdfize::Entity;

pub const CODES: [&str; 8] = ["RN", "RP", "RC", "RX", "RG", "RA", "RT", "RL"];

pub fn references(protein: Entity<'_, '_>, accession: &str, fields: &[Field<'_>]) {
    let references = fields.chunk_by(|_, next| next.code != "RN" && CODES.contains(&next.code));
    for fields in references.filter(|fields| fields.iter().any(|field| CODES.contains(&field.code)))
    {
        reference(protein, accession, fields);
    }
}

/// The paper is shared between entries. What this entry cites it for is on a statement of its own.
fn reference(protein: Entity<'_, '_>, accession: &str, fields: &[Field<'_>]) {
    let out = protein.output();
    let [
        heading,
        scope,
        context,
        identifiers,
        groups,
        authors,
        title,
        location,
    ] = CODES.map(|code| {
        fields
            .iter()
            .filter(|field| field.code == code)
            .map(Field::text)
            .collect::<Vec<_>>()
            .join(" ")
    });
    let number = pairs(&identifiers)
        .find(|(database, _)| *database == "PubMed")
        .map_or("", |(_, number)| number);
    let in_pubmed = out.entity("pubmed", number);
    let citation = if in_pubmed.exists() {
        in_pubmed
    } else {
        out.hashed(format_args!("{groups}{authors}{title}{location}"))
            .link("x-pubmed", in_pubmed)
    };

    citation
        .a("Citation")
        .text("title", title.trim_end_matches(';').trim_matches('"'))
        .text("publishedIn", &location);
    items(&groups).fold(citation, |citation, group| citation.text("group", group));
    authors
        .trim_end_matches(';')
        .split(", ")
        .fold(citation, |citation, author| citation.text("author", author));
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

    let number = heading.split(['[', ']']).nth(1).unwrap_or_default();
    let statement = out
        .resource(format_args!("{accession}_reference_{number}"))
        .a("Citation_Statement");
    with_evidence(statement, &heading);
    statement
        .link("citation", citation)
        .integer("number", number)
        .text("scope", scope.trim_end_matches('.'));
    items(&with_evidence(statement, &context))
        .fold(statement, |statement, item| statement.text("context", item));
    protein
        .link("citation", citation)
        .link("reference", statement);
}
