//! The cells of PSI-MITAB: lists joined by `|` of `database:value(text)`.
//!
//! A part with special characters is in double quotes, with `\"` for a quote inside. This is not CSV's quoting.

use std::borrow::Cow;

/// One item of a cell. The parts that it lacks are empty.
#[derive(Debug, PartialEq, Eq)]
pub struct Field<'a> {
    pub database: Cow<'a, str>,
    pub value: Cow<'a, str>,
    pub text: Cow<'a, str>,
}

impl<'a> Field<'a> {
    pub fn parse(item: &'a str) -> Self {
        let (name, text) = match split_unquoted(item, b'(') {
            Some((name, rest)) if let Some(text) = rest.strip_suffix(')') => (name, text),
            _ => (item, ""),
        };
        let (database, value) = split_unquoted(name, b':').unwrap_or(("", name));

        Self {
            database: unquoted(database),
            value: unquoted(value),
            text: unquoted(text),
        }
    }
}

/// The items of a cell as they are written, without the empty ones.
pub fn items(mut cell: &str) -> impl Iterator<Item = &str> {
    let all = std::iter::from_fn(move || {
        if cell.is_empty() {
            return None;
        }
        let (item, rest) = split_unquoted(cell, b'|').unwrap_or((cell, ""));
        cell = rest;
        Some(item.trim())
    });
    all.filter(|item| !matches!(*item, "" | "-"))
}

pub fn fields(cell: &str) -> impl Iterator<Item = Field<'_>> {
    items(cell).map(Field::parse)
}

/// An item that is prose, such as `comment:"Seen in (some) cells"`, with its value out of its quotes.
pub fn prose(item: &str) -> Cow<'_, str> {
    match split_unquoted(item, b':') {
        Some((topic, value)) if value.starts_with('"') => {
            format!("{}:{}", unquoted(topic), unquoted(value)).into()
        }
        _ => unquoted(item),
    }
}

/// Splits at the first `separator` outside quotes. A quote that is never closed is an ordinary character.
fn split_unquoted(text: &str, separator: u8) -> Option<(&str, &str)> {
    let bytes = text.as_bytes();
    let mut position = 0;
    loop {
        position += memchr::memchr2(separator, b'"', &bytes[position..])?;
        if bytes[position] == separator {
            return Some((&text[..position], &text[position + 1..]));
        }

        let is_escaped = position > 0 && bytes[position - 1] == b'\\';
        position += 1;
        if !is_escaped && let Some(length) = quoted_length(&bytes[position..]) {
            position += length + 1;
        }
    }
}

/// How many bytes come before the closing quote.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'"', bytes).find(|&quote| quote == 0 || bytes[quote - 1] != b'\\')
}

fn unquoted(part: &str) -> Cow<'_, str> {
    let part = part.trim();
    let inner = part
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));

    match inner {
        Some(inner) if inner.contains("\\\"") => inner.replace("\\\"", "\"").into(),
        Some(inner) => inner.into(),
        None => part.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(cell: &str) -> Vec<[String; 3]> {
        fields(cell)
            .map(|field| [field.database, field.value, field.text].map(Cow::into_owned))
            .collect()
    }

    #[test]
    fn separators_count_only_outside_quotes() {
        assert_eq!(
            parts(r#"psi-mi:"MI:0018"(two hybrid)|rcsb pdb:9ZZ1|taxid:7("A (b|c)")|x:"1 \"|\" 2""#),
            [
                ["psi-mi", "MI:0018", "two hybrid"],
                ["rcsb pdb", "9ZZ1", ""],
                ["taxid", "7", "A (b|c)"],
                ["x", "1 \"|\" 2", ""],
            ]
        );
    }

    #[test]
    fn a_stray_quote_or_bracket_swallows_nothing() {
        assert_eq!(
            parts(r#"a:5" end|-||b:c(d"#),
            [["a", "5\" end", ""], ["b", "c(d", ""]]
        );
    }
}
