//! `rejects.tsv`: each record that gave no output, by file, line and reason.

use crate::formats::FormatError;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Rejects are sorted this many at a time, so that the file is in order unless there are more.
const HELD: usize = 50_000;

pub struct Rejects {
    path: PathBuf,
    state: Mutex<(BufWriter<File>, Vec<Reject>)>,
}

type Reject = (String, u64, String);

impl Rejects {
    pub fn create(path: &Path) -> Result<Self, FormatError> {
        let create = || {
            let mut file = BufWriter::new(File::create(path)?);
            writeln!(file, "file\tline\treason").map(|()| file)
        };
        let file = create().map_err(|error| failure(path, &error))?;
        Ok(Self { path: path.to_owned(), state: Mutex::new((file, Vec::new())) })
    }

    pub fn add(&self, file: &str, line: u64, reason: &str) -> Result<(), FormatError> {
        let (out, held) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        held.push((cell(file), line, cell(reason)));
        if held.len() < HELD { Ok(()) } else { write(held, out).map_err(|error| failure(&self.path, &error)) }
    }

    pub fn finish(self) -> Result<(), FormatError> {
        let (mut out, mut held) = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        write(&mut held, &mut out).map_err(|error| failure(&self.path, &error))
    }
}

fn write(held: &mut Vec<Reject>, out: &mut impl Write) -> io::Result<()> {
    held.sort();
    held.drain(..).try_for_each(|(file, line, reason)| writeln!(out, "{file}\t{line}\t{reason}"))?;
    out.flush()
}

fn failure(path: &Path, error: &io::Error) -> FormatError {
    FormatError::new(&path.display().to_string(), None, error)
}

/// One line of bounded length that a spreadsheet takes for text.
fn cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '"']) { "'" } else { "" };
    guard.chars().chain(text.chars().take(500).map(|c| if c.is_control() { ' ' } else { c })).collect()
}
