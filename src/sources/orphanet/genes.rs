//! The genes of a disorder.

use super::{code, controlled, english, items, name_of, references, sources, subclass};
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Output};

pub fn association(node: Entity<'_, '_>, disorder: Element<'_>, association: Element<'_>) {
    let out = node.output();
    let element = association.child("Gene");
    let kind = association.child("DisorderGeneAssociationType");
    let status = association.child("DisorderGeneAssociationStatus");

    let [gene_id, kind_id, status_id] = [element, kind, status].map(id_or_name);
    let association_node = out.resource(format_args!(
        "{}_{gene_id}_{kind_id}_{status_id}",
        code(disorder)
    ));

    let how = name_of(kind);
    let name = name_of(element);
    let how_sure = name_of(status);
    association_node.label(format_args!(
        "{how} {name} in {} ({how_sure})",
        disorder.get("Name")
    ));

    association_node
        .a(subclass(out, kind, "ga", "Disorder-Gene-Association"))
        .link("disorder", node);
    association_node.link(
        "status",
        subclass(out, status, "st", "Disorder-Gene-Association-Status"),
    );
    sources(
        association_node,
        "source-of-validation",
        association.get("SourceOfValidation"),
    );

    let gene = gene(out, element);
    association_node.link("gene", gene);
    aliases_and_loci(gene, element);
}

fn id_or_name(element: Element<'_>) -> &str {
    match element.attribute("id") {
        "" => name_of(element),
        id => id,
    }
}

fn gene<'r, 'd>(out: &'r Output<'d>, element: Element<'_>) -> Entity<'r, 'd> {
    let gene = controlled(out, element, "gene")
        .a("Gene")
        .text("symbol", element.get("Symbol"));
    let kind = subclass(out, element.child("GeneType"), "gt", "Gene-Type");
    gene.link("gene-type", kind)
}

fn aliases_and_loci(gene: Entity<'_, '_>, element: Element<'_>) {
    for synonym in items(element, "Synonym") {
        gene.text("synonym", english(synonym));
    }
    for reference in items(element, "ExternalReference") {
        references::of_gene(gene, reference);
    }
    for locus in items(element, "Locus") {
        gene.text("locus", locus.get("GeneLocus"));
        locus.child("LocusKey").ignore();
    }
}
