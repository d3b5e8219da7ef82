//! Changes to a list of tokens, gathered while its indexes still hold.

use std::borrow::Cow;
use std::ops::Range;

use super::token::{Token, TokenContext, TokenKind};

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

    /// Inserts SPARQL that has no prefixed name. An error in it is reported at `cause`.
    pub fn insert_text(&mut self, index: usize, text: impl Into<Cow<'a, str>>, cause: &Token) {
        let text = text.into();
        let offset = cause.offset;
        self.insert(
            index,
            Token {
                kind: TokenKind::Word,
                text,
                offset,
                context: TokenContext::Clause,
                after: 0,
            },
        );
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.removals.push(range);
    }

    pub fn apply(mut self, tokens: Vec<Token<'a>>) -> Vec<Token<'a>> {
        if self.insertions.is_empty() && self.removals.is_empty() {
            return tokens;
        }

        let mut kept = vec![true; tokens.len()];
        for range in self.removals {
            kept[range].fill(false);
        }

        self.insertions.sort_by_key(|(index, _)| *index);
        let mut edited = Vec::with_capacity(tokens.len() + self.insertions.len());
        let mut insertions = self.insertions.into_iter().peekable();
        for (index, token) in tokens.into_iter().enumerate() {
            while let Some((_, inserted)) = insertions.next_if(|(at, _)| *at == index) {
                edited.push(inserted);
            }
            if kept[index] {
                edited.push(token);
            }
        }
        edited.extend(insertions.map(|(_, inserted)| inserted));
        edited
    }
}
