//! TOML files that people write: every mistake is reported with its line, and a misspelt key with the right one.

use super::{FormatError, count_lines};
use serde::de::DeserializeOwned;
use std::fmt::Display;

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
            let message = error.message().replace("unknown field", "unknown key");
            let mut quoted = message.split('`').skip(1).step_by(2);
            let hint = match quoted.next() {
                Some(wrong) if message.starts_with("unknown") => suggestion(wrong, quoted),
                _ => String::new(),
            };
            self.error(
                error.span().map_or(0, |span| span.start),
                format_args!("{message}{hint}"),
            )
        })
    }

    pub fn error(&self, offset: usize, cause: impl Display) -> FormatError {
        FormatError::new(
            &self.name,
            Some(1 + count_lines(&self.text[..self.text.floor_char_boundary(offset)])),
            cause,
        )
    }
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
        .filter(|(score, _)| *score > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    closest.map_or_else(String::new, |(_, choice)| {
        format!("; did you mean `{choice}`?")
    })
}
