//! What holds for every selection, shown on PubMed.

use super::{EFETCH, citation, ids_in, pubmed, rejects, served, set_of};
use crate::support::upstream::{Fault, Reply, Upstream};
use crate::support::{Home, assert_has, gzip, read};
use std::sync::atomic::{AtomicUsize, Ordering};

fn list(home: &Home, ids: impl IntoIterator<Item = u32>) -> String {
    home.write(
        "ids.txt",
        String::from_iter(ids.into_iter().map(|id| format!("{id}\n"))),
    )
}

/// The identifiers of each request since the last call.
fn batches(upstream: &Upstream) -> Vec<Vec<String>> {
    let batches = upstream
        .requests()
        .iter()
        .map(|request| ids_in(request, "id"))
        .collect();
    upstream.clear_requests();
    batches
}

fn sizes(upstream: &Upstream) -> Vec<usize> {
    batches(upstream).iter().map(Vec::len).collect()
}

fn published(home: &Home) -> Vec<String> {
    home.select("SELECT ?s { ?s a pubmed_vocabulary:PubMedRecord } ORDER BY ?s")
}

/// Makes `name` a source of the home's own, whose one record links to these citations.
fn citing_source(home: &Home, name: &str, pmids: &str) -> String {
    let file = home.write(
        &format!("{name}.csv"),
        format!("id,score,pmid\na,0.5,{pmids}\n"),
    );
    home.run(&["sources", "new", name, "--from", &file]);
    file
}

#[test]
fn a_list_gives_an_ordinary_release_that_says_what_it_is() {
    let (home, upstream) = served("pubmed", pubmed);
    let text = "\u{feff}pmid\r\n# cited\r\n7\r\nPMID: 8\r\n\r\n\"pubmed:007\"\r\nhttps://pubmed.ncbi.nlm.nih.gov/10/\r\n9001\r\n8&db=x\r\n";
    let ran = home.run(&["run", "pubmed", "--records", &home.write("ids.txt", text)]);
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    assert_has(
        &ran.stderr,
        &[
            "4 to fetch: 1 request(s), which take",
            "1 chosen record(s) are missing (9001)",
        ],
    );
    assert_eq!(batches(&upstream), [["10", "7", "8", "9001"]]);

    let direct = Home::new();
    let file = direct.write(
        "pubmed26n0001.xml",
        set_of(&["7", "8", "10"].map(citation).concat()),
    );
    assert_eq!(
        home.dump("pubmed").triples,
        direct.convert("pubmed", file).triples
    );

    assert_eq!(
        rejects(&home, "pubmed"),
        [
            "ids.txt | 1 | '\"pmid\" is not an identifier that pubmed can be asked for",
            "ids.txt | 8 | 9001 is missing: the service has no such record",
            "ids.txt | 9 | '\"8&db=x\" is not an identifier that pubmed can be asked for",
        ]
    );

    let described = home.select("SELECT ?text { GRAPH <http://bio2rdf.org/bio2rdf-pubmed-provenance> { ?d a void:Dataset ; dct:description ?text } }");
    assert_has(
        &described.concat(),
        &["This is a selection", "4 identifier(s) listed in ids.txt"],
    );
    home.ok(&["verify"]);
}

#[test]
fn a_later_run_asks_only_for_what_is_new_or_old() {
    let (home, upstream) = served("pubmed", pubmed);
    let ids = list(&home, (1..=10).chain([9001]));
    let run = || home.ok(&["run", "pubmed", "--records", &ids]);
    run();
    assert_eq!(sizes(&upstream), [11]);

    run();
    assert_eq!(sizes(&upstream), [0; 0]);
    assert_eq!(home.releases("pubmed").len(), 1);

    list(&home, 2..=11);
    run();
    assert_eq!(batches(&upstream), [["11"]]);
    let now = published(&home);
    assert!(
        now.contains(&"pubmed:11".into()) && !now.contains(&"pubmed:1".into()),
        "{now:?}"
    );

    // The same records again make no new release.
    home.mirror(&upstream, &["pubmed"], "max_record_age_days = 0");
    run();
    assert_eq!(sizes(&upstream), [10]);
    assert_eq!(home.releases("pubmed").len(), 2);

    upstream.serve(|request| {
        Reply::new(
            200,
            set_of(&String::from_iter(
                ids_in(request, "id").iter().map(|id| citation(id)),
            ))
            .replace("more", "less"),
        )
    });
    run();
    assert_has(
        &home
            .dump("pubmed")
            .objects("pubmed:2", "dct:title")
            .concat(),
        &["On 2 & less"],
    );
}

#[test]
fn a_run_that_broke_off_is_continued() {
    let (home, upstream) = served("pubmed", pubmed);
    let ids = list(&home, 1..=450);
    upstream.script(EFETCH, [Fault::Behave]);
    upstream.always(EFETCH, Fault::HtmlPage);
    assert_has(
        &home.fails(&["fetch", "pubmed", "--records", &ids]),
        &["3 request(s)", "an HTML page instead of the records"],
    );

    // As a kill in the middle of a write leaves it.
    let journal = home.path("downloads/pubmed/.records");
    let whole = std::fs::read(&journal).unwrap();
    std::fs::write(&journal, &whole[..whole.len() - 5]).unwrap();

    upstream.always(EFETCH, Fault::Behave);
    upstream.clear_requests();
    home.ok(&["fetch", "pubmed", "--records", &ids]);
    assert_eq!(sizes(&upstream), [200, 51]);

    home.ok(&["convert", "pubmed", "--no-text-index"]);
    home.ok(&["publish", "pubmed"]);
    assert_eq!(published(&home).len(), 450);
    assert_eq!(
        home.dump("pubmed").report["about"]["selection"]["identifiers"],
        450
    );
}

#[test]
fn what_efetch_sends_in_place_of_records_is_asked_for_again() {
    let faults = [
        (429, "{\"error\":\"API rate limit exceeded\"}"),
        (
            400,
            "<eFetchResult><ERROR>Error: proxy_stream(): read failed</ERROR></eFetchResult>",
        ),
        (
            200,
            "<?xml version=\"1.0\" ?>\n<!DOCTYPE PubmedArticleSet SYSTEM \"pubmed_250101.dtd\">\n",
        ),
        (
            200,
            "<PubmedArticleSet><PubmedArticle><PMID>7</PMID></PubmedArticle>",
        ),
        (
            200,
            "<PubmedArticleSet><ERROR>Resource temporarily unavailable</ERROR></PubmedArticleSet>",
        ),
        (200, ""),
    ];
    for (status, body) in faults {
        let requests = AtomicUsize::new(0);
        let (home, upstream) = served("pubmed", move |request| {
            match requests.fetch_add(1, Ordering::Relaxed) {
                0 => Reply::new(status, body),
                _ => pubmed(request),
            }
        });

        home.ok(&[
            "run",
            "pubmed",
            "--records",
            &list(&home, [7, 8]),
            "--no-text-index",
        ]);
        assert_eq!(sizes(&upstream), [2, 2], "{body}");
        assert_eq!(published(&home), ["pubmed:7", "pubmed:8"]);
    }
}

#[test]
fn many_missing_records_fail_the_run_and_are_not_remembered() {
    let (home, upstream) = served("pubmed", pubmed);
    let ids = list(&home, 8990..9020);
    assert_has(
        &home.fails(&["run", "pubmed", "--records", &ids]),
        &["20 of the 30", "9000", "max_missing_percent"],
    );

    home.mirror(&upstream, &["pubmed"], "max_missing_percent = 70");
    home.ok(&["run", "pubmed", "--records", &ids]);
    assert_eq!(sizes(&upstream), [30, 20]);
    assert_eq!(rejects(&home, "pubmed").len(), 20);

    assert_has(
        &home.fails(&["run", "pubmed", "--records", &list(&home, [9500])]),
        &["none of the 1", "9500"],
    );
    assert_eq!(published(&home).len(), 10);
}

#[test]
fn a_selection_replaces_the_whole_only_if_the_drop_is_accepted() {
    let (home, _upstream) = served("pubmed", pubmed);
    home.convert(
        "pubmed",
        home.write("pubmed26n0001.xml", set_of(&citation("1"))),
    );

    // It has more records than the whole, so no count shows the loss.
    let ids = list(&home, [7, 8]);
    assert_has(
        &home.fails(&["run", "pubmed", "--records", &ids]),
        &["it is a selection", "--accept-drop"],
    );
    assert_eq!(published(&home), ["pubmed:1"]);

    home.ok(&["publish", "pubmed", "--accept-drop"]);
    assert_eq!(published(&home), ["pubmed:7", "pubmed:8"]);
}

#[test]
fn a_selection_leaves_the_whole_download_for_a_later_run() {
    let upstream = Upstream::start();
    let baseline = "/pubmed/baseline/pubmed26n0001.xml.gz";
    upstream.put(baseline, gzip(set_of(&["1", "2"].map(citation).concat())));
    upstream.put("/pubmed/updatefiles/README.txt", "None yet.");
    upstream.put(EFETCH, set_of(&citation("7")));

    let home = Home::new();
    home.mirror(&upstream, &["pubmed"], "");
    home.ok(&["run", "pubmed"]);
    home.ok(&[
        "run",
        "pubmed",
        "--records",
        &list(&home, [7]),
        "--accept-drop",
    ]);
    assert_eq!(published(&home), ["pubmed:7"]);

    upstream.clear_requests();
    home.ok(&["run", "pubmed"]);
    assert_eq!(published(&home), ["pubmed:1", "pubmed:2"]);
    assert_eq!(upstream.statuses(baseline), [0; 0]);
    assert!(home.dump("pubmed").report["about"]["selection"].is_null());
}

#[test]
fn only_the_links_of_the_named_sources_are_fetched() {
    let (home, upstream) = served("pubmed", pubmed);
    assert_has(
        &home.fails(&["run", "pubmed", "--linked-from", "hgnc"]),
        &["hgnc is not published"],
    );

    for (name, pmids) in [("one", "7|8"), ("two", "8|9001"), ("three", "12")] {
        home.convert(name, citing_source(&home, name, pmids));
    }
    home.ok(&["run", "pubmed", "--linked-from", "two,one"]);
    assert_eq!(batches(&upstream), [["7", "8", "9001"]]);
    assert_eq!(
        rejects(&home, "pubmed"),
        ["links of two | 0 | 9001 is missing: the service has no such record"]
    );

    assert_eq!(
        home.select("SELECT ?graph { ?release prov:wasInfluencedBy ?graph } ORDER BY ?graph"),
        [
            "one_resource:bio2rdf.dataset.one",
            "two_resource:bio2rdf.dataset.two"
        ]
    );
}

#[test]
fn from_the_settings_a_selection_follows_its_sources_in_the_same_run() {
    let (home, upstream) = served("pubmed", pubmed);
    list(&home, [3]);
    citing_source(&home, "screen", "7");
    home.mirror(
        &upstream,
        &["pubmed"],
        "records = 'ids.txt'\nlinked_from = ['screen']\n[sources.screen]\ninput = 'screen.csv'",
    );
    home.ok(&["run"]);
    assert_eq!(published(&home), ["pubmed:3", "pubmed:7"]);

    citing_source(&home, "screen", "7|8");
    home.ok(&["run"]);
    assert_eq!(published(&home), ["pubmed:3", "pubmed:7", "pubmed:8"]);
    assert_eq!(batches(&upstream), [vec!["3", "7"], vec!["8"]]);
}

#[test]
fn a_key_is_sent_and_never_shown() {
    let (home, upstream) = served("pubmed", pubmed);
    home.write("secrets/NCBI_API_KEY", "k3y-of-mine\n");
    let ids = list(&home, [7]);
    home.ok(&["run", "pubmed", "--records", &ids]);
    assert_eq!(
        upstream.requests()[0].parameter("api_key").unwrap(),
        "k3y-of-mine"
    );

    upstream.serve(|_| {
        Reply::new(
            400,
            "{\"error\":\"API key invalid\",\"api-key\":\"k3y-of-mine\"}",
        )
    });
    let said = home.fails(&["run", "pubmed", "--records", &list(&home, [7, 8])]);
    assert_has(&said, &["HTTP 400"]);

    let kept = [
        "releases/pubmed/latest/report.json",
        "downloads/pubmed/.fetched.json",
    ]
    .map(|file| read(home.path(file)));
    assert!(!(said + &kept.concat()).contains("k3y"));
}

#[test]
fn a_choice_that_makes_no_sense_is_wrong_usage() {
    let (home, upstream) = served("pubmed", pubmed);
    let ids = list(&home, [7]);
    for (arguments, cause) in [
        (
            &["run", "hgnc", "--records", &ids][..],
            "those that have one are",
        ),
        (
            &["run", "pubmed", "--records", &ids, "--input", "."],
            "either of chosen records or of files",
        ),
        (
            &["run", "pubmed", "--records", &ids, "--files", "baseline"],
            "cannot be used with",
        ),
    ] {
        let ran = home.run(arguments);
        assert_eq!(ran.code, Some(2), "{}", ran.stderr);
        assert_has(&ran.stderr, &[cause]);
    }

    let symbols = home.write("genes.txt", "TP53\n");
    assert_has(
        &home.fails(&["run", "pubmed", "--records", &symbols]),
        &["genes.txt, line 1", "TP53"],
    );
    assert!(upstream.requests().is_empty());
}
