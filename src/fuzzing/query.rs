//! The query dialect, evaluation, and text expressions.

use super::REGISTRY;
use super::index::write_sample;
use crate::registry::BaseIri;
use crate::sparql::{Control, Engine, NoServices, OutputFormat, QueryLimits, on_large_stack};
use crate::store::text::TextQuery;
use crate::store::{Segment, Store};
use std::sync::LazyLock;
use std::time::Duration;

static STORE: LazyLock<Store> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let index = folder.path().join("index");
    write_sample(&index, 0..30);
    Store::of_segment(Segment::open(&index).expect("the sample opens"))
});

/// No host is allowed, so SERVICE asks nobody.
pub fn queries(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    std::hint::black_box(
        TextQuery::parse(&text)
            .map(|query| query.matches(&text))
            .ok(),
    );

    let run = || {
        for strict in [false, true] {
            let limits = QueryLimits {
                strict,
                ..QueryLimits::default()
            };
            let engine = Engine {
                store: &STORE,
                registry: &REGISTRY,
                base: &BaseIri::default(),
                limits: &limits,
                services: &NoServices,
            };

            // Both dialects are parsed, and one evaluation is enough.
            if let Ok(query) = engine.prepare(&text)
                && !strict
            {
                let control = Control::new(Some(Duration::from_millis(50)));
                std::hint::black_box(
                    query
                        .write(OutputFormat::JSON, std::io::sink(), &control)
                        .ok(),
                );
            }
        }
    };

    on_large_stack(run).expect("a thread starts");
}
