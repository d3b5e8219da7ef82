//! Tokens, and the text that the parser is given for them.

use std::borrow::Cow;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// A keyword or a built-in function's name.
    Word,
    Variable,
    Iri,
    PrefixedName,
    BlankNode,
    String,
    LanguageTag,
    Number,
    Open,
    Close,
    Symbol,
}

/// The part of the grammar in which a token stands. Brackets stand outside what they hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenContext {
    /// The prologue, a SELECT list, solution modifiers.
    Clause,
    Pattern,
    /// Round brackets in a pattern: a collection, a path, or the variables of VALUES.
    List,
    Expression,
    /// The rows of VALUES.
    Data,
}

#[derive(Debug, Clone)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: Cow<'a, str>,
    /// Where it starts in the user's text; for an inserted token, where its cause does.
    pub offset: usize,
    pub context: TokenContext,
    /// The index after the closing bracket, or after the token if it opens nothing. Void once edits are applied.
    pub after: usize,
}

impl Token<'_> {
    /// Whether this is the given keyword, bracket or symbol.
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, TokenKind::Iri | TokenKind::PrefixedName)
    }

    /// Whether a binary operator could come next.
    pub fn ends_operand(&self) -> bool {
        !matches!(self.kind, TokenKind::Open | TokenKind::Symbol) && !self.is("DISTINCT")
    }

    pub fn is_signed_number(&self) -> bool {
        self.kind == TokenKind::Number && self.text.starts_with(['+', '-'])
    }
}

pub(super) const AGGREGATES: [&str; 7] = [
    "COUNT",
    "SUM",
    "MIN",
    "MAX",
    "AVG",
    "SAMPLE",
    "GROUP_CONCAT",
];

pub(super) fn is_at(tokens: &[Token], index: usize, text: &str) -> bool {
    tokens.get(index).is_some_and(|token| token.is(text))
}

pub(super) fn join(tokens: &[Token], gap: &str) -> String {
    let mut text = String::with_capacity(
        tokens
            .iter()
            .map(|token| token.text.len() + gap.len())
            .sum(),
    );
    for index in 0..tokens.len() {
        write(tokens, index, gap, &mut text);
    }
    text
}

/// Appends one token, spelt so that spargebra, which has no lexer, can only read it as that token.
/// The limits rest on this.
pub(super) fn write(tokens: &[Token], index: usize, gap: &str, text: &mut String) {
    let token = &tokens[index];
    match token.kind {
        // Spargebra ends a local name at its second dot.
        TokenKind::PrefixedName if token.text.contains('.') => {
            let mut in_local_name = false;
            for character in token.text.chars() {
                if character == '.' && in_local_name && !text.ends_with('\\') {
                    text.push('\\');
                }
                in_local_name |= character == ':';
                text.push(character);
            }
        }
        // With its first character escaped, this cannot be read as "less than".
        TokenKind::Iri if token.context == TokenContext::List => {
            match token.text[1..].chars().next() {
                Some(first) if first != '\\' && first != '>' => {
                    text.push_str(&format!("<\\U{:08X}", u32::from(first)));
                    text.push_str(&token.text[1 + first.len_utf8()..]);
                }
                _ => text.push_str(&token.text),
            }
        }
        _ => text.push_str(&token.text),
    }

    // Spargebra allows no space before the bracket of these.
    if !(token.is_any(&["CONCAT", "COALESCE", "BNODE"]) && is_at(tokens, index + 1, "(")) {
        text.push_str(gap);
    }
}
