//! The feature table.

use crate::formats::entries::genbank::Feature;
use crate::model::Entity;
use std::collections::HashMap;

pub fn table(record: Entity<'_, '_>, features: &[Feature<'_>]) {
    let (out, mut seen) = (record.output(), HashMap::new());
    for Feature { key, location, qualifiers } in features {
        if location.is_empty() {
            out.warn("a feature without a location is not converted", key);
            continue;
        }
        let node = match seen.entry((key, location)).and_modify(|count| *count += 1).or_insert(1_usize) {
            1 => out.hashed(format_args!("{key}{location}{record}")),
            count => out.hashed(format_args!("{key}{location}{record} {count}")),
        };
        let class = out.hashed_term(key).subclass_of("Feature");
        node.a(class).label(format_args!("{key} {location} for {record}"));
        record.link("has-feature", node.text("feature-key", key).text("location", location));
        for (name, value) in qualifiers {
            match value {
                Some(value) => qualifier(record, node, name, value),
                None => _ = node.boolean(out.term(name), true),
            }
        }
    }
}

fn qualifier<'r, 'd>(record: Entity<'r, 'd>, feature: Entity<'r, 'd>, name: &str, value: &str) {
    let out = record.output();
    match name {
        "calculated_mol_wt" | "codon_start" | "transl_table" => feature.integer(name, value),
        _ => feature.text(out.term(name), value),
    };
    match (name, value.split_once(':')) {
        ("db_xref", Some((database, identifier))) => {
            let target = out.record_in(database, identifier);
            feature.cross_link("rdfs:seeAlso", target);
            match database {
                "taxon" => record.link("x-taxonomy", target),
                "GeneID" => record.link("x-ncbigene", target),
                _ => record,
            }
        }
        ("protein_id" | "transcript_id", None) => feature.cross_link("rdfs:seeAlso", out.sequence(value)),
        ("EC_number", _) => feature.xref("x-ec", "ec", value),
        _ => feature,
    };
}
