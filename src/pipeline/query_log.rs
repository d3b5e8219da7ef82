//! The lines of our query log and of web servers' access logs.

use crate::formats::{FormatError, container};
use crate::sparql::log::{LogLine, LoggedQuery};
use regex::bytes::{Captures, Regex};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::sync::LazyLock;

/// A longer line is skipped, and counts as unreadable.
const MAX_LINE_BYTES: u64 = 16 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The request line and the status of the Common Log Format, as in `"GET /sparql?query=… HTTP/1.1" 200`.
/// Group 1 is the target, and group 2 the status.
static REQUEST: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r#"(?-u)"(?:[A-Z]+ |/)((?:[^"\\]|\\.)*?)(?: HTTP/[\d.]+)?"(?: +(\d{3})\b)?"#)
});
static QUOTED: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?-u)"(?:[^"\\]|\\.)*""#));
/// Apache's and nginx's escapes for what a client did not percent-encode.
static ESCAPE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?-u)\\x([[:xdigit:]]{2})|\\(["\\])"#));

fn pattern(literal: &'static str) -> Regex {
    Regex::new(literal).expect("a literal pattern is valid")
}

/// Visits each line that is not blank, of a file or of each member of an archive.
pub fn read_query_log(path: &Path, visit: &mut dyn FnMut(LogLine)) -> Result<(), FormatError> {
    let name = path.display().to_string();
    let file =
        std::fs::File::open(path).map_err(|error| FormatError::unreadable(&name, None, &error))?;
    container::walk(&name, file, &mut |member, bytes| {
        read_member(member.name, BufReader::new(bytes), visit)
    })
}

fn read_member(
    name: &str,
    mut input: impl BufRead,
    visit: &mut dyn FnMut(LogLine),
) -> Result<(), FormatError> {
    let mut text = Vec::new();
    let mut first_unreadable = None;
    let mut has_readable_line = false;

    for number in 1.. {
        let unreadable = |error| FormatError::unreadable(name, Some(number), &error);
        text.clear();
        let length = input
            .by_ref()
            .take(MAX_LINE_BYTES)
            .read_until(b'\n', &mut text)
            .map_err(unreadable)?;
        if length == 0 {
            break;
        }

        let without_mark = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text);
        let is_too_long = length as u64 == MAX_LINE_BYTES && !text.ends_with(b"\n");
        let line = match without_mark.trim_ascii() {
            _ if is_too_long => {
                input.skip_until(b'\n').map_err(unreadable)?;
                LogLine::Unreadable
            }
            [] => continue,
            json @ [b'{', ..] => from_json(json).unwrap_or(LogLine::Unreadable),
            other => from_access_log(other).unwrap_or(LogLine::Unreadable),
        };

        match line {
            LogLine::Unreadable => first_unreadable = first_unreadable.or(Some(number)),
            _ => has_readable_line = true,
        }
        visit(line);
    }

    let Some(number) = first_unreadable else {
        return Ok(());
    };
    let fault = FormatError::new(
        name,
        Some(number),
        "this is neither a query log's line nor an access log's",
    );
    if !has_readable_line {
        return Err(fault);
    }
    tracing::warn!("{fault}; such lines are counted and left out");
    Ok(())
}

fn from_json(line: &[u8]) -> Option<LogLine> {
    let entry: Value = serde_json::from_slice(line).ok()?;
    let query = entry["query"].as_str()?.to_owned();
    Some(LogLine::Query(LoggedQuery {
        query,
        status: entry["status"].as_u64(),
        seconds: entry["seconds"].as_f64(),
    }))
}

fn from_access_log(line: &[u8]) -> Option<LogLine> {
    let request = REQUEST.captures(line)?;
    let Some(query) = query_in(&request[1]) else {
        return Some(LogLine::OtherRequest);
    };

    let status = request.get(2).and_then(|digits| number(digits.as_bytes()));
    let after_status = &line[request.get(0)?.end()..];
    Some(LogLine::Query(LoggedQuery {
        query,
        status,
        seconds: duration(after_status),
    }))
}

/// The `query` parameter of a request's target, as a web server logs that.
fn query_in(logged_target: &[u8]) -> Option<String> {
    let target = ESCAPE.replace_all(logged_target, |escape: &Captures<'_>| match escape.get(1) {
        Some(digits) => [b"%", digits.as_bytes()].concat(),
        None => escape[2].to_vec(),
    });

    let question_mark = target.iter().position(|&byte| byte == b'?')?;
    let mut parameters = url::form_urlencoded::parse(&target[question_mark + 1..]);
    let (_, query) = parameters.find(|(name, _)| name == "query")?;
    Some(query.into_owned())
}

/// From the fields after the size: nginx's `$request_time`, named or not, or else Apache's `%D` in microseconds.
fn duration(after_status: &[u8]) -> Option<f64> {
    let unquoted = QUOTED.replace_all(after_status, b"-");
    let fields: Vec<_> = unquoted
        .split(|&byte| byte == b' ')
        .filter(|field| !field.is_empty())
        .skip(1)
        .collect();

    let named = fields.iter().find_map(|field| {
        field
            .strip_prefix(b"rt=")
            .or(field.strip_prefix(b"request_time="))
    });
    let decimal = || {
        fields
            .iter()
            .filter(|field| field.contains(&b'.'))
            .find_map(|field| number(field))
    };
    let microseconds = || Some(number::<u64>(fields.last()?)? as f64 / 1e6);

    named
        .and_then(number)
        .or_else(decimal)
        .or_else(microseconds)
        .filter(|seconds| (0.0..f64::MAX).contains(seconds))
}

fn number<T: std::str::FromStr>(digits: &[u8]) -> Option<T> {
    std::str::from_utf8(digits).ok()?.parse().ok()
}
