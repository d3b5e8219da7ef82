//! `biochemical_pathways.tab`.

use super::names::protein;
use crate::formats::{Row, Table};
use crate::rdfize::common::gaf::reference;
use crate::rdfize::{Entity, Outcome, Output, Unconverted};

pub fn format() -> Table {
    Table::without_header(&["pathway", "enzyme", "ec", "gene", "references"])
}

pub fn step(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [name, enzyme, ec, gene] = row.first();
    if name.is_empty() {
        return Err(Unconverted::reject("the pathway has no name"));
    }

    let whole = pathway(out, name);
    for text in row.list("references", "|") {
        whole.link("article", reference(out, text));
    }

    if let Some(part) = enzyme.strip_suffix(" (Pathway)") {
        whole.link("has-proper-part", pathway(out, part));
        return Ok(());
    }

    let protein = protein(out, gene);
    let enzyme = out
        .hashed(enzyme)
        .a("Enzyme")
        .label(enzyme)
        .link("has-proper-part", protein);
    let reaction = out.entity("ec", ec).a("Reaction").label(ec);

    whole.link("has-reaction", reaction);
    for process in [whole, reaction] {
        process
            .link("has-participant", protein)
            .link("has-participant", enzyme);
    }
    Ok(())
}

fn pathway<'r, 'd>(out: &'r Output<'d>, name: &str) -> Entity<'r, 'd> {
    let is_superpathway = name.to_lowercase().contains("superpathway");
    let class = if is_superpathway {
        "SuperPathway"
    } else {
        "Pathway"
    };
    out.hashed(name).a(class).label(name)
}
