//! One line of JSON for each query. It says nothing of who asked.

use super::ServeError;
use jiff::Timestamp;
use serde::Serialize;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct QueryLog {
    path: PathBuf,
    file: File,
    is_failing: AtomicBool,
}

#[derive(Serialize)]
pub struct QueryLogLine<'a> {
    pub time: Timestamp,
    pub query: &'a str,
    /// For an answer that broke off, the status that its failure would have had.
    pub status: u16,
    pub seconds: f64,
    pub rows: Option<u64>,
    pub cached: bool,
    pub generation: u64,
    pub error: Option<&'a str>,
}

impl QueryLog {
    pub fn open(path: PathBuf) -> Result<Self, ServeError> {
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        let opened = folder.and_then(|()| File::options().append(true).create(true).open(&path));

        match opened {
            Ok(file) => Ok(Self {
                path,
                file,
                is_failing: AtomicBool::new(false),
            }),
            Err(cause) => Err(ServeError::File { path, cause }),
        }
    }

    /// A log that cannot be written stops no query.
    pub fn write(&self, entry: &QueryLogLine<'_>) {
        // One appending write for each line keeps the lines of several threads apart.
        let written = serde_json::to_string(entry)
            .map_err(std::io::Error::from)
            .and_then(|line| (&self.file).write_all((line + "\n").as_bytes()));

        let was_failing = self.is_failing.swap(written.is_err(), Relaxed);
        if !was_failing && let Err(error) = written {
            tracing::warn!("{}: {error}; queries go unlogged", self.path.display());
        }
    }
}
