//! ClinicalTrials.gov. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_files, sample};
use crate::support::paths::{along, only, titles};
use crate::support::{Home, check_source, fixture, read, zip};
use serde_json::json;

#[test]
fn fixture_converts() {
    let answer = ["clinicaltrials:NCT00000001,Examplin,mesh:D003371"];
    let home = check_source(
        "clinicaltrials",
        "clinicaltrials",
        &answer,
        |upstream, _| {
            upstream.put(
                "/api/v2/studies",
                read(fixture("clinicaltrials").join("studies.json")),
            );
            Some(String::new())
        },
    );
    let dump = home.dump("clinicaltrials");

    assert_eq!(
        dump.rejects(),
        ["studies.json\t3\tthe nctId \"12\" is not NCT and eight digits"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown field novelSection.x is not converted"]
    );
    assert_eq!(dump.report["upstream_version"], "2026-01-05");
}

#[test]
fn the_bulk_zip_is_read() {
    let member = |id: &str| {
        let study =
            format!(r#"{{"protocolSection":{{"identificationModule":{{"nctId":"{id}"}}}}}}"#);
        (format!("35/{id}.json"), study.into_bytes())
    };
    let home = Home::new();
    let file = home.write(
        "ctg-studies.json.zip",
        zip(&["NCT00000035", "NCT00000135"].map(member)),
    );
    let dump = home.convert("clinicaltrials", file);

    assert_eq!(
        dump.subjects("a", "v:Clinical-Study"),
        ["clinicaltrials:NCT00000035", "clinicaltrials:NCT00000135"]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let dump = sample("clinicaltrials", "input");
    let study = "clinicaltrials:NCT04280705";

    // jq -s '[.[] | .studies[]? // .] | length' input/*.json
    assert_eq!(dump.subjects("a", "v:Clinical-Study").len(), 6);

    assert_eq!(
        [
            titles(&dump, study, "v:overall-status"),
            titles(&dump, study, "v:phase")
        ],
        [["Completed"], ["Phase 3"]]
    );

    // jq '.protocolSection | (.contactsLocationsModule.locations | length, (map(.country) | unique | length)),
    //   (.outcomesModule | .primaryOutcomes, .secondaryOutcomes | length),
    //   (.referencesModule.references | map(select(.type == "DERIVED")) | length)' input/NCT04280705.json
    let counts = [
        "location",
        "country",
        "primary-outcome",
        "secondary-outcome",
        "derived-reference",
    ];
    assert_eq!(
        counts.map(|term| dump.objects(study, &format!("v:{term}")).len()),
        [60, 10, 4, 39, 5]
    );

    // jq '.resultsSection.adverseEventsModule | .seriousEvents, .otherEvents | length' input/NCT04280705.json
    assert_eq!(
        ["v:Serious-Event", "v:Other-Event"].map(|class| dump.subjects("a", class).len()),
        [100, 10]
    );

    assert!(along(&dump, study, &["v:condition-mesh", "v:x-mesh"]).contains(&"mesh:D000086382"));
    assert!(
        along(&dump, study, &["v:intervention-browse", "v:x-mesh"]).contains(&"mesh:C000606551")
    );

    let node = |path: &str| format!("clinicaltrials_resource:NCT04280705/{path}");
    dump.assert_holds(&[
        "clinicaltrials:NCT04280705 v:actual-enrollment \"1062\"^^xsd:integer",
        "clinicaltrials:NCT07119606 a v:Clinical-Study",
        &node("period/1/milestone/1/FG000 v:count \"521\"^^xsd:integer"),
        &node("outcome/1/measure/category/1.1/OG000 v:value \"15\"^^xsd:decimal"),
        &format!(
            "{} v:group-id {}",
            node("outcome/1/measure/category/1.1/OG000"),
            node("outcome/1/group/OG000")
        ),
        &node("outcome/1/analysis/1 v:p-value \"<0.001\""),
        &node("other_events/1/count/EG000 v:subjects-affected \"74\"^^xsd:integer"),
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2023() {
    let dump = sample("clinicaltrials", "input-2023");

    // jq 'if type == "array" then length else .studies | length end' input-2023/ctg-studies.json
    assert_eq!(dump.subjects("a", "v:Clinical-Study").len(), 4);

    assert_eq!(
        titles(&dump, "clinicaltrials:NCT05923112", "v:study-type"),
        ["Observational"]
    );
    assert_eq!(
        titles(&dump, "clinicaltrials:NCT05923112", "v:overall-status"),
        ["Active, not recruiting"]
    );
    assert_eq!(
        titles(&dump, "clinicaltrials:NCT05923281", "v:lead-sponsor"),
        ["Kowa Company, Ltd."]
    );
    assert_eq!(
        along(
            &dump,
            "clinicaltrials:NCT05923281",
            &["v:condition-mesh", "v:x-mesh"]
        ),
        ["mesh:D006937"]
    );
    dump.assert_holds(&[
        "clinicaltrials:NCT05914155 v:start-date \"2023-06-20T00:00:00Z\"^^xsd:dateTime",
        "clinicaltrials:NCT05914155 v:start-date-type \"Estimated\"",
    ]);
}

/// Converts the study NCT00000001, which has these modules.
fn study(mut modules: serde_json::Value) -> crate::support::Dump {
    modules["identificationModule"] = json!({"nctId": "NCT00000001"});
    convert_files(
        "clinicaltrials",
        &[(
            "NCT00000001.json",
            &json!({"protocolSection": modules}).to_string(),
        )],
    )
}

#[test]
fn criteria_are_on_the_side_of_their_heading_or_on_none() {
    let text = "Donor Inclusion Criteria\n\n* Adult\n\nDonor Exclusion Criteria\n\n* Anaemia\n\nStopping criteria:\n\n* Fever";
    let dump = study(json!({"eligibilityModule": {"eligibilityCriteria": text}}));

    let side = |predicate| {
        titles(
            &dump,
            "clinicaltrials_resource:NCT00000001/eligibility",
            predicate,
        )
    };

    assert_eq!(
        ["v:inclusion-criteria", "v:exclusion-criteria"].map(side),
        [["Adult"], ["Anaemia"]]
    );
    assert_eq!(
        dump.warnings(),
        ["criteria under an unclear heading are only kept as text"]
    );
}

#[test]
fn arms_with_one_label_stay_apart() {
    let dump = study(json!({"armsInterventionsModule": {
        "armGroups": [{"label": "A", "type": "EXPERIMENTAL"}, {"label": "A", "type": "PLACEBO_COMPARATOR"}],
        "interventions": [{"type": "RITUAL", "name": "Examplin", "armGroupLabels": ["A"]}],
    }}));

    assert_ne!(
        only(&dump, "a", "v:Experimental"),
        only(&dump, "a", "v:Placebo_Comparator")
    );

    let intervention = only(&dump, "a", "v:Intervention");
    assert_eq!(along(&dump, intervention, &["v:arm-group"]), [""; 0]);
    assert_eq!(dump.objects(intervention, "v:unknown-type"), ["\"RITUAL\""]);
}

#[test]
fn one_no_does_not_make_a_study_unregulated() {
    let dump = study(json!({"oversightModule": {"isFdaRegulatedDrug": false}}));

    assert_eq!(dump.count("", "v:is-fda-regulated"), 0);
    assert_eq!(dump.count("", "v:is-fda-regulated-drug"), 1);
}

#[test]
#[ignore = "reads ../shared"]
fn criteria_of_real_studies() {
    let sides = |folder: &str, id: &str| {
        let dump = sample("clinicaltrials", folder);
        ["v:inclusion-criteria", "v:exclusion-criteria"]
            .map(|side| dump.count(&format!("clinicaltrials_resource:{id}/"), side))
    };

    // The last numbers of the lists in their texts.
    assert_eq!(sides("more", "NCT04042844"), [5, 35]);
    assert_eq!(sides("input", "NCT04280705")[0], 8);
}
