//! The settings of `serve`.

use crate::display::ByteSize;
use crate::home::Catalogue;
use crate::release::Release;
use crate::sparql::QueryLimits;
use serde::Deserialize;
use std::num::{NonZeroU16, NonZeroU32};
use std::path::PathBuf;
use std::time::Duration;

/// The `[server]` table of the settings.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ServerSettings {
    pub bind: String,
    /// How many queries, descriptions and fragments are worked on at once.
    pub max_queries: NonZeroU16,
    /// For all running queries together.
    pub memory: Option<ByteSize>,
    /// For the answers to repeated queries. Zero turns the cache off.
    pub cache: ByteSize,
    /// Relative to the home folder.
    pub query_log: Option<PathBuf>,
    /// Offer the dumps of sources that may not be redistributed, too.
    pub offer_restricted_dumps: bool,
    /// The web sites whose scripts may read answers; `*` is all. Unset, it depends on what is loaded.
    pub cors_origins: Option<Vec<String>>,
    pub fragment_page_size: NonZeroU16,
    /// How long a client may take to send a request, or go without reading its answer.
    pub idle_seconds: NonZeroU32,
    /// How long running requests may go on after SIGTERM or SIGINT.
    pub drain_seconds: u32,
}

impl Default for ServerSettings {
    fn default() -> Self {
        Self {
            bind: "127.0.0.1:7878".into(),
            max_queries: const { NonZeroU16::new(64).unwrap() },
            memory: None,
            cache: ByteSize(64 << 20),
            query_log: None,
            offer_restricted_dumps: false,
            cors_origins: None,
            fragment_page_size: const { NonZeroU16::new(100).unwrap() },
            idle_seconds: const { NonZeroU32::new(60).unwrap() },
            drain_seconds: 60,
        }
    }
}

impl ServerSettings {
    /// Whether a release's files may be downloaded.
    pub fn offers(&self, release: &Release, catalogue: &Catalogue) -> bool {
        let is_open = || {
            release
                .report()
                .is_ok_and(|report| report.about.redistributable)
        };
        self.offer_restricted_dumps || (is_open() && !catalogue.restricts(&release.source))
    }

    /// Unless it is set, there is room for two queries at their own limit.
    pub fn memory_for_queries(&self, limits: &QueryLimits) -> usize {
        self.memory
            .map_or(limits.memory.0.saturating_mul(2), |memory| memory.0)
    }

    pub fn idle(&self) -> Duration {
        Duration::from_secs(self.idle_seconds.get().into())
    }
}
