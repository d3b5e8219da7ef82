//! Orphadata: five products, each of which says something else about the same disorders.
//!
//! All five are lists of `Disorder` elements, so one function reads them, and what a product lacks gives nothing.
//! A bare `element.attribute("id");` marks as read an attribute that is left out on purpose.

mod genes;
mod references;

use crate::formats::markup::plain;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::{Entity, Job, Outcome, Output, Result};

const PRODUCT: Xml = Xml::new("JDBOR", &["HPODisorderSetStatus", "Disorder"])
    .ignore(&["Availability"])
    .version_in("JDBOR", "date");

const FREQUENCIES: [(&str, &str); 6] = [
    ("Obligate", "sign"),
    ("Very frequent", "sign"),
    ("Frequent", "sign"),
    ("Occasional", "sign"),
    ("Very rare", "sign"),
    ("Excluded", "excluded-sign"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let ids = ["disorders", "phenotypes", "genes", "prevalence", "ages"];

    let mut pass = job.pass();
    for id in ids {
        pass = pass.file(id, PRODUCT, |element, out| record(*element, out));
    }
    pass.run()
}

fn record(element: Element<'_>, out: &Output<'_>) -> Outcome {
    let is_wrapped = element.name() == "HPODisorderSetStatus";
    let disorder = if is_wrapped {
        element.child("Disorder")
    } else {
        element
    };

    let node = out.numbered_record("orphanet", code(disorder))?;
    let name = english(disorder.child("Name"));
    node.a("Disorder")
        .label(name)
        .text("internal-id", disorder.attribute("id"));

    if is_wrapped {
        element.attribute("id");
        sources(node, "signs-source", element.get("Source"));
        node.boolean("signs-validated", element.get("ValidationStatus"))
            .boolean("signs-online", element.get("Online"));
        node.date("signs-validation-date", element.get("ValidationDate"));
    }

    nomenclature(node, disorder);
    for association in items(disorder, "HPODisorderAssociation") {
        sign(node, name, association);
    }
    for association in items(disorder, "DisorderGeneAssociation") {
        genes::association(node, disorder, association);
    }
    for estimate in items(disorder, "Prevalence") {
        prevalence(node, name, estimate);
    }
    natural_history(node, disorder);
    Ok(())
}

fn natural_history(node: Entity<'_, '_>, disorder: Element<'_>) {
    let out = node.output();

    for age in items(disorder, "AverageAgeOfOnset") {
        let class = subclass(out, age, "ao", "Average-Age-Of-Onset");
        node.link("average-age-of-onset", class);
    }
    for age in items(disorder, "AverageAgeOfDeath") {
        let class = subclass(out, age, "ad", "Average-Age-Of-Death");
        node.link("average-age-of-death", class);
    }
    for mode in items(disorder, "TypeOfInheritance") {
        let class = subclass(out, mode, "ti", "Inheritance");
        node.link("type-of-inheritance", class);
    }
}

/// `OrphaNumber` until about 2020.
fn code(disorder: Element<'_>) -> &str {
    if disorder.child("OrphaCode").exists() {
        disorder.get("OrphaCode")
    } else {
        disorder.get("OrphaNumber")
    }
}

/// The text of an element whose `lang` is that of the whole file.
fn english(element: Element<'_>) -> &str {
    element.attribute("lang");
    element.text()
}

/// The elements of `<item>List`, whose `count` cannot be relied on. Their `id` is a row's key in Orphanet's database.
fn items<'a>(parent: Element<'a>, item: &'static str) -> impl Iterator<Item = Element<'a>> {
    let list = parent
        .elements()
        .find(|child| child.name().strip_suffix("List") == Some(item));
    let elements = list.into_iter().flat_map(move |list| {
        list.attribute("count");
        list.children(item)
    });
    elements.inspect(|element| _ = element.attribute("id"))
}

/// The name of a controlled value.
fn name_of(value: Element<'_>) -> &str {
    value.attribute("id");
    value.child("OrphaNumber").ignore();
    english(value.child("Name"))
}

/// A controlled value as a node, named by `key` and its id.
fn controlled<'r, 'd>(out: &'r Output<'d>, value: Element<'_>, key: &str) -> Entity<'r, 'd> {
    match value.attribute("id") {
        "" => out.absent(),
        id => out
            .resource(format_args!("{key}{id}"))
            .label(name_of(value)),
    }
}

/// A controlled value as a class below `parent`.
fn subclass<'r, 'd>(
    out: &'r Output<'d>,
    value: Element<'_>,
    key: &str,
    parent: &str,
) -> Entity<'r, 'd> {
    controlled(out, value, key)
        .a("owl:Class")
        .subclass_of(parent)
}

/// `11389160[PMID]_ORPHANET`.
fn sources(node: Entity<'_, '_>, predicate: &str, list: &str) {
    let mut rest = list;
    while !rest.is_empty() {
        // An address may hold underscores of its own, and ends with its kind in brackets.
        let first = rest.split('_').next().unwrap_or_default();
        let is_address = first.contains("://") || first.contains("www.");
        let length = if is_address {
            rest.find(']').map_or(rest.len(), |at| at + 1)
        } else {
            first.len()
        };

        let (source, after) = rest.split_at(length);
        match source.trim().strip_suffix("[PMID]") {
            Some(pmid) => node.xref(predicate, "pubmed", pmid),
            None => node.text(predicate, source),
        };
        rest = after.trim_start_matches('_');
    }
}

fn nomenclature(node: Entity<'_, '_>, disorder: Element<'_>) {
    let out = node.output();
    node.link(
        "expert-link-url",
        out.url(english(disorder.child("ExpertLink"))),
    );

    node.link(
        "disorder-type",
        subclass(out, disorder.child("DisorderType"), "dt", "Disorder-Type"),
    );
    node.link(
        "disorder-group",
        subclass(out, disorder.child("DisorderGroup"), "dg", "Disorder-Group"),
    );

    for synonym in items(disorder, "Synonym") {
        node.text("synonym", english(synonym));
    }
    for flag in items(disorder, "DisorderFlag") {
        node.text("disorder-flag", flag.attribute("id"))
            .text("disorder-flag-value", flag.get("Value"));
        node.text("disorder-flag-label", english(flag.child("Label")));
    }

    summaries(node, disorder);
    references::mappings(node, disorder);
    for association in items(disorder, "DisorderDisorderAssociation") {
        disorder_association(node, disorder, association);
    }
}

fn summaries(node: Entity<'_, '_>, disorder: Element<'_>) {
    for summary in
        items(disorder, "SummaryInformation").chain(items(disorder, "TextualInformation"))
    {
        summary.attribute("lang");
        node.text("summary", plain(english(summary.child("TextAuto/Info"))));

        for section in items(summary, "TextSection") {
            section.attribute("lang");
            let is_definition = name_of(section.child("TextSectionType")) == "Definition";
            let predicate = if is_definition {
                "definition"
            } else {
                "summary"
            };
            node.text(predicate, plain(section.get("Contents")));
        }
    }
}

fn disorder_association(node: Entity<'_, '_>, disorder: Element<'_>, association: Element<'_>) {
    let out = node.output();
    let kind = name_of(association.child("DisorderDisorderAssociationType"));

    // Files until about 2020 number the ends, and do not say which is the root.
    let ends = if association.child("Disorder1").exists() {
        [
            ("Disorder1", "first-disorder"),
            ("Disorder2", "second-disorder"),
        ]
    } else {
        [
            ("RootDisorder", "root-disorder"),
            ("TargetDisorder", "target-disorder"),
        ]
    };
    let [from, to] =
        ends.map(|(element, _)| association_end(node, disorder, association.child(element)));
    if !from.exists() || !to.exists() || from == to {
        return out.warn(
            "an association of disorders does not name both of its ends",
            code(disorder),
        );
    }

    let association_node = out
        .hashed(format_args!("{from}|{kind}|{to}"))
        .a("Disorder-Disorder-Association")
        .label(kind);
    let [(_, from_predicate), (_, to_predicate)] = ends;
    association_node
        .link(from_predicate, from)
        .link(to_predicate, to);
    node.link("disorder-association", association_node);
}

fn association_end<'r, 'd>(
    node: Entity<'r, 'd>,
    disorder: Element<'_>,
    end: Element<'_>,
) -> Entity<'r, 'd> {
    end.ignore();

    // The end that is this disorder is only a pointer back to it.
    let points_back = end.exists() && ["", disorder.attribute("id")].contains(&end.attribute("id"));
    match code(end) {
        "" if points_back => node,
        code => node.output().entity("orphanet", code),
    }
}

/// The predicate that leads to a sign. Queries take `sign` to mean that the disorder has it.
fn sign_predicate(finding: Entity<'_, '_>, frequency: &str, criterion: &str) -> &'static str {
    // A sign whose presence rules the diagnosis out.
    if criterion.to_lowercase().starts_with("exclusion") {
        return "excluded-sign";
    }
    if frequency.is_empty() {
        return "sign";
    }

    let without_range = frequency.split('(').next().unwrap_or_default();
    finding
        .choose("frequency", without_range.trim(), &FREQUENCIES)
        .unwrap_or("uncertain-sign")
}

fn sign(node: Entity<'_, '_>, disorder: &str, association: Element<'_>) {
    let out = node.output();
    let term = association.child("HPO");
    let frequency = association.child("HPOFrequency");
    let how_often = name_of(frequency);
    let criterion = name_of(association.child("DiagnosticCriteria"));
    term.attribute("id");

    let finding = match association.attribute("id") {
        "" => out.hashed(format_args!("{node}|{}", term.get("HPOId"))),
        id => out.resource(format_args!("sf{id}")),
    };
    finding.a("Clinical-Sign-And-Frequency").label(format_args!(
        "{how_often} {} for {disorder}",
        term.get("HPOTerm")
    ));
    let predicate = sign_predicate(finding, how_often, criterion);
    finding.xref(predicate, "hp", term.get("HPOId"));

    finding
        .link("frequency", subclass(out, frequency, "f", "Frequency"))
        .text("diagnostic-criterion", criterion);
    finding.text("is-diagnostic", !criterion.is_empty());
    node.link("sign-freq", finding);
}

fn prevalence(node: Entity<'_, '_>, disorder: &str, estimate: Element<'_>) {
    let out = node.output();
    let prevalence = controlled(out, estimate, "pl")
        .a("Prevalence")
        .label(format_args!("Prevalence for {disorder}"));
    node.link("prevalence", prevalence);

    // An estimate that has only a class, or none, has the mean 0.0.
    let mean = estimate.get("ValMoy");
    if mean.parse() != Ok(0.0) {
        prevalence.decimal("val-moy", mean);
    }

    sources(prevalence, "source", estimate.get("Source"));

    let facet = |element: &str, key: &str| controlled(out, estimate.child(element), key);
    prevalence.link(
        "prevalence-type",
        facet("PrevalenceType", "pt").a("Prevalence-Type"),
    );
    prevalence.link(
        "prevalence-qualification",
        facet("PrevalenceQualification", "qu").a("Prevalence-Qualification"),
    );
    prevalence.link(
        "prevalence-value",
        facet("PrevalenceClass", "pr").a("Prevalence-Value"),
    );
    prevalence.link(
        "prevalence-geo",
        facet("PrevalenceGeographic", "geo").a("Geographic-Prevalence"),
    );
    prevalence.link(
        "prevalence-status",
        facet("PrevalenceValidationStatus", "val").a("Prevalence-Validation-Status"),
    );
}
