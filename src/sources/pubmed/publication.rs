//! Where and when something was published, its identifiers, and its references.

use super::Citation;
use crate::formats::xml::Element;
use crate::rdfize::Entity;
use crate::rdfize::common::nlm::{date, joined};
use std::ops::RangeFrom;

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

pub fn journal(citation: Citation<'_, '_>, article: Element<'_>, info: Element<'_>) {
    let journal = article.child("Journal");
    if !journal.exists() {
        return;
    }

    let issn = journal.child("ISSN");
    let issue = journal.child("JournalIssue");
    let node = citation
        .part("JOURNAL")
        .a("Journal")
        .label(format_args!("Journal for pubmed:{}", citation.pmid))
        .xref("x-issn", "issn", issn.text())
        .text("issn-type", issn.attribute("IssnType"))
        .text("cited-medium", issue.attribute("CitedMedium"))
        .text("volume", issue.get("Volume"))
        .text("issue", issue.get("Issue"))
        .text("journal-title", journal.get("Title"))
        .text("journal-abbreviation", journal.get("ISOAbbreviation"))
        .text("journal-country", info.get("Country"))
        .text("journal-medline-abbreviation", info.get("MedlineTA"))
        .text("journal-nlm-identifier", info.get("NlmUniqueID"))
        .xref("linking-issn", "issn", info.get("ISSNLinking"));

    publication_date(node, issue.child("PubDate"));
    pagination(node, article.child("Pagination"));
    citation.record.link("journal", node);
}

pub fn publication_date(node: Entity<'_, '_>, published: Element<'_>) {
    let [year, month, day, free_text] =
        ["Year", "Month", "Day", "MedlineDate"].map(|part| published.get(part));

    let named = MONTHS
        .iter()
        .position(|name| name.eq_ignore_ascii_case(month))
        .map(|index| index + 1);
    match named.or(month.parse().ok()) {
        Some(number) => node.text("publication-month", format_args!("{number:02}")),
        None => node.text("publication-month", month),
    };

    // Free text, such as `1998 Dec-1999 Jan`, gives its first year.
    let mut numbers = free_text.split(|c: char| !c.is_ascii_digit());
    let first_year = numbers.find(|number| number.len() == 4).unwrap_or_default();
    node.integer("publication-year", year)
        .integer("publication-year", first_year)
        .text("publication-day", day)
        .text("publication-season", published.get("Season"))
        .text("publication-date", free_text);
    if !day.is_empty() {
        node.date("publication-date", date(published));
    }
}

pub fn pagination(node: Entity<'_, '_>, pagination: Element<'_>) {
    let [pages, start, end] =
        ["MedlinePgn", "StartPage", "EndPage"].map(|part| pagination.get(part));
    node.text("start-page", start).text("end-page", end);

    let range = if pages.is_empty() {
        [start, end]
    } else {
        [pages, ""]
    };
    node.text("pages", joined("-", || range));
}

pub fn locations(node: Entity<'_, '_>, document: Element<'_>) {
    for location in document.children("ELocationID") {
        let kind = location.attribute("EIdType");
        if location.attribute("ValidYN") == "N" {
            node.text("invalid-elocation", location.text());
        } else {
            node.text("elocation", location.text());
            identifier(node, kind, location.text());
        }
    }
}

/// `PubmedData` or `PubmedBookData`.
pub fn pubmed_data(citation: Citation<'_, '_>, data: Element<'_>) {
    let Citation { record, out, .. } = citation;
    for event in data.list("History", "PubMedPubDate") {
        for time in ["Hour", "Minute", "Second"] {
            event.child(time).ignore();
        }
        let predicate = out.term(format_args!("history-{}", event.attribute("PubStatus")));
        record.date(predicate, date(event));
    }

    record.text("publication-status", data.get("PublicationStatus"));
    own_identifiers(citation, data);

    for (number, object) in (1..).zip(data.list("ObjectList", "Object")) {
        let node = citation
            .item("object", "OBJECT", number)
            .a("Object")
            .text("object-type", object.attribute("Type"));
        for parameter in object.children("Param") {
            node.text(
                "parameter",
                format_args!("{}={}", parameter.attribute("Name"), parameter.text()),
            );
        }
    }

    references(citation, data, &mut (1..));
}

pub fn own_identifiers(citation: Citation<'_, '_>, owner: Element<'_>) {
    for (kind, id) in article_ids(owner).filter(|&own| own != ("pubmed", citation.pmid)) {
        identifier(citation.record, kind, id);
    }
}

fn article_ids(owner: Element<'_>) -> impl Iterator<Item = (&str, &str)> {
    owner
        .list("ArticleIdList", "ArticleId")
        .map(|id| match id.attribute("IdType") {
            "" => ("pubmed", id.text()),
            kind => (kind, id.text()),
        })
}

fn identifier(node: Entity<'_, '_>, kind: &str, id: &str) {
    let out = node.output();
    match kind {
        "pubmed" => node.xref("x-pubmed", "pubmed", id),
        "doi" => node.xref("x-doi", "doi", id),
        // References often give the number alone.
        "pmc" | "pmcid" if id.parse::<u64>().is_ok_and(|number| number > 0) => {
            node.link("x-pmc", out.entity("pmc", format_args!("PMC{id}")))
        }
        "pmc" | "pmcid" if id.starts_with("PMC") => node.xref("x-pmc", "pmc", id),
        "bookaccession" => node.xref("x-ncbibook", "ncbibook", id),
        _ => node.text(out.term(joined("-", || ["article-id", kind])), id),
    };
}

/// Lists may be nested, and their references are numbered through.
pub fn references(citation: Citation<'_, '_>, owner: Element<'_>, numbers: &mut RangeFrom<usize>) {
    for list in owner.children("ReferenceList") {
        citation
            .record
            .text("reference-list-title", list.get("Title"));

        for (reference, number) in list.children("Reference").zip(&mut *numbers) {
            let node = citation
                .item("reference", "REFERENCE", number)
                .a("Reference");
            node.integer("list-position", number)
                .text("citation", reference.get("Citation"));

            for (kind, id) in article_ids(reference) {
                identifier(node, kind, id);
                if kind == "pubmed" {
                    citation.record.xref("cites", "pubmed", id);
                }
            }
        }

        references(citation, list, numbers);
    }
}
