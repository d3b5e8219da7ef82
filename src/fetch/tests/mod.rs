//! The fetcher against a real server that misbehaves.

mod caching;
mod checksums;
mod failures;
mod pages;
mod processes;
mod resuming;
mod secrecy;
#[path = "../../../tests/whole/support/upstream.rs"]
mod upstream;

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, Once};

use indicatif::ProgressBar;
use tempfile::TempDir;

use super::cache::cached;
use super::*;
use upstream::{Fault, Upstream};

const BODY: &str = "abcdefghijklmnopqrstuvwxyz";
// From md5sum and sha256sum.
const BODY_MD5: &str = "c3fcd3d76192e4007dfb496cca67e13b";
const BODY_SHA256: &str = "71c480df93d6ae2f1efad1447c66c9525e316218cf51fc8d9ed832f2daf18b73";
const NEW_BODY: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const FILE: &str = "/pub/data.txt";

fn quick() -> FetchLimits {
    FetchLimits {
        retries: 2,
        backoff_seconds: 0.0,
        requests_per_second: 1e6,
        ..FetchLimits::default()
    }
}

fn request_for(url: &str) -> Request {
    Request {
        address: Address::new(url),
        file_name: "data.txt".into(),
        checksum: None,
        login: None,
        immutable: false,
        fallback: None,
    }
}

/// A server with `BODY` at `FILE`, and a request for it.
struct Rig {
    upstream: Upstream,
    home: TempDir,
    fetcher: Fetcher,
    request: Request,
}

impl Rig {
    fn new() -> Rig {
        Rig::with(quick(), &[])
    }

    fn with(limits: FetchLimits, environment: &'static [(&str, &str)]) -> Rig {
        let upstream = Upstream::start();
        let home = TempDir::new().unwrap();
        upstream.put(FILE, BODY);
        let secrets = Secrets::new(home.path(), |name| {
            environment
                .iter()
                .find(|(known, _)| *known == name)
                .map(|(_, value)| value.into())
        });
        let fetcher = Fetcher::with_secrets(&limits, secrets).unwrap();
        Rig {
            request: request_for(&upstream.url(FILE)),
            upstream,
            home,
            fetcher,
        }
    }

    fn address(&self, path: &str) -> Address {
        Address::new(&self.upstream.url(path))
    }

    fn folder(&self) -> PathBuf {
        self.home.path().join("downloads")
    }

    fn download(&self) -> Result<Download, FetchError> {
        self.fetcher
            .download(&self.request, &self.folder(), &ProgressBar::hidden())
    }

    fn downloaded_text(&self) -> String {
        fs::read_to_string(self.download().unwrap().path).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, words: &str) {
        let message = self.download().unwrap_err().to_string();
        assert!(message.contains(words), "{words:?} is not in {message:?}");
    }

    fn names_on_disk(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct LogWriter;

impl Write for LogWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns the log after `work`. It is shared by all tests, so look for words that only `work` can have caused.
fn log_of(work: impl FnOnce()) -> String {
    static START: Once = Once::new();
    START.call_once(|| {
        tracing_subscriber::fmt()
            .with_max_level(tracing::Level::TRACE)
            .with_writer(|| LogWriter)
            .init()
    });
    work();
    String::from_utf8_lossy(&LOG.lock().unwrap()).into_owned()
}
