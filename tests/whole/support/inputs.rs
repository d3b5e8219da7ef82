//! Gives a source its input: real samples, text that a test writes, or files on a server.

use super::upstream::Upstream;
use super::{Dump, Home, files_in, fixture, gzip, read, shared, zip};

/// Converts a folder of real samples, which must give no reject and no warning.
#[track_caller]
pub fn sample(source: &str, folder: &str) -> Dump {
    let dump = Home::new().convert(source, shared(&format!("sources/{source}/{folder}")));

    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), [""; 0]);
    dump.assert_declared();
    dump
}

/// Converts one file with this name and text.
#[track_caller]
pub fn convert_text(source: &str, name: &str, text: &str) -> Dump {
    let home = Home::new();
    home.convert(source, home.write(name, text))
}

/// Converts one file, whose rows are written with `;` for a tab.
#[track_caller]
pub fn convert_rows(source: &str, name: &str, rows: &[&str]) -> Dump {
    let lines = rows.iter().map(|row| row.replace(';', "\t") + "\n");
    convert_text(source, name, &lines.collect::<String>())
}

/// Converts a folder of files, each given by its name and its text.
#[track_caller]
pub fn convert_files(source: &str, files: &[(&str, &str)]) -> Dump {
    let home = Home::new();
    for (name, text) in files {
        home.write(&format!("input/{name}"), text);
    }

    home.convert(source, home.path("input"))
}

/// A zip of the fixture's files whose names start with any of `starts`.
pub fn archive(source: &str, starts: &[&str]) -> Vec<u8> {
    let mut files = files_in(&fixture(source));
    files.retain(|(name, _)| starts.iter().any(|start| name.starts_with(start)));
    zip(&files)
}

/// Puts a fixture's file, compressed, in a folder of the server.
pub fn serve(upstream: &Upstream, source: &str, folder: &str, name: &str) {
    let text = read(fixture(source).join(name));
    upstream.put(&format!("{folder}/{name}.gz"), gzip(text));
}
