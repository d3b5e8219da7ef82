//! The feature table.

use super::{Subjects, is_accession};
use crate::formats::entries::genbank::Feature;
use crate::rdfize::Entity;
use crate::registry::is_number;
use std::collections::HashMap;

pub(super) fn table(Subjects { whole, shown }: Subjects<'_, '_>, features: &[Feature<'_>]) {
    let out = whole.output();
    let mut seen = HashMap::new();

    for feature in features {
        let Feature {
            key,
            location,
            qualifiers,
        } = feature;
        if location.is_empty() {
            out.warn("a feature without a location is not converted", key);
            continue;
        }

        // Features with the same key and location are told apart by their order.
        let count: &mut usize = seen.entry((key, location)).or_default();
        *count += 1;
        let node = match *count {
            1 => out.hashed(format_args!("{key}{location}{shown}")),
            count => out.hashed(format_args!("{key}{location}{shown} {count}")),
        };

        let class = out.hashed_term(key).subclass_of("Feature");
        node.a(class)
            .label(format_args!("{key} {location} for {shown}"))
            .text("feature-key", key)
            .text("location", location);
        shown.link("has-feature", node);

        for (name, value) in qualifiers {
            match value {
                Some(value) => qualifier(whole, node, name, value),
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

    match name {
        "db_xref" => db_xref(record, feature, value),
        "protein_id" | "transcript_id" if is_accession(value) => {
            feature.cross_link("rdfs:seeAlso", out.sequence(value));
        }
        "protein_id" | "transcript_id" => {
            out.warn(
                &format!("a {name} that is no accession is not linked"),
                value,
            );
        }
        "EC_number" => _ = feature.xref("x-ec", "ec", value),
        _ => {}
    }
}

/// `taxon:9606`. The record is linked to the taxa and genes of its features.
fn db_xref<'r, 'd>(record: Entity<'r, 'd>, feature: Entity<'r, 'd>, value: &str) {
    let Some((database, identifier)) = value.split_once(':') else {
        return;
    };

    let out = record.output();
    let target = match database {
        "dbSNP" if is_number(identifier) => out.entity("dbsnp", format_args!("rs{identifier}")),
        _ => out.record_in(database, identifier),
    };
    feature.cross_link("rdfs:seeAlso", target);

    match database {
        "taxon" => record.link("x-taxonomy", target),
        "GeneID" => record.link("x-ncbigene", target),
        _ => record,
    };
}
