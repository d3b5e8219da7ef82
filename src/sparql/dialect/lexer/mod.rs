//! Splits query text into tokens, pairs its brackets, and notes each token's context.
//!
//! The context tells `<` as "less than" from the start of an IRI: `1<2&&3>2` holds no IRI. An opening bracket
//! sets the context of what it holds, and its closing bracket restores the one before.

mod scan;

use super::error::{DialectError, quoted};
use super::token::{Token, TokenContext, TokenKind};

pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, DialectError> {
    let mut list = TokenList::new(text, 64);
    let mut rest = scan::skip_space(text.strip_prefix('\u{FEFF}').unwrap_or(text));

    while !rest.is_empty() {
        let offset = text.len() - rest.len();
        let fail = |message: String| DialectError::syntax(text, offset, message);

        let (kind, length) = scan::token(rest, list.is_operator_due()).map_err(fail)?;
        let token = Token::new(kind, &rest[..length], offset);
        if token.is("<") && !may_compare(&list.tokens, list.context) {
            return Err(fail(
                "unexpected `<`; an IRI ends in `>` and holds no space, quote or brace".into(),
            ));
        }

        list.push(token)?;
        rest = scan::skip_space(&rest[length..]);
    }
    list.finish()
}

/// Pairs the brackets of edited tokens, and notes their contexts anew.
pub(super) fn relink<'a>(
    text: &'a str,
    tokens: Vec<Token<'a>>,
) -> Result<Vec<Token<'a>>, DialectError> {
    let mut list = TokenList::new(text, tokens.len());
    for token in tokens {
        list.push(token)?;
    }
    list.finish()
}

/// The tokens of a piece that the dialect itself wrote, in which `<` always starts an IRI.
pub(super) fn fragment(piece: &str, offset: usize) -> Vec<Token<'static>> {
    let mut tokens = Vec::new();
    let mut rest = scan::skip_space(piece);

    while !rest.is_empty() {
        // What is no token is left for the parser to refuse.
        let (kind, length) = scan::token(rest, false).unwrap_or((TokenKind::Word, rest.len()));
        tokens.push(Token::new(kind, rest[..length].to_owned(), offset));
        rest = scan::skip_space(&rest[length..]);
    }
    tokens
}

/// The tokens so far, and where in the grammar the next one stands.
struct TokenList<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    open_brackets: Vec<usize>,
    context: TokenContext,
    /// True from VALUES up to the brace of its rows.
    values_ahead: bool,
}

impl<'a> TokenList<'a> {
    fn new(text: &'a str, capacity: usize) -> Self {
        Self {
            text,
            tokens: Vec::with_capacity(capacity),
            open_brackets: Vec::new(),
            context: TokenContext::Clause,
            values_ahead: false,
        }
    }

    fn is_operator_due(&self) -> bool {
        self.context == TokenContext::Expression
            && self.tokens.last().is_some_and(Token::ends_operand)
    }

    fn push(&mut self, mut token: Token<'a>) -> Result<(), DialectError> {
        token.context = self.context;
        token.after = self.tokens.len() + 1;

        match token.kind {
            TokenKind::Word if token.is("SELECT") => self.context = TokenContext::Clause,
            TokenKind::Word if token.is_any(&["VALUES", "BINDINGS"]) => self.values_ahead = true,
            TokenKind::Open => {
                self.context = inner_context(&self.tokens, &token, self.values_ahead);
                if token.is("{") {
                    self.values_ahead = false;
                }
                self.open_brackets.push(self.tokens.len());
            }
            TokenKind::Close => self.close(&mut token)?,
            _ => {}
        }

        self.tokens.push(token);
        Ok(())
    }

    fn close(&mut self, closer: &mut Token<'a>) -> Result<(), DialectError> {
        let fail = |message: String| DialectError::syntax(self.text, closer.offset, message);
        let Some(opener) = self.open_brackets.pop() else {
            return Err(fail(format!("{} closes nothing", quoted(&closer.text))));
        };

        let opener = &mut self.tokens[opener];
        if !closer.is(closer_of(opener)) {
            return Err(fail(format!(
                "expected `{}`, found {}",
                closer_of(opener),
                quoted(&closer.text)
            )));
        }

        opener.after = closer.after;
        self.context = opener.context;
        closer.context = self.context;
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Token<'a>>, DialectError> {
        match self.open_brackets.pop().map(|index| &self.tokens[index]) {
            Some(opener) => Err(DialectError::syntax(
                self.text,
                opener.offset,
                format!("`{}` is never closed", opener.text),
            )),
            None => Ok(self.tokens),
        }
    }
}

/// Whether a `<` that starts no IRI could be "less than" here.
fn may_compare(before: &[Token], context: TokenContext) -> bool {
    match before {
        _ if matches!(context, TokenContext::Pattern | TokenContext::Data) => false,
        [.., keyword, _] if keyword.is("PREFIX") => false,
        [.., last] => last.ends_operand() && !last.is_any(&["BASE", "FROM", "NAMED"]),
        [] => false,
    }
}

fn closer_of(opener: &Token) -> &'static str {
    match &*opener.text {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

/// The context of what the bracket `opener` holds.
fn inner_context(before: &[Token], opener: &Token, values_ahead: bool) -> TokenContext {
    let starts_expression = match before {
        [.., keyword] if keyword.is_any(&["FILTER", "BIND"]) => true,
        [.., keyword, function] => {
            keyword.is("FILTER") && (function.kind == TokenKind::Word || function.is_name())
        }
        _ => false,
    };

    match (&*opener.text, opener.context) {
        ("(", TokenContext::Data) => TokenContext::Data,
        ("{", _) if values_ahead => TokenContext::Data,
        ("(", _) if values_ahead => TokenContext::List,
        ("(", TokenContext::Clause | TokenContext::Expression) => TokenContext::Expression,
        ("(", _) if starts_expression => TokenContext::Expression,
        ("(", _) => TokenContext::List,
        _ => TokenContext::Pattern,
    }
}
