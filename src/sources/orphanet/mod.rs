//! Orphadata: five products, each of which says something else about the same disorders.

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
    ids.into_iter()
        .fold(job.pass(), |pass, id| {
            pass.file(id, PRODUCT, |element, out| record(*element, out))
        })
        .run()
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
    items(disorder, "HPODisorderAssociation").for_each(|association| sign(node, name, association));
    items(disorder, "DisorderGeneAssociation")
        .for_each(|association| gene_association(node, disorder, association));
    items(disorder, "Prevalence").for_each(|estimate| prevalence(node, name, estimate));
    for (item, predicate, key, parent) in [
        (
            "AverageAgeOfOnset",
            "average-age-of-onset",
            "ao",
            "Average-Age-Of-Onset",
        ),
        (
            "AverageAgeOfDeath",
            "average-age-of-death",
            "ad",
            "Average-Age-Of-Death",
        ),
        (
            "TypeOfInheritance",
            "type-of-inheritance",
            "ti",
            "Inheritance",
        ),
    ] {
        items(disorder, item).fold(node, |node, value| {
            node.link(predicate, subclass(out, value, key, parent))
        });
    }
    Ok(())
}

/// `OrphaNumber` until about 2020.
fn code(disorder: Element<'_>) -> &str {
    disorder.get(if disorder.child("OrphaCode").exists() {
        "OrphaCode"
    } else {
        "OrphaNumber"
    })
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
    items(disorder, "Synonym").fold(node, |node, synonym| node.text("synonym", english(synonym)));
    for flag in items(disorder, "DisorderFlag") {
        node.text("disorder-flag", flag.attribute("id"))
            .text("disorder-flag-value", flag.get("Value"));
        node.text("disorder-flag-label", english(flag.child("Label")));
    }
    for summary in
        items(disorder, "SummaryInformation").chain(items(disorder, "TextualInformation"))
    {
        summary.attribute("lang");
        node.text("summary", plain(english(summary.child("TextAuto/Info"))));
        for section in items(summary, "TextSection") {
            section.attribute("lang");
            let is_definition = name_of(section.child("TextSectionType")) == "Definition";
            node.text(
                if is_definition {
                    "definition"
                } else {
                    "summary"
                },
                plain(section.get("Contents")),
            );
        }
    }
    references::mappings(node, disorder);
    items(disorder, "DisorderDisorderAssociation")
        .for_each(|association| disorder_association(node, disorder, association));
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

    let link = out
        .hashed(format_args!("{from}|{kind}|{to}"))
        .a("Disorder-Disorder-Association")
        .label(kind);
    link.link(ends[0].1, from).link(ends[1].1, to);
    node.link("disorder-association", link);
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
fn sign_predicate(link: Entity<'_, '_>, frequency: &str, criterion: &str) -> &'static str {
    // A sign whose presence rules the diagnosis out.
    if criterion.to_lowercase().starts_with("exclusion") {
        return "excluded-sign";
    }
    if frequency.is_empty() {
        return "sign";
    }

    let without_range = frequency.split('(').next().unwrap_or_default();
    link.choose("frequency", without_range.trim(), &FREQUENCIES)
        .unwrap_or("uncertain-sign")
}

fn sign(node: Entity<'_, '_>, disorder: &str, association: Element<'_>) {
    let out = node.output();
    let term = association.child("HPO");
    let frequency = association.child("HPOFrequency");
    let how_often = name_of(frequency);
    let criterion = name_of(association.child("DiagnosticCriteria"));
    term.attribute("id");
    let link = match association.attribute("id") {
        "" => out.hashed(format_args!("{node}|{}", term.get("HPOId"))),
        id => out.resource(format_args!("sf{id}")),
    };
    link.a("Clinical-Sign-And-Frequency").label(format_args!(
        "{how_often} {} for {disorder}",
        term.get("HPOTerm")
    ));
    link.xref(
        sign_predicate(link, how_often, criterion),
        "hp",
        term.get("HPOId"),
    );
    link.link("frequency", subclass(out, frequency, "f", "Frequency"))
        .text("diagnostic-criterion", criterion);
    node.link(
        "sign-freq",
        link.text("is-diagnostic", !criterion.is_empty()),
    );
}

fn gene_association(node: Entity<'_, '_>, disorder: Element<'_>, association: Element<'_>) {
    let out = node.output();
    let element = association.child("Gene");
    let kind = association.child("DisorderGeneAssociationType");
    let status = association.child("DisorderGeneAssociationStatus");
    let [gene_id, kind_id, status_id] =
        [element, kind, status].map(|part| match part.attribute("id") {
            "" => name_of(part),
            id => id,
        });
    let link = out.resource(format_args!(
        "{}_{gene_id}_{kind_id}_{status_id}",
        code(disorder)
    ));
    let how = name_of(kind);
    let name = name_of(element);
    let how_sure = name_of(status);
    link.label(format_args!(
        "{how} {name} in {} ({how_sure})",
        disorder.get("Name")
    ));
    link.a(subclass(out, kind, "ga", "Disorder-Gene-Association"))
        .link("disorder", node);
    link.link(
        "status",
        subclass(out, status, "st", "Disorder-Gene-Association-Status"),
    );
    sources(
        link,
        "source-of-validation",
        association.get("SourceOfValidation"),
    );

    let gene = controlled(out, element, "gene")
        .a("Gene")
        .text("symbol", element.get("Symbol"));
    link.link(
        "gene",
        gene.link(
            "gene-type",
            subclass(out, element.child("GeneType"), "gt", "Gene-Type"),
        ),
    );
    items(element, "Synonym").fold(gene, |gene, synonym| gene.text("synonym", english(synonym)));
    items(element, "ExternalReference").for_each(|reference| references::of_gene(gene, reference));
    for locus in items(element, "Locus") {
        gene.text("locus", locus.get("GeneLocus"));
        locus.child("LocusKey").ignore();
    }
}

fn prevalence(node: Entity<'_, '_>, disorder: &str, estimate: Element<'_>) {
    let out = node.output();
    let link = controlled(out, estimate, "pl")
        .a("Prevalence")
        .label(format_args!("Prevalence for {disorder}"));
    node.link("prevalence", link);

    // An estimate that has only a class, or none, has the mean 0.0.
    let mean = estimate.get("ValMoy");
    if mean.parse() != Ok(0.0) {
        link.decimal("val-moy", mean);
    }

    sources(link, "source", estimate.get("Source"));
    for (element, predicate, key, class) in [
        ("PrevalenceType", "prevalence-type", "pt", "Prevalence-Type"),
        (
            "PrevalenceQualification",
            "prevalence-qualification",
            "qu",
            "Prevalence-Qualification",
        ),
        (
            "PrevalenceClass",
            "prevalence-value",
            "pr",
            "Prevalence-Value",
        ),
        (
            "PrevalenceGeographic",
            "prevalence-geo",
            "geo",
            "Geographic-Prevalence",
        ),
        (
            "PrevalenceValidationStatus",
            "prevalence-status",
            "val",
            "Prevalence-Validation-Status",
        ),
    ] {
        link.link(
            predicate,
            controlled(out, estimate.child(element), key).a(class),
        );
    }
}
