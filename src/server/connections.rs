//! Accepts connections, and drains them at a signal.

use super::socket::Socket;
use crate::home::ServerSettings;
use axum::Router;
use axum::http::{Request, Version};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use std::io;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;
use tokio::time::sleep;

const ACCEPT_RETRY: Duration = Duration::from_millis(250);

pub async fn accept_until_signal(
    listener: std::net::TcpListener,
    router: Router,
    settings: &ServerSettings,
) -> io::Result<()> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut signalled =
        async || tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} };

    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    tracing::info!("listening on http://{}", listener.local_addr()?);

    // Each connection holds a receiver. A send asks them to finish, and the channel closes with the last.
    let draining = watch::Sender::new(());
    loop {
        tokio::select! {
            () = signalled() => break,
            accepted = listener.accept() => match accepted {
                Ok((stream, _)) => {
                    let router = router.clone();
                    tokio::spawn(serve_client(stream, router, settings.idle(), draining.subscribe()));
                }
                Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                // Most likely out of file descriptors, which closing connections will give back.
                Err(error) => {
                    tracing::warn!("a connection cannot be accepted: {error}");
                    sleep(ACCEPT_RETRY).await;
                }
            },
        }
    }

    drop(listener);
    tracing::info!("stopping once the running requests have finished");
    draining.send_replace(());

    tokio::select! {
        biased;
        () = draining.closed() => return Ok(()),
        () = sleep(Duration::from_secs(settings.drain_seconds.into())) => {}
        () = signalled() => {}
    }

    tracing::warn!("cutting off {} connections", draining.receiver_count());
    Ok(())
}

async fn serve_client(
    stream: TcpStream,
    router: Router,
    idle: Duration,
    mut draining: watch::Receiver<()>,
) {
    // This fails only on a connection that is already lost.
    let _ = stream.set_nodelay(true);

    let routes = TowerToHyperService::new(router);
    let is_http_1_0 = AtomicBool::new(false);
    let service = service_fn(|request: Request<Incoming>| {
        is_http_1_0.store(request.version() == Version::HTTP_10, Relaxed);
        routes.call(request)
    });

    let socket = TokioIo::new(Socket::new(stream, idle, &is_http_1_0));
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(idle)
            .serve_connection(socket, service)
    );

    // A connection's errors are its client's, or were reported where the answer broke off.
    tokio::select! {
        _ = connection.as_mut() => {}
        _ = draining.changed() => {
            connection.as_mut().graceful_shutdown();
            let _ = connection.await;
        }
    }
}
