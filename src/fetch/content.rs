//! Tells data from what servers send in its place.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::FetchError;
use super::address::pattern;
use super::target::Target;

const SNIFFED_BYTES: usize = 8192;

// The bytes decide, because `Content-Type` is often wrong in both directions.
static HTML_START: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?is)^\x{feff}?(\s|<\?xml[^>]*>|<!--([^-]|-[^-])*-->)*",
        r"<(!doctype\s+html|html|head|body|title|meta|script|style|div|center|h[1-3]|p|br)[\s/>]"
    ))
});

pub(super) fn names_a_page(file_name: &str) -> bool {
    let name = file_name.to_ascii_lowercase();
    name.ends_with(".html") || name.ends_with(".htm")
}

/// Refuses a body that is empty, or HTML where none is wanted.
pub(super) fn check_start(
    body: &[u8],
    allows_html: bool,
    target: &Target,
) -> Result<(), FetchError> {
    if body.is_empty() {
        Err(FetchError::Empty {
            address: target.shown(),
        })
    } else if !allows_html && is_html(body) {
        Err(FetchError::HtmlPage {
            address: target.shown(),
        })
    } else {
        Ok(())
    }
}

/// Checks a received file. If no length was announced, only an archive's own ending shows that it is whole.
pub(super) fn check_file(
    path: &Path,
    allows_html: bool,
    has_length: bool,
    target: &Target,
) -> Result<(), FetchError> {
    let mut file = File::open(path).map_err(FetchError::io("open", path))?;
    let mut start = Vec::new();
    (&file)
        .take(SNIFFED_BYTES as u64)
        .read_to_end(&mut start)
        .map_err(FetchError::io("read", path))?;

    check_start(&start, allows_html, target)?;
    if has_length {
        return Ok(());
    }

    let received = file.metadata().map_err(FetchError::io("read", path))?.len();
    file.rewind().map_err(FetchError::io("read", path))?;
    read_through_archive(file, &start).map_err(|error| FetchError::CutShort {
        address: target.shown(),
        received,
        cause: format!("the archive is incomplete ({error})"),
    })
}

pub(super) fn is_html(body: &[u8]) -> bool {
    let start = &body[..body.len().min(SNIFFED_BYTES)];
    HTML_START.is_match(&String::from_utf8_lossy(start))
}

/// Fails if the file starts with the magic number of gzip, bzip2, zstd or zip, and lacks that format's ending.
fn read_through_archive(file: File, start: &[u8]) -> io::Result<()> {
    let drain = |reader: &mut dyn Read| io::copy(reader, &mut io::sink()).map(drop);
    match start {
        [0x1f, 0x8b, ..] => drain(&mut flate2::read::MultiGzDecoder::new(file)),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => drain(&mut bzip2::read::MultiBzDecoder::new(file)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => drain(&mut zstd::Decoder::new(file)?),
        // The directory of a zip file is its last part.
        [b'P', b'K', 3, 4, ..] => zip::ZipArchive::new(io::BufReader::new(file))
            .map(drop)
            .map_err(io::Error::other),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn html_is_told_from_data_that_starts_with_a_bracket() {
        for page in [
            "\u{feff}\n<!DOCTYPE HTML>",
            "<?xml version='1.0'?><!-- a-b -->\n<html lang=en>",
            "<h1>Down</h1>",
        ] {
            assert!(is_html(page.as_bytes()), "{page}");
        }
        for data in [
            "<http://a> <http://b> 1 .",
            "<!-- a --><pathway><!-- b --><title>",
            "<header>",
            "id\t<html>",
        ] {
            assert!(!is_html(data.as_bytes()), "{data}");
        }
    }
}
