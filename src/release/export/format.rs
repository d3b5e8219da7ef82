//! The formats that a release may have besides its dump, with their names and media types.

use crate::registry::SourceName;
use serde::{Deserialize, Serialize};

/// A format besides the N-Quads dump.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum ExportFormat {
    Hdt,
    Parquet,
    Nt,
    Ttl,
}

impl ExportFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Hdt => "hdt",
            Self::Parquet => "parquet",
            Self::Nt => "nt",
            Self::Ttl => "ttl",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Hdt => "HDT",
            Self::Parquet => "Parquet",
            Self::Nt => "N-Triples",
            Self::Ttl => "Turtle",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Hdt => "application/vnd.hdt",
            Self::Parquet => "application/vnd.apache.parquet",
            Self::Nt => "application/n-triples",
            Self::Ttl => "text/turtle",
        }
    }

    /// Whether a release holds it gzipped. The others are compressed within.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Nt | Self::Ttl)
    }

    /// How its file ends in a release: `hdt`, or `nt.gz`.
    pub fn suffix(self) -> String {
        format!(
            "{}{}",
            self.extension(),
            if self.is_text() { ".gz" } else { "" }
        )
    }

    pub fn file_name(self, source: &SourceName) -> String {
        format!("{source}.{}", self.suffix())
    }
}
