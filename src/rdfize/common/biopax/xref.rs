//! Xref nodes, whose owners are linked straight to the record that they name.

use super::BIOPAX;
use super::document::{BiopaxNode, StatementObject};
use crate::rdfize::{Entity, Output};
use crate::registry::{Fit, Name, Registry};
use serde::{Deserialize, Serialize};

/// How the `db` of Reactome's row numbers starts. They are no namespace, and the rest of the name is the release.
pub(super) const ROW_NUMBERS: &str = "Reactome Database ID";

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
pub(super) enum XrefKind {
    Identical,
    Related,
    Publication,
}

impl XrefKind {
    pub fn predicate(self) -> &'static str {
        match self {
            Self::Identical => "biopax_vocabulary:identical-to",
            Self::Related => "biopax_vocabulary:related-to",
            Self::Publication => "biopax_vocabulary:publication",
        }
    }
}

#[derive(Deserialize, Serialize)]
pub(super) struct Xref {
    pub relation: XrefKind,
    /// The preferred prefix, or the name as written if the registry lacks it.
    pub database: String,
    pub identifier: String,
    /// Whether the identifier can be one of that database.
    pub fits: bool,
    /// Whether the node says more than the link does, and so stays beside it.
    pub is_kept: bool,
}

impl Xref {
    /// `None` if the node is no xref, or names no record.
    pub fn of(node: &BiopaxNode, registry: &Registry) -> Option<Self> {
        let relation = node.classes().find_map(|class| match class {
            "UnificationXref" => Some(XrefKind::Identical),
            "RelationshipXref" | "Xref" => Some(XrefKind::Related),
            "PublicationXref" => Some(XrefKind::Publication),
            _ => None,
        })?;

        let by_iri = node
            .id
            .iri()
            .and_then(|iri| registry.rewrite(iri))
            .map(parts);
        let (database, identifier) =
            by_iri.or_else(|| record(node.text("db")?, node.text("id")?, registry))?;

        let says_more = |(predicate, value): &(String, StatementObject)| {
            !matches!(value, StatementObject::Class(_))
                && !matches!(predicate.strip_prefix(BIOPAX), Some("db" | "id"))
        };
        let fits = registry
            .lookup(&database)
            .is_none_or(|known| registry.fit(known, &identifier) != Fit::Misfit);
        let is_kept = !fits || node.statements.iter().any(says_more);

        Some(Self {
            relation,
            database,
            identifier,
            fits,
            is_kept,
        })
    }

    pub fn target<'r, 'd>(&self, out: &'r Output<'d>) -> Entity<'r, 'd> {
        out.entity(&self.database, &self.identifier)
    }

    /// The record takes over the node's database and identifier, in their normal spelling.
    pub fn describe_target<'r, 'd>(&self, out: &'r Output<'d>) -> Entity<'r, 'd> {
        let Self {
            database,
            identifier,
            ..
        } = self;
        let prefix = out
            .registry()
            .prefix(database)
            .map(|prefix| prefix.to_string())
            .unwrap_or_default();
        self.target(out)
            .text(out.url(format_args!("{BIOPAX}db")), prefix)
            .text(out.url(format_args!("{BIOPAX}id")), identifier)
    }
}

/// The prefix and identifier that `db` and `id` name. A prefix inside an identifier that does not fit `db` wins.
fn record(database: &str, id: &str, registry: &Registry) -> Option<(String, String)> {
    // These names are too general to be synonyms in the registry.
    let (database, id) = match database.to_ascii_lowercase().as_str() {
        _ if id == "-" || database.starts_with(ROW_NUMBERS) => return None,
        "compound" | "glycan" => ("kegg", id),
        "icd" => ("icd9", id),
        "sabio-rk compound" => (database, id.trim_start_matches('C')),
        _ => (database, id),
    };

    let stated = registry.lookup(database);
    let fitting =
        stated.filter(|namespace| namespace.matches(namespace.local_id(id)) != Some(false));
    let inside_id = id
        .split_once(':')
        .and_then(|(prefix, _)| registry.lookup(prefix));
    let Some(namespace) = fitting.or(inside_id).or(stated) else {
        // A database that the registry lacks keeps its name, if a prefix can be made of that.
        return registry
            .prefix(database)
            .map(|_| (database.to_owned(), id.to_owned()));
    };
    let name = registry.record_name(namespace, id);

    // SABIO-RK puts the names of compartments where GO's numbers belong.
    let is_junk =
        name.prefix.as_str() == "go" && !name.identifier.bytes().all(|byte| byte.is_ascii_digit());
    if is_junk || name.identifier.is_empty() {
        return None;
    }
    Some(parts(name))
}

fn parts(name: Name) -> (String, String) {
    (name.prefix.to_string(), name.identifier)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_record_follows_from_database_and_identifier() {
        let registry = Registry::builtin().unwrap();
        for (database, id, expected) in [
            ("uniprot knowledgebase", "Q9BVK2", Some("uniprot:Q9BVK2")),
            ("UniProt Isoform", "P01116-2", Some("uniprot:P01116-2")),
            ("Some ontology", "CHEBI:15926", Some("chebi:15926")),
            ("PubMed", "doi:10.1000/1", Some("doi:10.1000/1")),
            ("KEGG Genes", "hsa:7157", Some("kegg:HSA_7157")),
            ("COMPOUND", "C00016", Some("kegg:C00016")),
            ("ICD", "250.0", Some("icd9:250.0")),
            ("Our Lab", "7", Some("Our Lab:7")),
            ("Reactome Database ID Release 87", "113597", None),
            ("ECNumber", "-", None),
            ("GO", "extracellular", None),
            ("ChEBI", "CHEBI:", None),
            ("?", "7", None),
        ] {
            let found =
                record(database, id, &registry).map(|(prefix, id)| format!("{prefix}:{id}"));
            assert_eq!(found.as_deref(), expected, "{database} {id}");
        }
    }
}
