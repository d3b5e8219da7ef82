//! PubMed: a yearly baseline, and daily files that add, replace and delete citations.

mod book;
mod citation;
mod content;
mod people;
mod publication;
mod title;

use crate::display::excerpt;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::common::nlm::one_year;
use crate::rdfize::{Entity, Job, Key, Output, Result, Revision, Unconverted};

const SET: Xml = Xml::new(
    "PubmedArticleSet",
    &["PubmedArticle", "PubmedBookArticle", "DeleteCitation"],
);

pub fn convert(job: &Job<'_>) -> Result {
    let names = job.file_names();
    let year = one_year(&names, |name| Some(year_and_number(name)?.0))?;
    let mut numbers: Vec<_> = names
        .iter()
        .filter_map(|name| Some(year_and_number(name)?.1))
        .collect();
    numbers.sort_unstable();
    numbers.dedup();
    if let (Some(year), Some(&last)) = (year, numbers.last()) {
        job.version(format!("{year}n{last:04}"));
        if let missing @ 1.. = usize::from(last).saturating_sub(numbers.len()) {
            job.notice(format!(
                "{missing} of the files 1 to {last} are not among the inputs, so this is part of PubMed"
            ));
        }
    }
    job.series(&SET, &record)
}

/// From `pubmed26n1335.xml.gz`.
fn year_and_number(name: &str) -> Option<(&str, u16)> {
    let (year, rest) = name.get("pubmed".len()..)?.split_once(['n', 'N'])?;
    year.parse::<u8>().ok()?;
    Some((
        year,
        rest.split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()?,
    ))
}

fn record(element: &Element<'_>, out: &Output<'_>) -> std::result::Result<Revision, Unconverted> {
    let (document, data, describe): (_, _, fn(Citation<'_, '_>, Element<'_>)) = match element.name()
    {
        "PubmedArticle" => (
            element.child("MedlineCitation"),
            element.child("PubmedData"),
            citation::medline_citation,
        ),
        "PubmedBookArticle" => (
            element.child("BookDocument"),
            element.child("PubmedBookData"),
            book::document,
        ),
        _ => return Ok(deletions(*element, out)),
    };
    let pmid = document.child("PMID");
    let key = key(pmid, 1).map_err(Unconverted::Rejected)?;
    let pmid = pmid.text().trim_start_matches('0');
    let citation = Citation {
        record: out.record("pubmed", pmid)?,
        pmid,
        out,
    };
    citation
        .record
        .a("PubMedRecord")
        .link(
            "rdfs:seeAlso",
            out.url(format_args!("http://www.ncbi.nlm.nih.gov/pubmed/{pmid}")),
        )
        .integer("pmid-version", key.version);
    describe(citation, document);
    publication::pubmed_data(citation, data);
    Ok(Revision::Record(key))
}

/// A faulty PMID must not keep the others from being deleted. One without a version deletes every version.
fn deletions(list: Element<'_>, out: &Output<'_>) -> Revision {
    let key = |pmid| {
        key(pmid, u32::MAX)
            .inspect_err(|cause| out.warn("a deletion is not applied", cause))
            .ok()
    };
    Revision::Deletions(list.children("PMID").filter_map(key).collect())
}

fn key(pmid: Element<'_>, default_version: u32) -> std::result::Result<Key, String> {
    let digits = pmid.text();
    let version = pmid.attribute("Version");
    let number = digits
        .parse()
        .ok()
        .filter(|&number| number > 0 && !digits.starts_with('+'));
    let number =
        number.ok_or_else(|| format!("the PMID {} is not a positive number", excerpt(digits)))?;
    let version = match version {
        "" => default_version,
        _ => version.parse().map_err(|_| {
            format!(
                "the version {} of {number} is not a number",
                excerpt(version)
            )
        })?,
    };
    Ok(Key { number, version })
}

/// The record being written.
#[derive(Clone, Copy)]
struct Citation<'r, 'd> {
    record: Entity<'r, 'd>,
    pmid: &'r str,
    out: &'r Output<'d>,
}

impl<'r, 'd> Citation<'r, 'd> {
    /// The node `<PMID>_<name>`.
    fn part(self, name: impl std::fmt::Display) -> Entity<'r, 'd> {
        self.out.resource(format_args!("{}_{name}", self.pmid))
    }

    /// The node `<PMID>_<kind>_<number>`, linked from the record.
    fn item(self, predicate: &str, kind: &str, number: usize) -> Entity<'r, 'd> {
        let item = self.part(format_args!("{kind}_{number}"));
        self.record.link(predicate, item);
        item
    }

    /// The node that all records share for a name.
    fn shared(self, name: &str, class: &str) -> Entity<'r, 'd> {
        self.out.hashed(name).a(class).label(name)
    }
}

/// The text of each element, as a literal.
fn texts<'a>(
    subject: Entity<'_, '_>,
    predicate: &str,
    elements: impl Iterator<Item = Element<'a>>,
) {
    for element in elements {
        subject.text(predicate, element.text());
    }
}

/// States that a list is incomplete. Nearly all are complete, which goes unsaid.
fn completeness(subject: Entity<'_, '_>, predicate: &str, list: Element<'_>) {
    if list.attribute("CompleteYN") == "N" {
        subject.boolean(predicate, false);
    }
}
