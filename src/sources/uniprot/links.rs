//! `DR` lines and evidence tags.

use crate::formats::entries::swissprot::{items, split_evidence};
use crate::rdfize::{Entity, Output};

/// These are linked by the protein, and in their namespaces the records are interactions.
const LINKED_BY_PROTEIN: [&str; 2] = ["IntAct", "MINT"];

/// Many databases are not in the registry, or are linked by a key that is none of their identifiers, such as the
/// protein's accession. Those get an address at UniProt, so that no namespace is made up.
pub fn target<'r, 'd>(out: &'r Output<'d>, database: &str, identifier: &str) -> Entity<'r, 'd> {
    let is_own_identifier = out.registry().lookup(database).is_some_and(|namespace| {
        namespace.matches(namespace.local_id(identifier)) != Some(false)
            && out.fits(database, identifier)
    });

    if is_own_identifier && !LINKED_BY_PROTEIN.contains(&database) {
        out.record_in(database, identifier)
    } else {
        at_uniprot(out, database, identifier)
    }
}

fn at_uniprot<'r, 'd>(out: &'r Output<'d>, database: &str, identifier: &str) -> Entity<'r, 'd> {
    out.url(format_args!(
        "http://purl.uniprot.org/{}/{identifier}",
        database.to_ascii_lowercase()
    ))
}

/// Queries know these records by their address at UniProt, so they get that beside their name here.
fn is_also_at_uniprot(database: &str, identifier: &str) -> bool {
    match database {
        "STRING" | "EnsemblMetazoa" => true,
        "HPA" => !identifier.starts_with("ENS"),
        "Reactome" => identifier.starts_with("REACT_"),
        _ => false,
    }
}

/// `RefSeq; NP_000537.3; NM_000546.5. [P04637-1]`: a database, an identifier, details, and any isoform.
pub fn cross_reference(protein: Entity<'_, '_>, line: &str) {
    let out = protein.output();
    let line = with_evidence(protein, line);
    let (fields, isoform) = line.split_once(". [").unwrap_or((&line, ""));
    let mut fields = items(fields).filter(|field| *field != "-");
    let (Some(database), Some(identifier)) = (fields.next(), fields.next()) else {
        return out.warn("a DR line without an identifier is not converted", &line);
    };

    let predicate = if database == "GO" {
        "classifiedWith"
    } else {
        "rdfs:seeAlso"
    };
    protein.cross_link(predicate, target(out, database, identifier));
    if is_also_at_uniprot(database, identifier) {
        protein.link("rdfs:seeAlso", at_uniprot(out, database, identifier));
    }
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
    for tag in tags {
        evidence(node, tag);
    }
    plain
}

/// `ECO:0000269|PubMed:20949621`, `ECO:0000269|Ref.17` or `ECO:0000305`.
pub fn evidence(node: Entity<'_, '_>, tag: &str) {
    let (code, source) = tag.split_once('|').unwrap_or((tag, ""));
    node.xref("evidence", "eco", code);
    match source.split_once(':') {
        Some((database, identifier)) => {
            node.link("source", target(node.output(), database, identifier.trim()))
        }
        None => node.text("sourceReference", source),
    };
}
