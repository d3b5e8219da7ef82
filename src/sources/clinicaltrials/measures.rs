//! The tables of numbers that the baseline and the outcomes share. Groups are looked up in `scope`.

use super::StudyNode;
use super::results::group;
use super::values::{code, number, plain, prose};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{boolean, copy, integer, text};

pub fn measure<'r, 'd>(
    scope: &StudyNode<'r, 'd>,
    node: &StudyNode<'r, 'd>,
    measure: Field<'_>,
) -> Entity<'r, 'd> {
    denominators(scope, node, measure);

    for (class, row) in measure.list("classes").zip(1..) {
        for (category, column) in class.list("categories").zip(1..) {
            let cell = node.part(
                "category",
                "Category",
                format_args!("category/{row}.{column}"),
            );
            cell.entity.label(cell_title(class, category));
            denominators(scope, &cell, class);

            for field in category.list("measurements") {
                measurement(scope, &cell, field);
            }
        }
    }

    node.entity
        .label(measure.get("title"))
        .description(plain(measure.text("description")));
    copy(
        node.entity,
        measure,
        &[
            ("unitOfMeasure", "unit", text),
            ("paramType", "parameter", code),
            ("dispersionType", "dispersion", code),
            ("calculatePct", "calculate-percentage", boolean),
            ("denomUnitsSelected", "denominator-unit", text),
        ],
    )
}

fn cell_title(class: Field<'_>, category: Field<'_>) -> String {
    match (class.text("title"), category.text("title")) {
        ("", "") => "category for measure".to_owned(),
        (only, "") | ("", only) => only.to_owned(),
        (class, category) => format!("{class}: {category}"),
    }
}

fn measurement<'r, 'd>(scope: &StudyNode<'r, 'd>, cell: &StudyNode<'r, 'd>, field: Field<'_>) {
    let id = field.text("groupId");
    let node = cell.part("measurement", "Measurement", id).entity;
    node.link("group-id", group(scope, id))
        .label(format_args!("measurement in {id}"));

    copy(
        node,
        field,
        &[
            ("value", "value", number),
            ("spread", "spread", number),
            ("lowerLimit", "lower-limit", number),
            ("upperLimit", "upper-limit", number),
            ("comment", "comment", prose),
        ],
    );
}

/// How many participants, or other units, of each group were analysed.
pub fn denominators<'r, 'd>(scope: &StudyNode<'r, 'd>, node: &StudyNode<'r, 'd>, owner: Field<'_>) {
    for (denominator, ordinal) in owner.list("denoms").zip(1..) {
        let unit = denominator.text("units");
        for count in denominator.list("counts") {
            let id = count.text("groupId");
            let entity = node
                .part(
                    "denominator",
                    "Denominator",
                    format_args!("denominator/{ordinal}/{id}"),
                )
                .entity;
            entity
                .label(format_args!("{unit} analyzed in {id}"))
                .text("unit", unit)
                .link("group", group(scope, id));
            copy(entity, count, &[("value", "count", integer)]);
        }
    }
}
