//! The parameters of an address or a form.

use super::error::{Refusal, Result};
use crate::sparql::Inference;
use axum::http::Uri;
use percent_encoding::percent_decode;

#[derive(Default)]
pub struct Parameters(Vec<(String, String)>);

impl Parameters {
    pub fn of(uri: &Uri) -> Result<Self> {
        let mut parameters = Self::default();
        parameters.add_encoded(uri.query().unwrap_or_default().as_bytes())?;
        Ok(parameters)
    }

    /// The `url` crate would replace what is not UTF-8, and so answer another question than was asked.
    pub fn add_encoded(&mut self, form: &[u8]) -> Result<()> {
        let decode = |bytes: &[u8]| {
            let spaced: Vec<_> = bytes
                .iter()
                .map(|&byte| if byte == b'+' { b' ' } else { byte })
                .collect();
            String::from_utf8(percent_decode(&spaced).collect())
                .map_err(|_| Refusal::bad_request("a parameter is not UTF-8"))
        };

        let pairs = form.split(|&byte| byte == b'&');
        for pair in pairs.filter(|pair| !pair.is_empty()) {
            let mut parts = pair.splitn(2, |&byte| byte == b'=');
            let name = decode(parts.next().unwrap_or_default())?;
            let value = decode(parts.next().unwrap_or_default())?;
            self.0.push((name, value));
        }
        Ok(())
    }

    pub fn add(&mut self, name: &str, value: String) {
        self.0.push((name.to_owned(), value));
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(given, _)| given == name)
    }

    /// Leaves out empty values, which forms send for fields that were not filled in.
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .filter(move |(given, value)| given == name && !value.is_empty())
            .map(|(_, value)| value.as_str())
    }

    pub fn one(&self, name: &'static str) -> Result<Option<&str>> {
        let mut values = self.all(name);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(Refusal::bad_request(format!(
                "`{name}` is given more than once"
            ))),
        }
    }

    /// Empty if it is not given.
    pub fn text(&self, name: &'static str) -> Result<&str> {
        Ok(self.one(name)?.unwrap_or_default())
    }

    pub fn flag(&self, name: &'static str) -> Result<bool> {
        match self.text(name)? {
            "true" | "1" => Ok(true),
            "false" | "0" | "" => Ok(false),
            _ => Err(Refusal::bad_request(format!(
                "`{name}` must be true or false"
            ))),
        }
    }

    /// What all of `infer` ask for together.
    pub fn inference(&self) -> Result<Inference> {
        let unknown = |expected: String| Refusal::bad_request(format!("`infer`: {expected}"));
        self.all("infer")
            .map(|kinds| kinds.parse::<Inference>().map_err(unknown))
            .collect()
    }

    pub fn number(&self, name: &'static str) -> Result<Option<u64>> {
        let not_a_number = |_| Refusal::bad_request(format!("`{name}` must be a whole number"));
        self.one(name)?
            .map(|text| text.trim().parse().map_err(not_a_number))
            .transpose()
    }
}
