//! Servers that fail, stall or answer with something else.

use std::time::{Duration, Instant};

use super::*;

#[test]
fn a_bad_answer_is_named_and_keeps_the_earlier_file() {
    for (fault, words, requests) in [
        (Fault::HtmlPage, "HTML page", 1),
        (Fault::Empty, "empty body", 3),
        (Fault::Status(204), "empty body", 3),
        (Fault::CutAfter(0), "cut short", 3),
        (Fault::ChunkedCutAfter(0), "cut short", 3),
        (Fault::Hangup, "the request failed", 3),
        (
            Fault::Status(503),
            "503 Service Unavailable (gave up after 3 attempts)",
            3,
        ),
        (Fault::Status(401), "401", 1),
        (Fault::Status(403), "403", 1),
        (Fault::Status(404), "404", 1),
        (Fault::Status(206), "206", 1),
        (Fault::Status(302), "without saying where", 1),
        (Fault::Redirect(FILE.into()), "too many times", 11),
        (
            Fault::Redirect("ftp://127.0.0.1/x".into()),
            "not an http or https address",
            1,
        ),
    ] {
        let rig = Rig::new();
        let good = rig.download().unwrap();
        rig.upstream.put(FILE, NEW_BODY);
        rig.upstream.always(FILE, fault.clone());
        rig.upstream.clear_requests();
        rig.assert_fails(words);
        assert_eq!(rig.upstream.requests().len(), requests, "{fault:?}");
        assert_eq!(cached(&rig.folder()).unwrap(), [good], "{fault:?}");
        rig.upstream.always(FILE, Fault::Behave);
        assert_eq!(rig.downloaded_text(), NEW_BODY, "{fault:?}");
    }
}

#[test]
fn not_modified_is_an_error_when_nothing_is_held() {
    let rig = Rig::new();
    rig.upstream.always(FILE, Fault::Status(304));

    rig.assert_fails("HTTP 304");
}

#[test]
fn an_archive_of_unannounced_length_must_reach_its_end() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    let mut zip = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    zip.start_file("a", zip::write::SimpleFileOptions::default())
        .unwrap();
    for writer in [&mut gzip as &mut dyn Write, &mut bzip, &mut zip] {
        writer.write_all(BODY.as_bytes()).unwrap();
    }
    let zstd = zstd::encode_all(BODY.as_bytes(), 1).unwrap();
    for archive in [
        gzip.finish().unwrap(),
        bzip.finish().unwrap(),
        zip.finish().unwrap().into_inner(),
        zstd,
    ] {
        let rig = Rig::new();
        rig.upstream.put(FILE, &archive);
        rig.upstream
            .always(FILE, Fault::UnsizedCutAfter(archive.len() - 9));
        rig.assert_fails("the archive is incomplete");
        rig.upstream.always(FILE, Fault::Omit("content-length"));
        assert_eq!(fs::read(rig.download().unwrap().path).unwrap(), archive);
    }
}

#[test]
fn silence_is_a_stall() {
    for fault in [Fault::Silence, Fault::StallAfter(3)] {
        let rig = Rig::with(
            FetchLimits {
                retries: 0,
                stall_seconds: 0.2,
                ..quick()
            },
            &[],
        );
        rig.upstream.always(FILE, fault);
        rig.assert_fails("stalled: nothing arrived for 200ms");
    }
}

#[test]
fn a_slow_transfer_may_outlast_the_stall_limit() {
    let rig = Rig::with(
        FetchLimits {
            retries: 0,
            stall_seconds: 3.0,
            ..quick()
        },
        &[],
    );
    rig.upstream
        .always(FILE, Fault::Trickle(Duration::from_millis(130)));

    assert_eq!(rig.downloaded_text(), BODY);
}

#[test]
fn retry_after_is_waited_for_up_to_the_cap() {
    let rig = Rig::with(
        FetchLimits {
            max_wait_seconds: 0.4,
            ..quick()
        },
        &[],
    );
    let date = "Fri, 31 Dec 9999 23:59:59 GMT";
    rig.upstream.script(
        FILE,
        [
            Fault::RetryAfter(429, "999999".into()),
            Fault::RetryAfter(503, date.into()),
        ],
    );
    let start = Instant::now();

    assert_eq!(rig.downloaded_text(), BODY);
    assert!(start.elapsed() >= Duration::from_millis(800));
}

#[test]
fn threads_share_the_rate_limit() {
    let rig = Rig::with(
        FetchLimits {
            requests_per_second: 5.0,
            ..quick()
        },
        &[],
    );
    let start = Instant::now();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| rig.fetcher.text(&rig.request.address, None).unwrap());
        }
    });

    assert!(start.elapsed() >= Duration::from_millis(600));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_names_the_path_and_keeps_the_earlier_file() {
    for sidecar in [".data.txt.part", ".data.txt.next"] {
        let rig = Rig::new();
        let good = rig.download().unwrap();
        rig.upstream.put(FILE, NEW_BODY);
        let path = rig.folder().join(sidecar);
        std::os::unix::fs::symlink("/dev/full", &path).unwrap();
        rig.assert_fails(&format!("cannot write {}: No space left", path.display()));
        assert_eq!(cached(&rig.folder()).unwrap(), [good]);
    }
}

#[test]
fn bad_limits_are_named() {
    let negative = [
        "stall_seconds",
        "backoff_seconds",
        "max_wait_seconds",
        "requests_per_second",
    ]
    .into_iter()
    .flat_map(|name| ["-1.0", "nan", "-inf"].map(|value| (name, value)));
    let others = [
        ("stall_seconds", "0"),
        ("stall_seconds", "1e18"),
        ("requests_per_second", "0"),
        ("user_agent", r#""a\nb""#),
    ];
    for (name, value) in negative.chain(others) {
        let limits = toml::from_str(&format!("{name} = {value}")).unwrap();
        let message = Fetcher::new(&limits, "unused".as_ref())
            .err()
            .unwrap()
            .to_string();
        assert!(message.contains(name), "{message}");
    }
}
