//! TOML files that people write: every mistake is reported with its line, and a misspelt key with the right one.

use super::{FormatError, count_lines};
use serde::de::DeserializeOwned;
use std::fmt::Display;

/// The Jaro-Winkler similarity above which a word is taken for a misspelling.
const MIN_SIMILARITY: f64 = 0.75;

/// The text of a TOML file, kept to turn positions into lines.
#[derive(Clone, Debug)]
pub struct TomlFile {
    pub name: String,
    pub text: String,
}

impl TomlFile {
    /// `None` if there is no such file.
    pub fn read(path: &std::path::Path) -> Result<Option<Self>, FormatError> {
        let name = path.display().to_string();
        let mut file = match std::fs::File::open(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| FormatError::unreadable(&name, None, &error))?,
        };

        let mut reader = super::TextReader::new(&name, &mut file)?;
        reader.fill(usize::MAX)?;
        Ok(Some(Self {
            text: reader.pending().to_owned(),
            name: name.clone(),
        }))
    }

    /// The message never quotes the line, which may hold a password.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, FormatError> {
        toml::from_str(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            self.error(offset, reworded(error.message()))
        })
    }

    pub fn error(&self, offset: usize, cause: impl Display) -> FormatError {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        FormatError::new(&self.name, Some(1 + count_lines(before)), cause)
    }
}

/// serde's message in TOML's words, with a hint if it is about an unknown name.
///
/// `toml::de::Error` keeps only a message and a span, so there is no variant to match. Should serde change its
/// words, the hint is all that is lost.
fn reworded(message: &str) -> String {
    let message = message.replace("unknown field", "unknown key");

    // The wrong name is quoted first, and then those that were expected.
    let mut names = message.split('`').skip(1).step_by(2);
    let hint = match names.next() {
        Some(wrong) if message.starts_with("unknown") => suggestion(wrong, names),
        _ => String::new(),
    };
    message + &hint
}

/// "; did you mean `x`?" for the closest of `choices`, or nothing if none is close.
pub fn suggestion<'a>(wrong: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let scored = choices.into_iter().map(|choice| {
        (
            strsim::jaro_winkler(&wrong.to_lowercase(), &choice.to_lowercase()),
            choice,
        )
    });
    let closest = scored
        .filter(|(score, _)| *score > MIN_SIMILARITY)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    closest.map_or_else(String::new, |(_, choice)| {
        format!("; did you mean `{choice}`?")
    })
}
