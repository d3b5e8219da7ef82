//! The two sides of a row, and the groups of sequences that they belong to.

use super::COLUMNS;
use crate::formats::Row;
use crate::rdfize::common::mitab::{link_terms, molecule, taxon};
use crate::rdfize::{Entity, Output};

/// The columns of interactor A, or of B.
pub struct InteractorColumns<'a> {
    pub row: &'a Row<'a>,
    pub letter: char,
}

impl<'a> InteractorColumns<'a> {
    /// Each of A's columns is followed by B's.
    fn get(&self, column_of_a: &str) -> &'a str {
        let index = COLUMNS.iter().position(|name| *name == column_of_a);
        index.map_or("", |index| {
            self.row.at(index + usize::from(self.letter == 'b'))
        })
    }

    pub fn interactor<'r, 'd>(&self, out: &'r Output<'d>) -> Entity<'r, 'd> {
        let interactor = molecule(out, self.get("uidA"));
        link_terms(
            interactor,
            out.named("rdf:type"),
            self.get("interactor_type_A"),
        );
        interactor
    }

    /// `interactor_a` or `interactor_b`, with a suffix.
    pub fn predicate<'r, 'd>(&self, out: &'r Output<'d>, suffix: &str) -> Entity<'r, 'd> {
        out.term(format_args!("interactor_{}{suffix}", self.letter))
    }

    /// The part that the interactor plays in this row, and how it was identified.
    pub fn details(&self, subject: Entity<'_, '_>) {
        let out = subject.output();
        link_terms(
            subject,
            self.predicate(out, "_biological_role"),
            self.get("biological_role_A"),
        );
        link_terms(
            subject,
            self.predicate(out, "_experimental_role"),
            self.get("experimental_role_A"),
        );

        let texts = [
            ("xrefs_A", "_xref"),
            ("Annotations_A", "_annotation"),
            ("OriginalReferenceA", "_original_reference"),
            ("FinalReferenceA", "_final_reference"),
            ("MappingScoreA", "_mapping_score"),
        ];
        for (column, suffix) in texts {
            subject.text(self.predicate(out, suffix), self.get(column));
        }
    }

    /// The group of identical sequences, and the canonical group that it is in.
    pub fn groups<'r, 'd>(&self, out: &'r Output<'d>) -> (Entity<'r, 'd>, Entity<'r, 'd>) {
        let taxon = taxon(out, self.get("taxa"));
        let similar = out
            .entity("crogid", self.get("crogida"))
            .a("Taxon-Sequence-Similar-Group");
        similar.link("icrogid", out.entity("icrogid", self.get("icrogida")));

        let group = molecule(out, self.get("Checksum_A")).a("Taxon-Sequence-Identical-Group");
        group
            .label(format_args!("sequence group of {}", self.get("uidA")))
            .link("x-taxonomy", taxon)
            .link("irogid", out.entity("irogid", self.get("irogida")))
            .link("canonical-group", similar);

        let columns = ["uidA", "altA", "aliasA"].map(|column| self.get(column));
        for name in columns.into_iter().flat_map(|cell| cell.split('|')) {
            match name.split_once(':') {
                Some(("rogid" | "irogid" | "crogid" | "icrogid" | "complex", _)) => group,
                Some(("hgnc", symbol)) => group.text("gene-symbol", symbol),
                Some(("uniprotkb", mnemonic)) if mnemonic.contains('_') => {
                    group.text("mnemonic", mnemonic)
                }
                _ => group.link("has-member", molecule(out, name).link("x-taxonomy", taxon)),
            };
        }

        (group, similar)
    }
}
