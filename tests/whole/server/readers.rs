//! Who may read data that may not be redistributed.

use super::running::{Server, wait_for};
use super::{home_with, publish};
use crate::support::{Home, read};

const ASK: &str = "/sparql?query=ASK%7B%7D";
const OTHER_SITE: [(&str, &str); 1] = [("origin", "https://other.example")];
const OTHER_HOST: [(&str, &str); 1] = [("host", "localhost.other.example:7878")];

fn statuses(server: &Server) -> [u16; 2] {
    [OTHER_SITE, OTHER_HOST].map(|headers| server.get_with(ASK, &headers).status)
}

#[test]
fn other_sites_are_refused_for_as_long_as_restricted_data_is_loaded() {
    let home = home_with(":a :p :b .");
    let server = Server::start(&home);
    assert_eq!(statuses(&server), [200, 200]);

    publish(&home, "licensed", ":c :p :d .", &["--not-redistributable"]);
    server.wait_for_log("now serving");
    server
        .get_with(ASK, &OTHER_SITE)
        .assert_refused(403, "cors_origins");
    server
        .get_with(ASK, &[("origin", "null")])
        .assert_refused(403, "cors_origins");
    server
        .get_with(ASK, &OTHER_HOST)
        .assert_refused(403, "public_url");
    assert_eq!(server.get(ASK).header("access-control-allow-origin"), "");

    for origin in [
        "http://localhost:8888",
        "http://127.0.0.1",
        "http://[::1]:3000",
    ] {
        let reply = server.get_with(ASK, &[("origin", origin), ("host", "localhost:1")]);
        assert_eq!(
            (reply.status, reply.header("access-control-allow-origin")),
            (200, origin)
        );
    }

    home.ok(&["remove", "licensed"]);
    wait_for("the refusals to end", || {
        (statuses(&server) == [200, 200]).then_some(())
    });
}

#[test]
fn a_setting_or_a_token_says_who_may_read() {
    let home = Home::new();
    publish(&home, "licensed", ":c :p :d .", &["--not-redistributable"]);

    let server = Server::spawn(home.command(&["serve"]).env("BIOQUAD_TOKEN", "word"));
    let reply = server.get_with(
        ASK,
        &[
            OTHER_SITE[0],
            OTHER_HOST[0],
            ("authorization", "Bearer word"),
        ],
    );
    assert_eq!(
        (reply.status, reply.header("access-control-allow-origin")),
        (200, "*")
    );

    let server = Server::start(home.settings("[server]\ncors_origins = ['*']"));
    assert_eq!(statuses(&server), [200, 200]);

    let server = Server::start(home.settings("public_url = 'https://lab.example/data'"));
    assert_eq!(statuses(&server), [403, 200]);
    assert_eq!(
        server
            .get_with(ASK, &[("origin", "https://lab.example")])
            .status,
        200
    );
}

#[test]
fn the_present_provenance_file_restricts_a_release_that_was_open() {
    let home = Home::new();
    let table = home.write("lab.csv", "id,name\na,x\n");
    home.ok(&["sources", "new", "lab", "--from", &table]);
    let restricted = read(home.path("provenance/lab.toml"));
    home.write(
        "provenance/lab.toml",
        restricted.replace("redistributable = false", "redistributable = true"),
    );
    home.ok(&["run", "lab", "--input", &table]);

    let server = Server::start(&home);
    let offers = || {
        let is_sent = server.get("/dumps/lab/latest/lab.nq.gz").status == 200;
        [
            is_sent,
            server
                .get("/.well-known/void")
                .text()
                .contains(&server.url("/dumps/lab/")),
        ]
    };
    assert_eq!(offers(), [true, true]);

    home.write("provenance/lab.toml", restricted);
    assert_eq!(offers(), [false, false]);
    wait_for("the refusals", || {
        (statuses(&server) == [403, 403]).then_some(())
    });
}
