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
    let out = law.output();
    for parameter in entry.list("kineticlaw.parameter") {
        let node = out.hashed(format_args!("{law} {}", parameter.content()));
        measurable(law, node, parameter, parameter.text("parameter_type.name"));
        copy(node, parameter, Kind::Text, &TEXTS);
        copy(node, parameter, Kind::Double, &NORMALIZED);
        NOT_WANTED
            .iter()
            .for_each(|path| parameter.get(path).ignore());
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
    for (path, name, term) in [
        ("envvar_temperature", "temperature", "SBO:0000147"),
        ("envvar_ph", "pH", "SBO:0000304"),
    ] {
        let condition = entry.get("experimental_conditions").get(path);
        if condition.get("start_value").exists() || condition.get("end_value").exists() {
            let node = out.entity("sabiork", format_args!("{name}{id}"));
            unit(node, &measurable(law, node, condition, name));
            classify(node, term);

            if !is_range(condition) {
                node.double(sbpax(out, "hasNumber"), condition.get("start_value"));
            }
        }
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
    let unit = text(field, "unit.name") + &text(field, "unit");
    law.link(
        sbpax(out, "sbSubEntity"),
        plain_label(node.a(sbpax(out, "SBMeasurable")), name),
    );
    copy(node.text("unit", &unit), field, Kind::Double, &AS_PUBLISHED);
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
