//! Regular expressions and text queries, compiled once for as long as they stay the same.

use super::Evaluator;
use crate::sparql::context::{Context, Flow, Reservation};
use crate::sparql::operators::Row;
use crate::store::term::View;
use crate::store::text::TextQuery;
use regex::{Regex, RegexBuilder};

const MAX_REGEX_BYTES: usize = 4 << 20;

#[derive(Default)]
pub struct Compiled {
    /// The pattern and flags, and the result; `None` if they are not valid.
    regex: Option<(String, String, Option<Regex>)>,
    text_query: Option<(String, TextQuery)>,
}

impl Compiled {
    #[inline]
    pub fn regex<'q>(
        &mut self,
        context: &Context<'_>,
        pattern: &mut Evaluator<'q>,
        flags: Option<&mut Evaluator<'q>>,
        row: &mut Row,
    ) -> Flow<Option<&Regex>> {
        let is_constant = |argument: &Evaluator<'_>| matches!(argument, Evaluator::Constant(..));
        if self.regex.is_none()
            || !is_constant(pattern)
            || !flags.as_deref().is_none_or(is_constant)
        {
            let flags = flags.map_or(Ok(Some(View::String("".into()))), |flags| flags.view(row))?;
            let (Some(View::String(pattern)), Some(View::String(flags))) =
                (pattern.view(row)?, flags)
            else {
                return Ok(None);
            };
            if !self
                .regex
                .as_ref()
                .is_some_and(|(old, old_flags, _)| *old == pattern && *old_flags == flags)
            {
                context.step(1 << 14)?;
                let regex = compile(&pattern, &flags);
                self.regex = Some((pattern.into_owned(), flags.into_owned(), regex));
            }
        }
        Ok(self.regex.as_ref().and_then(|(.., regex)| regex.as_ref()))
    }

    pub fn text_query(&mut self, text: &str) -> Flow<&TextQuery> {
        let kept = self.text_query.take().filter(|(old, _)| old == text);
        let query = kept.map_or_else(
            || TextQuery::parse(text).map(|query| (text.to_owned(), query)),
            Ok,
        )?;
        Ok(&self.text_query.insert(query).1)
    }
}

/// The flags are those of XPath.
fn compile(pattern: &str, flags: &str) -> Option<Regex> {
    flags
        .chars()
        .all(|flag| "smixq".contains(flag))
        .then_some(())?;
    RegexBuilder::new(&if flags.contains('q') {
        regex::escape(pattern)
    } else {
        pattern.to_owned()
    })
    .dot_matches_new_line(flags.contains('s'))
    .multi_line(flags.contains('m'))
    .case_insensitive(flags.contains('i'))
    .ignore_whitespace(flags.contains('x'))
    .size_limit(MAX_REGEX_BYTES)
    .build()
    .ok()
}

/// Charged as it grows, since the result may be as long as the product of its arguments.
pub fn replace(
    context: &Context<'_>,
    regex: &Regex,
    text: &str,
    replacement: &str,
    memory: &mut Reservation<'_>,
) -> Flow<String> {
    let mut result = String::new();
    let mut done = 0;
    memory.grow(text.len())?;
    for captures in regex.captures_iter(text) {
        let whole = captures.get_match();
        memory.grow(2 * (replacement.len() + replacement.matches('$').count() * whole.len()))?;
        context.step(32 + (whole.end() - done + replacement.len()) / 8)?;
        result.push_str(&text[done..whole.start()]);
        done = whole.end();
        // In XPath `$1a` is a group and a letter, and a backslash escapes; the regex crate reads both otherwise.
        let mut characters = replacement.chars().peekable();
        while let Some(character) = characters.next() {
            match (
                character,
                characters.peek().and_then(|next| next.to_digit(10)),
            ) {
                ('\\', _) => result.push(
                    characters
                        .next_if(|next| matches!(next, '\\' | '$'))
                        .unwrap_or('\\'),
                ),
                ('$', Some(digit)) => {
                    characters.next();
                    let longer = characters
                        .peek()
                        .and_then(|next| next.to_digit(10))
                        .map(|next| digit * 10 + next);
                    let group = longer.filter(|&group| (group as usize) < captures.len());
                    characters.next_if(|_| group.is_some());
                    result.push_str(
                        captures
                            .get(group.unwrap_or(digit) as usize)
                            .map_or("", |found| found.as_str()),
                    );
                }
                _ => result.push(character),
            }
        }
    }
    Ok(result + &text[done..])
}
