//! PubMed's citations, from efetch. An unknown one is left out.

use quick_xml::Reader;
use quick_xml::events::Event;

use super::{Exchange, Fault, FetchError, Outcome, Packaging, Protocol, Record, efetch, number};

const SET: &str = "PubmedArticleSet";
const NO_SET: Fault = Fault::NoRecords("something other than a whole set of citations");

pub struct PubMed;

impl Protocol for PubMed {
    fn identifier(&self, written: &str) -> Option<String> {
        // efetch refuses a number that does not fit in 32 bits.
        let pmid = i32::try_from(number(written)?).ok()?;
        Some(pmid.to_string())
    }

    fn per_request(&self) -> usize {
        efetch::PER_REQUEST
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        efetch::ask(
            &[("db", "pubmed"), ("retmode", "xml")],
            ids,
            exchange,
            citations,
        )
    }

    fn packaging(&self) -> Packaging {
        Packaging::Joined {
            suffix: "xml",
            around: ["<PubmedArticleSet>\n", "", "</PubmedArticleSet>\n"],
        }
    }
}

fn citations(text: &str) -> Result<Vec<Record>, Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;

    let mut records = Vec::new();
    let mut is_in_set = false;
    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().map_err(|_| NO_SET)? {
            Event::Start(element) if !is_in_set && element.name().as_ref() == SET => {
                is_in_set = true
            }
            Event::Start(element) if is_in_set => {
                reader.read_to_end(element.name()).map_err(|_| NO_SET)?;
                let xml = text
                    .get(start..reader.buffer_position() as usize)
                    .ok_or(NO_SET)?;

                match element.name().as_ref() {
                    "PubmedArticle" | "PubmedBookArticle" => {
                        records.push(Record::new(
                            own_pmid(xml).ok_or(NO_SET)?,
                            format!("{xml}\n"),
                        ));
                    }
                    "DeleteCitation" => {}
                    _ => return Err(NO_SET),
                }
            }
            Event::End(_) => return Ok(records),
            Event::Text(words) if !words.trim().is_empty() => return Err(NO_SET),
            Event::Start(_) | Event::Eof => return Err(NO_SET),
            _ => {}
        }
    }
}

/// It comes before those of comments and references.
fn own_pmid(citation: &str) -> Option<&str> {
    let (_, rest) = citation.split_once("<PMID")?;
    let (_, rest) = rest.split_once('>')?;
    Some(rest.split_once('<')?.0.trim())
}
