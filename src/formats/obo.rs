//! The OBO flat-file format, versions 1.2 and 1.4.
//!
//! A header of clauses is followed by stanzas, each of which runs until the next one starts:
//!
//! ```text
//! [Term]
//! id: EX:0000002
//! def: "A text." [PMID:1]
//! is_a: EX:0000001 {source="EX:curator"} ! a comment
//! ```

use super::limits::{Limit, separators};
use super::{Batch, Emit, Format, FormatError, Item, TextReader};
use crate::display::excerpt;
use std::borrow::Cow;

const MAX_STANZA_BYTES: usize = 64 << 20;
const STANZA_VALUES: Limit = Limit {
    most: 4_000_000,
    what: "lines, words and list items",
};

pub struct Obo;

/// The header, whose `kind` is empty, or a `[Term]`, `[Typedef]` or `[Instance]`.
pub struct Stanza<'a> {
    pub kind: &'a str,
    pub clauses: &'a [Clause<'a>],
}

impl<'a> Stanza<'a> {
    /// The first clause with this tag.
    pub fn get(&self, tag: &str) -> Option<&'a Clause<'a>> {
        self.clauses.iter().find(|clause| clause.tag == tag)
    }
}

/// A line `tag: value {qualifiers} ! comment`.
pub struct Clause<'a> {
    pub tag: &'a str,
    /// Still escaped and quoted.
    pub value: &'a str,
    qualifiers: &'a str,
}

impl<'a> Clause<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (tag, rest) = line
            .split_once(':')
            .filter(|(tag, _)| !tag.trim().contains(char::is_whitespace))?;
        let rest = without_comment(rest);
        let (value, qualifiers) = split_qualifiers(rest).unwrap_or((rest, ""));

        Some(Self {
            tag: tag.trim(),
            value: value.trim(),
            qualifiers,
        })
    }

    /// The whole value as text.
    pub fn text(&self) -> Cow<'a, str> {
        unescape(self.value)
    }

    pub fn has_qualifiers(&self) -> bool {
        !self.qualifiers.is_empty()
    }

    /// What stands between the braces.
    pub fn written_qualifiers(&self) -> &'a str {
        self.qualifiers
    }

    pub fn qualifiers(&self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> + use<'a> {
        list(self.qualifiers)
            .filter_map(|pair| pair.split_once('='))
            .map(|(key, value)| {
                (
                    key.trim(),
                    quoted(value).map_or_else(|| unescape(value.trim()), |(text, _)| text),
                )
            })
    }
}

fn without_comment(text: &str) -> &str {
    let end = marks(text, b'!').next().unwrap_or(text.len());
    text[..end].trim_end()
}

/// Splits `value {qualifiers}`. Chemical names hold braces too, so only a last block of `key=value` counts.
fn split_qualifiers(text: &str) -> Option<(&str, &str)> {
    let unclosed = text.strip_suffix('}')?;
    let open = marks(text, b'{').last()?;
    let block = &unclosed[open + 1..];

    let (key, _) = block.split_once('=')?;
    let is_key = key
        .trim()
        .chars()
        .all(|c| c.is_alphanumeric() || "_-:/.#".contains(c));
    is_key.then_some((&text[..open], block))
}

/// The offsets at which `mark` starts a word, outside quotes.
fn marks(text: &str, mark: u8) -> impl Iterator<Item = usize> {
    let starts_word = |at: usize| at == 0 || text.as_bytes()[at - 1].is_ascii_whitespace();
    unquoted(text)
        .filter(move |&(at, byte)| byte == mark && starts_word(at))
        .map(|(at, _)| at)
}

/// The bytes that are neither escaped nor between quotes. A quote that never closes is an ordinary character.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        loop {
            let at = next;
            let byte = *text.as_bytes().get(next)?;
            next += 1;
            match byte {
                b'\\' => next += 1,
                b'"' => next += closing_quote(&text[next..]).map_or(0, |quote| quote + 1),
                _ => return Some((at, byte)),
            }
        }
    })
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + memchr::memchr2(b'"', b'\\', text.as_bytes().get(from..)?)?;
        if text.as_bytes()[at] == b'"' {
            return Some(at);
        }
        from = at + 2;
    }
}

/// The quoted text that `value` starts with, and what follows it.
pub fn quoted(value: &str) -> Option<(Cow<'_, str>, &str)> {
    let inner = value.trim_start().strip_prefix('"')?;
    let end = closing_quote(inner)?;
    Some((unescape(&inner[..end]), inner[end + 1..].trim()))
}

#[derive(Debug, PartialEq, Eq)]
pub enum Quoting {
    Sound,
    /// The text has quotes that are not escaped, and was taken to end at the last one.
    StrayQuotes,
    /// The text is the whole value.
    Unreadable,
}

/// The value of a `def` or `synonym`.
pub struct QuotedText<'a> {
    pub text: Cow<'a, str>,
    /// Any words, and then the sources in square brackets.
    pub rest: &'a str,
    pub quoting: Quoting,
}

pub fn text_with_sources(value: &str) -> QuotedText<'_> {
    if let Some((text, rest)) = quoted(value).filter(|(_, rest)| may_follow_text(rest)) {
        return QuotedText {
            text,
            rest,
            quoting: Quoting::Sound,
        };
    }

    let sources_start = value
        .rfind(" [")
        .filter(|_| value.ends_with(']'))
        .unwrap_or(value.len());
    let whole_text = value[..sources_start]
        .strip_prefix('"')
        .and_then(|inner| inner.rsplit_once('"'));
    if let Some((text, words)) = whole_text {
        let rest = value[sources_start - words.len()..].trim();
        if may_follow_text(rest) {
            return QuotedText {
                text: unescape(text),
                rest,
                quoting: Quoting::StrayQuotes,
            };
        }
    }
    QuotedText {
        text: unescape(value),
        rest: "",
        quoting: Quoting::Unreadable,
    }
}

/// At most a scope and a type, and then at most one list. Only the list's descriptions may have quotes.
fn may_follow_text(rest: &str) -> bool {
    let (words, sources) = rest.split_at(rest.find('[').unwrap_or(rest.len()));
    if words.contains('"') || words.split_ascii_whitespace().nth(2).is_some() {
        return false;
    }

    if sources.contains('"') {
        unquoted(sources)
            .find(|&(_, byte)| byte == b']')
            .is_some_and(|(at, _)| at + 1 == sources.len())
    } else {
        sources.is_empty() || sources.ends_with(']')
    }
}

/// The text and datatype of a property's value: `"text" xsd:type`, where the quotes or the type may be missing.
/// Without the quotes, the datatype comes back without its `xsd:`.
pub fn literal(value: &str) -> (Cow<'_, str>, &str) {
    // No datatype has a quote, so the text ends at the last one, whether or not those in it are escaped.
    let in_quotes = value
        .strip_prefix('"')
        .and_then(|inner| inner.rsplit_once('"'));
    let (text, datatype) = in_quotes
        .or_else(|| value.rsplit_once(" xsd:"))
        .unwrap_or((value, ""));
    (unescape(text), datatype.trim())
}

/// The items of a comma-separated list, with or without its square brackets.
pub fn list(text: &str) -> impl Iterator<Item = &str> {
    let text = text
        .strip_prefix('[')
        .and_then(|inner| inner.strip_suffix(']'))
        .unwrap_or(text);
    let mut start = 0;
    let ends = unquoted(text)
        .filter(|&(_, byte)| byte == b',')
        .map(|(at, _)| at)
        .chain([text.len()]);

    let items = ends.map(move |end| {
        let item = text[start..end].trim();
        start = end + 1;
        item
    });
    items.filter(|item| !item.is_empty())
}

/// Splits `DB:id "description"`.
pub fn xref(value: &str) -> (Cow<'_, str>, Cow<'_, str>) {
    let described = value
        .find(" \"")
        .and_then(|at| Some((unescape(value[..at].trim()), quoted(&value[at..])?.0)));
    described.unwrap_or_else(|| (unescape(value), "".into()))
}

/// A backslash before any other letter or digit stays: old ChEBI files write those of SMILES unescaped.
pub fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }

    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' {
            characters.next()
        } else {
            None
        };
        match escaped {
            None => plain.push(character),
            Some('n') => plain.push('\n'),
            Some('t') => plain.push('\t'),
            Some('W') => plain.push(' '),
            Some(other) if other.is_alphanumeric() => plain.extend(['\\', other]),
            Some(other) => plain.push(other),
        }
    }
    plain.into()
}

fn stanza_kind(line: &str) -> Option<&str> {
    let (kind, rest) = line.trim_start().strip_prefix('[')?.split_once(']')?;
    let rest = rest.trim();
    let ends_line = rest.is_empty() || rest.starts_with('!');
    (!kind.is_empty() && ends_line).then_some(kind)
}

fn starts_with_heading(text: &str) -> bool {
    text.lines().next().and_then(stanza_kind).is_some()
}

/// The format has no end marker, so a last line without a line feed is all that can betray a cut.
fn looks_whole(last_stanza: &str) -> bool {
    let Some(clause) = last_stanza.lines().last().and_then(Clause::parse) else {
        return false;
    };

    let closed = match clause.tag {
        "def" | "synonym" => clause.value.ends_with(']'),
        "id" => false,
        _ => {
            let quotes = clause.value.matches('"').count() - clause.value.matches("\\\"").count();
            !clause.value.is_empty() && quotes.is_multiple_of(2)
        }
    };
    closed && last_stanza.contains("\nname:")
}

fn check_stanzas(input: &TextReader<'_>) -> Result<(), FormatError> {
    let text = input.pending();
    if text.len() <= STANZA_VALUES.most {
        return Ok(());
    }

    let brackets = text.match_indices("\n[").map(|(at, _)| at + 1);
    let starts = brackets.filter(|&at| starts_with_heading(&text[at..]));
    let mut start = 0;
    for end in starts.chain([text.len()]) {
        let stanza = &text[start..end];
        STANZA_VALUES
            .check(stanza, separators(stanza))
            .map_err(|cause| input.error(start, cause))?;
        start = end;
    }
    Ok(())
}

impl Format for Obo {
    type Context = ();
    type Record<'a> = Stanza<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, ()>,
    ) -> Result<(), FormatError> {
        input.split(MAX_STANZA_BYTES, emit, |input| {
            check_stanzas(input)?;

            let text = input.pending();
            let mut brackets = text.rmatch_indices("\n[").map(|(at, _)| at + 1);
            let last_stanza = brackets
                .find(|&at| starts_with_heading(&text[at..]))
                .unwrap_or(0);

            // Only the next heading or the end of the file shows that a stanza is over.
            if !input.at_end() {
                return Ok((last_stanza, ()));
            }

            let length = text.len();
            if !text.trim_end_matches([' ', '\t']).ends_with('\n') {
                if !looks_whole(&text[last_stanza..]) {
                    return Ok((last_stanza, ()));
                }
                input.notice("the last line has no line end, so the file may be cut off");
            }
            Ok((length, ()))
        })?;
        Ok(())
    }

    fn parse(&self, batch: &Batch<()>, visit: &mut dyn FnMut(u64, Item<'_, Stanza<'_>>)) {
        let mut kind = "";
        let mut start = batch.first_line;
        let mut clauses = Vec::new();

        // A last heading closes the last stanza.
        let lines = batch.text.lines().map(str::trim).chain(["[end]"]);
        for (line, number) in lines.zip(batch.first_line..) {
            if let Some(next_kind) = stanza_kind(line) {
                if !kind.is_empty() || !clauses.is_empty() {
                    let stanza = Stanza {
                        kind,
                        clauses: &clauses,
                    };
                    visit(start, Item::Record(&stanza));
                }

                kind = next_kind;
                start = number;
                clauses.clear();
            } else if !line.is_empty() && !line.starts_with('!') {
                match Clause::parse(line) {
                    Some(clause) => clauses.push(clause),
                    None => visit(
                        number,
                        Item::Warning(
                            "a line that is not `tag: value` is not converted",
                            &excerpt(line),
                        ),
                    ),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read_all;

    #[test]
    fn comments_and_qualifiers_end_a_line_only_outside_quotes() {
        let clause =
            Clause::parse(r#"def: "a ! \"b\" {c=d}" [X:1] {by="e, \"f\"", n=2} ! comment"#)
                .unwrap();
        assert_eq!(
            quoted(clause.value),
            Some((r#"a ! "b" {c=d}"#.into(), "[X:1]"))
        );
        assert_eq!(
            clause.qualifiers().collect::<Vec<_>>(),
            [("by", r#"e, "f""#.into()), ("n", "2".into())]
        );

        for name in ["bis {2-[a]ethyl}", "N-{x=y}", "5\" end", "wow!"] {
            assert_eq!(
                Clause::parse(&format!("name: {name} ! comment"))
                    .unwrap()
                    .text(),
                name
            );
        }
    }

    #[test]
    fn escapes_lists_and_cross_references() {
        assert_eq!(
            unescape(r"http\://a\,b\Wc\nC/C=C\C\\"),
            "http://a,b c\nC/C=C\\C\\"
        );
        assert_eq!(
            list(r#"[A:1\,2, B:3 "x, y"]"#).collect::<Vec<_>>(),
            [r"A:1\,2", r#"B:3 "x, y""#]
        );
        assert_eq!(
            xref(r#"KEGG COMPOUND:C1 "KEGG""#),
            ("KEGG COMPOUND:C1".into(), "KEGG".into())
        );
    }

    #[test]
    fn a_text_with_stray_quotes_stays_whole() {
        for (value, text, rest, quoting) in [
            (
                r#""a \"b\"" [X:1 "c]"]"#,
                r#"a "b""#,
                r#"[X:1 "c]"]"#,
                Quoting::Sound,
            ),
            (
                r#""a "b" c" [X:1]"#,
                r#"a "b" c"#,
                "[X:1]",
                Quoting::StrayQuotes,
            ),
            (
                r#""a "[b]" c" []"#,
                r#"a "[b]" c"#,
                "[]",
                Quoting::StrayQuotes,
            ),
            (
                r#""5" end" EXACT []"#,
                r#"5" end"#,
                "EXACT []",
                Quoting::StrayQuotes,
            ),
            (
                r#""never closed [X:1]"#,
                r#""never closed [X:1]"#,
                "",
                Quoting::Unreadable,
            ),
            (
                r#""a" and some more [X:1]"#,
                r#""a" and some more [X:1]"#,
                "",
                Quoting::Unreadable,
            ),
        ] {
            let found = text_with_sources(value);
            assert_eq!(
                (&*found.text, found.rest, found.quoting),
                (text, rest, quoting),
                "{value}"
            );
        }
    }

    #[test]
    fn stanzas_have_their_lines_and_a_cut_one_fails() {
        let read = |text: &str| {
            read_all(&Obo, text.as_bytes(), |s| {
                format!("{} {}", s.kind, s.clauses.len())
            })
        };
        let text = "format-version: 1.2\n\n[Term]\nid: A:1\nname: a\n[Instance]\nid: A:2\nname: b\ndef: \"c\" []";

        assert_eq!(read(text).unwrap(), ["1:  1", "3: Term 2", "6: Instance 3"]);
        assert!(
            read(&text[..text.len() - 5])
                .unwrap_err()
                .starts_with("file, line 6: the file is cut off")
        );
    }
}
