//! Adverse events.

use super::results::{describe_group, group};
use super::values::{code, number, plain, prose};
use super::{StudyNode, shared};
use crate::formats::json::Field;
use crate::rdfize::common::copy::{copy, integer, text};

pub fn reported_events(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let id = &study.key;

    let report = study
        .part("reported-events", "Reported-Events", "reported-events")
        .entity;
    report
        .label(format_args!("Reported events for {id}"))
        .description(plain(module.text("description")));
    copy(
        report,
        module,
        &[
            ("frequencyThreshold", "frequency-threshold", number),
            ("timeFrame", "time-frame", prose),
            ("allCauseMortalityComment", "mortality-comment", prose),
        ],
    );

    for field in module.list("eventGroups") {
        let group = describe_group(study, field);
        copy(
            group,
            field,
            &[
                ("deathsNumAffected", "deaths", integer),
                ("deathsNumAtRisk", "deaths-at-risk", integer),
                ("seriousNumAffected", "serious-affected", integer),
                ("seriousNumAtRisk", "serious-at-risk", integer),
                ("otherNumAffected", "other-affected", integer),
                ("otherNumAtRisk", "other-at-risk", integer),
            ],
        );
        report.link("group", group);
    }

    for (key, name, predicate, class) in [
        (
            "seriousEvents",
            "serious_events",
            "serious-events",
            "Serious-Event",
        ),
        ("otherEvents", "other_events", "other-events", "Other-Event"),
    ] {
        for (field, number) in module.list(key).zip(1..) {
            let event = study.below(format_args!("{name}/{number}"));
            event
                .entity
                .a(class)
                .label(format_args!("{} for {id}", field.text("term")));
            report.link(predicate, event.entity);
            describe_event(study, &event, field);
        }
    }
}

fn describe_event<'r, 'd>(study: &StudyNode<'r, 'd>, event: &StudyNode<'r, 'd>, field: Field<'_>) {
    let out = study.entity.output();
    let id = &study.key;
    let term = field.text("term");
    let system = field.text("organSystem");

    event.entity.link("sub-title", shared(out, "Event", term));
    event.entity.link(
        "major-title",
        out.hashed(system).a("owl:Class").label(system),
    );
    copy(
        event.entity,
        field,
        &[
            ("sourceVocabulary", "source-vocabulary", text),
            ("assessmentType", "assessment", code),
            ("notes", "notes", prose),
        ],
    );

    for counts in field.list("stats") {
        let group_id = counts.text("groupId");
        let count = event
            .part("count", "Event-Count", format_args!("count/{group_id}"))
            .entity;
        count
            .label(format_args!("{term} for {group_id} in {id}"))
            .link("group", group(study, group_id));
        copy(
            count,
            counts,
            &[
                ("numEvents", "number-events", integer),
                ("numAffected", "subjects-affected", integer),
                ("numAtRisk", "subjects-at-risk", integer),
            ],
        );
    }
}
