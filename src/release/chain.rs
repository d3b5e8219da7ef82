//! The lines of a release's data: a dump, and the patches that lead from it to the release.
//!
//! Dumps and patches are sorted by their quads, so one pass over all of them gives the release's lines in order.

use super::patch::Lines;
use super::{Release, ReleaseError, Result};
use flate2::read::MultiGzDecoder;
use std::cmp::Ordering;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;

const READ_BYTES: usize = 256 << 10;

/// A release that has a dump, and then each release whose patch applies to the one before it.
#[derive(Clone, Debug)]
pub struct Chain {
    pub dumped: Release,
    pub patched: Vec<Release>,
}

impl Chain {
    /// The release that it leads to.
    pub fn last(&self) -> &Release {
        self.patched.last().unwrap_or(&self.dumped)
    }

    pub fn releases(&self) -> impl Iterator<Item = &Release> {
        std::iter::once(&self.dumped).chain(&self.patched)
    }

    /// Checks the dump and the patches against their checksums.
    pub fn check(&self) -> Result {
        self.dumped.check_file(&self.dumped.dump_name())?;
        let check = |release: &Release| release.check_file(&release.patch_name());
        self.patched.iter().try_for_each(check)
    }

    /// Whether both give the same quads. Unless checksums or counts tell, it reads them up to the first difference.
    pub fn has_same_data(&self, other: &Self) -> Result<bool> {
        if self.last().has_same_data(other.last()) {
            return Ok(true);
        }
        let are_dumps = self.patched.is_empty() && other.patched.is_empty();
        if are_dumps || self.last().report()?.quads != other.last().report()?.quads {
            return Ok(false);
        }

        let mut ours = self.lines()?;
        let mut theirs = other.lines()?;
        while ours.line() == theirs.line() && !ours.line().is_empty() {
            ours.advance()?;
            theirs.advance()?;
        }
        Ok(ours.line() == theirs.line())
    }

    /// Gives `visit` each line of the release's data, once the files have passed their checksums.
    pub fn each_line<E: From<ReleaseError>>(
        &self,
        mut visit: impl FnMut(&[u8]) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.check()?;
        let mut lines = self.lines()?;
        while !lines.line().is_empty() {
            visit(lines.line())?;
            lines.advance()?;
        }
        Ok(())
    }

    pub(super) fn lines(&self) -> Result<ChainLines> {
        let mut patches = Vec::new();
        for release in &self.patched {
            let mut patch = GzipLines::open(release.folder.join(release.patch_name()))?;
            patch.advance_to_change()?;
            patches.push(patch);
        }

        let mut dump = GzipLines::open(self.dumped.folder.join(self.dumped.dump_name()))?;
        dump.advance()?;

        let mut lines = ChainLines {
            dump,
            patches,
            change: Vec::new(),
            is_added: false,
            is_change: false,
        };
        lines.next_change()?;
        lines.settle()?;
        Ok(lines)
    }
}

pub(super) struct ChainLines {
    dump: GzipLines,
    patches: Vec<GzipLines>,
    /// The least line that a patch has left, or none, and what the last patch that has it does with it.
    change: Vec<u8>,
    is_added: bool,
    /// Whether that is the current line.
    is_change: bool,
}

impl Lines for ChainLines {
    #[inline]
    fn line(&self) -> &[u8] {
        if self.is_change {
            &self.change
        } else {
            self.dump.line()
        }
    }

    #[inline]
    fn advance(&mut self) -> Result {
        if self.is_change {
            self.next_change()?;
        } else {
            self.dump.advance()?;
        }
        self.settle()
    }
}

impl ChainLines {
    /// Passes the lines that patches remove.
    #[inline]
    fn settle(&mut self) -> Result {
        self.is_change = false;

        while !self.change.is_empty() {
            match compare_lines(self.dump.line(), &self.change) {
                Ordering::Less => break,
                Ordering::Equal => self.dump.advance()?,
                Ordering::Greater => {}
            }

            if self.is_added {
                self.is_change = true;
                break;
            }
            self.next_change()?;
        }
        Ok(())
    }

    fn next_change(&mut self) -> Result {
        let least = self.patches.iter().map(GzipLines::changed_line);
        let least = least.min_by(|a, b| compare_lines(a, b));
        self.change.clear();
        self.change.extend_from_slice(least.unwrap_or_default());

        for patch in &mut self.patches {
            if !self.change.is_empty() && patch.changed_line() == self.change {
                self.is_added = patch.line().starts_with(b"A ");
                patch.advance_to_change()?;
            }
        }
        Ok(())
    }
}

/// The order of a dump's lines, in which the empty line of the end comes last.
#[inline]
pub(super) fn compare_lines(a: &[u8], b: &[u8]) -> Ordering {
    a.is_empty().cmp(&b.is_empty()).then_with(|| a.cmp(b))
}

/// The lines of a gzipped file, without a copy of each.
struct GzipLines {
    path: PathBuf,
    decoder: MultiGzDecoder<File>,
    buffer: Vec<u8>,
    filled: usize,
    line: Range<usize>,
}

impl GzipLines {
    /// It has no line until it advances.
    fn open(path: PathBuf) -> Result<Self> {
        let file = File::open(&path).map_err(ReleaseError::io(&path))?;
        Ok(Self {
            path,
            decoder: MultiGzDecoder::new(file),
            buffer: vec![0; READ_BYTES],
            filled: 0,
            line: 0..0,
        })
    }

    #[inline]
    fn line(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// The quad of a patch's line, without the `A` or `D` before it.
    fn changed_line(&self) -> &[u8] {
        self.line().get(2..).unwrap_or_default()
    }

    #[inline]
    fn advance(&mut self) -> Result {
        let mut searched = self.line.end;
        self.line.start = self.line.end;

        loop {
            if let Some(at) = memchr::memchr(b'\n', &self.buffer[searched..self.filled]) {
                self.line.end = searched + at + 1;
                return Ok(());
            }

            searched = self.filled - self.line.start;
            if !self.read_more()? {
                self.line.end = self.filled;
                return Ok(());
            }
        }
    }

    /// Moves the unfinished line to the front, and reads on. False at the end.
    fn read_more(&mut self) -> Result<bool> {
        if self.line.start > 0 {
            self.buffer.copy_within(self.line.start..self.filled, 0);
            self.filled -= self.line.start;
            self.line = 0..0;
        }
        if self.filled > self.buffer.len() / 2 {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }

        let read = self.decoder.read(&mut self.buffer[self.filled..]);
        let read = read.map_err(ReleaseError::io(&self.path))?;
        self.filled += read;
        Ok(read > 0)
    }

    /// Passes a patch's headers and the marks of its transaction.
    fn advance_to_change(&mut self) -> Result {
        loop {
            self.advance()?;
            if let [] | [b'A' | b'D', b' ', ..] = self.line() {
                return Ok(());
            }
        }
    }
}
