//! Downloads that walk through a service.

use crate::support::upstream::{Fault, Upstream};
use crate::support::{Home, assert_has, project, read};

const STUDIES: &str = "/api/v2/studies";
const RUN: &[&str] = &["run", "--no-text-index"];

/// The test server tells files apart by path alone, so each request is sent on to the page that is due.
fn serve(upstream: &Upstream, tokens: &str, answers: &[Result<u32, u16>]) {
    for number in 1..=3 {
        let next = if number < 3 {
            format!(r#","nextPageToken":"{tokens}+{number}""#)
        } else {
            String::new()
        };
        let study = format!(
            r#"{{"protocolSection":{{"identificationModule":{{"nctId":"NCT0000000{number}"}}}}}}"#
        );
        upstream.put(
            &format!("/page/{number}"),
            format!(r#"{{"studies":[{study}]{next}}}"#),
        );
    }

    let fault = |answer: &Result<u32, u16>| {
        answer.map_or_else(Fault::Status, |page| {
            Fault::Redirect(format!("/page/{page}"))
        })
    };
    upstream.script(STUDIES, answers.iter().map(fault));
    upstream.clear_requests();
}

/// What was asked for below `start`, without it.
fn asked(upstream: &Upstream, start: &str) -> Vec<String> {
    upstream
        .requests()
        .iter()
        .filter_map(|request| Some(request.target.strip_prefix(start)?.to_owned()))
        .collect()
}

fn trials() -> (Upstream, Home) {
    let upstream = Upstream::start();
    let home = Home::new();
    let provenance = read(project("provenance/clinicaltrials.toml"));
    home.write(
        "provenance/clinicaltrials.toml",
        provenance.replace("second = 0.8", "second = 1000"),
    );
    home.mirror(&upstream, &["clinicaltrials"], "");
    (upstream, home)
}

#[test]
fn paging_resumes_and_the_same_studies_give_no_new_release() {
    let (upstream, home) = trials();
    let start = format!("{STUDIES}?pageSize=500");
    serve(&upstream, "a", &[Ok(1), Ok(2), Err(403)]);

    assert_has(&home.fails(RUN), &["HTTP 403"]);
    assert_eq!(
        asked(&upstream, &start),
        ["", "&pageToken=a%2B1", "&pageToken=a%2B2"]
    );

    // As if the run had been killed in the middle of a write.
    let part = home.path("downloads/clinicaltrials/.studies.tar.gz.part");
    std::fs::write(
        &part,
        [std::fs::read(&part).unwrap(), b"torn".to_vec()].concat(),
    )
    .unwrap();
    serve(&upstream, "a", &[Ok(3)]);
    home.ok(RUN);

    assert_eq!(asked(&upstream, &start), ["&pageToken=a%2B2"]);
    assert_eq!(
        home.dump("clinicaltrials")
            .subjects("a", "v:Clinical-Study")
            .len(),
        3
    );

    serve(&upstream, "other", &[Ok(1), Ok(2), Ok(3)]);
    home.ok(RUN);

    assert_eq!(
        (
            asked(&upstream, &start).len(),
            home.releases("clinicaltrials").len()
        ),
        (3, 1)
    );
}

#[test]
fn an_expired_token_starts_the_walk_over() {
    let (upstream, home) = trials();
    serve(&upstream, "a", &[Ok(1), Err(403)]);
    home.fails(RUN);
    serve(&upstream, "b", &[Err(400), Ok(1), Ok(2), Ok(3)]);
    home.ok(RUN);

    assert_eq!(home.dump("clinicaltrials").report["records"], 3);
}

#[test]
fn a_reply_that_is_no_page_does_not_end_the_walk() {
    for (reply, cause) in [
        (r#"{"message":"busy"}"#, "the page has no `studies`"),
        (r#"{"studies":[{"#, "EOF while parsing"),
        (
            r#"{"studies":[],"nextPageToken":"same"}"#,
            "leads back to an earlier one",
        ),
    ] {
        let (upstream, home) = trials();
        upstream.put(STUDIES, reply);
        assert_has(&home.fails(RUN), &[STUDIES, cause]);
    }
}

#[test]
fn entries_come_ten_at_a_time_and_finished_walks_are_not_repeated() {
    let upstream = Upstream::start();
    let home = Home::new();
    let ids: Vec<_> = (1..=12)
        .map(|number| format!("ec:1.1.1.{}", 10 + number))
        .collect();
    let batches: Vec<_> = ids.chunks(10).map(|ids| ids.join("+")).collect();
    upstream.put(
        "/kegg/docs/relnote.html",
        "<html><h4>Release 117.0, January 1, 2026</h4><h4>Release 99.1</h4>",
    );
    upstream.put("/list/drug", "D90001\tExamplin\n");
    upstream.put("/get/D90001", "ENTRY       D90001  Drug\n///\n");
    upstream.put(
        "/list/enzyme",
        ids.iter()
            .map(|id| format!("{}\tname\n", &id[3..]))
            .collect::<String>(),
    );
    for batch in &batches {
        let entries = batch
            .split('+')
            .map(|id| format!("ENTRY       EC {}  Enzyme\n///\n", &id[3..]));
        upstream.put(&format!("/get/{batch}"), entries.collect::<String>());
    }
    upstream.script(
        &format!("/get/{}", batches[1]),
        [Fault::UnsizedCutAfter(20)],
    );
    let error = home
        .mirror(&upstream, &["kegg"], "files = ['drug', 'enzyme']")
        .fails(RUN);

    assert_has(&error, &["does not end with ///", "academic", "--input"]);
    assert_eq!(
        asked(&upstream, "/get/"),
        ["D90001", &batches[0], &batches[1]]
    );

    upstream.clear_requests();
    home.ok(RUN);

    assert_eq!(asked(&upstream, "/get/"), [batches[1].as_str()]);

    let report = home.dump("kegg").report;
    assert_eq!(
        (&report["records"], &report["upstream_version"]),
        (&13.into(), &"117.0".into())
    );

    upstream.clear_requests();
    home.ok(RUN);

    assert_eq!(
        (asked(&upstream, "/get/").len(), home.releases("kegg").len()),
        (3, 1)
    );
}
