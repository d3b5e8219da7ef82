//! Targets and their families. One target stands for the protein in all species, and has a row for each family.

use super::{links, name, texts};
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Outcome, Output};

/// The columns of one species.
struct Species {
    /// What most of its columns start with.
    name: &'static str,
    /// The database that names its genes, and starts the other columns.
    authority: &'static str,
    /// What its predicates start with.
    qualifier: &'static str,
}

const SPECIES: [Species; 3] = [
    Species {
        name: "Human",
        authority: "HGNC",
        qualifier: "",
    },
    Species {
        name: "Rat",
        authority: "RGD",
        qualifier: "rat-",
    },
    Species {
        name: "Mouse",
        authority: "MGI",
        qualifier: "mouse-",
    },
];

/// The ends of the columns of identifiers, and their namespaces.
const XREFS: [(&str, &str); 5] = [
    ("nucleotide RefSeq", "refseq"),
    ("protein RefSeq", "refseq"),
    ("SwissProt", "uniprot"),
    ("Entrez Gene", "ncbigene"),
    ("Ensembl Gene", "ensembl"),
];

impl Species {
    /// Each column of identifiers, and its namespace.
    fn xref_columns(&self) -> impl Iterator<Item = (String, String)> {
        let gene = (
            format!("{} id", self.authority),
            self.authority.to_lowercase(),
        );
        let others =
            XREFS.map(|(end, namespace)| (format!("{} {end}", self.name), namespace.into()));
        [gene].into_iter().chain(others)
    }

    /// Each column of text, and the end of its predicate.
    fn text_columns(&self) -> [(String, &'static str); 3] {
        [
            (format!("{} symbol", self.authority), "gene-symbol"),
            (format!("{} name", self.authority), "gene-name"),
            (format!("{} genetic localisation", self.name), "locus"),
        ]
    }

    /// Only the human links are `x-…`, so that a join on those stays in one species.
    fn write(&self, row: &Row<'_>, target: Entity<'_, '_>, is_complex: bool) {
        let out = target.output();
        let part = if is_complex { "subunit-" } else { "" };
        let qualifier = format!("{part}{}", self.qualifier);

        for (column, namespace) in self.xref_columns() {
            let start = if qualifier.is_empty() {
                "x-"
            } else {
                &qualifier
            };
            let predicate = out.term(format_args!("{start}{namespace}"));
            for id in row.list(&column, "|") {
                target.link(predicate, out.entity(&namespace, id));
            }
        }

        for (column, predicate) in self.text_columns() {
            let predicate = out.term(format_args!("{qualifier}{predicate}"));
            texts(target, predicate, row, &column);
        }
    }
}

pub fn table() -> Table {
    let mut table = Table::with_header(&["Target id", "Target name", "Family id", "Family name"])
        .optional(&["Type", "Subunit id", "Subunit name", "synonyms"])
        .optional(&["Target systematic name", "Target abbreviated name"]);

    for species in &SPECIES {
        for (column, _) in species.xref_columns() {
            table = table.optional(&[&column]);
        }
        for (column, _) in species.text_columns() {
            table = table.optional(&[&column]);
        }
    }
    table
}

pub fn convert(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let target = out.record("iuphar", row.get("Target id"))?;
    name(target, row.get("Target name"))
        .a("Target")
        .text("target-type", row.get("Type"));
    texts(target, "systematic-name", row, "Target systematic name");
    texts(target, "abbreviated-name", row, "Target abbreviated name");
    texts(target, "synonym", row, "synonyms");

    let family = out.entity("iuphar.family", row.get("Family id"));
    name(family, row.get("Family name")).a("Family");
    target.link("family", family);

    let subunits = row.get("Subunit id");
    let is_complex = !subunits.is_empty();
    if is_complex {
        links(target.a("Complex"), "subunit", "iuphar", subunits);
    }

    for species in &SPECIES {
        species.write(row, target, is_complex);
    }
    Ok(())
}
