//! The read-only HTTP server: the SPARQL endpoint, linked data and downloads.
//!
//! Connections are asynchronous. Whatever reads the index runs on a thread of its own, through `answer`, which
//! limits, stops, compresses and streams it.

mod answer;
mod cache;
mod connections;
mod error;
mod exposure;
mod metrics;
mod negotiation;
mod parameters;
mod query_log;
mod routes;
mod settings;
mod snapshot;
mod socket;
mod token;

pub use error::ServeError;
pub use settings::ServerSettings;

use crate::pipeline::Workspace;
use crate::query::STACK_BYTES;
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
    metrics: metrics::Metrics,
    token: Option<token::Token>,
    query_log: Option<query_log::QueryLog>,
}

/// Serves until SIGTERM or SIGINT, then lets running requests finish.
pub fn serve(workspace: Workspace) -> Result<(), ServeError> {
    let (home, settings) = (&workspace.home, workspace.settings.server.clone());
    let listener = listen(&settings.bind)?;
    let query_log = settings.query_log.as_ref().map(|path| query_log::QueryLog::open(home.path().join(path)));
    let app = Arc::new(App {
        address: listener.local_addr().map_err(ServeError::Start)?,
        stores: snapshot::Stores::open(home, settings.cache.0)?,
        slots: answer::Slots::new(settings.max_queries.get().into()),
        metrics: metrics::Metrics::default(),
        token: token::Token::find(home)?,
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
    let served = runtime.block_on(connections::accept_until_signal(listener, router, &settings));
    // Closes the connections that are left, without waiting long for the queries behind them.
    runtime.shutdown_timeout(Duration::from_secs(1));
    served.map_err(ServeError::Start)
}

fn listen(address: &str) -> Result<TcpListener, ServeError> {
    let resolved = address.to_socket_addrs().map_err(|cause| ServeError::Address { address: address.into(), cause })?;
    TcpListener::bind(resolved.as_slice()).map_err(|cause| ServeError::Bind { address: address.into(), cause })
}
