//! Medical Subject Headings: descriptors, qualifiers and supplementary records.

mod concept;

use crate::display::excerpt;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::common::nlm::{date, joined, one_year};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use concept::{Predicates, concepts};
use hashbrown::HashMap;

const DESCRIPTORS: Xml = Xml::new("DescriptorRecordSet", &["DescriptorRecord"]);
const QUALIFIERS: Xml = Xml::new("QualifierRecordSet", &["QualifierRecord"]);
const SUPPLEMENTS: Xml = Xml::new("SupplementalRecordSet", &["SupplementalRecord"]);

/// The descriptor at each tree number.
type Tree = HashMap<String, String>;

pub fn convert(job: &Job<'_>) -> Result {
    let names = job.file_names();
    if let Some(year) = one_year(&names, |name| {
        name.get(4..8).filter(|year| year.parse::<u16>().is_ok())
    })? {
        job.version(year.to_owned());
    }
    let mut tree = Tree::new();
    job.scan("descriptors", &DESCRIPTORS, |record| {
        let id = record.get("DescriptorUI");
        if is_identifier(id, "D") {
            tree.extend(tree_numbers(*record).map(|number| (number.to_owned(), id.to_owned())));
        }
        record.ignore();
    })?;
    job.pass()
        .file("descriptors", DESCRIPTORS, |record, out| {
            descriptor(*record, out, &tree)
        })
        .file("qualifiers", QUALIFIERS, |record, out| {
            qualifier(*record, out)
        })
        .file("supplements", SUPPLEMENTS, |record, out| {
            supplement(*record, out)
        })
        .run()
}

fn is_identifier(id: &str, letter: &str) -> bool {
    id.strip_prefix(letter).is_some_and(|digits| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    })
}

fn tree_numbers(record: Element<'_>) -> impl Iterator<Item = &str> {
    record
        .list("TreeNumberList", "TreeNumber")
        .map(Element::text)
}

/// What all three kinds of record have. `letter` starts the identifier.
fn heading<'r, 'd>(
    record: Element<'_>,
    out: &'r Output<'d>,
    id_element: &str,
    letter: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let id = record.get(id_element);
    if !is_identifier(id, letter) {
        record.ignore();
        return Err(Unconverted::reject(format_args!(
            "the {id_element} {} is not {letter} and digits",
            excerpt(id)
        )));
    }
    let heading = out
        .record("mesh", id)?
        .text("record-type", letter)
        .date("date-of-entry", date(record.child("DateCreated")))
        .date("major-revision-date", date(record.child("DateRevised")))
        .date("major-revision-date", date(record.child("LastUpdated")))
        .text("online-note", record.get("OnlineNote"));
    for part in record.get("Annotation").split(';') {
        heading.text("annotation", part);
    }
    for earlier in record.list("PreviousIndexingList", "PreviousIndexing") {
        heading.text("previous-indexing", earlier.text());
    }
    Ok(heading)
}

/// `DateIntroduced` is the element of 2026.
fn established(heading: Entity<'_, '_>, predicate: &str, record: Element<'_>) {
    heading
        .date(predicate, date(record.child("DateEstablished")))
        .date(predicate, date(record.child("DateIntroduced")));
}

fn descriptor(record: Element<'_>, out: &Output<'_>, tree: &Tree) -> Outcome {
    let name = record.get("DescriptorName/String");
    let descriptor = heading(record, out, "DescriptorUI", "D")?
        .a("Descriptor")
        .label(name)
        .text("mesh-heading", name)
        .integer("descriptor-class", record.attribute("DescriptorClass"))
        .text("history-note", record.get("HistoryNote"))
        .text("public-mesh-note", record.get("PublicMeSHNote"))
        .text("consider-also-xref", record.get("ConsiderAlso"))
        .text(
            "nlm-classification-number",
            record.get("NLMClassificationNumber"),
        );
    established(descriptor, "date-major-descriptor-established", record);
    for allowed in record.list("AllowableQualifiersList", "AllowableQualifier") {
        let abbreviation = allowed.get("Abbreviation");
        let qualifier = Referred::by(allowed, out).qualifier;
        let node = out
            .resource(abbreviation)
            .a("allowable-topical-qualifier")
            .label(abbreviation);
        descriptor.link(
            "allowable-topical-qualifiers",
            node.link("x-mesh", qualifier),
        );
        descriptor.link("allowable-qualifier", qualifier);
    }
    for related in record.list("SeeRelatedList", "SeeRelatedDescriptor") {
        let related = Referred::by(related, out);
        descriptor
            .text("forward-xref", related.name())
            .link("see-related", related.descriptor);
    }
    for combination in record.list("EntryCombinationList", "EntryCombination") {
        let [entered, used] =
            ["ECIN", "ECOUT"].map(|side| Referred::by(combination.child(side), out));
        descriptor.text(
            "entry-combination",
            format_args!("{}:{}", entered.names[1], used.name()),
        );
        descriptor.link(
            "replaced-combination",
            entered.heading().link("use-instead", used.heading()),
        );
    }
    for action in actions(record, descriptor) {
        descriptor.text("pharmacological-action", action.name());
    }
    for number in tree_numbers(record) {
        let entry = out
            .unchecked("mesh", number)
            .a("Tree-Entry")
            .label_and_title(name, number);
        descriptor.link("mesh-tree-number", entry);
        if let Some((parent, _)) = number.rsplit_once('.') {
            entry.subclass_of(out.unchecked("mesh", parent));
            descriptor.link(
                "broader-descriptor",
                out.entity("mesh", tree.get(parent).map_or("", String::as_str)),
            );
        }
    }
    concepts(record, descriptor, &Predicates::DESCRIPTOR);
    Ok(())
}

fn qualifier(record: Element<'_>, out: &Output<'_>) -> Outcome {
    let name = record.get("QualifierName/String");
    let qualifier = heading(record, out, "QualifierUI", "Q")?
        .a("Qualifier-Descriptor")
        .label(name)
        .text("subheading", name);
    // So spelt in Bio2RDF.
    qualifier.text("histrory-note", record.get("HistoryNote"));
    established(qualifier, "date-qualifier-established", record);
    for number in tree_numbers(record) {
        qualifier.text("tree-node-allowed", number);
    }
    concepts(record, qualifier, &Predicates::QUALIFIER);
    Ok(())
}

fn supplement(record: Element<'_>, out: &Output<'_>) -> Outcome {
    let name = record.get("SupplementalRecordName/String");
    let supplement = heading(record, out, "SupplementalRecordUI", "C")?
        .a("Supplementary-Descriptor")
        .label(name)
        .text("name-of-substance", name)
        .integer("supplementary-class", record.attribute("SCRClass"))
        .text("note", record.get("Note"))
        .integer("frequency", record.get("Frequency"));
    established(supplement, "date-introduced", record);
    for mapped in record.list("HeadingMappedToList", "HeadingMappedTo") {
        let mapped = Referred::by(mapped, out);
        supplement
            .text("heading-mapped-to", mapped.name())
            .link("mapped-to", mapped.heading());
        if mapped.is_starred {
            supplement.link("preferred-mapped-to", mapped.heading());
        }
    }
    for hint in record.list("IndexingInformationList", "IndexingInformation") {
        let hint = Referred::by(hint, out);
        supplement
            .text("indexing-information", hint.name())
            .link("consider-indexing-with", hint.heading());
    }
    for action in actions(record, supplement) {
        let node = out
            .hashed(action.name())
            .a("Pharmacological-Action")
            .label(action.name());
        supplement.link(
            "pharmacological-action",
            node.link("x-mesh", action.descriptor),
        );
    }
    for source in record.list("SourceList", "Source") {
        supplement.text("source", source.text());
    }
    concepts(record, supplement, &Predicates::SUPPLEMENT);
    Ok(())
}

/// A record's pharmacological actions, each linked as it is returned.
fn actions<'a, 'r, 'd>(
    record: Element<'a>,
    heading: Entity<'r, 'd>,
) -> impl Iterator<Item = Referred<'a, 'r, 'd>> {
    record
        .list("PharmacologicalActionList", "PharmacologicalAction")
        .map(move |action| {
            let action = Referred::by(action, heading.output());
            heading.link("has-pharmacological-action", action.descriptor);
            action
        })
}

/// A `DescriptorReferredTo`, a `QualifierReferredTo`, or both.
struct Referred<'a, 'r, 'd> {
    descriptor: Entity<'r, 'd>,
    qualifier: Entity<'r, 'd>,
    ids: [&'a str; 2],
    names: [&'a str; 2],
    is_starred: bool,
}

impl<'a, 'r, 'd> Referred<'a, 'r, 'd> {
    fn by(element: Element<'a>, out: &'r Output<'d>) -> Self {
        let descriptor = element.child("DescriptorReferredTo");
        let qualifier = element.child("QualifierReferredTo");
        let written = [descriptor.get("DescriptorUI"), qualifier.get("QualifierUI")];
        let ids = written.map(|id| id.trim_start_matches('*'));
        Self {
            descriptor: out.entity("mesh", ids[0]),
            qualifier: out.entity("mesh", ids[1]),
            ids,
            names: [
                descriptor.get("DescriptorName/String"),
                qualifier.get("QualifierName/String"),
            ],
            is_starred: ids != written,
        }
    }

    fn name(&self) -> impl std::fmt::Display {
        joined("/", || self.names)
    }

    /// The one that is given, or a node for the pair.
    fn heading(&self) -> Entity<'r, 'd> {
        match self.ids {
            [_, ""] => self.descriptor,
            ["", _] => self.qualifier,
            [descriptor, qualifier] => (self
                .descriptor
                .output()
                .resource(format_args!("{descriptor}{qualifier}")))
            .a("Descriptor-Qualifier-Pair")
            .label(self.name())
            .link("descriptor", self.descriptor)
            .link("qualifier", self.qualifier),
        }
    }
}
