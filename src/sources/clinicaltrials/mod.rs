//! ClinicalTrials.gov: the JSON of its second API, in the vocabulary that legacy made for the XML.
//!
//! A study is a tree of modules, each converted by one function. A node inside a study is named by its path, as
//! `NCT00000102/outcome/1/measure`, or else by a hash of what it says. What studies share, such as a sponsor or a
//! country, is named by a hash of its text.

mod criteria;
mod derived;
mod design;
mod eligibility;
mod events;
mod headings;
mod measures;
mod people;
mod references;
mod results;
mod values;

use crate::display::excerpt;
use crate::formats::json::{Field, Json};
use crate::rdfize::common::copy::{boolean, copy, date, integer, text, url};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use crate::registry::is_number;
use std::fmt::Display;
use values::{code, day, display, prose, yes_or_no};

pub fn convert(job: &Job<'_>) -> Result {
    let format = Json::Documents {
        list: "studies",
        beside: &["totalCount", "nextPageToken"],
    };
    job.pass()
        .file("studies", format, |record, out| study(*record, out))
        .run()
}

/// A node of a study, with the key that the nodes below it are named by.
#[derive(Clone)]
struct StudyNode<'r, 'd> {
    entity: Entity<'r, 'd>,
    key: String,
}

impl<'r, 'd> StudyNode<'r, 'd> {
    fn below(&self, name: impl Display) -> Self {
        let key = format!("{}/{name}", self.key);
        Self {
            entity: self.entity.output().resource(&key),
            key,
        }
    }

    /// A node below this one, linked from it.
    fn part(&self, predicate: &str, class: &str, name: impl Display) -> Self {
        let part = self.below(name);
        self.entity.link(predicate, part.entity.a(class));
        part
    }

    /// A node that is named by what it says, and belongs to this one alone.
    fn described(&self, predicate: &str, content: Field<'_>) -> Entity<'r, 'd> {
        let node = self.entity.output().hashed(format_args!(
            "{} {predicate} {}",
            self.key,
            content.content()
        ));
        self.entity.link(predicate, node);
        node
    }
}

/// A node that all studies share, named by its text.
fn shared<'r, 'd>(out: &'r Output<'d>, class: &str, name: &str) -> Entity<'r, 'd> {
    out.hashed(name).a(class).label(name)
}

fn study(record: Field<'_>, out: &Output<'_>) -> Outcome {
    let protocol = record.get("protocolSection");
    let id = protocol.text("identificationModule.nctId");
    if !is_nct_id(id) {
        record.ignore();
        return Err(Unconverted::reject(format_args!(
            "the nctId {} is not NCT and eight digits",
            excerpt(id)
        )));
    }

    let entity = out.record("clinicaltrials", id)?.a("Clinical-Study");
    entity.link(
        "url",
        out.url(format_args!("https://clinicaltrials.gov/study/{id}")),
    );
    let study = StudyNode {
        entity: copy(entity, record, &[("hasResults", "has-results", boolean)]),
        key: id.to_owned(),
    };

    identification(&study, protocol.get("identificationModule"));
    status(entity, protocol.get("statusModule"));
    oversight(&study, protocol.get("oversightModule"));
    people::sponsors(&study, protocol.get("sponsorCollaboratorsModule"));
    people::contacts_and_locations(&study, protocol.get("contactsLocationsModule"));
    design::design(&study, protocol.get("designModule"));
    design::arms_and_interventions(&study, protocol.get("armsInterventionsModule"));
    design::outcomes(&study, protocol.get("outcomesModule"));
    eligibility::eligibility(&study, protocol.get("eligibilityModule"));
    references::references(entity, protocol.get("referencesModule"));

    description(entity, protocol);
    data_sharing(entity, protocol.get("ipdSharingStatementModule"));

    results::results(&study, record.get("resultsSection"));
    documents(&study, record.get("documentSection.largeDocumentModule"));
    annotations(&study, record.get("annotationSection.annotationModule"));
    derived::derived(entity, record.get("derivedSection"));
    Ok(())
}

fn is_nct_id(id: &str) -> bool {
    id.strip_prefix("NCT")
        .is_some_and(|digits| digits.len() == 8 && is_number(digits))
}

/// What the study is about: its conditions, summaries and keywords.
fn description(study: Entity<'_, '_>, protocol: Field<'_>) {
    let out = study.output();
    for name in protocol.list("conditionsModule.conditions") {
        let condition = out
            .hashed(name)
            .a("owl:Class")
            .subclass_of("Condition")
            .label(name);
        study.link("condition", condition);
    }

    copy(
        study,
        protocol,
        &[
            ("descriptionModule.briefSummary", "brief-summary", prose),
            (
                "descriptionModule.detailedDescription",
                "detailed-description",
                prose,
            ),
            ("conditionsModule.keywords", "keyword", text),
        ],
    );
}

/// Whether individual participant data (IPD) will be shared.
fn data_sharing(study: Entity<'_, '_>, module: Field<'_>) {
    copy(
        study,
        module,
        &[
            ("ipdSharing", "ipd-sharing", code),
            ("description", "ipd-description", prose),
            ("infoTypes", "ipd-info-type", code),
            ("timeFrame", "ipd-time-frame", prose),
            ("accessCriteria", "ipd-access-criteria", prose),
            ("url", "ipd-url", url),
        ],
    );
}

fn identification(study: &StudyNode<'_, '_>, module: Field<'_>) {
    let out = study.entity.output();
    study.entity.label(module.get("briefTitle"));

    let source = people::organization(out, module.get("organization"), "fullName");
    study.entity.link("source", source);

    copy(
        study.entity,
        module,
        &[
            ("nctId", "nct-id", text),
            ("nctIdAliases", "nct-alias", text),
            ("orgStudyIdInfo.id", "org-study-id", text),
            ("orgStudyIdInfo.type", "org-study-id-type", code),
            ("orgStudyIdInfo.link", "org-study-id-url", url),
            ("briefTitle", "brief-title", text),
            ("officialTitle", "official-title", text),
            ("acronym", "acronym", text),
        ],
    );

    for other in module.list("secondaryIdInfos") {
        study.entity.text("secondary-id", other.get("id"));

        let has_details = ["type", "domain", "link"]
            .iter()
            .any(|key| other.get(key).exists());
        if has_details {
            let node = study
                .described("secondary-id-info", other)
                .a("Secondary-Id")
                .label(other.get("id"));
            copy(
                node,
                other,
                &[
                    ("type", "type", code),
                    ("domain", "domain", text),
                    ("link", "url", url),
                ],
            );
        }
    }
}

fn status(study: Entity<'_, '_>, module: Field<'_>) {
    let overall = display(module.text("overallStatus"));
    study.link("overall-status", shared(study.output(), "Status", &overall));

    copy(
        study,
        module,
        &[
            ("lastKnownStatus", "last-known-status", code),
            ("whyStopped", "why-stopped", prose),
            ("delayedPosting", "delayed-posting", boolean),
            (
                "expandedAccessInfo.hasExpandedAccess",
                "has-expanded-access",
                yes_or_no,
            ),
            (
                "expandedAccessInfo.statusForNctId",
                "expanded-access-status",
                code,
            ),
            ("statusVerifiedDate", "verification-date", day),
            ("lastUpdateSubmitDate", "lastchanged-date", day),
            ("studyFirstSubmitDate", "firstreceived-date", day),
            ("studyFirstSubmitQcDate", "firstreceived-qc-date", day),
            ("resultsFirstSubmitDate", "firstreceived-results-date", day),
            (
                "resultsFirstSubmitQcDate",
                "firstreceived-results-qc-date",
                day,
            ),
            ("dispFirstSubmitDate", "firstreceived-disposition-date", day),
            (
                "dispFirstSubmitQcDate",
                "firstreceived-disposition-qc-date",
                day,
            ),
        ],
    );

    study.xref(
        "expanded-access-study",
        "clinicaltrials",
        module.text("expandedAccessInfo.nctId"),
    );
    dates(study, module);
}

/// The dates that come with a type: actual or estimated.
fn dates(study: Entity<'_, '_>, module: Field<'_>) {
    for (key, predicate) in [
        ("startDateStruct", "start-date"),
        ("completionDateStruct", "completion-date"),
        ("primaryCompletionDateStruct", "primary-completion-date"),
        ("studyFirstPostDateStruct", "first-posted-date"),
        ("resultsFirstPostDateStruct", "results-first-posted-date"),
        ("dispFirstPostDateStruct", "disposition-first-posted-date"),
        ("lastUpdatePostDateStruct", "last-update-posted-date"),
    ] {
        copy(
            study,
            module.get(key),
            &[
                ("date", predicate, day),
                ("type", &format!("{predicate}-type"), code),
            ],
        );
    }
}

fn oversight(study: &StudyNode<'_, '_>, module: Field<'_>) {
    if !module.exists() {
        return;
    }

    let node = study
        .part("oversight", "Oversight", "oversight")
        .entity
        .label(format_args!("oversight of {}", study.key));
    copy(
        node,
        module,
        &[
            ("oversightHasDmc", "has-dmc", yes_or_no),
            ("isFdaRegulatedDrug", "is-fda-regulated-drug", boolean),
            ("isFdaRegulatedDevice", "is-fda-regulated-device", boolean),
            ("isUnapprovedDevice", "is-unapproved-device", boolean),
            ("isPpsd", "is-pediatric-postmarket-surveillance", boolean),
            ("isUsExport", "is-us-export", boolean),
            ("fdaaa801Violation", "fdaaa-801-violation", boolean),
        ],
    );

    let is_drug = module.get("isFdaRegulatedDrug").as_boolean();
    let is_device = module.get("isFdaRegulatedDevice").as_boolean();
    let is_regulated = match (is_drug, is_device) {
        (Some(true), _) | (_, Some(true)) => "Yes",
        (Some(false), Some(false)) => "No",
        _ => return,
    };
    study.entity.text("is-fda-regulated", is_regulated);
}

fn documents(study: &StudyNode<'_, '_>, module: Field<'_>) {
    copy(
        study.entity,
        module,
        &[("noSap", "has-no-analysis-plan", boolean)],
    );

    for document in module.list("largeDocs") {
        let node = study
            .described("document", document)
            .a("Document")
            .label(document.get("label"));
        copy(
            node,
            document,
            &[
                ("typeAbbrev", "type", text),
                ("hasProtocol", "has-protocol", boolean),
                ("hasSap", "has-analysis-plan", boolean),
                ("hasIcf", "has-consent-form", boolean),
                ("date", "date", date),
                ("uploadDate", "upload-date", date),
                ("filename", "filename", text),
                ("size", "size", integer),
            ],
        );
    }
}

fn annotations(study: &StudyNode<'_, '_>, module: Field<'_>) {
    study.entity.text(
        "unposted-responsible-party",
        module.get("unpostedAnnotation.unpostedResponsibleParty"),
    );

    let events = module.list("unpostedAnnotation.unpostedEvents");
    for event in events.chain(module.list("violationAnnotation.violationEvents")) {
        let node = study
            .described("annotation", event)
            .a("Annotation")
            .label(display(event.text("type")));
        copy(
            node,
            event,
            &[
                ("description", "description", prose),
                ("date", "date", date),
                ("dateUnknown", "date-unknown", boolean),
                ("creationDate", "creation-date", date),
                ("issuedDate", "issued-date", date),
                ("releaseDate", "release-date", date),
                ("postedDate", "posted-date", date),
            ],
        );
    }
}
