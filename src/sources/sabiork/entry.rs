//! One entry of the JSON export: a kinetic law, with the experiment that gave it.

use super::nodes::{IDENTICAL_TO, biopax, classify, copy, numbered, sbpax, text};
use super::{measurements, reaction};
use crate::formats::json::Field;
use crate::formats::markup;
use crate::rdfize::common::biopax::plain_label;
use crate::rdfize::{Entity, Kind, Outcome, Output, Unconverted};

const TEXTS: [(&str, &str); 18] = [
    ("general.comment", "comment"),
    ("general.experiment_type", "experiment-type"),
    ("general.mechanism", "mechanism"),
    ("general.organism.name", "organism-name"),
    ("general.strain.name", "strain"),
    ("general.tissue.name", "tissue"),
    ("kineticlaw.formula", "formula"),
    ("kineticlaw.formula_subst", "substituted-formula"),
    ("kineticlaw.kinlaw_type.name", "kinetic-law-type"),
    ("kineticlaw.reversible", "reversibility"),
    ("enzyme_description.enzyme_name", "enzyme-name"),
    ("enzyme_description.expressed_in", "expressed-in"),
    ("enzyme_description.mutant_spec", "variant"),
    ("enzyme_description.wildtype", "enzyme-type"),
    ("experimental_conditions.buffer", "buffer"),
    ("experimental_conditions.comment", "conditions-comment"),
    ("reaction.equation", "equation"),
    ("reaction.equation_normalized", "normalized-equation"),
];

const DATES: [(&str, &str); 2] = [
    ("general.date_inserted", "created"),
    ("general.date_updated", "modified"),
];
const PROTEIN_TEXTS: [(&str, &str); 2] = [("name", "name"), ("stoch_value", "stoichiometry")];
const PROTEIN_WEIGHTS: [(&str, &str); 2] = [
    ("molweight_kda", "kilodaltons"),
    ("molweight_dev", "kilodaltons-deviation"),
];
const PUBLICATION_TEXTS: [(&str, &str); 4] = [
    ("author", "authors"),
    ("journal", "journal"),
    ("volume", "volume"),
    ("pages", "pages"),
];

const SHORTEST_UNIPROT_ACCESSION: usize = 6;

/// Row numbers of lists whose names are converted, and what the taxonomy already says.
const NOT_WANTED: [&str; 6] = [
    "schema",
    "general.publication_id",
    "general.organism.ncbi_taxonomy_lineage",
    "general.strain.id",
    "general.tissue.id",
    "kineticlaw.kinlaw_type.id",
];

pub fn convert(entry: Field<'_>, out: &Output<'_>) -> Outcome {
    let Ok(id) = entry.get("id").to_string().parse::<u64>() else {
        entry.ignore();
        return Err(Unconverted::reject("the entry has no number as its id"));
    };

    let law = out
        .record("sabiork", format_args!("kineticLaw{id}"))?
        .a(sbpax(out, "SBEntity"));
    plain_label(law, &format!("kineticLaw{id}"));
    copy(law, entry, Kind::Text, &TEXTS);
    copy(law, entry, Kind::DateTime, &DATES);
    for path in NOT_WANTED {
        entry.get(path).ignore();
    }

    classify(law, entry.text("kineticlaw.kinlaw_type.sbo_term"));
    organism(law, entry.get("general.organism"));
    enzyme(law, entry.get("enzyme_description"));
    publication(law, entry.get("publication"));
    reaction::convert(law, entry);
    measurements::convert(law, id, entry);
    Ok(())
}

fn organism(law: Entity<'_, '_>, organism: Field<'_>) {
    let out = law.output();
    let taxon = text(organism, "ncbi_taxonomy_id");
    let node = numbered(out, "organism", organism.get("id")).a(biopax(out, "BioSource"));
    plain_label(node, organism.text("name")).xref(IDENTICAL_TO, "taxonomy", &taxon);
    law.link("organism", node)
        .xref("x-taxonomy", "taxonomy", &taxon);
}

fn enzyme(law: Entity<'_, '_>, enzyme: Field<'_>) {
    law.xref("x-ec", "ec", enzyme.text("ec_number"))
        .xref("x-go", "go", enzyme.text("go_term"));
    law.boolean("recombinant", enzyme.get("is_recombinant"));

    for field in enzyme.list("proteins") {
        protein(law, field);
    }
}

fn protein(law: Entity<'_, '_>, protein: Field<'_>) {
    // A complex is written as a formula, such as `(P12345)*2`.
    let composition = text(protein, "uniprot_id");
    let node = law
        .output()
        .hashed(format_args!("{law} {}", protein.content()))
        .a("Protein")
        .label(&composition)
        .text("composition", &composition);
    law.link("protein", node);

    for word in composition.split(|c: char| !c.is_ascii_alphanumeric() && c != '-') {
        if word.len() >= SHORTEST_UNIPROT_ACCESSION {
            law.xref("x-uniprot", "uniprot", word);
        }
    }

    copy(node, protein, Kind::Text, &PROTEIN_TEXTS);
    copy(node, protein, Kind::Double, &PROTEIN_WEIGHTS);
}

fn publication(law: Entity<'_, '_>, paper: Field<'_>) {
    let out = law.output();
    let pmid = text(paper, "pubmed_id");
    law.xref("biopax_vocabulary:publication", "pubmed", &pmid);
    if !paper.exists() {
        return;
    }

    paper.get("publication_id").ignore();
    let node = out
        .hashed(paper.content())
        .a("Publication")
        .label(markup::plain(paper.text("title")))
        .xref("x-pubmed", "pubmed", &pmid)
        .integer("year", paper.get("year"));
    law.link("reference", node);

    copy(node, paper, Kind::Text, &PUBLICATION_TEXTS);
    node.text("data-identifier", paper.get("data_identifier"));
}
