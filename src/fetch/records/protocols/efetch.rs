//! What NCBI's efetch does alike for all its databases.

use super::{Exchange, Fault, FetchError, Outcome, Record};
use crate::fetch::address::decode;

/// NCBI asks for POST above this.
pub const PER_REQUEST: usize = 200;

// Each in lower case and without spaces, since efetch sends some with a `+` between all letters.
const BUSY: [&str; 2] = ["proxy_stream()", "resourcetemporarilyunavailable"];
const BAD_IDENTIFIER: [&str; 4] = [
    "idlistisempty",
    "failedtoretrievesequence",
    "failedtounderstandid",
    "cannotprocessidlist",
];

/// `records` must fail for a text that has an error message in it, which may come with the status 200.
pub fn ask(
    database: &[(&str, &str)],
    ids: &[&str],
    exchange: &Exchange<'_>,
    records: fn(&str) -> Result<Vec<Record>, Fault>,
) -> Result<Outcome, FetchError> {
    let mut address = exchange.address.clone();
    for (name, value) in database {
        address = address.with_parameter(name, value);
    }
    let address = address.with_parameter("id", &ids.join(","));

    exchange.ask(&address, |reply| {
        let fault = match reply.text().and_then(|text| records(&text)) {
            Ok(records) => return Ok(Outcome::matching(ids, &records)),
            Err(fault) => fault,
        };

        let message = squeezed(&String::from_utf8_lossy(&reply.body));
        if BUSY.iter().any(|words| message.contains(words)) {
            Err(Fault::Busy)
        } else if BAD_IDENTIFIER.iter().any(|words| message.contains(words)) {
            Ok(Outcome::Refused)
        } else {
            Err(fault)
        }
    })
}

pub fn has_error_message(text: &str) -> bool {
    let text = squeezed(text);
    BUSY.iter()
        .chain(&BAD_IDENTIFIER)
        .any(|words| text.contains(words))
}

fn squeezed(text: &str) -> String {
    decode(text).replace([' ', '+'], "").to_ascii_lowercase()
}
