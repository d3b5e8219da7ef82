//! When a download is kept, and when it is fetched again.

use super::*;

#[test]
fn a_download_is_described_and_then_only_revalidated() {
    let rig = Rig::new();
    let first = rig.download().unwrap();

    assert_eq!(
        (first.sha256.as_str(), first.size, &first.address),
        (BODY_SHA256, 26, &rig.upstream.url(FILE))
    );
    assert_eq!(
        first.last_modified,
        Some("2024-01-01T00:01:00Z".parse().unwrap())
    );
    assert_eq!(rig.names_on_disk(), [".data.txt.record", "data.txt"]);
    assert!(
        rig.upstream.requests()[0]
            .header("user-agent")
            .unwrap()
            .starts_with("bioquad/")
    );

    rig.upstream.script(
        FILE,
        [
            Fault::Ignore("if-none-match"),
            Fault::Ignore("if-modified-since"),
        ],
    );

    assert_eq!(
        [rig.download().unwrap(), rig.download().unwrap()],
        [first.clone(), first]
    );
    assert_eq!(rig.upstream.statuses(FILE), [200, 304, 304]);
}

#[test]
fn retrieved_moves_only_with_the_bytes() {
    let rig = Rig::new();
    let first = rig.download().unwrap().retrieved;
    rig.upstream.put(FILE, BODY);

    assert_eq!(rig.download().unwrap().retrieved, first);

    rig.upstream.put(FILE, NEW_BODY);
    assert_ne!(rig.download().unwrap().retrieved, first);
    assert_eq!(rig.upstream.statuses(FILE), [200, 200, 200]);
}

#[test]
fn an_immutable_file_is_asked_for_only_when_the_copy_is_damaged() {
    let mut rig = Rig::new();
    rig.request.immutable = true;
    let path = rig.download().unwrap().path;
    rig.download().unwrap();

    assert_eq!(rig.upstream.statuses(FILE), [200]);

    fs::write(&path, NEW_BODY).unwrap();
    assert_eq!(cached(&rig.folder()).unwrap(), []);
    assert_eq!(rig.downloaded_text(), BODY);

    fs::remove_file(&path).unwrap();
    assert_eq!(rig.downloaded_text(), BODY);

    fs::write(rig.folder().join(".data.txt.record"), "{").unwrap();
    assert_eq!(rig.downloaded_text(), BODY);
    assert_eq!(rig.upstream.statuses(FILE), [200; 4]);
}

#[test]
fn the_same_tag_at_another_address_is_another_file() {
    let mut rig = Rig::new();
    let mirror = Upstream::start();
    rig.download().unwrap();
    mirror.put(FILE, NEW_BODY);
    rig.request = request_for(&mirror.url(FILE));

    assert_eq!(rig.downloaded_text(), NEW_BODY);
}

#[test]
fn complete_downloads_are_listed_and_discarded() {
    let mut rig = Rig::new();
    assert_eq!(cached(&rig.folder()).unwrap(), []);

    let data = rig.download().unwrap();
    rig.request.file_name = "a.txt".into();
    let other = rig.download().unwrap();

    assert_eq!(cached(&rig.folder()).unwrap(), [other.clone(), data]);

    discard(&other).unwrap();
    assert_eq!(rig.names_on_disk(), [".data.txt.record", "data.txt"]);
}

#[test]
fn a_file_name_cannot_leave_the_folder() {
    let mut rig = Rig::new();
    for name in ["", "..", "../x", "a/b", "a\\b", ".data.txt.record"] {
        rig.request.file_name = name.into();
        rig.assert_fails("cannot name a download");
    }
}
