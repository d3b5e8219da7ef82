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

/// What a PMID without a version means, in a record and in a deletion.
const FIRST_VERSION: u32 = 1;
const EVERY_VERSION: u32 = u32::MAX;

pub fn convert(job: &Job<'_>) -> Result {
    note_version(job)?;
    job.series(&SET, &record)
}

/// The version is that of the last file, such as `26n1335`.
fn note_version(job: &Job<'_>) -> Result {
    let names = job.file_names();
    let year = one_year(&names, |name| year_and_number(name).map(|(year, _)| year))?;
    let mut numbers: Vec<u16> = names
        .iter()
        .filter_map(|name| year_and_number(name))
        .map(|(_, number)| number)
        .collect();
    numbers.sort_unstable();
    numbers.dedup();

    let (Some(year), Some(&last)) = (year, numbers.last()) else {
        return Ok(());
    };
    job.version(format!("{year}n{last:04}"));

    let missing = usize::from(last).saturating_sub(numbers.len());
    if missing > 0 {
        job.notice(format!(
            "{missing} of the files 1 to {last} are not among the inputs, so this is part of PubMed"
        ));
    }
    Ok(())
}

/// From `pubmed26n1335.xml.gz`.
fn year_and_number(name: &str) -> Option<(&str, u16)> {
    let (year, rest) = name.get("pubmed".len()..)?.split_once(['n', 'N'])?;
    year.parse::<u8>().ok()?;

    let digits = rest.split(|c: char| !c.is_ascii_digit()).next()?;
    Some((year, digits.parse().ok()?))
}

/// Writes a `MedlineCitation` or a `BookDocument`.
type Describe = fn(Citation<'_, '_>, Element<'_>);

fn record(element: &Element<'_>, out: &Output<'_>) -> std::result::Result<Revision, Unconverted> {
    let (document, data, describe): (_, _, Describe) = match element.name() {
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
    let key = key(pmid, FIRST_VERSION).map_err(Unconverted::Rejected)?;
    let pmid = pmid.text().trim_start_matches('0');
    let citation = Citation {
        record: out.record("pubmed", pmid)?,
        pmid,
        out,
    };

    let page = out.url(format_args!("http://www.ncbi.nlm.nih.gov/pubmed/{pmid}"));
    citation
        .record
        .a("PubMedRecord")
        .link("rdfs:seeAlso", page)
        .integer("pmid-version", key.version);

    describe(citation, document);
    publication::pubmed_data(citation, data);
    Ok(Revision::Record(key))
}

/// A faulty PMID must not keep the others from being deleted. One without a version deletes every version.
fn deletions(list: Element<'_>, out: &Output<'_>) -> Revision {
    let mut keys = Vec::new();
    for pmid in list.children("PMID") {
        match key(pmid, EVERY_VERSION) {
            Ok(key) => keys.push(key),
            Err(cause) => out.warn("a deletion is not applied", &cause),
        }
    }
    Revision::Deletions(keys)
}

fn key(pmid: Element<'_>, default_version: u32) -> std::result::Result<Key, String> {
    let digits = pmid.text();
    let version = pmid.attribute("Version");

    let number = match digits.parse() {
        Ok(number) if number > 0 && !digits.starts_with('+') => number,
        _ => {
            return Err(format!(
                "the PMID {} is not a positive number",
                excerpt(digits)
            ));
        }
    };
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
