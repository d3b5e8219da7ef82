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
    /// The index after the closing bracket, or after the token if it opens nothing.
    pub after: usize,
}

impl<'a> Token<'a> {
    /// Its context and its closing bracket are noted when it joins a list.
    pub fn new(kind: TokenKind, text: impl Into<Cow<'a, str>>, offset: usize) -> Self {
        Self {
            kind,
            text: text.into(),
            offset,
            context: TokenContext::Clause,
            after: 0,
        }
    }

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

    /// Without its `?` or `$`.
    pub fn variable_name(&self) -> Option<&str> {
        (self.kind == TokenKind::Variable).then(|| &self.text[1..])
    }

    /// Whether a binary operator could come next.
    pub fn ends_operand(&self) -> bool {
        !matches!(self.kind, TokenKind::Open | TokenKind::Symbol)
            && !self.is_any(&["DISTINCT", "LIKE", "AND", "OR"])
    }

    /// Whether the parser reads the two alike.
    pub fn is_same(&self, other: &Token) -> bool {
        match self.kind {
            TokenKind::Word => self.is(&other.text),
            TokenKind::Variable => self.variable_name() == other.variable_name(),
            _ => self.text == other.text,
        }
    }

    /// How tightly it binds, if it is an operator. Higher is tighter.
    pub fn precedence(&self) -> Option<u8> {
        match &*self.text {
            "||" => Some(1),
            "&&" => Some(2),
            "=" | "!=" | "<" | "<=" | ">" | ">=" => Some(3),
            _ if self.is_any(&["IN", "NOT"]) => Some(3),
            "+" | "-" => Some(4),
            _ if self.is_signed_number() => Some(4),
            "*" | "/" => Some(5),
            "!" | "^^" => Some(6),
            _ => None,
        }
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

/// The indexes of a keyword.
pub(super) fn positions(tokens: &[Token], keyword: &str) -> impl Iterator<Item = usize> {
    (0..tokens.len()).filter(move |&at| tokens[at].is(keyword))
}

pub(super) fn join(tokens: &[Token], gap: &str) -> String {
    let length = tokens
        .iter()
        .map(|token| token.text.len() + gap.len())
        .sum();
    let mut text = String::with_capacity(length);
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
        TokenKind::PrefixedName if token.text.contains('.') => write_dotted_name(&token.text, text),
        TokenKind::Iri if token.context == TokenContext::List => {
            write_escaped_iri(&token.text, text)
        }
        _ => text.push_str(&token.text),
    }

    // Spargebra allows no space before the bracket of these.
    let touches_bracket =
        token.is_any(&["CONCAT", "COALESCE", "BNODE"]) && is_at(tokens, index + 1, "(");
    if !touches_bracket {
        text.push_str(gap);
    }
}

/// Escapes the dots of the local name, which spargebra would end at its second dot.
fn write_dotted_name(name: &str, text: &mut String) {
    let mut in_local_name = false;
    for character in name.chars() {
        if character == '.' && in_local_name && !text.ends_with('\\') {
            text.push('\\');
        }
        in_local_name |= character == ':';
        text.push(character);
    }
}

/// Escapes the first character after the `<`, so that this cannot be read as "less than".
fn write_escaped_iri(iri: &str, text: &mut String) {
    let mut rest = iri[1..].chars();
    match rest.next() {
        Some(first) if first != '\\' && first != '>' => {
            text.push_str(&format!("<\\U{:08X}", u32::from(first)));
            text.push_str(rest.as_str());
        }
        _ => text.push_str(iri),
    }
}
