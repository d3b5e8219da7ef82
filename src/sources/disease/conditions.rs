//! The identifiers that NCBI gives for conditions and variants, respelt so that they join the other sources.

use crate::model::Entity;

/// Names that stand where a submitter gave no condition.
pub fn is_placeholder(name: &str) -> bool {
    let is_count = name.strip_suffix(" conditions").is_some_and(|count| count.parse::<u32>().is_ok());
    is_count || ["not provided", "not specified", "see cases"].iter().any(|other| name.eq_ignore_ascii_case(other))
}

pub fn link_condition(condition: Entity<'_, '_>, database: &str, id: &str) {
    match database {
        // MedGen's concepts are those of UMLS, but for its own, which start with CN.
        "MedGen" if id.starts_with("CN") => condition.database_xref("medgen.cid", id),
        "MedGen" => condition.database_xref("umls", id),
        "OMIM" if let Some(series) = id.strip_prefix("PS") => condition.database_xref("omim.ps", series),
        "Orphanet" => condition.database_xref("orphanet", id.trim_start_matches("ORPHA")),
        "Gene" => condition.database_xref("ncbigene", id),
        "EFO" => condition.database_xref("efo", id.rsplit([':', '_']).next().unwrap_or(id)),
        "Office of Rare Diseases" => condition.database_xref("gard", id),
        "OMIM" | "MONDO" | "MeSH" | "Human Phenotype Ontology" => condition.database_xref(database, id),
        _ => condition.text("other-id", format_args!("{database}:{id}")),
    };
}

/// Most of these are submitters' own names, which no namespace fits.
pub fn link_variant(variant: Entity<'_, '_>, database: &str, id: &str) {
    variant.text("other-id", format_args!("{database}:{id}"));
    match database {
        "ClinGen" => variant.database_xref("clingen.allele", id),
        "OMIM" | "OMIM Allelic Variant" => variant.database_xref("omim", id.split('.').next().unwrap_or(id)),
        "UniProtKB" | "UniProtKB (protein)" => variant.database_xref("uniprot", id.split('#').next().unwrap_or(id)),
        _ => variant,
    };
}
