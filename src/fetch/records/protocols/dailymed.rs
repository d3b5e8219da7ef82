//! The newest version of each of DailyMed's labels, by its set id, one to a request.

use std::sync::LazyLock;

use quick_xml::Reader;
use quick_xml::events::Event;
use regex::Regex;

use super::{Exchange, Fate, Fault, FetchError, Outcome, Packaging, Protocol, Record};
use crate::fetch::address::pattern;

static UUID: LazyLock<Regex> =
    LazyLock::new(|| pattern("^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"));

pub struct DailyMed;

impl Protocol for DailyMed {
    fn identifier(&self, written: &str) -> Option<String> {
        Some(written.to_ascii_lowercase()).filter(|id| UUID.is_match(id))
    }

    fn ask(&self, ids: &[&str], exchange: &Exchange<'_>) -> Result<Outcome, FetchError> {
        let id = ids[0];
        exchange.ask(&exchange.address.join(&format!("{id}.xml")), |reply| {
            if reply.status == 404 {
                return Ok(Outcome::NOTHING);
            }
            if set_id(&reply.text()?).as_deref() != Some(id) {
                return Err(Fault::NoRecords("something other than this label"));
            }

            // As it came, since it names its own encoding.
            Ok(Outcome::only(
                id,
                Fate::Found,
                Some(Record::new(id, reply.body.as_slice())),
            ))
        })
    }

    fn packaging(&self) -> Packaging {
        Packaging::Archive {
            member_suffix: "xml",
        }
    }
}

/// That of a whole `<document>`.
fn set_id(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;

    let mut set_id = None;
    let mut is_in_document = false;
    loop {
        match reader.read_event().ok()? {
            Event::Start(element) if is_in_document => {
                if element.local_name().as_ref() == "setId" {
                    set_id = Some(
                        element
                            .try_get_attribute("root")
                            .ok()??
                            .value
                            .to_ascii_lowercase(),
                    );
                }
                reader.read_to_end(element.name()).ok()?;
            }
            Event::Start(element) if element.local_name().as_ref() == "document" => {
                is_in_document = true
            }
            Event::End(_) => return set_id,
            Event::Start(_) | Event::Eof => return None,
            _ => {}
        }
    }
}
