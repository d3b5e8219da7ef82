//! Tokens, logs, metrics, signals and start-up.

use super::running::Server;
use super::{SILENT_RUNAWAY, home_with, numbers};
use crate::support::{Home, assert_has, read};

#[test]
fn a_token_guards_all_but_health() {
    let home = home_with(&numbers(0, 3));
    let file = home.write("secrets/BIOQUAD_TOKEN", "from-file\n");
    let status =
        |server: &Server, path, value| server.get_with(path, &[("authorization", value)]).status;

    let server = Server::start(&home);
    for path in [
        "/",
        "/sparql?query=ASK{}",
        "/fragments",
        "/dumps/lab/latest/lab.nq.gz",
        "/metrics",
    ] {
        let statuses = ["bearer from-file", "", "Bearer from-fil", "Basic from-file"]
            .map(|value| status(&server, path, value));
        assert_eq!(statuses, [200, 401, 401, 401], "{path}");
    }
    assert_eq!(
        (
            server.get("/health").status,
            server.get("/lab:1").header("www-authenticate")
        ),
        (200, "Bearer")
    );

    let server = Server::spawn(home.command(&["serve"]).env("BIOQUAD_TOKEN", "from-env"));
    assert_eq!(
        ["Bearer from-env", "Bearer from-file"].map(|value| status(&server, "/", value)),
        [200, 401]
    );

    for variable in ["BIOQUAD_TOKEN", "BIOQUAD_TOKEN_FILE"] {
        let ended = home
            .command(&["serve", "--bind", "127.0.0.1:0"])
            .env(variable, "")
            .output()
            .unwrap();
        assert_eq!(ended.status.code(), Some(1), "{variable}");
        assert_has(&String::from_utf8_lossy(&ended.stderr), &["token"]);
    }

    home.write("secrets/BIOQUAD_TOKEN", "\n");
    assert_has(
        &home.fails(&["serve", "--bind", "127.0.0.1:0"]),
        &[&file, "must hold a token"],
    );
}

#[test]
fn queries_are_logged_and_counted() {
    let home = home_with(&numbers(0, 3));
    let server = Server::start(home.settings("[server]\nquery_log = 'logs/queries.jsonl'"));

    let good = "SELECT *\n{ ?s <x:n> ?o } # \"x\"";
    let bad = "SELEC";
    assert_eq!(
        [good, good, bad].map(|query| server.query(query, "").status),
        [200, 200, 400]
    );

    let fields = |line: &str| {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        ["query", "status", "rows", "cached"]
            .map(|key| entry[key].clone())
            .to_vec()
            .into()
    };
    let logged: Vec<serde_json::Value> = read(home.path("logs/queries.jsonl"))
        .lines()
        .map(fields)
        .collect();
    assert_eq!(
        serde_json::json!(logged),
        serde_json::json!([
            [good, 200, 3, false],
            [good, 200, 3, true],
            [bad, 400, null, false]
        ])
    );

    let names = [
        "query_duration_seconds_bucket{le=\"+Inf\"}",
        "http_responses_total{status=\"400\"}",
        "source_quads{source=\"lab\"}",
    ];
    assert_eq!(names.map(|name| server.metric(name)), [3, 1, 3]);
}

#[test]
fn a_signal_lets_running_queries_finish() {
    let home = home_with(&numbers(0, 50));
    for signal in ["TERM", "INT"] {
        let mut server = Server::start(&home);
        let query = format!(
            "SELECT ?wide {{ ?s <x:n> ?a . ?t <x:n> ?b BIND('{}' AS ?wide) }}",
            "x".repeat(10_000)
        );
        let unread = server.send(&query, "", "1.0");
        server.wait_for_running(1);

        server.signal(signal);
        server.wait_for_log("stopping");

        assert_eq!(
            std::io::read_to_string(unread)
                .unwrap()
                .lines()
                .filter(|row| row.starts_with("xxx"))
                .count(),
            50 * 50
        );
        assert_eq!(server.exit_code(), Some(0));
    }
}

#[test]
fn draining_has_an_end() {
    let home = home_with(&numbers(0, 300));
    let mut server =
        Server::start(home.settings("[query]\ntimeout_seconds = 0\n[server]\ndrain_seconds = 0"));
    let _client = server.send(SILENT_RUNAWAY, "", "1.1");
    server.wait_for_running(1);

    server.signal("TERM");
    assert_eq!(server.exit_code(), Some(0));
    assert_has(&server.log(), &["cutting off"]);
}

#[test]
fn a_server_that_cannot_start_says_why() {
    let home = Home::new();
    let server = Server::start(&home);

    assert_has(
        &home.fails(&["serve", "--bind", &server.address]),
        &["cannot listen on", &server.address],
    );
    assert_eq!(home.run(&["serve", "--bind", "7878"]).code, Some(2));

    let errors =
        home.settings("[server]\nmax_queries = 0")
            .fails(&["serve", "--bind", "127.0.0.1:0"]);
    assert_has(&errors, &["bioquad.toml", "nonzero"]);
}

#[test]
fn the_demo_serves_its_samples() {
    let mut server = Server::spawn(&mut Home::new().command(&["demo", "--serve"]));
    assert_has(&server.get("/taxonomy:9606").text(), &["Homo sapiens"]);
    server.signal("TERM");
    assert_eq!(server.exit_code(), Some(0));
}
