//! ClinicalTrials.gov: the JSON of its second API, in the vocabulary that legacy made for the XML.

mod criteria;
mod design;
mod eligibility;
mod events;
mod headings;
mod measures;
mod people;
mod results;
mod values;

use crate::display::excerpt;
use crate::formats::json::{Field, Json};
use crate::rdfize::common::copy::{boolean, copy, date, integer, text, url};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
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
struct Node<'r, 'd> {
    entity: Entity<'r, 'd>,
    key: String,
}

impl<'r, 'd> Node<'r, 'd> {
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
    if !id
        .strip_prefix("NCT")
        .is_some_and(|digits| digits.len() == 8 && digits.bytes().all(|b| b.is_ascii_digit()))
    {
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
    let study = Node {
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
    references(entity, protocol.get("referencesModule"));
    for name in protocol.list("conditionsModule.conditions") {
        entity.link(
            "condition",
            out.hashed(name)
                .a("owl:Class")
                .subclass_of("Condition")
                .label(name),
        );
    }
    copy(
        entity,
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
    copy(
        entity,
        protocol.get("ipdSharingStatementModule"),
        &[
            ("ipdSharing", "ipd-sharing", code),
            ("description", "ipd-description", prose),
            ("infoTypes", "ipd-info-type", code),
            ("timeFrame", "ipd-time-frame", prose),
            ("accessCriteria", "ipd-access-criteria", prose),
            ("url", "ipd-url", url),
        ],
    );
    results::results(&study, record.get("resultsSection"));
    documents(&study, record.get("documentSection.largeDocumentModule"));
    annotations(&study, record.get("annotationSection.annotationModule"));
    derived(entity, record.get("derivedSection"));
    Ok(())
}

fn identification(study: &Node<'_, '_>, module: Field<'_>) {
    study.entity.label(module.get("briefTitle"));
    study.entity.link(
        "source",
        people::organization(
            study.entity.output(),
            module.get("organization"),
            "fullName",
        ),
    );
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
        if ["type", "domain", "link"]
            .iter()
            .any(|key| other.get(key).exists())
        {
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
    study.link(
        "overall-status",
        shared(
            study.output(),
            "Status",
            &display(module.text("overallStatus")),
        ),
    );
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

fn oversight(study: &Node<'_, '_>, module: Field<'_>) {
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
    let answers =
        ["isFdaRegulatedDrug", "isFdaRegulatedDevice"].map(|key| module.get(key).as_boolean());
    match answers {
        [Some(true), _] | [_, Some(true)] => _ = study.entity.text("is-fda-regulated", "Yes"),
        [Some(false), Some(false)] => _ = study.entity.text("is-fda-regulated", "No"),
        _ => {}
    }
}

fn references(study: Entity<'_, '_>, module: Field<'_>) {
    let out = study.output();
    for reference in module.list("references") {
        let pmid = reference.text("pmid");
        let citation = reference.text("citation");
        let kind = reference.text("type");
        // A PubMed record has its label from PubMed.
        let article = out.entity("pubmed", pmid);
        let node = if article.exists() {
            article
        } else {
            out.hashed(citation).label(citation)
        };
        study.link(
            if kind == "RESULT" {
                "result-reference"
            } else {
                "reference"
            },
            node.a("Reference"),
        );
        if kind == "DERIVED" {
            study.link("derived-reference", node);
        }
        node.text("citation", citation);
        for retraction in reference.list("retractions") {
            node.xref("retracted-in", "pubmed", retraction.text("pmid"))
                .text("retraction", retraction.get("source"));
        }
    }
    for link in module.list("seeAlsoLinks") {
        let address = link.text("url");
        let label = link.text("label");
        let node = out
            .hashed(if address.is_empty() { label } else { address })
            .a("Link")
            .label(label);
        study.link("link", node.link("url", out.url(address)));
    }
    for data in module.list("availIpds") {
        let node = out
            .hashed(data.content())
            .a("Available-Data")
            .label(data.get("type"));
        let node = copy(
            node,
            data,
            &[
                ("id", "id", text),
                ("url", "url", url),
                ("comment", "comment", prose),
            ],
        );
        study.link("available-data", node);
    }
}

fn documents(study: &Node<'_, '_>, module: Field<'_>) {
    copy(
        study.entity,
        module,
        &[("noSap", "has-no-analysis-plan", boolean)],
    );
    for document in module.list("largeDocs") {
        copy(
            study
                .described("document", document)
                .a("Document")
                .label(document.get("label")),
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

fn annotations(study: &Node<'_, '_>, module: Field<'_>) {
    study.entity.text(
        "unposted-responsible-party",
        module.get("unpostedAnnotation.unpostedResponsibleParty"),
    );
    let events = module.list("unpostedAnnotation.unpostedEvents");
    for event in events.chain(module.list("violationAnnotation.violationEvents")) {
        copy(
            study
                .described("annotation", event)
                .a("Annotation")
                .label(display(event.text("type"))),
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

fn derived(study: Entity<'_, '_>, section: Field<'_>) {
    let out = study.output();
    let misc = section.get("miscInfoModule");
    out.version(misc.text("versionHolder"));
    copy(study, misc, &[("versionHolder", "download-date", date)]);
    for country in misc.list("removedCountries") {
        study.link("removed-country", shared(out, "Country", country.as_text()));
    }
    for (key, predicates, ancestor) in [
        (
            "conditionBrowseModule",
            &["condition-mesh", "condition-browse"][..],
            "condition-ancestor",
        ),
        (
            "interventionBrowseModule",
            &["intervention-browse"],
            "intervention-ancestor",
        ),
    ] {
        let module = section.get(key);
        for heading in module.list("meshes") {
            let term = shared(out, "Term", heading.text("term")).xref(
                "x-mesh",
                "mesh",
                &mesh_id(heading.text("id")),
            );
            predicates
                .iter()
                .fold(study, |study, predicate| study.link(*predicate, term));
        }
        for heading in module.list("ancestors") {
            study.xref(ancestor, "mesh", &mesh_id(heading.text("id")));
        }
        module
            .list("ancestors")
            .for_each(|heading| heading.get("term").ignore());
        // The menus of the web site.
        ["browseLeaves", "browseBranches"]
            .iter()
            .for_each(|key| module.get(key).ignore());
    }
    // The site's own guesses and workflow.
    ["modelPredictions", "submissionTracking"]
        .iter()
        .for_each(|key| misc.get(key).ignore());
}

const FIRST_LONG_DESCRIPTOR: u32 = 66_332;
const FIRST_LONG_SUPPLEMENT: u32 = 588_418;

/// MeSH's older identifiers have six digits and its newer ones nine. The export of 2023 padded all to nine.
fn mesh_id(id: &str) -> String {
    match id.split_at_checked(1) {
        Some((letter, digits))
            if digits.len() == 9
                && let Ok(number) = digits.parse::<u32>() =>
        {
            let is_short = number
                < if letter == "D" {
                    FIRST_LONG_DESCRIPTOR
                } else {
                    FIRST_LONG_SUPPLEMENT
                };
            if is_short {
                format!("{letter}{number:06}")
            } else {
                id.to_owned()
            }
        }
        _ => id.to_owned(),
    }
}
