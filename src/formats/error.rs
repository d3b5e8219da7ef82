//! The error of every reader: a file, a line and a cause.

use std::{fmt, io};

/// An input that cannot be read any further.
#[derive(Debug, thiserror::Error)]
pub struct FormatError {
    pub file: String,
    pub line: Option<u64>,
    pub cause: String,
}

impl FormatError {
    pub fn new(file: &str, line: Option<u64>, cause: impl fmt::Display) -> Self {
        Self {
            file: file.to_owned(),
            line,
            cause: cause.to_string(),
        }
    }

    /// Words a failure of the disk or of a decompressor.
    pub fn unreadable(file: &str, line: Option<u64>, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                Self::new(file, line, format_args!("the file is cut off ({error})"))
            }
            _ if error.raw_os_error().is_some() => Self::new(file, line, error),
            _ => Self::new(
                file,
                line,
                format_args!("the file is damaged or cut off ({error})"),
            ),
        }
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}
