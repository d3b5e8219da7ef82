//! Texts, directory listings and probes.

use super::*;

#[test]
fn a_listing_is_matched_and_its_names_can_be_fetched() {
    let rig = Rig::new();
    for path in [
        "/pub/b.gz",
        "/pub/a #1.gz",
        "/pub/b.gz.md5",
        "/pub/old.gz/c.gz",
    ] {
        rig.upstream.put(path, path);
    }
    rig.upstream
        .always("/moved/", Fault::Redirect("/pub/".into()));
    for folder in ["/pub", "/pub/", "/moved"] {
        assert_eq!(
            rig.fetcher
                .list(&rig.address(folder), "*.gz", None)
                .unwrap(),
            ["a #1.gz", "b.gz"]
        );
    }

    assert_eq!(
        rig.fetcher
            .text(&rig.address("/pub").join("a #1.gz"), None)
            .unwrap(),
        "/pub/a #1.gz"
    );
    assert!(
        rig.fetcher
            .list(&rig.address("/pub"), "*.zip", None)
            .unwrap()
            .is_empty()
    );
}

#[test]
fn an_error_page_is_neither_a_listing_nor_a_text() {
    let rig = Rig::new();
    for path in ["/pub/", "/VERSION", "/notes.html"] {
        rig.upstream.always(path, Fault::HtmlPage);
    }

    assert!(matches!(
        rig.fetcher.list(&rig.address("/pub"), "*", None),
        Err(FetchError::NotAListing { .. })
    ));
    assert!(matches!(
        rig.fetcher.text(&rig.address("/VERSION"), None),
        Err(FetchError::HtmlPage { .. })
    ));
    assert!(
        rig.fetcher
            .text(&rig.address("/notes.html"), None)
            .unwrap()
            .contains("Back soon")
    );
}

#[test]
fn a_text_is_decoded_and_bounded() {
    let rig = Rig::new();
    for bytes in [&b"caf\xe9"[..], "\u{feff}café".as_bytes()] {
        rig.upstream.put(FILE, bytes);
        assert_eq!(
            rig.fetcher.text(&rig.request.address, None).unwrap(),
            "café"
        );
    }
    rig.upstream.put(FILE, vec![b'a'; (64 << 20) + 1]);

    assert!(matches!(
        rig.fetcher.text(&rig.request.address, None),
        Err(FetchError::TooLarge { .. })
    ));
}

#[test]
fn a_probe_needs_no_body_and_no_head() {
    let rig = Rig::new();
    rig.upstream.script(
        FILE,
        [
            Fault::Status(405),
            Fault::StallAfter(0),
            Fault::Omit("content-length"),
        ],
    );

    assert_eq!(
        rig.fetcher.probe(&rig.request.address, None).unwrap(),
        Some(26)
    );
    assert_eq!(rig.fetcher.probe(&rig.request.address, None).unwrap(), None);
    assert_eq!(
        Vec::from_iter(rig.upstream.requests().into_iter().map(|seen| seen.method)),
        ["HEAD", "GET", "HEAD"]
    );
    assert_eq!(
        rig.fetcher
            .probe(&rig.address("/gone"), None)
            .unwrap_err()
            .status(),
        Some(404)
    );
}
