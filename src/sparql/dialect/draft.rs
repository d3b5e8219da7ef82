//! A query's tokens on their way to standard SPARQL, one pass after another.

use std::borrow::Cow;

use super::edits::Edits;
use super::error::{DialectError, Unsupported};
use super::token::Token;
use super::{lexer, limits};

pub(super) struct Draft<'t, 'a> {
    text: &'a str,
    pub tokens: Cow<'t, [Token<'a>]>,
}

impl<'t, 'a> Draft<'t, 'a> {
    pub fn new(text: &'a str, tokens: &'t [Token<'a>]) -> Self {
        Self {
            text,
            tokens: Cow::Borrowed(tokens),
        }
    }

    pub fn edit(
        &mut self,
        pass: impl FnOnce(&[Token<'a>], &mut Edits<'a>),
    ) -> Result<(), DialectError> {
        let mut edits = Edits::default();
        pass(&self.tokens, &mut edits);
        self.apply(edits)
    }

    pub fn try_edit(
        &mut self,
        pass: impl FnOnce(&[Token<'a>], &mut Edits<'a>) -> Result<(), Unsupported>,
    ) -> Result<(), DialectError> {
        let mut edits = Edits::default();
        pass(&self.tokens, &mut edits).map_err(|refusal| refusal.in_text(self.text))?;
        self.apply(edits)
    }

    pub fn apply(&mut self, edits: Edits<'a>) -> Result<(), DialectError> {
        if edits.is_empty() {
            return Ok(());
        }

        let edited = lexer::relink(self.text, edits.apply(&self.tokens))?;
        // The limits protect the parser and the later passes, so they hold for what a pass adds too.
        limits::check(self.text, &edited, limits::MAX_NESTING)?;
        self.tokens = Cow::Owned(edited);
        Ok(())
    }
}
