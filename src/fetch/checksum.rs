//! Digests of files, and the checksum files that upstreams publish.
//!
//! A checksum file has a line for each file, either `DIGEST  NAME` as `md5sum` writes it, or `MD5(NAME)= DIGEST` as
//! OpenSSL does. The length of the digest tells the algorithm.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::LazyLock;

use md5::Md5;
use regex::Regex;
use sha2::{Digest, Sha256};

use super::FetchError;
use super::address::pattern;
use super::target::Target;

const READ_BUFFER_BYTES: usize = 256 << 10;
const MD5_DIGITS: usize = 32;
const SHA256_DIGITS: usize = 64;

static DIGEST_FIRST: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?<digest>[[:xdigit:]]+)(\s+\*?(?<name>.+))?$"));
static NAME_FIRST: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^[\w-]+\s*\((?<name>.+)\)\s*=\s*(?<digest>[[:xdigit:]]+)$"));

/// A file's SHA-256 in hexadecimal, and its size.
pub fn sha256_of(path: &Path) -> io::Result<(String, u64)> {
    digest_of::<Sha256>(path)
}

fn digest_of<D: Digest>(path: &Path) -> io::Result<(String, u64)> {
    let mut reader = BufReader::with_capacity(READ_BUFFER_BYTES, File::open(path)?);
    let mut digest = D::new();
    let mut size = 0;

    loop {
        let piece = reader.fill_buf()?;
        let count = piece.len();
        if count == 0 {
            return Ok((hex::encode(digest.finalize()), size));
        }

        digest.update(piece);
        size += count as u64;
        reader.consume(count);
    }
}

/// An MD5 or SHA-256 digest that upstream vouches for.
pub(super) struct Checksum(String);

impl Checksum {
    /// Finds the entry for the first of `names` that has one. A lone entry counts whatever it is called.
    pub fn find(list: &str, names: &[&str]) -> Option<Checksum> {
        let entries: Vec<(&str, &str)> = list.lines().filter_map(entry).collect();
        let with_path = |name: &str| {
            entries
                .iter()
                .find(|(path, _)| path.trim_start_matches("./") == name)
        };
        let with_file_name = |name: &str| {
            entries
                .iter()
                .find(|(path, _)| path.rsplit('/').next() == Some(name))
        };

        let named = names
            .iter()
            .find_map(|name| with_path(name).or_else(|| with_file_name(name)));
        let (_, digest) = match (named, &entries[..]) {
            (Some(entry), _) | (None, [entry]) => entry,
            _ => return None,
        };
        Some(Checksum(digest.to_ascii_lowercase()))
    }

    /// Compares with the file at `path`, whose SHA-256 is known already.
    pub fn verify(self, path: &Path, sha256: &str, target: &Target) -> Result<(), FetchError> {
        let (algorithm, found) = match self.0.len() {
            MD5_DIGITS => {
                let (md5, _) = digest_of::<Md5>(path).map_err(FetchError::io("read", path))?;
                ("MD5", md5)
            }
            _ => ("SHA-256", sha256.to_owned()),
        };

        if found == self.0 {
            return Ok(());
        }

        Err(FetchError::ChecksumMismatch {
            address: target.shown(),
            algorithm,
            expected: self.0,
            found,
        })
    }
}

/// The name and digest on a line. Headings and comments have none.
fn entry(line: &str) -> Option<(&str, &str)> {
    let parts = NAME_FIRST
        .captures(line.trim())
        .or_else(|| DIGEST_FIRST.captures(line.trim()))?;
    let digest = parts.name("digest")?.as_str();
    let name = parts.name("name").map_or("", |name| name.as_str());

    matches!(digest.len(), MD5_DIGITS | SHA256_DIGITS).then_some((name, digest))
}
