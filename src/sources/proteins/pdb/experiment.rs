//! How a structure was determined.

use super::entry::{Entry, camel_case, remaining_items};
use crate::model::{Entity, Kind};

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

/// Returns the structure determination.
pub fn convert<'r, 'd>(entry: &Entry<'r, 'd>) -> Entity<'r, 'd> {
    let (out, block) = (entry.node.output(), entry.block);
    let determination = entry.part("structureDetermination").a("StructureDetermination");
    entry.node.link("hasPart", determination);
    for row in block.rows("exptl") {
        remaining_items(determination.a(out.term(camel_case(row.get("method")))), row);
    }
    // A joint refinement has a row for each method.
    for (index, row) in block.rows("refine").enumerate() {
        let path = if index == 0 { "refinement".into() } else { format!("refinement_{}", index + 1) };
        let refinement = entry.part(&path).a("Refinement");
        determination.link("hasPart", refinement);
        entry.node.decimal("resolution", row.get("ls_d_res_high"));
        for (item, class) in REFINEMENT {
            entry.quality(refinement, &path, class, Kind::Decimal, row.get(item));
        }
        remaining_items(refinement, row);
    }
    for row in block.rows("em_3d_reconstruction") {
        entry.node.decimal("resolution", row.get("resolution"));
        remaining_items(determination, row);
    }
    for row in block.rows("cell").chain(block.rows("symmetry")) {
        let cell = entry.part("crystal/unitCell").a("UnitCell");
        determination.link("hasParticipant", entry.part("crystal").a("Crystal").link("hasUnitCell", cell));
        for (item, class) in CELL {
            entry.quality(cell, "crystal/unitCell", class, Kind::Decimal, row.get(item));
        }
        remaining_items(cell.text("spaceGroup", row.get("space_group_name_H-M")), row);
    }
    let proteins = || block.rows("struct_ref").filter(|row| row.get("db_name") == "UNP");
    for number in block.rows("atom_site").map(|row| row.get("pdbx_PDB_model_num")).filter(|number| !number.is_empty()) {
        let model = entry.part(format_args!("model_{number}")).a("Model");
        determination.link("hasProduct", model);
        for accession in proteins().map(|row| row.get("pdbx_db_accession")).filter(|accession| !accession.is_empty()) {
            let reference = entry.part(format_args!("crossreference/uniprot/{accession}")).a("UniprotCrossReference");
            model.link("hasCrossReference", reference.xref("rdfs:seeAlso", "uniprot", accession));
        }
    }
    determination
}
