//! What the cells of PSI-MITAB name: molecules, taxa and terms, and whether the row is negative.

use crate::formats::mitab::items;
use crate::rdfize::{Entity, Output, Stance};
use crate::registry::is_number;

pub fn molecule<'r, 'd>(out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
    match name.split_once(':') {
        Some(("complex", rigid)) => out.entity("rogid", rigid),
        Some(("entrezgene/locuslink", gene)) => out.entity("ncbigene", gene),
        Some(("genbank_protein_gi" | "genbank_nucl_gi", number)) if is_number(number) => {
            out.entity("gi", number)
        }
        Some(("pdb", chain)) if let Some((entry, chain)) = chain.split_once('_') => {
            let entry = out.record_in("pdb", entry);
            if chain.is_empty() || !entry.exists() {
                entry
            } else {
                entry.pdb_chain(chain)
            }
        }
        Some((database, identifier)) if !identifier.contains('_') => {
            out.record_in(database, identifier)
        }
        _ => out.curie(name),
    }
}

/// `taxid:9606(Homo sapiens)`. Negative numbers stand for "in vitro" and the like, and are no taxa.
pub fn taxon<'r, 'd>(out: &'r Output<'d>, cell: &str) -> Entity<'r, 'd> {
    let number = cell
        .trim_start_matches("taxid:")
        .split(['(', '|'])
        .next()
        .filter(|number| !number.starts_with('-'));
    out.entity("taxonomy", number.unwrap_or_default())
}

/// `MI:0018(two hybrid)` or `psi-mi:"MI:0018"(two hybrid)`. `MI:0000` is no term.
pub fn link_terms(subject: Entity<'_, '_>, predicate: Entity<'_, '_>, cell: &str) {
    let out = subject.output();
    for item in items(cell) {
        let (term, label) = item.split_once('(').unwrap_or((item, ""));
        let label = label.strip_suffix(')').unwrap_or(label).trim_matches('"');
        let number = term
            .rsplit_once("MI:")
            .map(|(_, number)| number.trim_end_matches('"'));

        match number {
            Some("0000") => {}
            Some(number) => {
                let term = out.entity("psi.mi", number).a("owl:Class").label(label);
                subject.link(predicate, term);
            }
            None => out.warn("a value that is no PSI-MI term is not converted", item),
        }
    }
}

/// A negative row reports that the molecules were found not to interact.
pub fn stance(out: &Output<'_>, negative: &str) -> Stance {
    let stances = [
        ("", Stance::Asserted),
        ("false", Stance::Asserted),
        ("no", Stance::Asserted),
        ("true", Stance::Negated),
        ("yes", Stance::Negated),
    ];
    out.choose("negative", negative, &stances)
        .unwrap_or(Stance::Uncertain)
}
