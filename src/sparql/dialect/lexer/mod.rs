//! Splits query text into tokens, pairs its brackets, and notes each token's context.
//!
//! The context tells `<` as "less than" from the start of an IRI: `1<2&&3>2` holds no IRI. An opening bracket
//! sets the context of what it holds, and its closing bracket restores the one before.

mod scan;

use super::error::{DialectError, quoted};
use super::token::{Token, TokenContext, TokenKind};

pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, DialectError> {
    let mut tokens: Vec<Token> = Vec::with_capacity(64);
    let mut open_brackets: Vec<usize> = Vec::new();
    let mut context = TokenContext::Clause;
    // True from VALUES up to the brace of its rows.
    let mut values_ahead = false;
    let mut rest = scan::skip_space(text.strip_prefix('\u{FEFF}').unwrap_or(text));

    while !rest.is_empty() {
        let offset = text.len() - rest.len();
        let fail = |message: String| DialectError::syntax(text, offset, message);

        let operator_due =
            context == TokenContext::Expression && tokens.last().is_some_and(Token::ends_operand);
        let (kind, length) = scan::token(rest, operator_due).map_err(fail)?;
        let mut token = Token {
            kind,
            text: rest[..length].into(),
            offset,
            context,
            after: tokens.len() + 1,
        };

        match kind {
            TokenKind::Word if token.is("SELECT") && context == TokenContext::Pattern => {
                context = TokenContext::Clause
            }
            TokenKind::Word if token.is("VALUES") => values_ahead = true,
            TokenKind::Symbol if token.is("<") && !may_compare(&tokens, context) => {
                return Err(fail(
                    "unexpected `<`; an IRI ends in `>` and holds no space, quote or brace".into(),
                ));
            }
            TokenKind::Open => {
                context = inner_context(&tokens, &token, values_ahead);
                if token.is("{") {
                    values_ahead = false;
                }
                open_brackets.push(tokens.len());
            }
            TokenKind::Close => {
                let opener = open_brackets
                    .pop()
                    .ok_or_else(|| fail(format!("{} closes nothing", quoted(&token.text))))?;
                let opener = &mut tokens[opener];
                if !token.is(closer_of(opener)) {
                    return Err(fail(format!(
                        "expected `{}`, found {}",
                        closer_of(opener),
                        quoted(&token.text)
                    )));
                }

                opener.after = token.after;
                context = opener.context;
                token.context = context;
            }
            _ => {}
        }

        tokens.push(token);
        rest = scan::skip_space(&rest[length..]);
    }

    match open_brackets.pop().map(|index| &tokens[index]) {
        Some(opener) => Err(DialectError::syntax(
            text,
            opener.offset,
            format!("`{}` is never closed", opener.text),
        )),
        None => Ok(tokens),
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
