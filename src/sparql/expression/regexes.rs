//! XPath's regular expressions, with the look-around and quoting that queries for Virtuoso use.

use crate::sparql::QueryError;
use crate::sparql::context::Flow;
use crate::sparql::worker::Worker;
use regex_syntax::hir::Look;
use regex_syntax::hir::literal::Extractor;
use std::ops::Range;

const MAX_REGEX_BYTES: usize = 4 << 20;
const MAX_PREFIXES: usize = 64;
const NAME_START: &str = r"\p{L}_:";
const NAME_PART: &str = r"\p{L}\p{M}\p{Nd}_:.\-";

pub struct Regex {
    pattern: String,
    engine: RegexEngine,
}

enum RegexEngine {
    Linear(regex::Regex),
    /// For back-references and look-around.
    Backtracking(Box<fancy_regex::Regex>),
}

impl Regex {
    /// The error is the cause.
    pub fn new(pattern: &str, flags: &str) -> Result<Self, String> {
        let translated = in_rust_syntax(pattern, flags)?;
        let linear = regex::RegexBuilder::new(&translated)
            .size_limit(MAX_REGEX_BYTES)
            .build();
        let engine = match linear {
            Ok(regex) => RegexEngine::Linear(regex),
            Err(regex::Error::Syntax(_)) => {
                let mut builder = fancy_regex::RegexBuilder::new(&translated);
                let built = builder.delegate_size_limit(MAX_REGEX_BYTES).build();
                RegexEngine::Backtracking(Box::new(built.map_err(|error| error.to_string())?))
            }
            Err(error) => return Err(error.to_string()),
        };

        Ok(Self {
            pattern: pattern.to_owned(),
            engine,
        })
    }

    fn failure(&self, error: &fancy_regex::Error) -> QueryError {
        QueryError::Regex {
            pattern: self.pattern.clone(),
            cause: error.to_string(),
        }
    }

    #[inline]
    pub fn is_match(&self, worker: &Worker<'_>, text: &str) -> Flow<bool> {
        match &self.engine {
            RegexEngine::Linear(regex) => {
                worker.step(text.len() / 8)?;
                Ok(regex.is_match(text))
            }
            RegexEngine::Backtracking(regex) => {
                worker.step(1024 + text.len())?;
                Ok(regex.is_match(text).map_err(|error| self.failure(&error))?)
            }
        }
    }

    pub fn linear(&self) -> Option<&regex::Regex> {
        match &self.engine {
            RegexEngine::Linear(regex) => Some(regex),
            RegexEngine::Backtracking(_) => None,
        }
    }

    /// Its memory is counted as it grows, since the result may be as long as the product of its arguments.
    pub fn replace(&self, worker: &Worker<'_>, text: &str, replacement: &str) -> Flow<String> {
        let mut result = String::new();
        let mut done = 0;
        let mut replace_match = |groups: &[Option<Range<usize>>]| -> Flow {
            let whole = groups[0].clone().unwrap_or(done..done);
            let added = replacement.len() + replacement.matches('$').count() * text.len();
            worker.make_room(2 * (result.len() + added))?;
            worker.step(32 + (whole.end.saturating_sub(done) + replacement.len()) / 8)?;

            result.push_str(text.get(done..whole.start).unwrap_or_default());
            expand(replacement, text, groups, &mut result);
            done = whole.end;
            Ok(())
        };

        match &self.engine {
            RegexEngine::Linear(regex) if !replacement.contains('$') => {
                for found in regex.find_iter(text) {
                    replace_match(&[Some(found.range())])?;
                }
            }
            RegexEngine::Linear(regex) => {
                for groups in regex.captures_iter(text) {
                    replace_match(&Vec::from_iter(
                        groups.iter().map(|group| Some(group?.range())),
                    ))?;
                }
            }
            RegexEngine::Backtracking(regex) => {
                for groups in regex.captures_iter(text) {
                    let groups = groups.map_err(|error| self.failure(&error))?;
                    replace_match(&Vec::from_iter(
                        groups.iter().map(|group| Some(group?.range())),
                    ))?;
                }
            }
        }
        Ok(result + &text[done..])
    }
}

/// Texts, one of which starts everything that a pattern matches.
pub fn prefixes(pattern: &str, flags: &str) -> Option<Vec<String>> {
    let parsed = regex_syntax::parse(&in_rust_syntax(pattern, flags).ok()?).ok()?;
    if !parsed.properties().look_set_prefix().contains(Look::Start) {
        return None;
    }

    let starts = Extractor::new().limit_total(MAX_PREFIXES).extract(&parsed);
    let whole_characters = |bytes: &[u8]| {
        bytes
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid())
            .to_owned()
    };
    Some(
        starts
            .literals()?
            .iter()
            .map(|start| whole_characters(start.as_bytes()))
            .collect(),
    )
}

/// With the flags inside it.
fn in_rust_syntax(pattern: &str, flags: &str) -> Result<String, String> {
    if let Some(flag) = flags.chars().find(|flag| !"smixq".contains(*flag)) {
        return Err(format!("{flag:?} is not one of the flags s, m, i, x and q"));
    }
    let modes: String = ['s', 'm', 'i']
        .into_iter()
        .filter(|&flag| flags.contains(flag))
        .collect();
    let body = match flags.contains('q') {
        true => regex::escape(pattern),
        false => translate(pattern, flags.contains('x'))?,
    };
    Ok(if modes.is_empty() {
        body
    } else {
        format!("(?{modes}){body}")
    })
}

/// In XPath `$1a` is a group and a letter, and a backslash escapes. The regex crate reads both otherwise.
fn expand(replacement: &str, text: &str, groups: &[Option<Range<usize>>], out: &mut String) {
    let digit = |character: Option<&char>| Some(character?.to_digit(10)? as usize);
    let mut characters = replacement.chars().peekable();

    while let Some(character) = characters.next() {
        match (character, digit(characters.peek())) {
            ('\\', _) => out.push(
                characters
                    .next_if(|next| matches!(next, '\\' | '$'))
                    .unwrap_or('\\'),
            ),
            ('$', Some(first)) => {
                characters.next();
                let longer = digit(characters.peek()).map(|second| first * 10 + second);
                let longer = longer.filter(|&group| group < groups.len());
                characters.next_if(|_| longer.is_some());

                let group = groups.get(longer.unwrap_or(first)).cloned().flatten();
                out.push_str(group.map_or("", |range| &text[range]));
            }
            _ => out.push(character),
        }
    }
}

/// From XPath's syntax to Rust's.
fn translate(pattern: &str, drops_spaces: bool) -> Result<String, String> {
    let mut out = String::new();
    // Where each class that is open starts in `out`.
    let mut classes: Vec<usize> = Vec::new();
    let mut rest = pattern;

    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match (character, classes.last()) {
            ('\\', _) => rest = translate_escape(rest, &mut out)?,
            (' ' | '\t' | '\r' | '\n', None) if drops_spaces => {}
            ('[', None) => {
                classes.push(out.len());
                out.push('[');
            }
            // Rust would apply a `^` to the difference, and XPath applies it to the first class.
            ('-', Some(&start)) if rest.starts_with('[') => {
                rest = &rest[1..];
                out.insert(start, '[');
                out.push_str("]--");
                classes.push(out.len());
                out.push('[');
            }
            ('[', Some(_)) if rest.starts_with(':') && rest.contains(":]") => {
                classes.push(out.len());
                out.push('[');
            }
            (']', Some(_)) => {
                classes.pop();
                out.push(']');
            }
            ('[' | '&' | '~', Some(_)) => out.extend(['\\', character]),
            _ => out.push(character),
        }
    }
    Ok(out)
}

/// Takes what follows a backslash, and returns the rest.
fn translate_escape<'p>(escape: &'p str, out: &mut String) -> Result<&'p str, String> {
    let letter = escape.chars().next().ok_or("it ends in a backslash")?;
    let rest = &escape[letter.len_utf8()..];
    let negation = if letter.is_uppercase() { "^" } else { "" };
    let block = rest
        .strip_prefix("{Is")
        .and_then(|rest| rest.split_once('}'));

    match (letter, block) {
        ('Q', _) => {
            let (quoted, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
            out.push_str(&regex::escape(quoted));
            return Ok(rest);
        }
        ('p' | 'P', Some((name, rest))) => {
            let (first, last) =
                unicode_block(name).ok_or_else(|| format!("Unicode has no block {name}"))?;
            out.push_str(&format!(r"[{negation}\x{{{first:X}}}-\x{{{last:X}}}]"));
            return Ok(rest);
        }
        ('i' | 'I', _) => out.push_str(&format!("[{negation}{NAME_START}]")),
        ('c' | 'C', _) => out.push_str(&format!("[{negation}{NAME_PART}]")),
        ('<' | '>', _) => out.push(letter),
        _ => out.extend(['\\', letter]),
    }
    Ok(rest)
}

/// The first and last code points of a block, whose name XSD writes without spaces.
fn unicode_block(name: &str) -> Option<(u32, u32)> {
    // XSD 1.0 has this block under its earlier name.
    let name = if name == "Greek" {
        "GreekandCoptic"
    } else {
        name
    };

    // Every block starts at a multiple of 16.
    let starts = (0..=u32::from(char::MAX))
        .step_by(16)
        .filter_map(char::from_u32);
    let mut blocks = starts.filter_map(unicode_blocks::find_unicode_block);
    let block = blocks.find(|block| {
        block
            .name()
            .chars()
            .filter(|&letter| letter != ' ')
            .eq(name.chars())
    })?;
    Some((block.start(), block.end()))
}
