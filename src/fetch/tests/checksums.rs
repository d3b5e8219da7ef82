//! Downloads against the checksums that upstream publishes.

use super::*;

fn rig_with_checksum(list: &str) -> Rig {
    let mut rig = Rig::new();
    rig.upstream.put("/pub/data.txt.md5", list);
    rig.request.checksum = Some(rig.request.address.with_suffix(".md5"));
    rig
}

#[test]
fn every_layout_catches_a_corrupt_transfer() {
    let other = "0".repeat(32);
    for list in [
        format!("{BODY_MD5}  data.txt\n"),
        format!("MD5(data.txt)= {BODY_MD5}\n"),
        format!("MD5(old.txt)= {other}\nSHA256 (data.txt) = {BODY_SHA256}\n"),
        format!(
            "# sums\r\n{other}  old-data.txt\r\n{} *./pub/data.txt\r\n",
            BODY_SHA256.to_uppercase()
        ),
        format!("{other}\told/data.txt\n{BODY_MD5}\tdata.txt\n"),
        BODY_MD5.to_owned(),
    ] {
        let rig = rig_with_checksum(&list);
        rig.upstream.script(FILE, [Fault::Corrupt]);
        assert_eq!(rig.downloaded_text(), BODY, "{list}");
        assert_eq!(rig.upstream.statuses(FILE), [200, 200], "{list}");
    }
}

#[test]
fn a_lasting_mismatch_fails_and_keeps_the_earlier_file() {
    let rig = rig_with_checksum(BODY_MD5);
    let good = rig.download().unwrap();
    rig.upstream.put(FILE, NEW_BODY);

    rig.assert_fails(&format!(
        "does not match its MD5 checksum: expected {BODY_MD5}"
    ));
    assert_eq!(rig.upstream.statuses(FILE), [200; 4]);
    assert_eq!(cached(&rig.folder()).unwrap(), [good]);
}

#[test]
fn a_missing_checksum_file_is_a_warning() {
    let rig = rig_with_checksum("");
    rig.upstream.remove("/pub/data.txt.md5");
    let log = log_of(|| assert_eq!(rig.downloaded_text(), BODY));

    assert!(
        log.contains(&rig.upstream.url("/pub/data.txt.md5 answered HTTP 404")),
        "{log}"
    );
}

#[test]
fn an_unusable_checksum_file_fails_but_the_transfer_is_not_lost() {
    let rig = rig_with_checksum(&format!("{BODY_MD5}  a\n{BODY_MD5}  b\n"));
    rig.assert_fails("holds no MD5 or SHA-256 checksum for data.txt");

    rig.upstream.put("/pub/data.txt.md5", BODY_MD5);
    assert_eq!(rig.downloaded_text(), BODY);

    let mut requests = rig.upstream.requests().into_iter();
    assert_eq!(
        requests
            .rfind(|seen| seen.path == FILE)
            .unwrap()
            .header("range"),
        Some("bytes=25-")
    );
}

#[test]
fn a_file_that_came_without_its_checksum_is_checked_once_that_appears() {
    for (fault, transfers) in [(Fault::Behave, 1), (Fault::Corrupt, 2)] {
        let mut rig = rig_with_checksum("");
        rig.request.immutable = true;
        rig.upstream.remove("/pub/data.txt.md5");
        rig.upstream.script(FILE, [fault]);
        rig.download().unwrap();

        rig.upstream.put("/pub/data.txt.md5", BODY_MD5);
        assert_eq!(rig.downloaded_text(), BODY);
        assert_eq!(rig.upstream.statuses(FILE).len(), transfers);

        rig.upstream.clear_requests();
        rig.download().unwrap();
        assert!(rig.upstream.requests().is_empty());
    }
}
