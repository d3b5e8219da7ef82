//! What a study found: participant flow, baseline and outcomes.

use super::values::{code, number, plain, prose};
use super::{StudyNode, events, measures, people};
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{boolean, copy, integer, text};

pub fn results(study: &StudyNode<'_, '_>, section: Field<'_>) {
    if !section.exists() {
        return;
    }

    more_info(study, section.get("moreInfoModule"));
    for module in section.list("participantFlowModule") {
        participant_flow(study, module);
    }
    for module in section.list("baselineCharacteristicsModule") {
        baseline(study, module);
    }

    let outcomes = section.list("outcomeMeasuresModule.outcomeMeasures");
    for (module, number) in outcomes.zip(1..) {
        let node = study.part("outcome", "Outcome", format_args!("outcome/{number}"));
        outcome(&node, module);
    }

    for module in section.list("adverseEventsModule") {
        events::reported_events(study, module);
    }
}

fn more_info(study: &StudyNode<'_, '_>, more: Field<'_>) {
    let node = study
        .part("clinical-result", "Clinical-Result", "clinical-result")
        .entity;
    node.label(format_args!("clinical results for {}", study.entity));

    copy(
        node,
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
}

fn baseline(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let baseline = study.part("baseline", "Baseline", "baseline");
    population(study, &baseline, module).label(format_args!("baseline for {}", study.key));
    measures::denominators(study, &baseline, module);

    for (measure, number) in module.list("measures").zip(1..) {
        let node = baseline.part("measure", "Measure", format_args!("measure/{number}"));
        measures::measure(study, &node, measure);
        copy(
            node.entity,
            measure,
            &[("populationDescription", "population", prose)],
        );
    }
}

/// A group's id is unique in `scope`: the study, or for an outcome's groups that outcome.
pub fn group<'r, 'd>(scope: &StudyNode<'r, 'd>, id: &str) -> Entity<'r, 'd> {
    if id.is_empty() {
        scope.entity.output().absent()
    } else {
        scope.below(format_args!("group/{id}")).entity
    }
}

pub fn describe_group<'r, 'd>(scope: &StudyNode<'r, 'd>, field: Field<'_>) -> Entity<'r, 'd> {
    let node = group(scope, field.text("id"))
        .a("Group")
        .label(field.get("title"));
    node.text("group-id", field.get("id"))
        .description(plain(field.text("description")))
}

/// Who a module's figures are about: its groups, and the description of its population.
fn population<'r, 'd>(
    scope: &StudyNode<'r, 'd>,
    node: &StudyNode<'r, 'd>,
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

fn participant_flow(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let flow = study.part("participant-flow", "Participant-Flow", "participant-flow");
    let id = &study.key;
    population(study, &flow, module).label(format_args!("participant flow for {id}"));
    copy(
        flow.entity,
        module,
        &[
            ("recruitmentDetails", "recruitment-details", prose),
            ("preAssignmentDetails", "pre-assignment-details", prose),
        ],
    );

    for (field, number) in module.list("periods").zip(1..) {
        let period = study.below(format_args!("period/{number}"));
        period
            .entity
            .a("Period")
            .label(format_args!("{} for {id}", field.get("title")));
        flow.entity.link("period", period.entity);
        period_steps(study, &period, field);
    }
}

/// The milestones of a period, and the reasons for leaving in it.
fn period_steps<'r, 'd>(study: &StudyNode<'r, 'd>, period: &StudyNode<'r, 'd>, field: Field<'_>) {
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
                participant_count(study, &node, count);
            }
        }
    }
}

fn participant_count<'r, 'd>(
    study: &StudyNode<'r, 'd>,
    step: &StudyNode<'r, 'd>,
    count: Field<'_>,
) {
    let id = &study.key;
    let group_id = count.text("groupId");
    let node = step
        .part("participant-counts", "Participant-Count", group_id)
        .entity;
    node.label(format_args!("participant counts in {group_id} of {id}"));
    node.link("group", group(study, group_id));

    copy(
        node,
        count,
        &[
            ("numSubjects", "count", integer),
            ("numUnits", "unit-count", integer),
            ("comment", "comment", prose),
        ],
    );
}

fn outcome(node: &StudyNode<'_, '_>, module: Field<'_>) {
    population(node, node, module).label(module.get("title"));
    copy(
        node.entity,
        module,
        &[
            ("type", "type", code),
            ("timeFrame", "time-frame", text),
            ("reportingStatus", "reporting-status", code),
            ("anticipatedPostingDate", "posting-date", text),
        ],
    );

    measures::measure(node, &node.part("measure", "Measure", "measure"), module);

    for (field, ordinal) in module.list("analyses").zip(1..) {
        analysis(node, field, ordinal);
    }
}

fn analysis(outcome: &StudyNode<'_, '_>, analysis: Field<'_>, ordinal: usize) {
    let node = outcome
        .part("analysis", "Analysis", format_args!("analysis/{ordinal}"))
        .entity;
    for id in analysis.list("groupIds") {
        node.link("group", group(outcome, id.as_text()));
    }

    node.label(format_args!("analysis for {}", outcome.key));
    copy(
        node,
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
