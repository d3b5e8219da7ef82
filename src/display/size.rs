//! Sizes in flags and settings.
//!
//! The `bytesize` crate reads `2G` as two billion bytes. `parse-size` can count in powers of 1024, but has no type
//! for flags and settings, so it would replace only the few lines of `from_str`.

use serde::{Deserialize, Deserializer};
use std::str::FromStr;

/// An amount of memory, written as `512M`, `2G` or a number of bytes. Units are powers of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSize(pub usize);

impl FromStr for ByteSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unit_start = text.find(char::is_alphabetic).unwrap_or(text.len());
        let (number, unit) = text.split_at(unit_start);

        // `G`, `GB` and `GiB` are the same.
        let unit = unit.trim().to_ascii_uppercase();
        let prefix = unit.trim_end_matches('B').trim_end_matches('I');
        let power = ["", "K", "M", "G", "T"]
            .iter()
            .position(|known| *known == prefix);

        match (number.trim().parse::<f64>(), power) {
            (Ok(number), Some(power)) if number >= 0.0 => {
                Ok(Self((number * 1024_f64.powi(power as i32)) as usize))
            }
            _ => Err(format!("{text:?} is no size; write it like 512M or 2G")),
        }
    }
}

impl<'de> Deserialize<'de> for ByteSize {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            other => other.to_string(),
        };
        text.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_with_any_spelling_of_the_unit() {
        for (text, bytes) in [
            ("256M", 256 << 20),
            ("1.5 GiB", 3 << 29),
            ("2gb", 2 << 30),
            ("100", 100),
        ] {
            assert_eq!(text.parse(), Ok(ByteSize(bytes)));
        }

        assert!(
            ["", "lots", "-1G", "2X"]
                .iter()
                .all(|text| text.parse::<ByteSize>().is_err())
        );
    }
}
