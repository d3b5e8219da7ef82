//! The change to a newly published store.

use super::running::{Server, wait_for};
use super::{home_with, numbers, publish};
use crate::support::{Home, assert_has};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const RANGE: &str = "SELECT (MIN(?n) AS ?low) (MAX(?n) AS ?high) { ?s <x:n> ?n }";

fn wait_for_range(server: &Server, range: &str) {
    wait_for(range, || {
        (server.query(RANGE, "").rows() == [range]).then_some(())
    });
}

#[test]
fn thirty_two_clients_get_old_answers_and_then_new_ones() {
    let home = home_with(&numbers(0, 10));
    let server = Server::start(&home);
    let is_done = AtomicBool::new(false);
    let ranges = ["0,9", "10,19", "20,29"];

    let client = |number: usize| {
        let mut newest = 0;
        for round in (0..3000).take_while(|_| !is_done.load(Relaxed)) {
            let rows = server
                .query(&format!("{RANGE} # {}", round * (number % 2)), "")
                .rows();
            newest += ranges[newest..]
                .iter()
                .position(|range| rows == [*range])
                .expect("a mixed or older answer");
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    };

    std::thread::scope(|scope| {
        for number in 0..32 {
            scope.spawn(move || client(number));
        }
        for step in [1, 2] {
            publish(&home, "lab", &numbers(10 * step, 10), &[]);
            wait_for_range(&server, ranges[step]);
        }
        is_done.store(true, Relaxed);
    });
}

#[test]
fn a_running_query_finishes_on_the_store_that_it_began_with() {
    let home = home_with(&numbers(1000, 50));
    let server = Server::start(&home);
    let query = format!(
        "SELECT ?a ?wide {{ ?s <x:n> ?a . ?t <x:n> ?b BIND('{}' AS ?wide) }}",
        "x".repeat(10_000)
    );
    let unread = server.send(&query, "", "1.0");
    server.wait_for_running(1);

    publish(&home, "lab", &numbers(2000, 50), &[]);
    wait_for_range(&server, "2000,2049");

    assert_eq!(server.metric("queries_running"), 1);
    assert_eq!(
        std::io::read_to_string(unread)
            .unwrap()
            .lines()
            .filter(|row| row.starts_with("10"))
            .count(),
        50 * 50
    );
}

#[test]
fn an_empty_home_is_served_until_something_is_published_and_a_broken_store_is_not() {
    let home = Home::new();
    let server = Server::start(&home);
    assert!(server.query("SELECT * { ?s ?p ?o }", "").rows().is_empty());
    for path in [
        "/",
        "/sparql",
        "/fragments",
        "/dumps/",
        "/.well-known/void",
        "/health",
        "/metrics",
    ] {
        assert_eq!(server.get(path).status, 200, "{path}");
    }

    publish(&home, "lab", &numbers(0, 10), &[]);
    wait_for_range(&server, "0,9");

    home.write("store/5/manifest.json", "{");
    std::os::unix::fs::symlink("5", home.path("store/next")).unwrap();
    std::fs::rename(home.path("store/next"), home.path("store/current")).unwrap();
    server.wait_for_log("the old store stays");
    assert_has(&server.get("/health").text(), &["\"stale\""]);
    assert_eq!(
        server.query(&format!("{RANGE} # uncached"), "").rows(),
        ["0,9"]
    );

    publish(&home, "lab", &numbers(10, 10), &[]);
    wait_for_range(&server, "10,19");
    wait_for("health", || {
        server
            .get("/health")
            .text()
            .contains("\"ok\"")
            .then_some(())
    });
}
