//! What a study found: participant flow, baseline and outcomes.

use super::values::{code, number, plain, prose};
use super::{Node, events, measures, people};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{boolean, copy, integer, text};

pub fn results(study: &Node<'_, '_>, section: Field<'_>) {
    if !section.exists() {
        return;
    }
    let more = section.get("moreInfoModule");
    let id = &study.key;
    let node = study
        .part("clinical-result", "Clinical-Result", "clinical-result")
        .entity;
    copy(
        node.label(format_args!("clinical results for {}", study.entity)),
        more,
        &[
            (
                "limitationsAndCaveats.description",
                "limitations-and-caveats",
                prose,
            ),
            (
                "certainAgreement.piSponsorEmployee",
                "pi-sponsor-employee",
                boolean,
            ),
            (
                "certainAgreement.restrictiveAgreement",
                "restrictive-agreement",
                boolean,
            ),
            ("certainAgreement.restrictionType", "restriction-type", code),
            ("certainAgreement.otherDetails", "agreement-details", prose),
        ],
    );
    for person in more.list("pointOfContact") {
        node.link("point-of-contact", people::contact(node.output(), person));
    }
    for module in section.list("participantFlowModule") {
        participant_flow(study, module);
    }
    for module in section.list("baselineCharacteristicsModule") {
        let baseline = study.part("baseline", "Baseline", "baseline");
        population(study, &baseline, module).label(format_args!("baseline for {id}"));
        measures::denominators(study, &baseline, module);
        for (measure, number) in module.list("measures").zip(1..) {
            let node = baseline.part("measure", "Measure", format_args!("measure/{number}"));
            copy(
                measures::measure(study, &node, measure),
                measure,
                &[("populationDescription", "population", prose)],
            );
        }
    }
    for (module, number) in section
        .list("outcomeMeasuresModule.outcomeMeasures")
        .zip(1..)
    {
        outcome(
            &study.part("outcome", "Outcome", format_args!("outcome/{number}")),
            module,
        );
    }
    for module in section.list("adverseEventsModule") {
        events::reported_events(study, module);
    }
}

/// A group's id is unique in `scope`: the study, or for an outcome's groups that outcome.
pub fn group<'r, 'd>(scope: &Node<'r, 'd>, id: &str) -> Entity<'r, 'd> {
    if id.is_empty() {
        scope.entity.output().absent()
    } else {
        scope.below(format_args!("group/{id}")).entity
    }
}

pub fn describe_group<'r, 'd>(scope: &Node<'r, 'd>, field: Field<'_>) -> Entity<'r, 'd> {
    let node = group(scope, field.text("id"))
        .a("Group")
        .label(field.get("title"));
    node.text("group-id", field.get("id"))
        .description(plain(field.text("description")))
}

fn population<'r, 'd>(
    scope: &Node<'r, 'd>,
    node: &Node<'r, 'd>,
    module: Field<'_>,
) -> Entity<'r, 'd> {
    for field in module.list("groups") {
        node.entity.link("group", describe_group(scope, field));
    }
    copy(
        node.entity,
        module,
        &[
            ("populationDescription", "population", prose),
            ("typeUnitsAnalyzed", "units-analyzed", text),
        ],
    )
}

fn participant_flow(study: &Node<'_, '_>, module: Field<'_>) {
    let flow = study.part("participant-flow", "Participant-Flow", "participant-flow");
    let id = &study.key;
    copy(
        population(study, &flow, module).label(format_args!("participant flow for {id}")),
        module,
        &[
            ("recruitmentDetails", "recruitment-details", prose),
            ("preAssignmentDetails", "pre-assignment-details", prose),
        ],
    );
    for (field, number) in module.list("periods").zip(1..) {
        let period = study.below(format_args!("period/{number}"));
        flow.entity.link(
            "period",
            period
                .entity
                .a("Period")
                .label(format_args!("{} for {id}", field.get("title"))),
        );
        for (key, counts, predicate, class) in [
            ("milestones", "achievements", "milestone", "Milestone"),
            (
                "dropWithdraws",
                "reasons",
                "withdraw-reason",
                "Withdraw-Reason",
            ),
        ] {
            for (step, number) in field.list(key).zip(1..) {
                let node = period.part(predicate, class, format_args!("{predicate}/{number}"));
                copy(
                    node.entity.label(step.get("type")),
                    step,
                    &[("comment", "comment", prose)],
                );
                for count in step.list(counts) {
                    let group_id = count.text("groupId");
                    let counted = node
                        .part("participant-counts", "Participant-Count", group_id)
                        .entity;
                    counted.label(format_args!("participant counts in {group_id} of {id}"));
                    copy(
                        counted.link("group", group(study, group_id)),
                        count,
                        &[
                            ("numSubjects", "count", integer),
                            ("numUnits", "unit-count", integer),
                            ("comment", "comment", prose),
                        ],
                    );
                }
            }
        }
    }
}

fn outcome(node: &Node<'_, '_>, module: Field<'_>) {
    copy(
        population(node, node, module).label(module.get("title")),
        module,
        &[
            ("type", "type", code),
            ("timeFrame", "time-frame", text),
            ("reportingStatus", "reporting-status", code),
            ("anticipatedPostingDate", "posting-date", text),
        ],
    );
    measures::measure(node, &node.part("measure", "Measure", "measure"), module);
    for (analysis, place) in module.list("analyses").zip(1..) {
        let entity = node
            .part("analysis", "Analysis", format_args!("analysis/{place}"))
            .entity;
        for id in analysis.list("groupIds") {
            entity.link("group", group(node, id.as_text()));
        }
        copy(
            entity.label(format_args!("analysis for {}", node.key)),
            analysis,
            &[
                ("groupDescription", "groups-desc", prose),
                ("testedNonInferiority", "tested-non-inferiority", boolean),
                ("nonInferiorityType", "non-inferiority", code),
                ("nonInferiorityComment", "non-inferiority-desc", prose),
                ("pValue", "p-value", text),
                ("pValueComment", "p-value-desc", prose),
                ("statisticalMethod", "method", text),
                ("statisticalComment", "method-desc", prose),
                ("paramType", "param-type", text),
                ("paramValue", "param-value", number),
                ("dispersionType", "dispersion-type", code),
                ("dispersionValue", "dispersion-value", number),
                ("ciPctValue", "ci-percent", number),
                ("ciNumSides", "ci-n-sides", code),
                ("ciLowerLimit", "ci-lower-limit", number),
                ("ciUpperLimit", "ci-upper-limit", number),
                ("ciLowerLimitComment", "ci-lower-limit-na-comment", prose),
                ("ciUpperLimitComment", "ci-upper-limit-na-comment", prose),
                ("estimateComment", "estimate-desc", prose),
                ("otherAnalysisDescription", "other-analysis-desc", prose),
            ],
        );
    }
}
