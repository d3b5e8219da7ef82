//! One side of a row: the molecule, and the part that it plays.

use super::COLUMNS;
use crate::formats::Row;
use crate::formats::mitab::{Field, fields, items, prose};
use crate::rdfize::common::mitab::{link_terms, molecule, taxon};
use crate::rdfize::common::repeats::Seen;
use crate::rdfize::{Entity, Output, Stance};
use std::fmt;

/// A's columns of PSI-MI terms, and the ends of their predicates.
const ROLES: [(&str, &str); 3] = [
    ("Biological role(s) interactor A", "_biological_role"),
    ("Experimental role(s) interactor A", "_experimental_role"),
    (
        "Identification method participant A",
        "_identification_method",
    ),
];
/// The same for those that stay text.
const DETAILS: [(&str, &str); 2] = [
    ("Feature(s) interactor A", "_feature"),
    ("Stoichiometry(s) interactor A", "_stoichiometry"),
];

pub struct Interactor<'a, 'r, 'd> {
    row: &'a Row<'a>,
    letter: char,
    /// Absent on the second side of a molecule that acts on itself.
    pub molecule: Entity<'r, 'd>,
}

impl<'a, 'r, 'd> Interactor<'a, 'r, 'd> {
    pub fn of(row: &'a Row<'a>, out: &'r Output<'d>, letter: char) -> Self {
        let mut side = Self {
            row,
            letter,
            molecule: out.absent(),
        };
        if let Some(id) = side.identifier() {
            side.molecule = named(out, &id);
        }
        side
    }

    fn get(&self, column_of_a: &str) -> &'a str {
        let index = COLUMNS.iter().position(|name| *name == column_of_a);
        index.map_or("", |index| {
            self.row.at(index + usize::from(self.letter == 'b'))
        })
    }

    fn identifier(&self) -> Option<Field<'a>> {
        fields(self.get("ID(s) interactor A")).next()
    }

    pub fn is_given(&self) -> bool {
        self.identifier().is_some()
    }

    /// What holds for the molecule in this row alone.
    pub fn take_part(&self, pair: Entity<'r, 'd>, stance: Stance) {
        let out = pair.output();
        let predicate = |suffix| out.term(format_args!("interactor_{}{suffix}", self.letter));
        pair.claim(stance, predicate(""), self.molecule);

        for (column, suffix) in ROLES {
            link_terms(pair, predicate(suffix), self.get(column));
        }
        for (column, suffix) in DETAILS {
            for item in items(self.get(column)) {
                pair.text(predicate(suffix), prose(item));
            }
        }
    }

    /// What holds for the molecule in every row.
    pub fn describe(&self, seen: &Seen) {
        let cells = [
            "ID(s) interactor A",
            "Alt. ID(s) interactor A",
            "Alias(es) interactor A",
            "Taxid interactor A",
            "Type(s) interactor A",
            "Xref(s) interactor A",
        ]
        .map(|column| self.get(column));
        let Some(id) = self.identifier().filter(|_| seen.is_new(&cells)) else {
            return;
        };
        let [_, alternatives, aliases, organism, kind, xrefs] = cells;

        let molecule = self.molecule;
        let out = molecule.output();
        link_terms(molecule, out.named("rdf:type"), kind);
        molecule.link("x-taxonomy", taxon(out, organism));
        for other in fields(alternatives) {
            molecule.cross_link("alternative-id", named(out, &other));
        }
        self.names(aliases, id.database == "intact");

        if id.database == "uniprotkb" {
            link_to_entry(molecule, &id.value);
        } else {
            // Those of UniProt's proteins are copies of UniProt's own, and most of the file.
            for xref in items(xrefs) {
                molecule.text("xref", prose(xref));
            }
        }
    }

    /// Only IntAct's own molecules get a label, since the others have one from their database.
    fn names(&self, aliases: &str, is_intacts_own: bool) {
        for Field { value, text, .. } in fields(aliases) {
            let predicate = match &*text {
                "display_short" => "short-name",
                "gene name" => "gene-symbol",
                _ => "alias",
            };
            self.molecule.text(predicate, &value);

            if is_intacts_own && predicate == "short-name" {
                self.molecule.label(&value);
            }
        }
    }
}

/// All that tells this side from that of another row of the same interaction.
impl fmt::Display for Interactor<'_, '_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.molecule)?;
        for (column, _) in ROLES.iter().chain(&DETAILS) {
            write!(f, "\t{}", self.get(column))?;
        }
        Ok(())
    }
}

fn named<'r, 'd>(out: &'r Output<'d>, id: &Field<'_>) -> Entity<'r, 'd> {
    match &*id.database {
        "" => out.curie(&id.value),
        "ddbj/embl/genbank" => out.sequence(&id.value),
        database => molecule(out, &format!("{database}:{}", id.value)),
    }
}

/// Other sources know an isoform (`P04637-2`) or a chain (`P04637-PRO_0000185703`) by its entry.
fn link_to_entry(molecule: Entity<'_, '_>, accession: &str) {
    let Some((entry, part)) = accession.split_once('-') else {
        return;
    };

    let predicate = if part.contains("PRO_") {
        "chain-of"
    } else {
        "isoform-of"
    };
    molecule.xref(predicate, "uniprot", entry);
}
