//! What the server counts, for Prometheus.

use super::App;
use axum::http::StatusCode;
use prometheus_client::encoding::prometheus_text;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;
use std::fmt;
use std::time::Duration;

pub use prometheus_text::CONTENT_TYPE;

const BUCKET_SECONDS: [f64; 8] = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, 60.0];

/// The name and value of a sample's one label.
type Label<T> = [(&'static str, T); 1];

/// The counts that grow while the server runs. Gauges are read when they are asked for.
pub struct Metrics {
    responses: Family<Label<u16>, Counter>,
    query_seconds: Histogram,
    failed_queries: Counter,
    cache_hits: Counter,
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            responses: Family::default(),
            query_seconds: Histogram::new(BUCKET_SECONDS),
            failed_queries: Counter::default(),
            cache_hits: Counter::default(),
        }
    }
}

impl Metrics {
    pub fn count_response(&self, status: StatusCode) {
        self.responses
            .get_or_create(&[("status", status.as_u16())])
            .inc();
    }

    pub fn count_query(&self, took: Duration, cached: bool, failed: bool) {
        self.query_seconds.observe(took.as_secs_f64());
        self.cache_hits.inc_by(cached.into());
        self.failed_queries.inc_by(failed.into());
    }

    /// The registry adds `_total` to a counter's name, and a full stop to its help.
    fn register(&self, registry: &mut Registry) {
        registry.register(
            "http_responses",
            "Responses by status",
            self.responses.clone(),
        );

        registry.register(
            "query_duration_seconds",
            "How long SPARQL queries took",
            self.query_seconds.clone(),
        );

        registry.register(
            "query_failures",
            "Queries that failed or broke off",
            self.failed_queries.clone(),
        );

        registry.register(
            "cache_hits",
            "Queries answered from the cache",
            self.cache_hits.clone(),
        );
    }
}

pub fn render(app: &App) -> Result<String, fmt::Error> {
    let mut registry = Registry::with_prefix("bioquad");
    app.metrics.register(&mut registry);
    register_state(app, &mut registry);
    register_sources(app, &mut registry);

    let mut text = String::new();
    prometheus_text::encode(&mut text, &registry)?;
    Ok(text)
}

fn register_state(app: &App, registry: &mut Registry) {
    let snapshot = app.stores.current();
    let mut gauge =
        |name: &str, help: &str, value: u64| registry.register(name, help, ConstGauge::new(value));

    gauge(
        "queries_running",
        "Queries, descriptions and fragments at work",
        app.slots.taken() as u64,
    );
    gauge(
        "query_memory_bytes",
        "What the running queries hold",
        app.memory.drawn() as u64,
    );
    gauge(
        "cache_bytes",
        "The size of the cache",
        snapshot.cache.bytes() as u64,
    );
    gauge(
        "store_generation",
        "The generation being served",
        snapshot.store.manifest.generation,
    );
    gauge(
        "store_quads",
        "Quads in the store",
        snapshot.store.segment.count(),
    );
    gauge(
        "store_stale",
        "1 while the published store does not open",
        app.stores.is_stale().into(),
    );
}

fn register_sources(app: &App, registry: &mut Registry) {
    let quads: Family<Label<String>, Gauge> = Family::default();
    let last_success: Family<Label<String>, Gauge> = Family::default();

    for (source, published) in &app.stores.current().store.manifest.sources {
        let label = [("source", source.to_string())];
        quads
            .get_or_create(&label)
            .set(published.quads.try_into().unwrap_or(i64::MAX));

        if let Some(time) = app.workspace.home.activity(source).last_success {
            last_success.get_or_create(&label).set(time.as_second());
        }
    }

    registry.register(
        "source_quads",
        "Quads in a source's published release",
        quads,
    );
    registry.register(
        "source_last_success_timestamp_seconds",
        "When a run last found a source good",
        last_success,
    );
}
