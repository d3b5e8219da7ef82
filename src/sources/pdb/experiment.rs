//! How a structure was determined.

use super::entry::{PdbEntry, camel_case, remaining_items};
use crate::formats::entries::mmcif::Row;
use crate::rdfize::{Entity, Kind};

const REFINEMENT: [(&str, &str); 4] = [
    ("ls_d_res_high", "LsDResHigh"),
    ("ls_d_res_low", "LsDResLow"),
    ("ls_R_factor_R_free", "LsRFactorRFree"),
    ("ls_R_factor_R_work", "LsRFactorRWork"),
];
const CELL: [(&str, &str); 6] = [
    ("length_a", "EdgeALength"),
    ("length_b", "EdgeBLength"),
    ("length_c", "EdgeCLength"),
    ("angle_alpha", "AngleAlpha"),
    ("angle_beta", "AngleBeta"),
    ("angle_gamma", "AngleGamma"),
];

/// A structure that was not solved from a crystal has a cube of 1 Å in space group P 1 for its cell.
fn is_placeholder(cell: Row<'_>) -> bool {
    let is_at_most_one = |edge| {
        cell.get(edge)
            .parse::<f64>()
            .is_ok_and(|length| length <= 1.0)
    };
    ["length_a", "length_b", "length_c"]
        .into_iter()
        .all(is_at_most_one)
}

/// Returns the structure determination.
pub fn convert<'r, 'd>(entry: &PdbEntry<'r, 'd>) -> Entity<'r, 'd> {
    let out = entry.node.output();
    let block = entry.block;
    let determination = entry
        .part("structureDetermination")
        .a("StructureDetermination");
    entry.node.link("hasPart", determination);

    for row in block.rows("exptl") {
        determination.a(out.term(camel_case(row.get("method"))));
        remaining_items(determination, row);
    }
    refinements(entry, determination);
    for row in block.rows("em_3d_reconstruction") {
        entry.node.decimal("resolution", row.get("resolution"));
        remaining_items(determination, row);
    }

    crystal(entry, determination);
    models(entry, determination);
    determination
}

/// A joint refinement has a row for each method.
fn refinements<'r, 'd>(entry: &PdbEntry<'r, 'd>, determination: Entity<'r, 'd>) {
    for (number, row) in (1..).zip(entry.block.rows("refine")) {
        let path = match number {
            1 => "refinement".to_owned(),
            _ => format!("refinement_{number}"),
        };
        let refinement = entry.part(&path).a("Refinement");
        determination.link("hasPart", refinement);

        entry.node.decimal("resolution", row.get("ls_d_res_high"));
        for (item, class) in REFINEMENT {
            entry.quality(refinement, &path, class, Kind::Decimal, row.get(item));
        }
        remaining_items(refinement, row);
    }
}

fn crystal<'r, 'd>(entry: &PdbEntry<'r, 'd>, determination: Entity<'r, 'd>) {
    // A category that is not read is reported as unknown, so both are read even where there is no crystal.
    let block = entry.block;
    let rows: Vec<Row<'_>> = block.rows("cell").chain(block.rows("symmetry")).collect();
    if block.rows("cell").any(is_placeholder) {
        return;
    }

    let path = "crystal/unitCell";
    for row in rows {
        let cell = entry.part(path).a("UnitCell");
        let crystal = entry.part("crystal").a("Crystal").link("hasUnitCell", cell);
        determination.link("hasParticipant", crystal);

        for (item, class) in CELL {
            entry.quality(cell, path, class, Kind::Decimal, row.get(item));
        }
        cell.text("spaceGroup", row.get("space_group_name_H-M"));
        remaining_items(cell, row);
    }
}

/// The models that the coordinates belong to. Each refers to all the entry's proteins.
fn models<'r, 'd>(entry: &PdbEntry<'r, 'd>, determination: Entity<'r, 'd>) {
    let out = entry.node.output();

    for atom in entry.block.rows("atom_site") {
        let number = atom.get("pdbx_PDB_model_num");
        if number.is_empty() {
            continue;
        }
        let model = entry.part(format_args!("model_{number}")).a("Model");
        determination.link("hasProduct", model);

        let proteins = entry
            .block
            .rows("struct_ref")
            .filter(|row| row.get("db_name") == "UNP");
        let accessions = proteins.map(|row| row.get("pdbx_db_accession"));
        for accession in accessions.filter(|id| out.fits("uniprot", id)) {
            let reference = entry
                .part(format_args!("crossreference/uniprot/{accession}"))
                .a("UniprotCrossReference")
                .xref("rdfs:seeAlso", "uniprot", accession);
            model.link("hasCrossReference", reference);
        }
    }
}
