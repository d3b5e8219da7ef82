use super::store::{BASIC, Fault, GraphStore};
use super::{home_with, numbered, publish, triples};
use crate::support::{assert_has, read};
use oxrdfio::RdfFormat;

const DATA: &str = "<http://bio2rdf.org/lab_resource:bio2rdf.dataset.lab>";
const PROVENANCE: &str = "<http://bio2rdf.org/bio2rdf-lab-provenance>";
const STATISTICS: &str = "<http://bio2rdf.org/bio2rdf-lab-statistics>";

#[test]
fn a_push_replaces_the_graphs_of_its_source_and_no_others() {
    let home = home_with(&format!(
        "{} <urn:gone> {{ <urn:s> <urn:p> 1 }}",
        numbered(9, "old")
    ));
    let store = GraphStore::start();
    store
        .store
        .load_from_slice(
            oxigraph::io::RdfFormat::TriG,
            "<urn:theirs> { <urn:s> <urn:p> 1 }",
        )
        .unwrap();
    home.ok(&["push", "lab", "--to", &format!("{}/", store.url())]);
    assert_eq!(
        Vec::from_iter(store.graphs().keys()),
        [PROVENANCE, STATISTICS, DATA, "<urn:gone>", "<urn:theirs>"]
    );

    let new = format!(
        r#"{} <urn:s> <urn:p> "<html> \"a\"\n\\< 🧬", "<"^^<urn:type> ."#,
        numbered(1000, "new")
    );
    publish(&home, &new);
    home.ok(&["push", "lab", "--to", &store.url(), "--batch-size", "10K"]);
    let graphs = store.graphs();
    assert_eq!(
        Vec::from_iter(graphs.keys()),
        [PROVENANCE, STATISTICS, DATA, "<urn:theirs>"]
    );
    assert_eq!(graphs[DATA], triples(RdfFormat::Turtle, new));

    // The provenance graph has the new release's records, and what lasts of the old one's.
    let count = format!("SELECT (COUNT(*) AS ?n) {{ GRAPH {PROVENANCE} {{ ?s ?p ?o }} }}");
    let own_records = read(home.path("releases/lab/latest/provenance.nq"));
    assert_eq!(home.select(&count), [graphs[PROVENANCE].len().to_string()]);
    assert!(graphs[PROVENANCE].len() > own_records.lines().count());
}

#[test]
fn a_failure_at_any_step_leaves_the_old_data() {
    let home = home_with(&numbered(5, "old"));
    let store = GraphStore::start();
    let push = ["push", "lab", "--to", &store.url(), "--batch-size", "10K"];
    home.ok(&push);
    let old = store.graphs();
    publish(&home, &numbered(1000, "new"));
    for (fault, cause) in [
        (Fault::LosesBatch(2), "1000 triples were sent"),
        (Fault::RefusesMove, "no room"),
    ] {
        store.fail(Some(fault));
        assert_has(&home.fails(&push), &[cause, "The store keeps its old data"]);
        assert_eq!(store.graphs(), old);
    }
    store.fail(Some(Fault::DiesAtBatch(3)));
    assert_has(
        &home.fails(&push),
        &["status 500", "disk full", "the next push clears"],
    );
    let (staged, kept) = store
        .graphs()
        .into_iter()
        .partition(|(name, _)| name.starts_with("<urn:bioquad:staging:"));
    assert_eq!((&kept, std::collections::BTreeMap::len(&staged)), (&old, 1));

    publish(&home, &numbered(20, "newer"));
    store.fail(None);
    home.ok(&push);
    assert_eq!(
        Vec::from_iter(store.graphs().keys()),
        [PROVENANCE, STATISTICS, DATA]
    );
    assert_eq!(
        store.graphs()[DATA],
        triples(RdfFormat::Turtle, numbered(20, "newer"))
    );
}

#[test]
fn a_quiet_push_still_fails_aloud() {
    let home = home_with(&numbered(5, "old"));
    let store = GraphStore::start();
    store.fail(Some(Fault::RefusesMove));

    let message = home.fails(&["--quiet", "push", "lab", "--to", &store.url()]);
    assert_has(&message, &["no room"]);
}

#[test]
fn a_move_that_was_partly_made_is_not_passed_off_as_undone() {
    let home = home_with(&numbered(5, "new"));
    let store = GraphStore::start();
    store.fail(Some(Fault::MovesPartly));
    assert_has(
        &home.fails(&["push", "lab", "--to", &store.url()]),
        &["none, some or all", "push again"],
    );
    assert_eq!(
        store
            .graphs()
            .keys()
            .filter(|name| name.contains("staging"))
            .count(),
        2
    );
}

#[test]
fn connected_blank_nodes_travel_together() {
    let lists: String = (0..20)
        .map(|number| format!("<urn:s{number}> <urn:list> (1 2 3 {number}) ."))
        .collect();
    let home = home_with(&lists);
    let store = GraphStore::start();
    home.ok(&["push", "lab", "--to", &store.url(), "--batch-size", "2K"]);
    let whole = "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
        SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s <urn:list> (1 2 3 ?last) } }";
    assert_has(&store.select(whole), &[r#""value":"20""#]);
}

#[test]
fn literals_that_the_store_merges_are_reported_and_are_no_failure() {
    let home = home_with("<urn:s> <urn:p> 007, 7 .");
    let store = GraphStore::start();
    let ran = home.run(&["push", "lab", "--to", &store.url()]);
    assert_eq!((ran.code, store.graphs()[DATA].len()), (Some(0), 1));
    assert_has(&ran.stderr, &["1 triples fewer"]);
}

#[test]
fn a_login_comes_from_a_variable_a_file_or_the_address() {
    let home = home_with(&numbered(5, "text"));
    let store = GraphStore::start();
    store.state.lock().unwrap().needs_login = true;
    assert_has(
        &home.fails(&["push", "lab", "--to", &store.url()]),
        &["401", "give --user"],
    );

    let push = ["push", "lab", "--to", &store.url(), "--user", "me"];
    assert_eq!(home.run(&push).code, Some(2));
    assert!(
        home.command(&push)
            .env("BIOQUAD_PUSH_PASSWORD", "pa ss/w0rd")
            .output()
            .unwrap()
            .status
            .success()
    );

    home.ok(&[
        "push",
        "lab",
        "--to",
        &format!("http://me:pa%20ss%2Fw0rd@{}/store", store.address),
    ]);
    home.write("secrets/BIOQUAD_PUSH_PASSWORD", "pa ss/w0rd\n");
    home.ok(&push);
    let wrong = home.write("wrong", "other");

    assert_has(
        &home.fails(&[&push[..], &["--password-file", &wrong]].concat()),
        &["the login was refused"],
    );
}

#[test]
fn no_message_holds_a_secret() {
    let home = home_with(&numbered(5, "text"));
    let store = GraphStore::start();
    store.state.lock().unwrap().needs_login = true;
    store.fail(Some(Fault::DiesAtBatch(1)));
    let address = &store.address;

    for (url, cause) in [
        (
            format!("http://me:pa%20ss%2Fw0rd@{address}/store?key=t0ken"),
            "disk full for REDACTED",
        ),
        (
            format!("http://me:w0rd@{address}/store?key=t0ken"),
            "the login was refused",
        ),
        (
            format!("http://me:w0rd@{address}/unknown?key=t0ken"),
            "--update-url",
        ),
        (
            format!("http://me:pa/w0rd@{address}/store"),
            "no HTTP address",
        ),
        (
            format!("http://me:12/w0rd@{address}/store"),
            "no HTTP address",
        ),
        (format!("me:w0rd@{address}/store"), "no HTTP address"),
    ] {
        let message = home.run(&["push", "lab", "--to", &url]).stderr;
        assert_has(&message, &[cause]);
        assert!(
            ["w0rd", "t0ken", &BASIC[6..]]
                .iter()
                .all(|secret| !message.contains(secret)),
            "{message}"
        );
    }
}

#[test]
fn a_wrong_update_address_or_another_push_stops_it_before_anything_is_sent() {
    let home = home_with(&numbered(5, "text"));
    let store = GraphStore::start();
    let wrong = format!("http://{}/wrong", store.address);
    assert_has(
        &home.fails(&["push", "lab", "--to", &store.url(), "--update-url", &wrong]),
        &["/wrong: status 404"],
    );

    let folder = std::fs::File::open(home.path("releases/lab")).unwrap();
    folder.lock().unwrap();
    assert_eq!(
        home.run(&["push", "lab", "--to", &store.url()]).code,
        Some(75)
    );
    assert_eq!(store.state.lock().unwrap().batches, 0);
}
