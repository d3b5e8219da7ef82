//! Whole conversions, which reach the small parsers inside each RDFizer.

use super::REGISTRY;
use crate::home::Catalogue;
use crate::rdfize::{Cache, Conversion, Model, Options, Rejects, Selection, ShardResult, Source};
use crate::store::term::write_nquads;
use crate::store::{Builder, TermId};
use indicatif::ProgressBar;
use oxrdfio::{RdfFormat, RdfParser};
use std::path::Path;
use std::sync::LazyLock;

static SOURCES: LazyLock<Vec<Source>> = LazyLock::new(|| {
    let catalogue = Catalogue::new(Path::new("no such home"));
    catalogue
        .names()
        .iter()
        .map(|name| catalogue.get(name).expect("a built-in source is sound"))
        .collect()
});

/// Short, and with nothing that could lead to another folder.
fn is_plain_file_name(name: &str) -> bool {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
    name.len() < 100 && name.chars().all(is_plain)
}

/// The first line is `<source> <file name>`, and the rest is that file.
///
/// Each record is converted, rejected or skipped, and each term that comes out is valid N-Quads.
pub fn rdfizers(bytes: &[u8]) {
    let line_end = bytes.iter().position(|byte| *byte == b'\n');
    let (line, content) = bytes.split_at(line_end.map_or(0, |end| end + 1));
    let Some((name, file)) = str::from_utf8(line)
        .ok()
        .and_then(|line| line.trim_end().split_once(' '))
    else {
        return;
    };

    if !is_plain_file_name(file) {
        return;
    }
    let Some(source) = SOURCES.iter().find(|source| source.name.as_str() == name) else {
        return;
    };

    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let root = folder.path();
    let path = folder.path().join(file);
    let inputs = std::fs::write(&path, content)
        .ok()
        .and_then(|()| Selection::new(source, &[]).ok()?.find(&path).ok());
    let Some(inputs) = inputs else { return };

    let builder = Builder::new(&root.join("segment of the output"), 16 << 20);
    let rejects =
        Rejects::create(&root.join("list of rejects")).expect("the rejects can be written");
    let checksums = vec![String::new(); inputs.len()];
    let conversion = Conversion {
        source,
        inputs: &inputs,
        downloaded: false,
        shard: None,
        update: None,
        options: &Options::new(),
        model: &Model::default(),
        registry: &REGISTRY,
        builder: &builder,
        rejects: &rejects,
        progress: &ProgressBar::hidden(),
        cache: &Cache {
            folder: root.join("parsed files"),
            settings: String::new(),
            checksums,
            reuse: false,
        },
    };

    let Ok(converted) = conversion
        .run()
        .and_then(|result| ShardResult::join(vec![result]))
    else {
        return;
    };

    let tally = converted.tally;
    assert_eq!(
        tally.records,
        tally.converted + tally.rejected + tally.skipped.values().sum::<u64>()
    );

    let segment = builder.finish().expect("the segment is built");
    let mut text = Vec::new();
    let mut reader = segment.terms.reader();
    for id in (0..segment.terms.count()).map(TermId) {
        text.extend(b"<x:s> <x:p> ");
        write_nquads(reader.stored(id).expect("the term is read"), &mut text);
        text.extend(b" .\n");
    }

    for quad in RdfParser::from_format(RdfFormat::NTriples).for_slice(&text) {
        quad.expect("each term is valid");
    }
}
