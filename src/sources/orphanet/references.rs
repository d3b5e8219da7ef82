//! What other databases call Orphanet's disorders and genes.

use super::{items, name_of};
use crate::formats::xml::Element;
use crate::rdfize::Entity;
use crate::rdfize::common::namesakes::FirstComers;

/// How a disorder compares with the record that it is mapped to.
#[derive(Clone, Copy)]
enum MappingRelation {
    /// With the SKOS property that says so.
    Matches(&'static str),
    Undecided,
    Wrong,
}

const RELATIONS: [(&str, MappingRelation); 5] = [
    ("E", MappingRelation::Matches("skos:exactMatch")),
    ("NTBT", MappingRelation::Matches("skos:broadMatch")),
    ("BTNT", MappingRelation::Matches("skos:narrowMatch")),
    ("ND", MappingRelation::Undecided),
    ("W", MappingRelation::Wrong),
];

/// A record of another database, spelt as its namespace spells it.
struct ExternalReference<'a> {
    prefix: &'a str,
    id: String,
}

impl<'a> ExternalReference<'a> {
    fn of(reference: Element<'a>) -> Self {
        let prefix = match reference.get("Source") {
            "SwissProt" => "uniprot",
            "ICD-10" => "icd10",
            "ICD-11" => "icd11.code",
            other => other,
        };

        let id = reference.get("Reference");
        let is_unpadded = prefix == "MONDO" && id.parse::<u32>().is_ok();
        let id = if is_unpadded {
            format!("{id:0>7}")
        } else {
            id.to_owned()
        };
        Self { prefix, id }
    }

    /// An ICD-10 code without its dagger or star.
    fn bare_id(&self) -> &str {
        if self.prefix == "icd10" {
            self.id.trim_end_matches(['+', '*', '†'])
        } else {
            &self.id
        }
    }

    /// Absent if the identifier does not fit.
    fn record<'r, 'd>(&self, owner: Entity<'r, 'd>) -> Entity<'r, 'd> {
        let out = owner.output();
        if !out.fits(self.prefix, self.bare_id()) {
            out.absent()
        } else if self.bare_id() == self.id {
            out.entity(self.prefix, &self.id)
        } else {
            out.unchecked(self.prefix, &self.id)
        }
    }

    fn link_from(&self, owner: Entity<'_, '_>) {
        owner.database_xref(self.prefix, self.bare_id());
        if self.bare_id() != self.id {
            owner.link("x-icd10", self.record(owner));
        }
    }
}

pub fn of_gene(gene: Entity<'_, '_>, reference: Element<'_>) {
    let target = ExternalReference::of(reference);

    // These give what to search the database for, and no record of it.
    match &*target.prefix.to_lowercase() {
        "clinvar" => _ = gene.text("clinvar-search-term", &target.id),
        "reactome" if gene.output().fits("uniprot", &target.id) => {
            _ = gene.text("reactome-search-term", &target.id)
        }
        _ => target.link_from(gene),
    }
}

pub fn mappings(node: Entity<'_, '_>, disorder: Element<'_>) {
    let mut names = FirstComers::default();
    for reference in items(disorder, "ExternalReference") {
        mapping(node, reference, &mut names);
    }
}

fn mapping(node: Entity<'_, '_>, reference: Element<'_>, names: &mut FirstComers) {
    let out = node.output();
    let target = ExternalReference::of(reference);
    let relation = name_of(reference.child("DisorderMappingRelation"));
    if relation.is_empty() {
        return target.link_from(node);
    }

    let record = target.record(node);
    let target_name = if record.exists() {
        record.to_string()
    } else {
        format!("{} {}", target.prefix, target.id)
    };

    let icd_relation = name_of(reference.child("DisorderMappingICDRelation"));
    let status = name_of(reference.child("DisorderMappingValidationStatus"));
    let key = names.name(
        &format!("{node}|{target_name}"),
        &format!("{relation}|{icd_relation}|{status}"),
    );
    let mapping = out
        .hashed(key)
        .a("Mapping")
        .label(format_args!("{node} to {target_name}"))
        .link("target", record)
        .text("relation", relation)
        .text("icd-relation", icd_relation)
        .text("validation-status", status)
        .link(
            "rdfs:seeAlso",
            out.url(reference.get("DisorderMappingICDRefUrl")),
        )
        .text("icd-entity", reference.get("DisorderMappingICDRefUri"));
    node.link("mapping", mapping);

    // The name starts with its code, which in older files may go on with `/E`.
    let code = relation.split([' ', '(', '/']).next().unwrap_or_default();
    match mapping.choose("relation", code, &RELATIONS) {
        Some(MappingRelation::Matches(property)) => target.link_from(node.link(property, record)),
        Some(MappingRelation::Undecided) => target.link_from(node),
        Some(MappingRelation::Wrong) | None => {}
    }
}
