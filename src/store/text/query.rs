//! A text expression, and what it matches.

use super::words::{first_word, fold};
use super::{TextError, syntax};

/// A parsed `bif:contains` expression.
#[derive(Debug, Clone)]
pub struct TextQuery {
    pub(super) root: TextExpression,
    words: usize,
}

#[derive(Debug, Clone)]
pub(super) enum TextExpression {
    Phrase(Vec<Word>),
    All(Vec<TextExpression>),
    Any(Vec<TextExpression>),
    Not(Box<TextExpression>),
}

#[derive(Debug, Clone)]
pub(super) struct Word {
    pub folded: String,
    pub is_prefix: bool,
}

impl TextQuery {
    pub fn parse(expression: &str) -> Result<Self, TextError> {
        syntax::parse(expression)
            .map(|(root, words)| Self { root, words })
            .map_err(TextError::Syntax)
    }

    /// Roughly how many simple steps it takes to match a text.
    pub fn cost(&self, text: &str) -> usize {
        self.words * (1 + text.len() / 8)
    }

    /// The definition of a match. Allocates nothing for ASCII text.
    pub fn matches(&self, text: &str) -> bool {
        self.root.matches(&fold(text))
    }
}

impl TextExpression {
    fn matches(&self, folded: &str) -> bool {
        match self {
            Self::Phrase(phrase) => contains_phrase(folded, phrase),
            Self::All(nodes) => nodes.iter().all(|node| node.matches(folded)),
            Self::Any(nodes) => nodes.iter().any(|node| node.matches(folded)),
            Self::Not(node) => !node.matches(folded),
        }
    }
}

impl Word {
    fn matches(&self, word: &str) -> bool {
        let compared = if self.is_prefix {
            word.get(..self.folded.len())
        } else {
            Some(word)
        };
        compared.is_some_and(|word| word.eq_ignore_ascii_case(&self.folded))
    }
}

fn contains_phrase(mut folded: &str, phrase: &[Word]) -> bool {
    let Some((head, tail)) = phrase.split_first() else {
        return false;
    };
    while let Some((word, rest)) = first_word(folded) {
        if head.matches(word) && tail.iter().try_fold(rest, after_word).is_some() {
            return true;
        }
        folded = rest;
    }
    false
}

fn after_word<'a>(folded: &'a str, wanted: &Word) -> Option<&'a str> {
    first_word(folded).and_then(|(word, rest)| wanted.matches(word).then_some(rest))
}
