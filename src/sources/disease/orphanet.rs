//! Orphadata: five products, each of which says something else about the same disorders.

use crate::formats::xml::{Element, Xml};
use crate::model::{Entity, Outcome, Output};
use crate::sources::{Job, Result};

const PRODUCT: Xml =
    Xml::new("JDBOR", &["HPODisorderSetStatus", "Disorder"]).ignore(&["Availability"]).version_in("JDBOR", "date");

pub fn convert(job: &Job<'_>) -> Result {
    let ids = ["disorders", "phenotypes", "genes", "prevalence", "ages"];
    ids.into_iter().fold(job.pass(), |pass, id| pass.file(id, PRODUCT, |element, out| record(*element, out))).run()
}

fn record(element: Element<'_>, out: &Output<'_>) -> Outcome {
    let is_wrapped = element.name() == "HPODisorderSetStatus";
    let disorder = if is_wrapped { element.child("Disorder") } else { element };
    let node = out.numbered_record("orphanet", code(disorder))?;
    let name = english(disorder.child("Name"));
    node.a("Disorder").label(name).text("internal-id", disorder.attribute("id"));
    if is_wrapped {
        element.attribute("id");
        sources(node, "signs-source", element.get("Source"));
        node.boolean("signs-validated", element.get("ValidationStatus")).boolean("signs-online", element.get("Online"));
        node.date("signs-validation-date", element.get("ValidationDate"));
    }
    nomenclature(node, disorder);
    items(disorder, "HPODisorderAssociation").for_each(|association| sign(node, name, association));
    items(disorder, "DisorderGeneAssociation").for_each(|association| gene_association(node, disorder, association));
    items(disorder, "Prevalence").for_each(|estimate| prevalence(node, name, estimate));
    for (item, predicate, key, parent) in [
        ("AverageAgeOfOnset", "average-age-of-onset", "ao", "Average-Age-Of-Onset"),
        ("AverageAgeOfDeath", "average-age-of-death", "ad", "Average-Age-Of-Death"),
        ("TypeOfInheritance", "type-of-inheritance", "ti", "Inheritance"),
    ] {
        items(disorder, item).fold(node, |node, value| node.link(predicate, subclass(out, value, key, parent)));
    }
    Ok(())
}

/// `OrphaNumber` until about 2020.
fn code(disorder: Element<'_>) -> &str {
    disorder.get(if disorder.child("OrphaCode").exists() { "OrphaCode" } else { "OrphaNumber" })
}

/// The text of an element whose `lang` is that of the whole file.
fn english(element: Element<'_>) -> &str {
    element.attribute("lang");
    element.text()
}

/// The elements of `<item>List`, whose `count` cannot be relied on. Their `id` is a row's key in Orphanet's database.
fn items<'a>(parent: Element<'a>, item: &'static str) -> impl Iterator<Item = Element<'a>> {
    let list = parent.elements().find(|child| child.name().strip_suffix("List") == Some(item));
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
        id => out.resource(format_args!("{key}{id}")).label(name_of(value)),
    }
}

fn subclass<'r, 'd>(out: &'r Output<'d>, value: Element<'_>, key: &str, parent: &str) -> Entity<'r, 'd> {
    controlled(out, value, key).a("owl:Class").subclass_of(parent)
}

/// `11389160[PMID]_ORPHANET`.
fn sources(node: Entity<'_, '_>, predicate: &str, list: &str) {
    for source in list.split('_').map(str::trim) {
        match source.strip_suffix("[PMID]") {
            Some(pmid) => node.xref(predicate, "pubmed", pmid),
            None => node.text(predicate, source),
        };
    }
}

fn nomenclature(node: Entity<'_, '_>, disorder: Element<'_>) {
    let out = node.output();
    node.link("expert-link-url", out.url(english(disorder.child("ExpertLink"))));
    node.link("disorder-type", subclass(out, disorder.child("DisorderType"), "dt", "Disorder-Type"));
    node.link("disorder-group", subclass(out, disorder.child("DisorderGroup"), "dg", "Disorder-Group"));
    items(disorder, "Synonym").fold(node, |node, synonym| node.text("synonym", english(synonym)));
    for flag in items(disorder, "DisorderFlag") {
        node.text("disorder-flag", flag.attribute("id")).text("disorder-flag-value", flag.get("Value"));
        node.text("disorder-flag-label", english(flag.child("Label")));
    }
    for summary in items(disorder, "SummaryInformation").chain(items(disorder, "TextualInformation")) {
        summary.attribute("lang");
        node.text("summary", english(summary.child("TextAuto/Info")));
        for section in items(summary, "TextSection") {
            section.attribute("lang");
            let is_definition = name_of(section.child("TextSectionType")) == "Definition";
            node.text(if is_definition { "definition" } else { "summary" }, section.get("Contents"));
        }
    }
    items(disorder, "ExternalReference").for_each(|reference| mapping(node, reference));
    for association in items(disorder, "DisorderDisorderAssociation") {
        // The end that is this disorder is only a pointer back to it.
        let [from, to] = ["RootDisorder", "TargetDisorder"].map(|end| association.child(end)).map(|end| {
            end.ignore();
            if code(end).is_empty() { node } else { out.entity("orphanet", code(end)) }
        });
        let kind = name_of(association.child("DisorderDisorderAssociationType"));
        let link = out.hashed(format_args!("{from}|{kind}|{to}")).a("Disorder-Disorder-Association").label(kind);
        node.link("disorder-association", link.link("root-disorder", from).link("target-disorder", to));
    }
}

/// Links to the target of an `ExternalReference`, and returns it.
fn external<'r, 'd>(node: Entity<'r, 'd>, reference: Element<'_>) -> Entity<'r, 'd> {
    let (out, id) = (node.output(), reference.get("Reference"));
    let prefix = match reference.get("Source") {
        "SwissProt" => "uniprot",
        "ICD-11" => "icd11.code",
        // These do not fit their namespace's pattern: a UniProt accession, and codes with a dagger or star.
        source @ ("Reactome" | "ICD-10") => {
            let prefix = source.replace('-', "").to_lowercase();
            let target = out.entity(&prefix, id);
            node.link(&*format!("x-{prefix}"), target);
            return target;
        }
        other => other,
    };
    node.database_xref(prefix, id);
    out.entity(prefix, id)
}

fn mapping(node: Entity<'_, '_>, reference: Element<'_>) {
    let (out, target) = (node.output(), external(node, reference));
    let relation = name_of(reference.child("DisorderMappingRelation"));
    if relation.is_empty() || !target.exists() {
        return;
    }
    match relation.split([' ', '(']).next() {
        Some("E") => node.link("skos:exactMatch", target),
        Some("NTBT") => node.link("skos:broadMatch", target),
        Some("BTNT") => node.link("skos:narrowMatch", target),
        _ => node,
    };
    let mapping = out.hashed(format_args!("{node}|{target}")).a("Mapping").label(format_args!("{node} to {target}"));
    node.link("mapping", mapping.link("target", target).text("relation", relation));
    mapping.text("icd-relation", name_of(reference.child("DisorderMappingICDRelation")));
    mapping.text("validation-status", name_of(reference.child("DisorderMappingValidationStatus")));
    mapping.link("rdfs:seeAlso", out.url(reference.get("DisorderMappingICDRefUrl")));
    mapping.text("icd-entity", reference.get("DisorderMappingICDRefUri"));
}

fn sign(node: Entity<'_, '_>, disorder: &str, association: Element<'_>) {
    let (out, term, frequency) = (node.output(), association.child("HPO"), association.child("HPOFrequency"));
    let (how_often, criterion) = (name_of(frequency), name_of(association.child("DiagnosticCriteria")));
    term.attribute("id");
    let link = match association.attribute("id") {
        "" => out.hashed(format_args!("{node}|{}", term.get("HPOId"))),
        id => out.resource(format_args!("sf{id}")),
    };
    link.a("Clinical-Sign-And-Frequency").label(format_args!("{how_often} {} for {disorder}", term.get("HPOTerm")));
    // Queries take `sign` to mean that the disorder has it.
    link.xref(if how_often.starts_with("Excluded") { "excluded-sign" } else { "sign" }, "hp", term.get("HPOId"));
    link.link("frequency", subclass(out, frequency, "f", "Frequency")).text("diagnostic-criterion", criterion);
    node.link("sign-freq", link.text("is-diagnostic", !criterion.is_empty()));
}

fn gene_association(node: Entity<'_, '_>, disorder: Element<'_>, association: Element<'_>) {
    let (out, element) = (node.output(), association.child("Gene"));
    let (kind, status) =
        (association.child("DisorderGeneAssociationType"), association.child("DisorderGeneAssociationStatus"));
    let [gene_id, kind_id, status_id] = [element, kind, status].map(|part| part.attribute("id"));
    let link = out.resource(format_args!("{}_{gene_id}_{kind_id}_{status_id}", code(disorder)));
    let (how, name, how_sure) = (name_of(kind), name_of(element), name_of(status));
    link.label(format_args!("{how} {name} in {} ({how_sure})", disorder.get("Name")));
    link.a(subclass(out, kind, "ga", "Disorder-Gene-Association")).link("disorder", node);
    link.link("status", subclass(out, status, "st", "Disorder-Gene-Association-Status"));
    sources(link, "source-of-validation", association.get("SourceOfValidation"));

    let gene = controlled(out, element, "gene").a("Gene").text("symbol", element.get("Symbol"));
    link.link("gene", gene.link("gene-type", subclass(out, element.child("GeneType"), "gt", "Gene-Type")));
    items(element, "Synonym").fold(gene, |gene, synonym| gene.text("synonym", english(synonym)));
    items(element, "ExternalReference").for_each(|reference| _ = external(gene, reference));
    for locus in items(element, "Locus") {
        gene.text("locus", locus.get("GeneLocus"));
        locus.child("LocusKey").ignore();
    }
}

fn prevalence(node: Entity<'_, '_>, disorder: &str, estimate: Element<'_>) {
    let out = node.output();
    let link = controlled(out, estimate, "pl").a("Prevalence").label(format_args!("Prevalence for {disorder}"));
    node.link("prevalence", link.decimal("val-moy", estimate.get("ValMoy")));
    sources(link, "source", estimate.get("Source"));
    for (element, predicate, key, class) in [
        ("PrevalenceType", "prevalence-type", "pt", "Prevalence-Type"),
        ("PrevalenceQualification", "prevalence-qualification", "qu", "Prevalence-Qualification"),
        ("PrevalenceClass", "prevalence-value", "pr", "Prevalence-Value"),
        ("PrevalenceGeographic", "prevalence-geo", "geo", "Geographic-Prevalence"),
        ("PrevalenceValidationStatus", "prevalence-status", "val", "Prevalence-Validation-Status"),
    ] {
        link.link(predicate, controlled(out, estimate.child(element), key).a(class));
    }
}
