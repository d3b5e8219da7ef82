//! Assays and their results.

use super::compound::kind_of;
use super::substance::{cross_reference, depositor};
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Outcome, Output, md5};

const VOCABULARY: &str = "pubchem.bioassay_vocabulary";
const RESOURCE: &str = "pubchem.bioassay_resource";

pub fn convert(xml: &Element<'_>, out: &Output<'_>) -> Outcome {
    let term = |name: &str| out.entity(VOCABULARY, name);
    let about = xml.child("PC-AssaySubmit_assay/PC-AssaySubmit_assay_descr/PC-AssayDescription");
    let id = about.child("PC-AssayDescription_aid/PC-ID");
    let aid = id.get("PC-ID_id");
    let assay = out.numbered_record("pubchem.bioassay", aid)?;

    let (depositor, deposited_as) = depositor(about.child("PC-AssayDescription_aid-source"));
    assay
        .a(term("Assay"))
        .label(about.get("PC-AssayDescription_name"))
        .description(lines(about.child("PC-AssayDescription_description")))
        .text(
            term("protocol"),
            lines(about.child("PC-AssayDescription_protocol")),
        )
        .text(
            "rdfs:comment",
            lines(about.child("PC-AssayDescription_comment")),
        )
        .integer(term("has-version"), id.get("PC-ID_version"))
        .text(term("depositor"), depositor)
        .text(term("source-identifier"), deposited_as);

    for reference in about.list("PC-AssayDescription_xref", "PC-AnnotatedXRef") {
        let data = reference.child("PC-AnnotatedXRef_xref/PC-XRefData");
        let taxon = data.get("PC-XRefData_taxonomy");
        assay.xref(term("has-taxid"), "taxonomy", taxon);
        cross_reference(data, assay, VOCABULARY);
    }

    for kind in about.list("PC-AssayDescription_results", "PC-ResultType") {
        result_type(out, aid, kind.get("PC-ResultType_tid"))
            .a(term("AssayResultType"))
            .label(kind.get("PC-ResultType_name"))
            .description(lines(kind.child("PC-ResultType_description")))
            .text(
                term("has-value-type"),
                enumerated(kind.child("PC-ResultType_type")),
            )
            .text(
                term("has-unit"),
                enumerated(kind.child("PC-ResultType_unit")),
            );
    }

    let set = out.entity(RESOURCE, format_args!("resultset_{aid}"));
    set.a(term("ResultSet"))
        .label(format_args!("Results of {assay}"));
    assay.link(term("has-result-set"), set);
    for element in xml.list("PC-AssaySubmit_data", "PC-AssayResults") {
        set.link(term("has-result"), result(element, out, aid));
    }
    Ok(())
}

fn lines(xml: Element<'_>) -> String {
    xml.elements()
        .map(Element::text)
        .collect::<Vec<_>>()
        .join("\n")
}

/// An enumeration has its number as text, and its name as an attribute.
fn enumerated<'a>(xml: Element<'a>) -> &'a str {
    let number = xml.text();
    match xml.attribute("value") {
        "" => number,
        name => name,
    }
}

fn result_type<'r, 'd>(out: &'r Output<'d>, aid: &str, tid: &str) -> Entity<'r, 'd> {
    out.entity(RESOURCE, format_args!("{aid}_result_type_{tid}"))
}

/// A result's texts, and its yes-or-no values, which are attributes.
fn content(result: Element<'_>) -> String {
    let data = result.list("PC-AssayResults_data", "PC-AssayData");
    let answers = data.map(|data| {
        data.child("PC-AssayData_value/PC-AssayData_value_bval")
            .attribute("value")
    });

    let words = result
        .peek()
        .split_whitespace()
        .chain(answers.filter(|answer| !answer.is_empty()));
    words.collect::<Vec<_>>().join(" ")
}

fn result<'r, 'd>(xml: Element<'_>, out: &'r Output<'d>, aid: &str) -> Entity<'r, 'd> {
    let term = |name: &str| out.entity(VOCABULARY, name);

    // A substance may be tested more than once.
    let key = md5(&format!("{aid} {}", content(xml)));
    let sid = xml.get("PC-AssayResults_sid");
    let outcome = xml.child("PC-AssayResults_outcome");

    let result = out
        .entity(RESOURCE, format_args!("result_{key}"))
        .a(term("AssayResult"))
        .label(format_args!("Result of substance {sid} in assay {aid}"))
        .xref(term("has-substance"), "pubchem.substance", sid)
        .integer(
            term("substance-version"),
            xml.get("PC-AssayResults_version"),
        )
        .integer(term("has-outcome"), outcome.text())
        .text(term("outcome-name"), outcome.attribute("value"));

    let date = xml.child("PC-AssayResults_date/Date/Date_std/Date-std");
    if date.exists() {
        let [year, month, day] =
            ["Date-std_year", "Date-std_month", "Date-std_day"].map(|part| date.get(part));
        result.date(term("has-date"), format_args!("{year}-{month}-{day}"));
    }

    for data in xml.list("PC-AssayResults_data", "PC-AssayData") {
        let tid = data.get("PC-AssayData_tid");
        let node = out
            .entity(RESOURCE, format_args!("result_value_{key}_{tid}"))
            .a(result_type(out, aid, tid));
        for value in data.child("PC-AssayData_value").elements() {
            node.value("rdf:value", kind_of(value), enumerated(value));
        }
        result.link(term("has-result-value"), node);
    }
    result
}
