//! `rejects.tsv`: each record that gave no output, by file, line and reason, and in that order.

use crate::formats::FormatError;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Rejects are sorted this many at a time, and the runs merged at the end.
const REJECTS_PER_RUN: usize = if cfg!(test) { 3 } else { 50_000 };
const MAX_CELL_CHARACTERS: usize = 500;

pub struct Rejects {
    path: PathBuf,
    runs: Mutex<Runs>,
}

/// A file, a line and a reason.
type Reject = (String, u64, String);

struct Runs {
    held: Vec<Reject>,
    /// One unnamed file holds all runs, so that their number is not bound by the limit on open files.
    file: File,
    written: Vec<Range<u64>>,
}

impl Rejects {
    pub fn create(path: &Path) -> Result<Self, FormatError> {
        let file = tempfile::tempfile_in(path.parent().unwrap_or(path)).map_err(failure(path))?;
        Ok(Self {
            path: path.to_owned(),
            runs: Mutex::new(Runs {
                held: Vec::new(),
                file,
                written: Vec::new(),
            }),
        })
    }

    pub fn add(&self, file: &str, line: u64, reason: &str) -> Result<(), FormatError> {
        self.hold((cell(file), line, cell(reason)))
    }

    /// Adds the rows of another such file.
    pub(crate) fn include(&self, path: &Path) -> Result<(), FormatError> {
        let mut rows = BufReader::new(File::open(path).map_err(failure(path))?)
            .lines()
            .skip(1);
        rows.try_for_each(|row| self.hold(parse(row).map_err(failure(path))?))
    }

    fn hold(&self, reject: Reject) -> Result<(), FormatError> {
        let runs = &mut *self.runs.lock().unwrap_or_else(PoisonError::into_inner);
        runs.held.push(reject);
        if runs.held.len() < REJECTS_PER_RUN {
            Ok(())
        } else {
            runs.write_run().map_err(failure(&self.path))
        }
    }

    pub fn finish(self) -> Result<(), FormatError> {
        let runs = self
            .runs
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        runs.merge_into(&self.path).map_err(failure(&self.path))
    }
}

impl Runs {
    fn write_run(&mut self) -> io::Result<()> {
        let start = self.written.last().map_or(0, |run| run.end);
        let mut out = BufWriter::new(&self.file);
        self.held.sort();
        for reject in self.held.drain(..) {
            write(&reject, &mut out)?;
        }
        // Asking for the position flushes.
        self.written.push(start..out.stream_position()?);
        Ok(())
    }

    fn merge_into(mut self, path: &Path) -> io::Result<()> {
        self.write_run()?;
        let mut out = BufWriter::new(File::create(path)?);
        writeln!(out, "file\tline\treason")?;

        let rows = |bytes| {
            BufReader::new(Run {
                file: &self.file,
                bytes,
            })
            .lines()
            .map(parse)
        };
        let mut runs: Vec<_> = self.written.into_iter().map(rows).collect();

        // The next reject of each run, the least on top.
        let mut heads = BinaryHeap::new();
        for (number, run) in runs.iter_mut().enumerate() {
            if let Some(first) = run.next() {
                heads.push(Reverse((first?, number)));
            }
        }

        while let Some(Reverse((reject, number))) = heads.pop() {
            write(&reject, &mut out)?;
            if let Some(next) = runs[number].next() {
                heads.push(Reverse((next?, number)));
            }
        }
        out.flush()
    }
}

struct Run<'a> {
    file: &'a File,
    bytes: Range<u64>,
}

impl Read for Run<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = (self.bytes.end - self.bytes.start).min(buffer.len() as u64) as usize;
        let length = self.file.read_at(&mut buffer[..wanted], self.bytes.start)?;
        self.bytes.start += length as u64;
        Ok(length)
    }
}

fn write((file, line, reason): &Reject, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{file}\t{line}\t{reason}")
}

fn parse(row: io::Result<String>) -> io::Result<Reject> {
    let row = row?;
    let mut cells = row.splitn(3, '\t');
    let mut reject = || {
        Some((
            cells.next()?.to_owned(),
            cells.next()?.parse().ok()?,
            cells.next()?.to_owned(),
        ))
    };
    reject().ok_or_else(|| io::Error::other("a row is not a file, a line and a reason"))
}

fn failure(path: &Path) -> impl Fn(io::Error) -> FormatError {
    move |error| FormatError::new(&path.display().to_string(), None, error)
}

/// One line of bounded length that a spreadsheet takes for text.
fn cell(text: &str) -> String {
    let mut cell = String::new();
    if text.starts_with(['=', '+', '-', '@', '"']) {
        cell.push('\'');
    }

    let characters = text.chars().take(MAX_CELL_CHARACTERS);
    cell.extend(characters.map(|c| if c.is_control() { ' ' } else { c }));
    cell
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_in_order_across_runs_and_included_files() {
        let folder = tempfile::tempdir().unwrap();
        let [part, whole] = ["part", "whole"].map(|name| folder.path().join(name));

        let rejects = Rejects::create(&part).unwrap();
        for (file, line) in [("b", 10), ("a", 7), ("b", 9), ("a", 1)] {
            rejects.add(file, line, "=x").unwrap();
        }
        rejects.finish().unwrap();

        let rejects = Rejects::create(&whole).unwrap();
        for line in [100, 2] {
            rejects.add("a", line, "y\tz").unwrap();
        }
        rejects.include(&part).unwrap();
        rejects.finish().unwrap();

        assert_eq!(
            std::fs::read_to_string(whole).unwrap(),
            "file\tline\treason\na\t1\t'=x\na\t2\ty z\na\t7\t'=x\na\t100\ty z\nb\t9\t'=x\nb\t10\t'=x\n"
        );
    }
}
