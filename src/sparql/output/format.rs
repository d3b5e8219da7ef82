//! The formats of answers, with their names and media types.

use crate::sparql::Form;
use oxrdfio::{JsonLdProfileSet, RdfFormat};
use sparesults::QueryResultsFormat;
use std::str::FromStr;

/// How an answer is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutputFormat {
    /// Aligned text, for people.
    Table,
    /// Triples are written as the columns `s`, `p` and `o`.
    Results(QueryResultsFormat),
    /// CSV or TSV in which text that a spreadsheet would run as a formula starts with an apostrophe.
    Guarded(QueryResultsFormat),
    /// For triples only.
    Rdf(RdfFormat),
}

impl OutputFormat {
    pub const JSON: Self = Self::Results(QueryResultsFormat::Json);
    pub const XML: Self = Self::Results(QueryResultsFormat::Xml);
    pub const CSV: Self = Self::Results(QueryResultsFormat::Csv);
    pub const TSV: Self = Self::Results(QueryResultsFormat::Tsv);
    pub const TURTLE: Self = Self::Rdf(RdfFormat::Turtle);
    pub const N_TRIPLES: Self = Self::Rdf(RdfFormat::NTriples);
    pub const N_QUADS: Self = Self::Rdf(RdfFormat::NQuads);
    pub const TRIG: Self = Self::Rdf(RdfFormat::TriG);
    pub const RDF_XML: Self = Self::Rdf(RdfFormat::RdfXml);
    pub const JSON_LD: Self = Self::Rdf(RdfFormat::JsonLd {
        profile: JsonLdProfileSet::empty(),
    });

    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "a table",
            Self::Results(format) | Self::Guarded(format) => format.name(),
            Self::Rdf(format) => format.name(),
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Table => "text/plain; charset=utf-8",
            Self::Results(format) | Self::Guarded(format) => format.media_type(),
            Self::Rdf(format) => format.media_type(),
        }
    }

    /// The same, with CSV and TSV guarded against formulas.
    #[must_use]
    pub fn guarded(self) -> Self {
        match self {
            Self::Results(format @ (QueryResultsFormat::Csv | QueryResultsFormat::Tsv)) => {
                Self::Guarded(format)
            }
            other => other,
        }
    }

    pub fn suits(self, form: Form) -> bool {
        form == Form::Graph || !matches!(self, Self::Rdf(_))
    }
}

impl FromStr for OutputFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.to_ascii_lowercase().replace(['-', '/'], "");

        match name.as_str() {
            "table" => Ok(Self::Table),
            "json" | "srj" => Ok(Self::JSON),
            "xml" | "srx" => Ok(Self::XML),
            "csv" => Ok(Self::CSV),
            "tsv" => Ok(Self::TSV),
            "ttl" | "turtle" | "n3" => Ok(Self::TURTLE),
            "nt" | "ntriples" => Ok(Self::N_TRIPLES),
            "nq" | "nquads" => Ok(Self::N_QUADS),
            "trig" => Ok(Self::TRIG),
            "rdf" | "rdfxml" => Ok(Self::RDF_XML),
            "jsonld" => Ok(Self::JSON_LD),
            _ => {
                Err("expected table, csv, tsv, json, xml, nt, nq, ttl, trig, rdf or jsonld".into())
            }
        }
    }
}
