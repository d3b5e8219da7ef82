//! SERVICE, between servers on loopback.

use super::running::Server;
use super::{EX, home_with};
use crate::support::upstream::{Fault, Upstream};

#[test]
fn service_reaches_allowed_hosts_only() {
    let far_home = home_with(":a :name 'far' .");
    let other_home = home_with(":a :name 'other' .");
    let far = Server::start(&far_home);
    let other = Server::start(&other_home);

    let relay = Upstream::start();
    relay.always("/moved", Fault::Redirect(far.url("/sparql")));
    relay.always("/astray", Fault::Redirect(other.url("/sparql")));
    relay.always("/broken", Fault::Status(500));

    let home = home_with(":a :size 5 .");
    let hosts = [far.address.clone(), relay.url("").replace("http://", "")];
    let near = Server::start(home.settings(&format!("[query]\nservice_hosts = {hosts:?}")));
    let ask = |silent: &str, endpoint: String| {
        near.query(
            &format!(
                "SELECT ?size ?name {{ ?s <{EX}size> ?size SERVICE {silent} <{endpoint}> {{ ?s <{EX}name> ?name }} }}"
            ),
            "",
        )
    };

    assert_eq!(ask("", far.url("/sparql")).rows(), ["5,far"]);
    assert_eq!(ask("", relay.url("/moved")).rows(), ["5,far"]);

    ask("", other.url("/sparql")).assert_refused(403, "service_hosts");
    ask("", relay.url("/astray")).assert_refused(403, &other.address);
    ask("", relay.url("/broken")).assert_refused(502, "500");

    assert_eq!(ask("SILENT", other.url("/sparql")).rows(), ["5,"]);
    assert_eq!(ask("SILENT", relay.url("/broken")).rows(), ["5,"]);
    assert_eq!(other.metric("query_duration_seconds_count"), 0);

    let endpoint = far.url("/sparql");
    drop(far);
    ask("", endpoint).assert_refused(502, "failed");
}

#[test]
fn a_block_means_at_its_endpoint_what_it_says_here() {
    let far_home = home_with(":a :size 5 ; :next :b . :b :next :c .");
    let far = Server::start(&far_home);
    let home = home_with(":a :name 'near' .");
    let near =
        Server::start(home.settings(&format!("[query]\nservice_hosts = [{:?}]", far.address)));

    for (block, expected) in [
        ("?s :size ?n BIND ((?n + 1) * 2 AS ?x)", "12"),
        ("?s :size ?x FILTER (!(?x != 5))", "5"),
        (
            "?s :size ?n { BIND (COALESCE(?n, 'unseen') AS ?x) }",
            "unseen",
        ),
        ("SELECT ?s, count(*) AS ?x { ?s :next/:next* ?o }", "2"),
    ] {
        let endpoint = far.url("/sparql");
        let query = format!(
            "PREFIX : <{EX}> SELECT ?x {{ ?s :name ?name SERVICE <{endpoint}> {{ {block} }} }}"
        );
        assert_eq!(near.query(&query, "").rows(), [expected], "{block}");
    }
}
