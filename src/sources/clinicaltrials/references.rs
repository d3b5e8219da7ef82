//! What a study points to: articles, web pages and shared data.

use super::values::prose;
use crate::formats::json::Field;
use crate::rdfize::Entity;
use crate::rdfize::common::copy::{copy, text, url};

pub fn references(study: Entity<'_, '_>, module: Field<'_>) {
    for reference in module.list("references") {
        article(study, reference);
    }
    for link in module.list("seeAlsoLinks") {
        web_page(study, link);
    }
    for data in module.list("availIpds") {
        available_data(study, data);
    }
}

fn article(study: Entity<'_, '_>, reference: Field<'_>) {
    let out = study.output();
    let pmid = reference.text("pmid");
    let citation = reference.text("citation");
    let kind = reference.text("type");

    // A PubMed record has its label from PubMed.
    let record = out.entity("pubmed", pmid);
    let node = if record.exists() {
        record
    } else {
        out.hashed(citation).label(citation)
    };

    let predicate = if kind == "RESULT" {
        "result-reference"
    } else {
        "reference"
    };
    study.link(predicate, node.a("Reference"));
    if kind == "DERIVED" {
        study.link("derived-reference", node);
    }

    node.text("citation", citation);
    for retraction in reference.list("retractions") {
        node.xref("retracted-in", "pubmed", retraction.text("pmid"))
            .text("retraction", retraction.get("source"));
    }
}

fn web_page(study: Entity<'_, '_>, link: Field<'_>) {
    let out = study.output();
    let address = link.text("url");
    let label = link.text("label");

    let key = if address.is_empty() { label } else { address };
    let node = out.hashed(key).a("Link").label(label);
    node.link("url", out.url(address));
    study.link("link", node);
}

fn available_data(study: Entity<'_, '_>, data: Field<'_>) {
    let node = study
        .output()
        .hashed(data.content())
        .a("Available-Data")
        .label(data.get("type"));
    copy(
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
