//! A release's changes since the one before, as a gzipped RDF Patch.
//!
//! Its headers name the two releases. One transaction follows, in which `A` adds a quad and `D` deletes one. The quads
//! are in the order of a dump.

use super::chain::compare_lines;
use super::dump::NQuadsWriter;
use super::{Chain, ReleaseError, Result};
use crate::store::{Segment, SubjectScan};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::fs::File;
use std::io::Write;
use std::path::Path;

const GZIP_LEVEL: u32 = 2;
const BUFFER_BYTES: usize = 128 << 10;

/// What a report says of a release's patch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct PatchSummary {
    pub added: u64,
    pub removed: u64,
}

impl PatchSummary {
    pub fn is_empty(&self) -> bool {
        self.added == 0 && self.removed == 0
    }
}

/// Lines in the order of a dump.
pub(super) trait Lines {
    /// With its line feed; empty at the end.
    fn line(&self) -> &[u8];
    fn advance(&mut self) -> Result;
}

/// Calls `visit` with each line of only one side, and whether that is the new side.
pub(super) fn each_change<E: From<ReleaseError>>(
    mut old: impl Lines,
    mut new: impl Lines,
    mut visit: impl FnMut(bool, &[u8]) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    loop {
        let order = compare_lines(old.line(), new.line());
        match order {
            Ordering::Less => visit(false, old.line())?,
            Ordering::Greater => visit(true, new.line())?,
            Ordering::Equal if old.line().is_empty() => return Ok(()),
            Ordering::Equal => {}
        }

        if order.is_le() {
            old.advance()?;
        }
        if order.is_ge() {
            new.advance()?;
        }
    }
}

/// What a patch starts from.
#[derive(Clone, Copy)]
pub(super) enum Before<'a> {
    /// All the data of the release before. The new side is then all the data too.
    Whole(&'a Chain),
    /// The quads that are removed. The new side is then those that are added.
    Removed(&'a Segment),
}

/// `versions` are the IRIs of the release and of the one before.
pub(super) fn write(
    before: Before<'_>,
    new: &Segment,
    [version, previous]: [&str; 2],
    path: &Path,
) -> Result<PatchSummary> {
    let failed = ReleaseError::io(path);
    let file = File::create(path).map_err(&failed)?;
    let mut gzip = GzEncoder::new(file, Compression::new(GZIP_LEVEL));
    write!(gzip, "H id <{version}> .\nH prev <{previous}> .\nTX .\n").map_err(&failed)?;

    let mut summary = PatchSummary::default();
    let mut text = Vec::new();
    let mut write_text = |text: &mut Vec<u8>| -> Result {
        gzip.write_all(text).map_err(&failed)?;
        text.clear();
        Ok(())
    };

    let visit = |is_added: bool, line: &[u8]| -> Result {
        let (count, mark) = if is_added {
            (&mut summary.added, b"A ")
        } else {
            (&mut summary.removed, b"D ")
        };
        *count += 1;
        text.extend_from_slice(mark);
        text.extend_from_slice(line);

        if text.len() >= BUFFER_BYTES {
            write_text(&mut text)?;
        }
        Ok(())
    };

    let new = SegmentLines::new(new)?;
    match before {
        Before::Whole(chain) => each_change(chain.lines()?, new, visit)?,
        Before::Removed(removed) => each_change(SegmentLines::new(removed)?, new, visit)?,
    }

    text.extend_from_slice(b"TC .\n");
    write_text(&mut text)?;
    gzip.finish().map_err(&failed)?;
    Ok(summary)
}

/// The lines that a segment's dump would have.
struct SegmentLines<'a> {
    scan: SubjectScan<'a>,
    writer: NQuadsWriter<'a>,
    line: Vec<u8>,
}

impl<'a> SegmentLines<'a> {
    fn new(segment: &'a Segment) -> Result<Self> {
        let mut lines = Self {
            scan: segment.by_subject(None),
            writer: NQuadsWriter::new(&segment.terms),
            line: Vec::new(),
        };
        lines.advance()?;
        Ok(lines)
    }
}

impl Lines for SegmentLines<'_> {
    #[inline]
    fn line(&self) -> &[u8] {
        &self.line
    }

    #[inline]
    fn advance(&mut self) -> Result {
        self.line.clear();
        match self.scan.next() {
            Some(quad) => self.writer.write(&[quad?], &mut self.line),
            None => Ok(()),
        }
    }
}
