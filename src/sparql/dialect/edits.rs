//! Changes to a list of tokens, gathered while its indexes still hold.

use std::ops::Range;

use super::lexer;
use super::token::Token;

#[derive(Default)]
pub(super) struct Edits<'a> {
    insertions: Vec<(usize, Token<'a>)>,
    removals: Vec<Range<usize>>,
}

impl<'a> Edits<'a> {
    /// Insertions at one index keep their order.
    pub fn insert(&mut self, index: usize, token: Token<'a>) {
        self.insertions.push((index, token));
    }

    pub fn insert_copy(&mut self, index: usize, tokens: &[Token<'a>]) {
        for token in tokens {
            self.insert(index, token.clone());
        }
    }

    /// Inserts SPARQL. An error in it is reported at `cause`.
    pub fn insert_text(&mut self, index: usize, text: impl AsRef<str>, cause: &Token) {
        for token in lexer::fragment(text.as_ref(), cause.offset) {
            self.insert(index, token);
        }
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.removals.push(range);
    }

    /// Puts SPARQL in the place of one or more tokens.
    pub fn replace(&mut self, tokens: &[Token], range: Range<usize>, text: impl AsRef<str>) {
        self.insert_text(range.start, text, &tokens[range.start]);
        self.remove(range);
    }

    pub fn inserted(&self) -> usize {
        self.insertions.len()
    }

    pub fn is_empty(&self) -> bool {
        self.insertions.is_empty() && self.removals.is_empty()
    }

    /// The result's brackets are yet to be paired.
    pub fn apply(mut self, tokens: &[Token<'a>]) -> Vec<Token<'a>> {
        let mut kept = vec![true; tokens.len()];
        for range in self.removals {
            kept[range].fill(false);
        }

        self.insertions.sort_by_key(|(index, _)| *index);
        let mut edited = Vec::with_capacity(tokens.len() + self.insertions.len());
        let mut insertions = self.insertions.into_iter().peekable();
        for (index, token) in tokens.iter().enumerate() {
            while let Some((_, inserted)) = insertions.next_if(|(at, _)| *at == index) {
                edited.push(inserted);
            }
            if kept[index] {
                edited.push(token.clone());
            }
        }
        edited.extend(insertions.map(|(_, inserted)| inserted));
        edited
    }
}
