//! The identifiers that NCBI gives for conditions and variants, respelt so that they join the other sources.

use crate::rdfize::Entity;

/// Names that stand where a submitter gave no condition.
pub fn is_placeholder(name: &str) -> bool {
    let is_count = name
        .strip_suffix(" conditions")
        .is_some_and(|count| count.parse::<u32>().is_ok());

    is_count
        || ["not provided", "not specified", "see cases"]
            .iter()
            .any(|other| name.eq_ignore_ascii_case(other))
}

/// MedGen's concepts for `not provided`, today's and the earlier one, and for `not specified`.
pub fn is_placeholder_concept(id: &str) -> bool {
    matches!(id, "C3661900" | "CN517202" | "CN169374")
}

/// NCBI mostly leaves out the `rs`. No variant has the number 0.
pub fn link_rs_number(subject: Entity<'_, '_>, predicate: &str, number: &str) {
    if number.parse::<u64>().is_ok_and(|number| number > 0) {
        subject.xref(predicate, "dbsnp", &format!("rs{number}"));
    } else {
        subject.xref(predicate, "dbsnp", number);
    }
}

/// Links a condition to its record in `database`, or keeps the identifier as text if no namespace fits.
pub fn link_condition(condition: Entity<'_, '_>, database: &str, id: &str) {
    match database {
        "MedGen" if is_placeholder_concept(id) => {
            condition.text("condition-note", format_args!("MedGen:{id}"))
        }
        // MedGen's concepts are those of UMLS, but for its own, which start with CN.
        "MedGen" if id.starts_with("CN") => condition.database_xref("medgen.cid", id),
        "MedGen" => condition.database_xref("umls", id),
        "OMIM" if let Some(series) = id.strip_prefix("PS") => {
            condition.database_xref("omim.ps", series)
        }
        "Orphanet" => condition.database_xref("orphanet", id.trim_start_matches("ORPHA")),
        "Gene" => condition.database_xref("ncbigene", id),
        // EFO also holds other ontologies' terms, as `MONDO_0005148`.
        "EFO" => match id.split_once([':', '_']) {
            Some((ontology, number))
                if condition.output().registry().lookup(ontology).is_some() =>
            {
                condition.database_xref(ontology, number)
            }
            _ => condition.database_xref("efo", id),
        },
        "Office of Rare Diseases" => condition.database_xref("gard", id),
        "OMIM" | "MONDO" | "MeSH" | "Human Phenotype Ontology" => {
            condition.database_xref(database, id)
        }
        _ => condition.text("other-id", format_args!("{database}:{id}")),
    };
}

/// Most of these are submitters' own names, which no namespace fits.
pub fn link_variant(variant: Entity<'_, '_>, database: &str, id: &str) {
    variant.text("other-id", format_args!("{database}:{id}"));

    match database {
        "ClinGen" => variant.database_xref("clingen.allele", id),
        "OMIM" | "OMIM Allelic Variant" => {
            variant.database_xref("omim", id.split('.').next().unwrap_or(id))
        }
        "UniProtKB" | "UniProtKB (protein)" => {
            variant.database_xref("uniprot", id.split('#').next().unwrap_or(id))
        }
        _ => variant,
    };
}
