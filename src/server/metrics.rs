//! Counters, and their text for Prometheus.

use super::App;
use axum::http::StatusCode;
use std::fmt::Display;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const BUCKET_SECONDS: [f64; 9] = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, 60.0, f64::INFINITY];

pub struct Metrics {
    /// Indexed by status.
    responses: [AtomicU64; 600],
    query_buckets: [AtomicU64; BUCKET_SECONDS.len()],
    query_microseconds: AtomicU64,
    failed_queries: AtomicU64,
    cache_hits: AtomicU64,
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            responses: [const { AtomicU64::new(0) }; _],
            query_buckets: Default::default(),
            query_microseconds: AtomicU64::new(0),
            failed_queries: AtomicU64::new(0),
            cache_hits: AtomicU64::new(0),
        }
    }
}

impl Metrics {
    pub fn count_response(&self, status: StatusCode) {
        if let Some(count) = self.responses.get(usize::from(status.as_u16())) {
            count.fetch_add(1, Relaxed);
        }
    }

    pub fn count_query(&self, took: Duration, cached: bool, failed: bool) {
        self.query_buckets[BUCKET_SECONDS.partition_point(|&bound| bound < took.as_secs_f64())].fetch_add(1, Relaxed);
        self.query_microseconds.fetch_add(took.as_micros() as u64, Relaxed);
        self.cache_hits.fetch_add(cached.into(), Relaxed);
        self.failed_queries.fetch_add(failed.into(), Relaxed);
    }

    fn durations(&self) -> Vec<(String, f64)> {
        let (mut count, mut samples) = (0.0, Vec::new());
        for (bound, bucket) in BUCKET_SECONDS.iter().zip(&self.query_buckets) {
            count += bucket.load(Relaxed) as f64;
            samples.push((format!("_bucket{{le=\"{}\"}}", bound.to_string().replace("inf", "+Inf")), count));
        }
        samples.extend([("_sum".into(), self.query_microseconds.load(Relaxed) as f64 / 1e6), ("_count".into(), count)]);
        samples
    }
}

/// Each sample is what follows the name, and a value.
fn family(name: &str, help: &str, samples: impl IntoIterator<Item = (String, impl Display)>) -> String {
    let kind = match name {
        "query_duration_seconds" => "histogram",
        _ if name.ends_with("_total") => "counter",
        _ => "gauge",
    };
    let samples: String = samples.into_iter().map(|(rest, value)| format!("bioquad_{name}{rest} {value}\n")).collect();
    format!("# HELP bioquad_{name} {help}\n# TYPE bioquad_{name} {kind}\n{samples}")
}

pub fn render(app: &App) -> String {
    let (metrics, snapshot) = (&app.metrics, app.stores.current());
    let single = |name, help, value: u64| family(name, help, [(String::new(), value)]);
    let responses = metrics.responses.iter().map(|count| count.load(Relaxed)).enumerate();
    let responses =
        responses.filter(|(_, count)| *count > 0).map(|(status, count)| (format!("{{status=\"{status}\"}}"), count));
    let sources = snapshot.store.manifest.sources.iter();
    let label = |source| format!("{{source=\"{source}\"}}");
    let quads = sources.clone().map(|(source, published)| (label(source), published.quads));
    let successes = sources
        .filter_map(|(source, _)| Some((label(source), app.workspace.home.activity(source).last_success?.as_second())));
    [
        family("http_responses_total", "Responses by status.", responses),
        family("query_duration_seconds", "How long SPARQL queries took.", metrics.durations()),
        single("query_failures_total", "Queries that failed or broke off.", metrics.failed_queries.load(Relaxed)),
        single("queries_running", "Queries, descriptions and fragments at work.", app.slots.taken() as u64),
        single("query_memory_bytes", "What the running queries hold.", app.memory.drawn() as u64),
        single("cache_hits_total", "Queries answered from the cache.", metrics.cache_hits.load(Relaxed)),
        single("cache_bytes", "The size of the cache.", snapshot.cache.bytes() as u64),
        single("store_generation", "The generation being served.", snapshot.store.manifest.generation),
        single("store_quads", "Quads in the store.", snapshot.store.segment.count()),
        single("store_stale", "1 while the published store does not open.", app.stores.is_stale().into()),
        family("source_quads", "Quads in a source's published release.", quads),
        family("source_last_success_timestamp_seconds", "When a run last found a source good.", successes),
    ]
    .concat()
}
