//! How a study is laid out: its type, arms, interventions and planned outcomes.

use super::values::{code, display, plain, prose};
use super::{StudyNode, shared};
use crate::formats::json::Field;
use crate::rdfize::common::copy::{boolean, copy, text};
use crate::rdfize::common::namesakes::FirstComers;
use crate::rdfize::{Entity, md5};
use std::collections::HashSet;

const ARM_TYPES: [&str; 6] = [
    "EXPERIMENTAL",
    "ACTIVE_COMPARATOR",
    "PLACEBO_COMPARATOR",
    "SHAM_COMPARATOR",
    "NO_INTERVENTION",
    "OTHER",
];
const INTERVENTION_TYPES: [&str; 11] = [
    "BEHAVIORAL",
    "BIOLOGICAL",
    "COMBINATION_PRODUCT",
    "DEVICE",
    "DIAGNOSTIC_TEST",
    "DIETARY_SUPPLEMENT",
    "DRUG",
    "GENETIC",
    "PROCEDURE",
    "RADIATION",
    "OTHER",
];

pub fn design(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let entity = study.entity;
    let out = study.entity.output();

    let mut kind = display(module.text("studyType"));
    if module.get("patientRegistry").as_boolean() == Some(true) {
        kind.push_str(" [Patient Registry]");
    }
    let study_type = out
        .hashed(&kind)
        .a("owl:Class")
        .subclass_of("Study-Type")
        .label(&kind);
    entity.link("study-type", study_type);

    let phases: Vec<String> = module
        .list("phases")
        .map(Field::as_text)
        .filter(|phase| *phase != "NA")
        .map(display)
        .collect();
    entity.link("phase", shared(out, "Phase", &phases.join("/")));

    let enrollment = match module.text("enrollmentInfo.type") {
        "ACTUAL" => "actual-enrollment",
        "ESTIMATED" => "anticipated-enrollment",
        _ => "enrollment",
    };
    entity.integer(enrollment, module.get("enrollmentInfo.count"));

    copy(
        entity,
        module,
        &[
            ("targetDuration", "target-duration", text),
            ("bioSpec.retention", "biospec-retention", code),
            ("bioSpec.description", "biospec_descr", prose),
            (
                "expandedAccessTypes.individual",
                "expanded-access-individual",
                boolean,
            ),
            (
                "expandedAccessTypes.intermediate",
                "expanded-access-intermediate",
                boolean,
            ),
            (
                "expandedAccessTypes.treatment",
                "expanded-access-treatment",
                boolean,
            ),
        ],
    );

    if module.get("designInfo").exists() {
        parameters(study, module.get("designInfo"));
    }
}

fn parameters(study: &StudyNode<'_, '_>, info: Field<'_>) {
    let out = study.entity.output();
    let design = study.part("study-design", "Study-Design", "study-design");
    design
        .entity
        .label(format_args!("{} study design", study.entity));
    copy(
        design.entity,
        info,
        &[
            (
                "interventionModelDescription",
                "intervention-model-description",
                prose,
            ),
            (
                "maskingInfo.maskingDescription",
                "masking-description",
                prose,
            ),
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
        let parameter = design
            .part("study-design-parameter", "Study-Design-Parameter", path)
            .entity;
        parameter
            .label(format_args!("{key}: {value}"))
            .link("key", class(key))
            .link("value", class(&value));
    }
}

fn arm<'r, 'd>(study: &StudyNode<'r, 'd>, key: &str, label: &str) -> Entity<'r, 'd> {
    study
        .below(format_args!("arm-group/{key}"))
        .entity
        .a("Arm-Group")
        .label(label)
}

/// Types a node with a class such as `Placebo_Comparator`, or with `general` if its code is not among the `known`.
fn classify<'r, 'd>(
    node: Entity<'r, 'd>,
    code: &str,
    known: &[&str],
    general: &str,
) -> Entity<'r, 'd> {
    let choices: Vec<(&str, &str)> = known.iter().map(|&code| (code, code)).collect();
    match node.choose("type", code, &choices) {
        Some(code) => node.a(node.output().term(display(code).replace(' ', "_"))),
        None => node.a(general),
    }
}

pub fn arms_and_interventions(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let repeated_labels = arms(study, module);

    for field in module.list("interventions") {
        intervention(study, field, &repeated_labels);
    }
}

/// Returns the labels that several arms have, which cannot identify one.
fn arms<'a>(study: &StudyNode<'_, '_>, module: Field<'a>) -> HashSet<&'a str> {
    let mut keys = FirstComers::default();
    let mut repeated_labels = HashSet::new();
    for group in module.list("armGroups") {
        let label = group.text("label");
        let label_digest = md5(label);
        let key = keys.name(&label_digest, &group.content().to_string());
        if key != label_digest {
            repeated_labels.insert(label);
        }

        let node = classify(
            arm(study, &key, label),
            group.text("type"),
            &ARM_TYPES,
            "Clinical-Arm",
        );
        copy(node, group, &[("description", "description", prose)]);
        study.entity.link("arm-group", node);

        // Each intervention names its arms, which says the same.
        group.get("interventionNames").ignore();
    }

    if module.get("armGroups").exists() {
        study
            .entity
            .integer("number-of-arms", module.list("armGroups").count());
    }
    repeated_labels
}

fn intervention(
    study: &StudyNode<'_, '_>,
    intervention: Field<'_>,
    repeated_labels: &HashSet<&str>,
) {
    let node = study
        .described("intervention", intervention)
        .label(intervention.get("name"));
    classify(
        node,
        intervention.text("type"),
        &INTERVENTION_TYPES,
        "Intervention",
    );
    copy(
        node,
        intervention,
        &[
            ("name", "intervention-name", text),
            ("description", "intervention-desc", prose),
            ("otherNames", "other-name", text),
        ],
    );

    for label in intervention.list("armGroupLabels").map(Field::as_text) {
        if repeated_labels.contains(label) {
            node.output().warn(
                "an intervention names a label that several arms have",
                label,
            );
            node.text("arm-group-label", label);
        } else {
            node.link("arm-group", arm(study, &md5(label), label));
        }
    }
}

pub fn outcomes(study: &StudyNode<'_, '_>, module: Field<'_>) {
    for (key, predicate, class) in [
        ("primaryOutcomes", "primary-outcome", "Primary-Outcome"),
        (
            "secondaryOutcomes",
            "secondary-outcome",
            "Secondary-Outcome",
        ),
        ("otherOutcomes", "other-outcome", "Other-Outcome"),
    ] {
        for outcome in module.list(key) {
            let measure = outcome.text("measure");
            let time_frame = outcome.text("timeFrame");

            let node = study
                .described(predicate, outcome)
                .a(class)
                .label(format_args!("{measure} {time_frame}"));
            node.text("measure", measure)
                .text("time-frame", time_frame)
                .description(plain(outcome.text("description")));
        }
    }
}
