//! How a study is laid out: its type, arms, interventions and planned outcomes.

use super::Node;
use super::shared;
use super::values::{code, display, plain, prose};
use crate::formats::json::Field;
use crate::model::{Entity, md5};
use crate::sources::disease::copy::{boolean, copy, text};

pub fn design(study: &Node<'_, '_>, module: Field<'_>) {
    let (entity, out) = (study.entity, study.entity.output());
    let mut kind = display(module.text("studyType"));
    if module.get("patientRegistry").as_boolean() == Some(true) {
        kind.push_str(" [Patient Registry]");
    }
    entity.link("study-type", out.hashed(&kind).a("owl:Class").subclass_of("Study-Type").label(&kind));
    let phases = module.list("phases").map(Field::as_text).filter(|phase| *phase != "NA");
    entity.link("phase", shared(out, "Phase", &phases.map(display).collect::<Vec<_>>().join("/")));
    let enrollment = match module.text("enrollmentInfo.type") {
        "ACTUAL" => "actual-enrollment",
        "ESTIMATED" => "anticipated-enrollment",
        _ => "enrollment",
    };
    copy(
        entity.integer(enrollment, module.get("enrollmentInfo.count")),
        module,
        &[
            ("targetDuration", "target-duration", text),
            ("bioSpec.retention", "biospec-retention", code),
            ("bioSpec.description", "biospec_descr", prose),
            ("expandedAccessTypes.individual", "expanded-access-individual", boolean),
            ("expandedAccessTypes.intermediate", "expanded-access-intermediate", boolean),
            ("expandedAccessTypes.treatment", "expanded-access-treatment", boolean),
        ],
    );
    if module.get("designInfo").exists() {
        parameters(study, module.get("designInfo"));
    }
}

fn parameters(study: &Node<'_, '_>, info: Field<'_>) {
    let (out, design) = (study.entity.output(), study.part("study-design", "Study-Design", "study-design"));
    copy(
        design.entity.label(format_args!("{} study design", study.entity)),
        info,
        &[
            ("interventionModelDescription", "intervention-model-description", prose),
            ("maskingInfo.maskingDescription", "masking-description", prose),
            ("maskingInfo.whoMasked", "who-masked", code),
        ],
    );
    for (path, key) in [
        ("allocation", "Allocation"),
        ("interventionModel", "Intervention Model"),
        ("primaryPurpose", "Primary Purpose"),
        ("observationalModel", "Observational Model"),
        ("timePerspective", "Time Perspective"),
        ("maskingInfo.masking", "Masking"),
    ] {
        let value = match (key, info.text(path)) {
            (_, "") => continue,
            ("Masking", "NONE") => "None (Open Label)".to_owned(),
            ("Intervention Model", model) => display(model) + " Assignment",
            (_, value) => display(value),
        };
        let class = |name: &str| out.hashed(name).a("owl:Class").label(name);
        let parameter = design.part("study-design-parameter", "Study-Design-Parameter", path).entity;
        parameter.label(format_args!("{key}: {value}")).link("key", class(key)).link("value", class(&value));
    }
}

fn arm<'r, 'd>(study: &Node<'r, 'd>, label: &str) -> Entity<'r, 'd> {
    study.below(format_args!("arm-group/{}", md5(label))).entity.a("Arm-Group").label(label)
}

/// Types a node with a class such as `Placebo_Comparator`.
fn classify<'r, 'd>(node: Entity<'r, 'd>, code: &str, default: &str) -> Entity<'r, 'd> {
    if code.is_empty() { node.a(default) } else { node.a(node.output().term(display(code).replace(' ', "_"))) }
}

pub fn arms_and_interventions(study: &Node<'_, '_>, module: Field<'_>) {
    for group in module.list("armGroups") {
        let node = classify(arm(study, group.text("label")), group.text("type"), "Clinical-Arm");
        study.entity.link("arm-group", copy(node, group, &[("description", "description", prose)]));
        // Each intervention names its arms, which says the same.
        group.get("interventionNames").ignore();
    }
    if module.get("armGroups").exists() {
        study.entity.integer("number-of-arms", module.list("armGroups").count());
    }
    for intervention in module.list("interventions") {
        let node = study.described("intervention", intervention).label(intervention.get("name"));
        copy(
            classify(node, intervention.text("type"), "Intervention"),
            intervention,
            &[
                ("name", "intervention-name", text),
                ("description", "intervention-desc", prose),
                ("otherNames", "other-name", text),
            ],
        );
        for label in intervention.list("armGroupLabels") {
            node.link("arm-group", arm(study, label.as_text()));
        }
    }
}

pub fn outcomes(study: &Node<'_, '_>, module: Field<'_>) {
    for (key, predicate, class) in [
        ("primaryOutcomes", "primary-outcome", "Primary-Outcome"),
        ("secondaryOutcomes", "secondary-outcome", "Secondary-Outcome"),
        ("otherOutcomes", "other-outcome", "Other-Outcome"),
    ] {
        for outcome in module.list(key) {
            let (measure, time_frame) = (outcome.text("measure"), outcome.text("timeFrame"));
            let node = study.described(predicate, outcome).a(class).label(format_args!("{measure} {time_frame}"));
            node.text("measure", measure)
                .text("time-frame", time_frame)
                .description(plain(outcome.text("description")));
        }
    }
}
