//! What changed between two releases. Dumps are sorted, so one pass over both finds it.

use super::{Release, ReleaseError, Result};
use flate2::read::MultiGzDecoder;
use serde::Serialize;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;

const READ_BUFFER_BYTES: usize = 256 << 10;

/// How many lines of one predicate came and went.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct PredicateChange {
    pub added: u64,
    pub removed: u64,
}

pub struct Diff<'a> {
    pub from: &'a Release,
    pub to: &'a Release,
}

impl Diff<'_> {
    /// Calls `visit` with each line of only one dump, and whether it was added.
    pub fn each_line<E: From<ReleaseError>>(
        &self,
        mut visit: impl FnMut(bool, &str) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut old = DumpReader::open(self.from)?;
        let mut new = DumpReader::open(self.to)?;

        loop {
            let order = match (old.line.is_empty(), new.line.is_empty()) {
                (true, true) => return Ok(()),
                (false, false) => old.line.cmp(&new.line),
                (false, true) => Ordering::Less,
                (true, false) => Ordering::Greater,
            };

            match order {
                Ordering::Less => visit(false, &old.line)?,
                Ordering::Greater => visit(true, &new.line)?,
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

    pub fn by_predicate(&self) -> Result<BTreeMap<String, PredicateChange>> {
        let mut changes = BTreeMap::<String, PredicateChange>::new();
        self.each_line(|added, line| -> Result {
            let predicate = line
                .split(' ')
                .nth(1)
                .unwrap_or_default()
                .trim_matches(['<', '>']);

            let change = changes.entry(predicate.to_owned()).or_default();
            if added {
                change.added += 1;
            } else {
                change.removed += 1;
            }
            Ok(())
        })?;
        Ok(changes)
    }
}

struct DumpReader {
    path: PathBuf,
    reader: BufReader<MultiGzDecoder<File>>,
    /// With its line feed; empty at the end.
    line: String,
}

impl DumpReader {
    fn open(release: &Release) -> Result<Self> {
        let path = release.folder.join(release.dump_name());
        let file = File::open(&path).map_err(ReleaseError::io(&path))?;
        let reader = BufReader::with_capacity(READ_BUFFER_BYTES, MultiGzDecoder::new(file));

        let mut lines = Self {
            path,
            reader,
            line: String::new(),
        };
        lines.advance()?;
        Ok(lines)
    }

    fn advance(&mut self) -> Result {
        self.line.clear();
        self.reader
            .read_line(&mut self.line)
            .map(drop)
            .map_err(ReleaseError::io(&self.path))
    }
}
