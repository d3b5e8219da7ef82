//! An entry's entities: what they are, their sequences, and where they came from.

use super::entry::{PdbEntry, camel_case, chain, one_line, remaining_items};
use crate::formats::entries::mmcif::Row;
use crate::rdfize::{Entity, Kind};
use std::collections::HashMap;

const NATURAL: &str = "NaturalChemicalSubstanceExtraction";
const MANIPULATED: &str = "GeneticallyManipulatedChemicalSubstanceExtraction";
/// Spelt as in legacy.
const SYNTHETIC: &str = "SynthecticChemicalSubstanceExtraction";

/// Each category of sources, with the item that holds the taxon, and the class of the extraction.
const SOURCES: [(&str, &str, &str); 3] = [
    ("entity_src_nat", "pdbx_ncbi_taxonomy_id", NATURAL),
    (
        "entity_src_gen",
        "pdbx_gene_src_ncbi_taxonomy_id",
        MANIPULATED,
    ),
    ("pdbx_entity_src_syn", "ncbi_taxonomy_id", SYNTHETIC),
];

pub fn convert<'r, 'd>(entry: &PdbEntry<'r, 'd>, determination: Entity<'r, 'd>) {
    let out = entry.node.output();
    let block = entry.block;
    let substance_of =
        |row: Row<'_>| entry.part(format_args!("chemicalSubstance_{}", row.get("entity_id")));

    for row in block.rows("entity") {
        substance(entry, row).link("isParticipantIn", determination);
    }
    for row in block.rows("entity_poly") {
        polymer(entry, substance_of(row), row);
    }
    for row in block.rows("pdbx_entity_nonpoly") {
        let substance = substance_of(row).link("x-ccd", out.entity("ccd", row.get("comp_id")));
        remaining_items(substance, row);
    }

    for row in block.rows("struct_ref") {
        let substance = substance_of(row);
        let database = row.get("db_name");
        let accession = row.get("pdbx_db_accession");
        if database == "UNP" {
            for node in [entry.node, substance] {
                node.xref("x-uniprot", "uniprot", accession);
            }
        } else if !accession.is_empty() {
            substance.text("sequenceReference", format_args!("{database}:{accession}"));
        }
    }

    sources(entry);
}

/// A fusion protein has a row for each of its parts, each with an organism, a gene and a host of its own.
fn sources(entry: &PdbEntry<'_, '_>) {
    let mut counts: HashMap<&str, usize> = HashMap::new();

    for (category, taxon_item, class) in SOURCES {
        for row in entry.block.rows(category) {
            let entity = row.get("entity_id");
            let substance = format!("chemicalSubstance_{entity}");
            let count = counts.entry(entity).or_default();
            *count += 1;
            let count = *count;
            let path = match count {
                1 => format!("{substance}/extraction"),
                _ => format!("{substance}/extraction_{count}"),
            };

            let extraction = entry.part(&path);
            // The first extraction is written with its substance.
            if count > 1 {
                extraction
                    .a("ChemicalSubstanceExtraction")
                    .a(class)
                    .link("hasProduct", entry.part(&substance));
                entry.node.link("hasPart", extraction);
            }

            let organism = entry
                .part(format_args!("{path}/source/organism"))
                .a("Organism");
            organism.xref("x-taxonomy", "taxonomy", row.get(taxon_item));
            entry
                .node
                .xref("x-taxonomy", "taxonomy", row.get(taxon_item));

            extraction.link("hasSource", organism);
            extraction.xref(
                "expressionHost",
                "taxonomy",
                row.get("pdbx_host_org_ncbi_taxonomy_id"),
            );
            remaining_items(extraction, row);
        }
    }
}

fn substance<'r, 'd>(entry: &PdbEntry<'r, 'd>, row: Row<'_>) -> Entity<'r, 'd> {
    let out = entry.node.output();
    let path = format!("chemicalSubstance_{}", row.get("id"));
    let description = one_line(row.get("pdbx_description"));
    let substance = entry
        .part(&path)
        .a(out.term(camel_case(row.get("type"))))
        .label(&description);
    substance
        .text("description", &description)
        .text("mutation", row.get("pdbx_mutation"));
    entry.quality(
        substance,
        &path,
        "TheoreticalFormulaWeight",
        Kind::Decimal,
        row.get("formula_weight"),
    );

    for number in row.get("pdbx_ec").split(',') {
        for node in [entry.node, substance] {
            node.xref("x-ec", "ec", number);
        }
    }

    let extraction = entry
        .part(format_args!("{path}/extraction"))
        .a("ChemicalSubstanceExtraction");
    let methods = [("nat", NATURAL), ("man", MANIPULATED), ("syn", SYNTHETIC)];
    if let Some(class) = extraction.choose("src_method", row.get("src_method"), &methods) {
        extraction.a(class);
    }
    extraction.link("hasProduct", substance);
    entry.node.link("hasPart", extraction);
    remaining_items(substance, row);
    substance
}

fn polymer<'r, 'd>(entry: &PdbEntry<'r, 'd>, substance: Entity<'r, 'd>, row: Row<'_>) {
    let legacy_class = match row.get("type") {
        "polypeptide(L)" => "Polypeptide(L)",
        "polypeptide(D)" => "Polypeptide(D)",
        "polydeoxyribonucleotide/polyribonucleotide hybrid" => {
            "Polydeoxyribonucleotide-Polyribonucleotide"
        }
        _ => "",
    };

    let out = substance.output();
    substance
        .a(out.term(camel_case(row.get("type"))))
        .a(out.term(legacy_class));

    let sequences = [
        ("pdbx_seq_one_letter_code", "sequence", "PolymerSequence"),
        (
            "pdbx_seq_one_letter_code_can",
            "canonicalSequence",
            "CanonicalPolymerSequence",
        ),
    ];
    for (item, name, class) in sequences {
        if row.get(item).is_empty() {
            continue;
        }

        let sequence = entry
            .part(format_args!(
                "chemicalSubstance_{}/{name}",
                row.get("entity_id")
            ))
            .a(class);
        let residues: String = row.get(item).split_whitespace().collect();
        substance.link("hasPolymerSequence", sequence.text("hasValue", residues));
    }

    for name in row.get("pdbx_strand_id").split(',') {
        substance.link("hasChain", chain(entry.node, name.trim()));
    }
    remaining_items(substance, row);
}
