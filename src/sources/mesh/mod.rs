//! Medical Subject Headings: descriptors, qualifiers and supplementary records.

mod concept;
mod referred_to;

use crate::display::excerpt;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::common::nlm::{date, one_year};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use crate::registry::is_number;
use concept::{Predicates, concepts};
use hashbrown::HashMap;
use referred_to::ReferredTo;

const DESCRIPTORS: Xml = Xml::new("DescriptorRecordSet", &["DescriptorRecord"]);
const QUALIFIERS: Xml = Xml::new("QualifierRecordSet", &["QualifierRecord"]);
const SUPPLEMENTS: Xml = Xml::new("SupplementalRecordSet", &["SupplementalRecord"]);

/// The descriptor at each tree number.
type DescriptorsByTreeNumber = HashMap<String, String>;

pub fn convert(job: &Job<'_>) -> Result {
    let names = job.file_names();
    if let Some(year) = one_year(&names, year_in_name)? {
        job.version(year.to_owned());
    }

    let tree = read_tree(job)?;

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

/// `2026` of `desc2026.xml`, `qual2026.xml` or `supp2026.xml`.
fn year_in_name(name: &str) -> Option<&str> {
    name.get(4..8).filter(|year| year.parse::<u16>().is_ok())
}

/// A descriptor gives only its own tree numbers, so its parents are found by reading the file beforehand.
fn read_tree(job: &Job<'_>) -> Result<DescriptorsByTreeNumber> {
    let mut tree = DescriptorsByTreeNumber::new();
    job.scan("descriptors", &DESCRIPTORS, |record| {
        let id = record.get("DescriptorUI");
        if is_identifier(id, "D") {
            tree.extend(tree_numbers(*record).map(|number| (number.to_owned(), id.to_owned())));
        }
        record.ignore();
    })?;
    Ok(tree)
}

fn is_identifier(id: &str, letter: &str) -> bool {
    id.strip_prefix(letter).is_some_and(is_number)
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

fn descriptor(record: Element<'_>, out: &Output<'_>, tree: &DescriptorsByTreeNumber) -> Outcome {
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
        allowable_qualifier(descriptor, allowed);
    }
    for related in record.list("SeeRelatedList", "SeeRelatedDescriptor") {
        let related = ReferredTo::by(related, out);
        descriptor
            .text("forward-xref", related.name())
            .link("see-related", related.descriptor);
    }
    for combination in record.list("EntryCombinationList", "EntryCombination") {
        entry_combination(descriptor, combination);
    }
    for action in actions(record, out) {
        descriptor
            .link("has-pharmacological-action", action.descriptor)
            .text("pharmacological-action", action.name());
    }
    for number in tree_numbers(record) {
        tree_entry(descriptor, name, number, tree);
    }

    concepts(record, descriptor, &Predicates::DESCRIPTOR);
    Ok(())
}

fn allowable_qualifier(descriptor: Entity<'_, '_>, allowed: Element<'_>) {
    let out = descriptor.output();
    let abbreviation = allowed.get("Abbreviation");
    let qualifier = ReferredTo::by(allowed, out).qualifier;

    let node = out
        .resource(abbreviation)
        .a("allowable-topical-qualifier")
        .label(abbreviation)
        .link("x-mesh", qualifier);
    descriptor
        .link("allowable-topical-qualifiers", node)
        .link("allowable-qualifier", qualifier);
}

/// A pair of descriptor and qualifier that indexers must not use, and what they use instead.
fn entry_combination(descriptor: Entity<'_, '_>, combination: Element<'_>) {
    let out = descriptor.output();
    let entered = ReferredTo::by(combination.child("ECIN"), out);
    let used = ReferredTo::by(combination.child("ECOUT"), out);

    let [_, qualifier_name] = entered.names;
    descriptor.text(
        "entry-combination",
        format_args!("{qualifier_name}:{}", used.name()),
    );

    let replaced = entered.heading().link("use-instead", used.heading());
    descriptor.link("replaced-combination", replaced);
}

/// `C04.557` is a child of `C04`.
fn tree_entry(
    descriptor: Entity<'_, '_>,
    name: &str,
    number: &str,
    tree: &DescriptorsByTreeNumber,
) {
    let out = descriptor.output();
    let entry = out
        .unchecked("mesh", number)
        .a("Tree-Entry")
        .label_and_title(name, number);
    descriptor.link("mesh-tree-number", entry);

    if let Some((parent, _)) = number.rsplit_once('.') {
        entry.subclass_of(out.unchecked("mesh", parent));
        let broader = tree.get(parent).map_or("", String::as_str);
        descriptor.link("broader-descriptor", out.entity("mesh", broader));
    }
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
        let mapped = ReferredTo::by(mapped, out);
        supplement
            .text("heading-mapped-to", mapped.name())
            .link("mapped-to", mapped.heading());
        if mapped.is_starred {
            supplement.link("preferred-mapped-to", mapped.heading());
        }
    }
    for hint in record.list("IndexingInformationList", "IndexingInformation") {
        let hint = ReferredTo::by(hint, out);
        supplement
            .text("indexing-information", hint.name())
            .link("consider-indexing-with", hint.heading());
    }

    for action in actions(record, out) {
        supplement.link("has-pharmacological-action", action.descriptor);
        let node = out
            .hashed(action.name())
            .a("Pharmacological-Action")
            .label(action.name())
            .link("x-mesh", action.descriptor);
        supplement.link("pharmacological-action", node);
    }

    for source in record.list("SourceList", "Source") {
        supplement.text("source", source.text());
    }
    concepts(record, supplement, &Predicates::SUPPLEMENT);
    Ok(())
}

fn actions<'a, 'r, 'd>(
    record: Element<'a>,
    out: &'r Output<'d>,
) -> impl Iterator<Item = ReferredTo<'a, 'r, 'd>> {
    record
        .list("PharmacologicalActionList", "PharmacologicalAction")
        .map(move |action| ReferredTo::by(action, out))
}
