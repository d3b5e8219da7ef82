//! Limits of time, size and memory, and clients that leave or stall.

use super::running::{Server, encode, wait_for};
use super::{EX, LOUD_RUNAWAY, SILENT_RUNAWAY, home_with, numbers};
use crate::support::{Home, assert_has, read};
use std::io::{ErrorKind, Read};

fn serve(settings: &str) -> (Server, Home) {
    let home = home_with(&numbers(0, 300));
    (Server::start(home.settings(settings)), home)
}

#[test]
fn a_runaway_or_oversized_query_gets_an_error_and_the_server_lives() {
    let (server, _home) = serve("[query]\ntimeout_seconds = 0.5\nmax_bytes = '64K'");
    for (more, limit) in [
        ("timeout=0", "0.5 s"),
        ("timeout=9999999", "0.5 s"),
        ("timeout=50", "0.05 s"),
    ] {
        server
            .query(SILENT_RUNAWAY, more)
            .assert_refused(504, limit);
    }

    let nested = format!("ASK {}{}", "{".repeat(20_000), "}".repeat(20_000));
    server.query(&nested, "").assert_refused(400, "nest");
    server
        .query(&format!("ASK {{}} #{}", "x".repeat(70_000)), "")
        .assert_refused(413, "limit");
    // One byte more than three times `max_bytes`, and 64K for a form's other fields.
    server
        .query(&"x".repeat(4 * 65_536 + 1), "")
        .assert_refused(413, "request is too long");

    let (server, _home) = serve("[query]\nmemory = '1M'");
    server
        .query(&format!("{LOUD_RUNAWAY} ORDER BY ?e"), "")
        .assert_refused(507, "memory");
    assert_eq!(
        server
            .query(
                &format!(
                    "SELECT ?n {}?s <x:n> 7 BIND(1 AS ?n){}",
                    "{".repeat(60),
                    "}".repeat(60)
                ),
                ""
            )
            .rows(),
        ["1"]
    );
}

#[test]
fn a_late_failure_never_passes_for_a_whole_answer() {
    let (server, _home) = serve("");
    let query = "SELECT * { { ?s <x:n> ?a . ?t <x:n> ?b FILTER(?b < 10) } UNION { SERVICE <http://127.0.0.1/> { ?s ?p ?a } } }";

    for encoding in ["identity", "gzip"] {
        let request = server
            .client
            .get(server.url(&format!("/sparql?format=csv&query={}", encode(query))));
        let mut response = request.header("accept-encoding", encoding).send().unwrap();
        let mut body = Vec::new();
        assert_eq!(response.status(), 200);
        assert!(response.read_to_end(&mut body).is_err());
        if encoding == "gzip" {
            let unzipped = std::io::read_to_string(flate2::read::GzDecoder::new(&body[..]));
            assert_eq!(unzipped.unwrap_err().kind(), ErrorKind::UnexpectedEof);
        }
    }

    let read_1_0 = |query| std::io::read_to_string(server.send(query, "", "1.0"));
    assert_eq!(
        read_1_0(query).unwrap_err().kind(),
        ErrorKind::ConnectionReset
    );
    assert_eq!(
        read_1_0(&format!("{LOUD_RUNAWAY} LIMIT 3000"))
            .unwrap()
            .lines()
            .filter(|row| row.contains(EX))
            .count(),
        3000
    );
    assert_eq!(server.metric("cache_hits_total"), 0);
}

#[test]
fn work_stops_when_the_client_leaves_and_others_are_told_to_retry_meanwhile() {
    let (server, _home) = serve("[query]\ntimeout_seconds = 0\n[server]\nmax_queries = 1");
    for query in [SILENT_RUNAWAY, LOUD_RUNAWAY] {
        let client = server.send(query, "", "1.1");
        server.wait_for_running(1);

        let reply = server.query("SELECT (RAND() AS ?r) {}", "");
        reply.assert_refused(503, "at once");
        assert_eq!(
            (reply.header("retry-after"), server.get("/health").status),
            ("1", 200)
        );
        drop(client);
        server.wait_for_running(0);
    }

    for number in 0..100 {
        assert_eq!(
            server
                .query(&format!("SELECT ({number} AS ?n) {{}}"), "")
                .rows(),
            [number.to_string()]
        );
    }
}

#[test]
fn work_stops_when_the_client_does_not_read() {
    for (settings, reason) in [
        (
            "idle_seconds = 1000\n[query]\ntimeout_seconds = 3",
            "time limit",
        ),
        (
            "idle_seconds = 1\n[query]\ntimeout_seconds = 0",
            "cancelled",
        ),
    ] {
        let (server, home) = serve(&format!("[server]\nquery_log = 'log'\n{settings}"));
        let wide =
            LOUD_RUNAWAY.replace('}', &format!("BIND('{}' AS ?wide) }}", "x".repeat(20_000)));
        let _client = server.send(&wide, "", "1.1");

        wait_for("the query to fail", || {
            (server.metric("query_failures_total") == 1).then_some(())
        });
        server.wait_for_running(0);
        assert_has(&read(home.path("log")), &[reason]);
    }
}

#[test]
fn a_connection_that_sends_nothing_is_closed() {
    let (server, _home) = serve("[server]\nidle_seconds = 1");
    let answer = std::io::read_to_string(server.send("ASK {}", "", "1.1")).unwrap();
    assert!(answer.starts_with("HTTP/1.1 200"), "{answer}");
}

#[test]
fn all_queries_share_one_memory_budget() {
    let (server, _home) = serve("[server]\nmemory = '4M'\ncache = 0\n[query]\nspill = '4M'");
    let sorted = |limit: usize| {
        format!(
            "SELECT * {{ {{ SELECT * {{ ?s <x:n> ?a . ?t <x:n> ?b }} LIMIT {limit} }} }} ORDER BY ?b"
        )
    };
    server
        .query(&format!("{LOUD_RUNAWAY} ORDER BY ?e"), "")
        .assert_refused(507, "memory under [server]");
    assert_eq!(server.metric("query_memory_bytes"), 0);
    assert_eq!(server.query(&sorted(10_000), "").rows().len(), 10_000);

    // Each of these holds its long constant for as long as it runs.
    let holder = SILENT_RUNAWAY.replace(
        "?e }",
        &format!("?e VALUES ?z {{ '{}' }} }}", "x".repeat(50_000)),
    );
    let (server, _home) = serve("[server]\nmemory = '100K'\ncache = 0");
    let running = server.send(&holder, "", "1.1");
    wait_for("the first query's memory", || {
        (server.metric("query_memory_bytes") > 50_000).then_some(())
    });

    let second = format!("SELECT * {{ VALUES ?z {{ '{}' }} }}", "y".repeat(55_000));
    server
        .query(&second, "")
        .assert_refused(503, "other queries");
    drop(running);
    server.wait_for_running(0);
    assert_eq!(server.query(&second, "").rows().len(), 1);
}
