//! The read-only HTTP server: the SPARQL endpoint, linked data, downloads and pages.
//!
//! Connections are asynchronous. Whatever reads the index runs on a thread of its own, through `answer`, which
//! limits, stops, compresses and streams it.

mod answer;
mod cache;
mod connections;
mod error;
mod explorer;
mod exposure;
mod jsonp;
mod legacy_formats;
mod metrics;
mod negotiation;
mod parameters;
mod query_log;
mod routes;
mod snapshot;
mod socket;
mod token;

pub use error::ServeError;

use crate::home::{Generation, Workspace};
use crate::sparql::{MemoryPool, STACK_BYTES};
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

/// Kept free of queries, so that downloads go on under any load.
const THREADS_FOR_FILES: usize = 16;

/// What all requests share.
struct App {
    workspace: Workspace,
    address: SocketAddr,
    stores: snapshot::Stores,
    slots: answer::Slots,
    memory: Arc<MemoryPool>,
    metrics: metrics::Metrics,
    token: Option<token::BearerToken>,
    query_log: Option<query_log::QueryLog>,
}

impl App {
    fn record_query(
        &self,
        text: &str,
        store: &Generation,
        took: Duration,
        rows: Result<u64, &error::Refusal>,
        cached: bool,
    ) {
        self.metrics.count_query(took, cached, rows.is_err());
        if let Some(log) = &self.query_log {
            log.write(&query_log::QueryLogLine {
                time: jiff::Timestamp::now(),
                query: text,
                status: rows.map_or_else(|refusal| refusal.status.as_u16(), |_| 200),
                seconds: took.as_secs_f64(),
                rows: rows.ok(),
                cached,
                generation: store.manifest.generation,
                error: rows.err().map(|refusal| refusal.message.as_str()),
            });
        }
    }
}

/// Serves until SIGTERM or SIGINT, then lets running requests finish.
pub fn serve(workspace: Workspace) -> Result<(), ServeError> {
    let home = &workspace.home;
    let settings = workspace.settings.server.clone();
    let listener = listen(&settings.bind)?;
    let query_log = settings
        .query_log
        .as_ref()
        .map(|path| query_log::QueryLog::open(home.path().join(path)));

    let app = Arc::new(App {
        address: listener.local_addr().map_err(ServeError::Start)?,
        stores: snapshot::Stores::open(&workspace, settings.cache.0)?,
        slots: answer::Slots::new(settings.max_queries.get().into()),
        memory: MemoryPool::new(settings.memory_for_queries(&workspace.settings.query)),
        metrics: metrics::Metrics::default(),
        token: token::BearerToken::find(home)?,
        query_log: query_log.transpose()?,
        workspace,
    });

    let router = routes::router(&app)?;
    exposure::warn(&app);
    snapshot::watch(&app).map_err(ServeError::Start)?;

    let runtime = tokio::runtime::Builder::new_multi_thread()
        .thread_stack_size(STACK_BYTES)
        .max_blocking_threads(usize::from(settings.max_queries.get()) + THREADS_FOR_FILES)
        .enable_all()
        .build()
        .map_err(ServeError::Start)?;
    let served = runtime.block_on(connections::accept_until_signal(
        listener, router, &settings,
    ));

    // Closes the connections that are left, without waiting long for the queries behind them.
    runtime.shutdown_timeout(Duration::from_secs(1));
    served.map_err(ServeError::Start)
}

fn listen(address: &str) -> Result<TcpListener, ServeError> {
    let resolved = address
        .to_socket_addrs()
        .map_err(|cause| ServeError::Address {
            address: address.into(),
            cause,
        })?;
    TcpListener::bind(resolved.as_slice()).map_err(|cause| ServeError::Bind {
        address: address.into(),
        cause,
    })
}
