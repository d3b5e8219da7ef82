//! The grammar of text expressions. NOT binds tightest, then AND, then OR.

use super::query::{TextExpression, Word};
use super::words::{first_word, fold};

const MAX_NESTING: usize = 32;
const MAX_WORDS: usize = 1024;

/// Also counts the words.
pub(super) fn parse(expression: &str) -> Result<(TextExpression, usize), String> {
    let mut parser = Parser {
        rest: expression.trim_start(),
        words: 0,
    };
    let root = parser.any(0)?;
    if parser.rest.is_empty() {
        Ok((root, parser.words))
    } else {
        Err("`)` closes nothing".into())
    }
}

struct Parser<'a> {
    /// Never starts with white space.
    rest: &'a str,
    words: usize,
}

impl<'a> Parser<'a> {
    fn any(&mut self, depth: usize) -> Result<TextExpression, String> {
        let mut nodes = vec![self.all(depth)?];
        while self.eat_keyword("OR") {
            nodes.push(self.all(depth)?);
        }
        Ok(if nodes.len() == 1 {
            nodes.remove(0)
        } else {
            TextExpression::Any(nodes)
        })
    }

    fn all(&mut self, depth: usize) -> Result<TextExpression, String> {
        let mut nodes = vec![self.operand(depth)?];
        while !(self.rest.is_empty() || self.rest.starts_with(')') || self.at_keyword("OR")) {
            self.eat_keyword("AND");
            nodes.push(self.operand(depth)?);
        }
        Ok(if nodes.len() == 1 {
            nodes.remove(0)
        } else {
            TextExpression::All(nodes)
        })
    }

    fn operand(&mut self, depth: usize) -> Result<TextExpression, String> {
        if depth > MAX_NESTING {
            return Err(format!(
                "brackets and NOT nest more than {MAX_NESTING} deep"
            ));
        }

        if self.eat_keyword("NOT") {
            return Ok(TextExpression::Not(Box::new(self.operand(depth + 1)?)));
        }
        if self.at_keyword("NEAR") {
            return Err(
                "NEAR is not supported; use AND, or quote it to search for the word".into(),
            );
        }
        if self.at_keyword("AND") || self.at_keyword("OR") {
            return Err(format!("a word is missing before {}", self.bare_word()));
        }

        match self.rest.chars().next() {
            None => Err("a word is missing at the end".into()),
            Some(')') => Err("a word is missing before `)`".into()),
            Some('(') => {
                self.take(1);
                let inner = self.any(depth + 1)?;
                if !self.rest.starts_with(')') {
                    return Err("`(` is never closed".into());
                }
                self.take(1);
                Ok(inner)
            }
            Some(quote @ ('"' | '\'')) => {
                let length = quoted_length(self.rest, quote)
                    .ok_or_else(|| format!("{quote} is never closed"))?;
                let starred = self.rest[length..].starts_with('*');
                let quoted = self.take(length + usize::from(starred));
                self.phrase(&quoted[1..length - 1], starred)
            }
            Some(_) => {
                let word = self.take(self.bare_word().len());
                self.phrase(word, false)
            }
        }
    }

    fn phrase(&mut self, text: &str, starred: bool) -> Result<TextExpression, String> {
        let folded = fold(text);
        let mut words: Vec<Word> = Vec::new();
        let mut rest: &str = &folded;
        while let Some((word, after)) = first_word(rest) {
            self.words += 1;
            if self.words > MAX_WORDS {
                return Err(format!("it has more than {MAX_WORDS} words"));
            }

            let skipped = &rest[..rest.len() - after.len() - word.len()];
            if skipped.ends_with('*') {
                return Err("`*` can only end a word".into());
            }
            words.push(Word {
                folded: word.to_ascii_lowercase(),
                is_prefix: after.starts_with('*'),
            });
            rest = after;
        }

        let Some(last) = words.last_mut() else {
            return Err(format!(
                "`{}` has no letter or digit",
                text.chars().take(20).collect::<String>()
            ));
        };
        last.is_prefix |= starred;
        Ok(TextExpression::Phrase(words))
    }

    fn bare_word(&self) -> &'a str {
        let end = self
            .rest
            .find(|next: char| next.is_whitespace() || matches!(next, '(' | ')' | '"'));
        &self.rest[..end.unwrap_or(self.rest.len())]
    }

    fn at_keyword(&self, keyword: &str) -> bool {
        self.bare_word().eq_ignore_ascii_case(keyword)
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.at_keyword(keyword);
        if found {
            self.take(keyword.len());
        }
        found
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }
}

/// The apostrophe in `'Crohn's disease'` does not close the phrase.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut ends = text.match_indices(quote).skip(1).map(|(at, _)| at + 1);
    ends.find(|&end| quote == '"' || !text[end..].starts_with(char::is_alphanumeric))
}
