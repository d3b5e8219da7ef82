//! Downloads that are cut short and continued.

use super::*;

/// A rig whose last run stopped after ten bytes.
fn interrupted() -> Rig {
    let rig = Rig::with(
        FetchLimits {
            retries: 0,
            ..quick()
        },
        &[],
    );
    rig.upstream.script(FILE, [Fault::CutAfter(10)]);
    rig.assert_fails("cut short after 10 bytes");
    assert_eq!(rig.names_on_disk(), [".data.txt.part", ".data.txt.resume"]);
    rig.upstream.clear_requests();
    rig
}

#[test]
fn each_retry_continues_where_the_last_stopped() {
    let rig = Rig::new();
    rig.upstream
        .script(FILE, [Fault::CutAfter(10), Fault::UnsizedCutAfter(5)]);

    assert_eq!(rig.downloaded_text(), BODY);

    let requests = rig.upstream.requests();
    let ranges: Vec<_> = requests
        .iter()
        .map(|seen| seen.header("range").zip(seen.header("if-range")))
        .collect();

    assert_eq!(
        ranges,
        [
            None,
            Some(("bytes=10-", "\"v1\"")),
            Some(("bytes=15-", "\"v1\""))
        ]
    );
}

#[test]
fn a_server_that_cannot_resume_gives_the_whole_file() {
    for (fault, statuses) in [
        (Fault::Ignore("range"), &[200][..]),
        (Fault::Status(416), &[416, 200]),
        (Fault::Omit("content-range"), &[206, 200]),
        (
            Fault::Header("content-range", "bytes 9-25/26".into()),
            &[206, 200],
        ),
        (
            Fault::Header("content-range", "bytes 10-25/27".into()),
            &[206, 200],
        ),
    ] {
        let rig = interrupted();
        rig.upstream.script(FILE, [fault]);
        assert_eq!(rig.downloaded_text(), BODY);
        assert_eq!(rig.upstream.statuses(FILE), statuses);
    }
}

#[test]
fn two_versions_are_never_spliced() {
    for fault in [Fault::Behave, Fault::Ignore("if-range")] {
        let rig = interrupted();
        rig.upstream.put(FILE, NEW_BODY);
        rig.upstream.script(FILE, [fault]);
        assert_eq!(rig.downloaded_text(), NEW_BODY);
    }
}

#[test]
fn a_date_allows_resuming_and_a_weak_tag_does_not() {
    for (fault, status) in [
        (Fault::Omit("etag"), 206),
        (Fault::Header("etag", "W/\"v1\"".into()), 200),
    ] {
        let rig = Rig::new();
        rig.upstream.script(FILE, [fault]);
        // A checksum file that cannot be read leaves the partial file behind.
        let stopped = Request {
            checksum: Some(rig.address("/sums")),
            ..rig.request.clone()
        };
        rig.upstream.always("/sums", Fault::Status(403));
        rig.fetcher
            .download(&stopped, &rig.folder(), &ProgressBar::hidden())
            .unwrap_err();
        assert_eq!(rig.downloaded_text(), BODY);
        let last = rig.upstream.requests().pop().unwrap();
        assert_eq!(
            (last.status, last.header("range").is_some()),
            (status, status == 206)
        );
    }
}

#[test]
fn progress_renews_the_retries() {
    let rig = Rig::new();
    rig.upstream.always(FILE, Fault::CutAfter(2));

    assert_eq!(rig.downloaded_text(), BODY);
    assert_eq!(rig.upstream.statuses(FILE).len(), BODY.len() / 2);
}
