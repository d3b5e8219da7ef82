//! How a structure was determined.

use super::entry::{Entry, camel_case, remaining_items};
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
pub fn convert<'r, 'd>(entry: &Entry<'r, 'd>) -> Entity<'r, 'd> {
    let out = entry.node.output();
    let block = entry.block;
    let determination = entry
        .part("structureDetermination")
        .a("StructureDetermination");
    entry.node.link("hasPart", determination);
    for row in block.rows("exptl") {
        remaining_items(
            determination.a(out.term(camel_case(row.get("method")))),
            row,
        );
    }
    // A joint refinement has a row for each method.
    for (index, row) in block.rows("refine").enumerate() {
        let path = if index == 0 {
            "refinement".into()
        } else {
            format!("refinement_{}", index + 1)
        };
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
    let has_crystal = !block.rows("cell").any(is_placeholder);
    for row in block
        .rows("cell")
        .chain(block.rows("symmetry"))
        .filter(|_| has_crystal)
    {
        let cell = entry.part("crystal/unitCell").a("UnitCell");
        determination.link(
            "hasParticipant",
            entry.part("crystal").a("Crystal").link("hasUnitCell", cell),
        );
        for (item, class) in CELL {
            entry.quality(
                cell,
                "crystal/unitCell",
                class,
                Kind::Decimal,
                row.get(item),
            );
        }
        remaining_items(
            cell.text("spaceGroup", row.get("space_group_name_H-M")),
            row,
        );
    }
    let proteins = || {
        block
            .rows("struct_ref")
            .filter(|row| row.get("db_name") == "UNP")
    };
    for number in block
        .rows("atom_site")
        .map(|row| row.get("pdbx_PDB_model_num"))
        .filter(|number| !number.is_empty())
    {
        let model = entry.part(format_args!("model_{number}")).a("Model");
        determination.link("hasProduct", model);
        for accession in proteins()
            .map(|row| row.get("pdbx_db_accession"))
            .filter(|id| out.fits("uniprot", id))
        {
            let reference = entry
                .part(format_args!("crossreference/uniprot/{accession}"))
                .a("UniprotCrossReference");
            model.link(
                "hasCrossReference",
                reference.xref("rdfs:seeAlso", "uniprot", accession),
            );
        }
    }
    determination
}
