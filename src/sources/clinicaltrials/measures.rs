//! The tables of numbers that the baseline and the outcomes share. Groups are looked up in `scope`.

use super::Node;
use super::results::group;
use super::values::{code, number, plain, prose};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{boolean, copy, integer, text};

pub fn measure<'r, 'd>(
    scope: &Node<'r, 'd>,
    node: &Node<'r, 'd>,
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
            let titles = [class.text("title"), category.text("title")];
            let title = titles
                .into_iter()
                .filter(|title| !title.is_empty())
                .collect::<Vec<_>>()
                .join(": ");
            cell.entity.label(if title.is_empty() {
                "category for measure"
            } else {
                &title
            });
            denominators(scope, &cell, class);
            for measurement in category.list("measurements") {
                let id = measurement.text("groupId");
                let entity = cell
                    .part("measurement", "Measurement", id)
                    .entity
                    .link("group-id", group(scope, id));
                copy(
                    entity.label(format_args!("measurement in {id}")),
                    measurement,
                    &[
                        ("value", "value", number),
                        ("spread", "spread", number),
                        ("lowerLimit", "lower-limit", number),
                        ("upperLimit", "upper-limit", number),
                        ("comment", "comment", prose),
                    ],
                );
            }
        }
    }
    copy(
        node.entity
            .label(measure.get("title"))
            .description(plain(measure.text("description"))),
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

/// How many participants, or other units, of each group were analysed.
pub fn denominators<'r, 'd>(scope: &Node<'r, 'd>, node: &Node<'r, 'd>, owner: Field<'_>) {
    for (denominator, place) in owner.list("denoms").zip(1..) {
        let unit = denominator.text("units");
        for count in denominator.list("counts") {
            let id = count.text("groupId");
            let entity = node
                .part(
                    "denominator",
                    "Denominator",
                    format_args!("denominator/{place}/{id}"),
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
