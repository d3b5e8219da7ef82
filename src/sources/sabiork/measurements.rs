//! A kinetic law's parameters, and the conditions under which they were measured.

use super::nodes::{classify, copy, sbpax, text, units};
use crate::formats::json::Field;
use crate::rdfize::common::biopax::plain_label;
use crate::rdfize::{Entity, Kind};

const AS_PUBLISHED: [(&str, &str); 3] = [
    ("start_value", "start-value"),
    ("end_value", "end-value"),
    ("standard_deviation", "standard-deviation"),
];
const NORMALIZED: [(&str, &str); 2] = [
    ("n_end_value", "normalized-end-value"),
    ("n_standard_deviation", "normalized-standard-deviation"),
];
const TEXTS: [(&str, &str); 5] = [
    ("name", "name"),
    ("parameter_type.name", "parameter-type"),
    ("role", "role"),
    ("comment", "comment"),
    ("species.species_key", "species"),
];
const NOT_WANTED: [&str; 4] = [
    "parameter_type.id",
    "unit.id",
    "species.species_ref_type",
    "species.ref_status_actual",
];

pub fn convert(law: Entity<'_, '_>, id: u64, entry: Field<'_>) {
    for field in entry.list("kineticlaw.parameter") {
        parameter(law, field);
    }

    let conditions = entry.get("experimental_conditions");
    condition(
        law,
        id,
        conditions.get("envvar_temperature"),
        "temperature",
        "SBO:0000147",
    );
    condition(law, id, conditions.get("envvar_ph"), "pH", "SBO:0000304");
}

fn parameter(law: Entity<'_, '_>, parameter: Field<'_>) {
    let out = law.output();
    let node = out.hashed(format_args!("{law} {}", parameter.content()));
    measurable(law, node, parameter, parameter.text("parameter_type.name"));

    copy(node, parameter, Kind::Text, &TEXTS);
    copy(node, parameter, Kind::Double, &NORMALIZED);
    for path in NOT_WANTED {
        parameter.get(path).ignore();
    }
    classify(node, parameter.text("parameter_type.sbo_term"));

    // The BioPAX export gave the value in base units.
    let predicate = if is_range(parameter) {
        out.term("normalized-start-value")
    } else {
        sbpax(out, "hasNumber")
    };
    node.double(predicate, parameter.get("n_start_value"));
    unit(node, &text(parameter, "unit.n_name"));
}

fn condition(law: Entity<'_, '_>, id: u64, condition: Field<'_>, name: &str, sbo_term: &str) {
    if !condition.get("start_value").exists() && !condition.get("end_value").exists() {
        return;
    }

    let out = law.output();
    let node = out.entity("sabiork", format_args!("{name}{id}"));
    let symbol = measurable(law, node, condition, name);
    unit(node, &symbol);
    classify(node, sbo_term);

    if !is_range(condition) {
        node.double(sbpax(out, "hasNumber"), condition.get("start_value"));
    }
}

/// Returns the unit as published.
fn measurable<'r, 'd>(
    law: Entity<'r, 'd>,
    node: Entity<'r, 'd>,
    field: Field<'_>,
    name: &str,
) -> String {
    let out = law.output();
    plain_label(node.a(sbpax(out, "SBMeasurable")), name);
    law.link(sbpax(out, "sbSubEntity"), node);

    // The unit is either an object with a name, or text.
    let unit = text(field, "unit.name") + &text(field, "unit");
    node.text("unit", &unit);
    copy(node, field, Kind::Double, &AS_PUBLISHED);
    unit
}

/// A quantity that was varied has no one value, and the start of its range is not it.
fn is_range(field: Field<'_>) -> bool {
    let [start, end] =
        ["start_value", "end_value"].map(|bound| text(field, bound).parse::<f64>().ok());
    end.is_some() && end != start
}

fn unit(node: Entity<'_, '_>, symbol: &str) {
    let out = node.output();
    let unit = out
        .hashed(symbol)
        .a(units(out, "UnitOfMeasurement"))
        .text(units(out, "unitSymbol"), symbol);
    node.link(sbpax(out, "hasUnit"), unit);
}
