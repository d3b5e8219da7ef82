//! Which format and encoding a client wants.
//!
//! A `format` or `output` parameter decides. Without one, each offer takes the q-value of the most specific range in
//! `Accept` that matches it, and the highest wins. So `text/csv;q=0.5, */*;q=0.1` asks for CSV, and
//! `text/csv;q=0, */*` for anything else.
//!
//! The `headers-accept` crate refuses a whole header for one malformed range, and knows an offer by one name only.
//! Here a malformed range matches nothing, and each format answers to its older media types too.

use super::error::{Refusal, Result};
use super::legacy_formats::LegacyFormat;
use super::parameters::Parameters;
use crate::sparql::{Form, OutputFormat};
use axum::http::header::{ACCEPT, ACCEPT_ENCODING};
use axum::http::{HeaderMap, HeaderName, StatusCode};
use oxrdfio::RdfFormat;
use std::cmp::Reverse;

/// Something on offer, with its own media type first and then others that ask for it.
pub type Offer<T> = (T, &'static [&'static str]);

/// In order of our preference.
pub const TABLES: [Offer<OutputFormat>; 5] = [
    (
        OutputFormat::JSON,
        &["application/sparql-results+json", "application/json"],
    ),
    (
        OutputFormat::XML,
        &[
            "application/sparql-results+xml",
            "application/xml",
            "text/xml",
        ],
    ),
    (OutputFormat::CSV, &["text/csv"]),
    (
        OutputFormat::TSV,
        &["text/tab-separated-values", "text/tsv"],
    ),
    (OutputFormat::Table, &["text/plain"]),
];

pub const GRAPHS: [Offer<OutputFormat>; 6] = [
    (
        OutputFormat::TURTLE,
        &[
            "text/turtle",
            "application/turtle",
            "application/x-turtle",
            "text/n3",
            "text/rdf+n3",
        ],
    ),
    (
        OutputFormat::N_TRIPLES,
        &["application/n-triples", "text/plain", "text/ntriples"],
    ),
    (
        OutputFormat::N_QUADS,
        &["application/n-quads", "text/x-nquads"],
    ),
    (
        OutputFormat::TRIG,
        &["application/trig", "application/x-trig"],
    ),
    (
        OutputFormat::RDF_XML,
        &["application/rdf+xml", "application/xml", "text/xml"],
    ),
    (
        OutputFormat::JSON_LD,
        &[
            "application/ld+json",
            "application/json",
            "application/x-json+ld",
        ],
    ),
];

/// For queries only, and only to a client that asks for nothing else.
const LEGACY: [Offer<LegacyFormat>; 2] = [
    (LegacyFormat::RdfJson, &["application/rdf+json"]),
    (LegacyFormat::Excel, &["application/vnd.ms-excel"]),
];

/// The items of a header, each with its q-value in thousandths.
fn weighted(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = (&str, u16)> {
    let items = headers
        .get_all(name)
        .into_iter()
        .filter_map(|value| value.to_str().ok())
        .flat_map(|text| text.split(','));

    items.filter_map(|item| {
        let mut parts = item.split(';').map(str::trim);
        let name = parts.next().filter(|name| !name.is_empty())?;
        let quality = parts.find_map(q_value).unwrap_or(1.0).clamp(0.0, 1.0);
        Some((name, (quality * 1000.0).round() as u16))
    })
}

fn q_value(parameter: &str) -> Option<f32> {
    let value = parameter.strip_prefix(['q', 'Q'])?.strip_prefix('=')?;
    value.parse().ok()
}

/// How closely a media range names an offer, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Specificity {
    AnyType,
    AnySubtype,
    OtherName,
    OwnName,
}

impl Specificity {
    fn of(range: &str, media_types: &[&str]) -> Option<Self> {
        let own = media_types[0];
        if range.eq_ignore_ascii_case(own) {
            return Some(Self::OwnName);
        }
        if media_types
            .iter()
            .any(|other| range.eq_ignore_ascii_case(other))
        {
            return Some(Self::OtherName);
        }

        let (own_type, _) = own.split_once('/')?;
        match range.split_once('/')? {
            ("*", "*") => Some(Self::AnyType),
            (kind, "*") if kind.eq_ignore_ascii_case(own_type) => Some(Self::AnySubtype),
            _ => None,
        }
    }
}

/// How much the client wants an offer. The fields are compared in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Preference {
    quality: u16,
    specificity: Specificity,
    /// Of equals, the one named first is wanted more.
    position: Reverse<usize>,
}

/// `None` if the client does not want the offer at all.
fn preference(ranges: &[(&str, u16)], media_types: &[&str]) -> Option<Preference> {
    let matches = ranges
        .iter()
        .enumerate()
        .filter_map(|(index, &(range, quality))| {
            let specificity = Specificity::of(range, media_types)?;
            Some((specificity, quality, Reverse(index)))
        });

    // The most specific range speaks for the offer, whatever the q-values of the others.
    let (specificity, quality, position) = matches.max()?;
    if quality == 0 {
        return None;
    }

    Some(Preference {
        quality,
        // Between offers, one name counts as much as another.
        specificity: specificity.min(Specificity::OtherName),
        position,
    })
}

/// The offer with the highest q-value. The most specific range decides an offer's value, and breaks a tie.
pub fn best<T: Copy>(headers: &HeaderMap, offers: &[Offer<T>]) -> Option<T> {
    let ranges: Vec<_> = weighted(headers, ACCEPT).collect();
    if ranges.is_empty() {
        return offers.first().map(|(offer, _)| *offer);
    }

    // Reversed, since `max_by_key` takes the last of equals.
    let ranked = offers
        .iter()
        .rev()
        .filter_map(|(offer, media_types)| Some((preference(&ranges, media_types)?, *offer)));
    ranked
        .max_by_key(|(preference, _)| *preference)
        .map(|(_, offer)| offer)
}

fn format_names(parameters: &Parameters) -> impl Iterator<Item = &str> {
    parameters.all("format").chain(parameters.all("output"))
}

/// Whether the client would rather have HTML than RDF, as a browser would.
pub fn wants_page(headers: &HeaderMap) -> bool {
    let rdf = GRAPHS.iter().map(|(_, media_types)| (false, *media_types));
    let page: Offer<bool> = (true, &["text/html"]);
    let offers: Vec<_> = rdf.chain([page]).collect();
    best(headers, &offers) == Some(true)
}

/// Whether a page is wanted, where the address could also name a format.
pub fn wants_page_at(parameters: &Parameters, headers: &HeaderMap) -> bool {
    match format_names(parameters).find(|name| !name.eq_ignore_ascii_case("auto")) {
        Some(name) => ["html", "text/html"]
            .iter()
            .any(|page| name.eq_ignore_ascii_case(page)),
        None => wants_page(headers),
    }
}

pub fn accepts_gzip(headers: &HeaderMap) -> bool {
    let quality = |coding: &str| {
        weighted(headers, ACCEPT_ENCODING).find(|(name, _)| name.eq_ignore_ascii_case(coding))
    };
    quality("gzip")
        .or_else(|| quality("*"))
        .is_some_and(|(_, quality)| quality > 0)
}

/// How a query's answer is written.
#[derive(Clone, Copy)]
pub enum AnswerFormat {
    Standard(OutputFormat),
    Legacy(LegacyFormat),
}

impl AnswerFormat {
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Standard(format) => format.media_type(),
            Self::Legacy(format) => format.media_type(),
        }
    }

    pub fn is_json(self) -> bool {
        match self {
            Self::Standard(format) => [OutputFormat::JSON, OutputFormat::JSON_LD].contains(&format),
            Self::Legacy(format) => format == LegacyFormat::RdfJson,
        }
    }
}

/// The format for each kind of answer, chosen before the kind is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct WantedFormats {
    table: Option<OutputFormat>,
    graph: Option<OutputFormat>,
    legacy: Option<LegacyFormat>,
}

impl WantedFormats {
    /// A parameter goes before the `Accept` header.
    pub fn of(parameters: &Parameters, headers: &HeaderMap) -> Result<Self> {
        // Virtuoso's form sends these when its user has made no choice.
        let is_choice = |name: &&str| {
            !["auto", "html", "text/html"]
                .iter()
                .any(|none| name.eq_ignore_ascii_case(none))
        };

        let mut wanted = match format_names(parameters).find(is_choice) {
            Some(name) => Self::named(name)?,
            None => Self::accepted(headers),
        };

        if parameters.flag("guard-formulas")? {
            wanted.table = wanted.table.map(|format| format.guarded());
        }
        Ok(wanted)
    }

    fn accepted(headers: &HeaderMap) -> Self {
        let table = best(headers, &TABLES);
        let graph = best(headers, &GRAPHS);

        let legacy = best(headers, &LEGACY).filter(|_| table.is_none() && graph.is_none());
        legacy.map_or(
            Self {
                table,
                graph,
                legacy: None,
            },
            Self::of_legacy,
        )
    }

    /// RDF/JSON holds only triples, so other answers then come in SPARQL's own JSON.
    fn of_legacy(format: LegacyFormat) -> Self {
        Self {
            table: (format == LegacyFormat::RdfJson).then_some(OutputFormat::JSON),
            graph: None,
            legacy: Some(format),
        }
    }

    /// From a short name such as `csv`, or else from a media type.
    fn named(written: &str) -> Result<Self> {
        // An unescaped `+` arrives as a space.
        let name = written
            .split(';')
            .next()
            .unwrap_or_default()
            .trim()
            .replace(' ', "+")
            .to_ascii_lowercase();
        if let Some((format, _)) = LEGACY
            .iter()
            .find(|(_, media_types)| media_types.contains(&name.as_str()))
        {
            return Ok(Self::of_legacy(*format));
        }

        let find = |offers: &[Offer<OutputFormat>]| {
            offers
                .iter()
                .find(|(_, media_types)| media_types.contains(&name.as_str()))
                .map(|(format, _)| *format)
        };

        let (table, graph) = match name.replace('+', "").parse() {
            Ok(OutputFormat::XML) if name == "xml" => {
                (Some(OutputFormat::XML), Some(OutputFormat::RDF_XML))
            }
            Ok(format @ OutputFormat::Rdf(_)) => (None, Some(format)),
            Ok(format) => (Some(format), None),
            Err(expected) => match (find(&TABLES), find(&GRAPHS)) {
                (None, None) => {
                    return Err(Refusal::bad_request(format!(
                        "unknown format {written:?}: {expected}, or a media type"
                    )));
                }
                found => found,
            },
        };

        Ok(Self {
            table,
            graph,
            legacy: None,
        })
    }

    /// Triples come as a table of three columns only to a client that takes no RDF.
    pub fn for_form(self, form: Form) -> Result<AnswerFormat> {
        if let Some(legacy) = self.legacy.filter(|legacy| legacy.suits(form)) {
            return Ok(AnswerFormat::Legacy(legacy));
        }

        let format = match form {
            Form::Graph => self
                .graph
                .or(self.table)
                .ok_or_else(|| not_acceptable(&GRAPHS)),
            _ => self.table.ok_or_else(|| not_acceptable(&TABLES)),
        };
        format.map(AnswerFormat::Standard)
    }

    /// Whether some kind of answer would come in JSON.
    pub fn may_be_json(self) -> bool {
        let is_json = |form| self.for_form(form).is_ok_and(AnswerFormat::is_json);
        is_json(Form::Solutions) || is_json(Form::Graph)
    }

    /// For what is always RDF. A client that asks for JSON gets JSON-LD.
    pub fn rdf(self) -> Result<RdfFormat> {
        let wants_json = self.table == Some(OutputFormat::JSON) && self.legacy.is_none();
        let fallback = wants_json.then_some(OutputFormat::JSON_LD);

        match self.graph.or(fallback) {
            Some(OutputFormat::Rdf(format)) => Ok(format),
            _ => Err(not_acceptable(&GRAPHS)),
        }
    }
}

fn not_acceptable(offers: &[Offer<OutputFormat>]) -> Refusal {
    let media_types: Vec<_> = offers
        .iter()
        .map(|(_, media_types)| media_types[0])
        .collect();
    Refusal::new(
        StatusCode::NOT_ACCEPTABLE,
        format!("this answer comes as one of: {}", media_types.join(", ")),
    )
}
