//! `DR` lines and evidence tags.

use crate::formats::entries::swissprot::{items, split_evidence};
use crate::model::{Entity, Output};

/// Many databases are not in the registry, or are linked by a key that is none of their identifiers, such as the
/// protein's accession. Those get an address at UniProt, so that no namespace is made up.
pub fn target<'r, 'd>(out: &'r Output<'d>, database: &str, identifier: &str) -> Entity<'r, 'd> {
    match out.registry().lookup(database) {
        Some(known) if known.matches(known.local_id(identifier)) != Some(false) => out.record_in(database, identifier),
        _ => out.url(format_args!("http://purl.uniprot.org/{}/{identifier}", database.to_ascii_lowercase())),
    }
}

pub fn cross_reference(protein: Entity<'_, '_>, line: &str) {
    let (out, line) = (protein.output(), with_evidence(protein, line));
    let (fields, isoform) = line.split_once(". [").unwrap_or((&line, ""));
    let mut fields = items(fields).filter(|field| *field != "-");
    let (Some(database), Some(identifier)) = (fields.next(), fields.next()) else {
        return out.warn("a DR line without an identifier is not converted", &line);
    };
    protein.cross_link(
        if database == "GO" { "classifiedWith" } else { "rdfs:seeAlso" },
        target(out, database, identifier),
    );
    if database == "GuidetoPHARMACOLOGY" {
        protein.xref("rdfs:seeAlso", "iuphar", identifier);
    }
    let details: Vec<_> = fields.collect();
    for &detail in &details {
        let is_identifier = match database {
            "RefSeq" | "Ensembl" => true,
            "EMBL" => detail.contains('.'),
            _ => false,
        };
        if is_identifier {
            protein.cross_link("rdfs:seeAlso", target(out, database, detail));
        }
    }
    if !details.is_empty() || !isoform.is_empty() {
        protein.text("crossReference", &line);
    }
}

/// Gives `node` the evidence that a text is tagged with, and returns the text without it.
pub fn with_evidence(node: Entity<'_, '_>, text: &str) -> String {
    let (plain, tags) = split_evidence(text);
    tags.into_iter().for_each(|tag| evidence(node, tag));
    plain
}

/// `ECO:0000269|PubMed:20949621`, `ECO:0000269|Ref.17` or `ECO:0000305`.
pub fn evidence(node: Entity<'_, '_>, tag: &str) {
    let (code, source) = tag.split_once('|').unwrap_or((tag, ""));
    node.xref("evidence", "eco", code);
    match source.split_once(':') {
        Some((database, identifier)) => node.link("source", target(node.output(), database, identifier.trim())),
        None => node.text("sourceReference", source),
    };
}
