//! The terminals of the SPARQL grammar: where the next one ends.
//!
//! A function with a terminal's name gives the length in bytes of that terminal at the start of its text.

use crate::sparql::dialect::error::quoted;
use crate::sparql::dialect::token::TokenKind;

/// Keeps the look-ahead for a prefix's colon short.
const MAX_WORD_BYTES: usize = 256;

pub(super) fn skip_space(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches([' ', '\t', '\r', '\n']);
        if !text.starts_with('#') {
            return text;
        }
        text = &text[length_while(text, |next| next != '\n' && next != '\r')..];
    }
}

/// The kind and length of the token that starts `text`. With `operator_due`, `<` is "less than".
pub(super) fn token(text: &str, operator_due: bool) -> Result<(TokenKind, usize), String> {
    if let Some(length) = number(text.as_bytes()) {
        return Ok((TokenKind::Number, length));
    }
    if !operator_due && let Some(length) = iri(text) {
        return Ok((TokenKind::Iri, length));
    }

    Ok(match text.as_bytes() {
        [b'(' | b'[' | b'{', ..] => (TokenKind::Open, 1),
        [b')' | b']' | b'}', ..] => (TokenKind::Close, 1),
        [b'"' | b'\'', ..] => (
            TokenKind::String,
            string(text.as_bytes()).ok_or("this string is never closed")?,
        ),
        [b'?' | b'$', ..] if text[1..].starts_with(is_word_character) => (
            TokenKind::Variable,
            1 + length_while(&text[1..], is_word_character),
        ),
        [b'@', ..] => (TokenKind::LanguageTag, 1 + language_tag(&text[1..])),
        [b'_', b':', ..] => (TokenKind::BlankNode, 2 + dotted_name(&text[2..])),
        [b'<' | b'>' | b'!', b'=', ..] | [b'|', b'|', ..] | [b'&', b'&', ..] | [b'^', b'^', ..] => {
            (TokenKind::Symbol, 2)
        }
        [first, ..] if b".,;*/+-=<>!|^?".contains(first) => (TokenKind::Symbol, 1),
        _ if text.starts_with(|first| first == ':' || is_letter(first)) => {
            word_or_prefixed_name(text)?
        }
        _ => {
            return Err(format!(
                "unexpected {}",
                quoted(&text[..text.ceil_char_boundary(1)])
            ));
        }
    })
}

fn length_while(text: &str, accepts: impl Fn(char) -> bool) -> usize {
    text.find(|next| !accepts(next)).unwrap_or(text.len())
}

fn iri(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<')?;
    let end = inside
        .bytes()
        .position(|byte| matches!(byte, 0..=b' ' | b'<' | b'>' | b'"' | b'{' | b'}'))?;
    inside[end..].starts_with('>').then_some(end + 2)
}

fn string(bytes: &[u8]) -> Option<usize> {
    let is_long = bytes.starts_with(&[bytes[0]; 3]);
    let quote = &bytes[..if is_long { 3 } else { 1 }];
    let mut at = quote.len();

    loop {
        match bytes.get(at)? {
            b'\\' => at += 2,
            b'\n' | b'\r' if !is_long => return None,
            _ if bytes[at..].starts_with(quote) => return Some(at + quote.len()),
            _ => at += 1,
        }
    }
}

fn number(bytes: &[u8]) -> Option<usize> {
    // Each of these gives the index after what it reads.
    let digits = |from: usize| {
        from + bytes[from..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let exponent = |at: usize| {
        let start = matches!(bytes.get(at), Some(b'e' | b'E')).then(|| sign(at + 1))?;
        Some(digits(start)).filter(|&end| end > start)
    };

    let sign_end = sign(0);
    let whole_end = digits(sign_end);
    let fraction_end = if bytes.get(whole_end) == Some(&b'.') {
        digits(whole_end + 1)
    } else {
        whole_end
    };

    let has_whole = whole_end > sign_end;
    let has_fraction = fraction_end > whole_end + 1;
    if !has_whole && !has_fraction {
        return None;
    }

    // The dot of `1.` ends a statement, but that of `1.e3` is the number's.
    let without_exponent = if has_fraction {
        fraction_end
    } else {
        whole_end
    };
    Some(exponent(fraction_end).unwrap_or(without_exponent))
}

fn language_tag(text: &str) -> usize {
    let mut end = length_while(text, |next| next.is_ascii_alphabetic());
    while let Some(subtag) = text[end..].strip_prefix('-')
        && let length @ 1.. = length_while(subtag, |next| next.is_ascii_alphanumeric())
    {
        end += 1 + length;
    }
    end
}

/// A prefix or a blank node's label, which may hold dots but not end in one.
fn dotted_name(text: &str) -> usize {
    let length = length_while(text, |next| next == '.' || is_name_character(next));
    text[..length].trim_end_matches('.').len()
}

fn word_or_prefixed_name(text: &str) -> Result<(TokenKind, usize), String> {
    let prefix = dotted_name(text);
    if prefix > MAX_WORD_BYTES {
        return Err(format!(
            "{} is too long for a keyword or a prefix",
            quoted(text)
        ));
    }

    Ok(match text[prefix..].strip_prefix(':') {
        Some(local) => (TokenKind::PrefixedName, prefix + 1 + local_name(local)),
        None => (TokenKind::Word, length_while(text, is_word_character)),
    })
}

fn local_name(text: &str) -> usize {
    let mut end = 0;
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '.' | '-' if at == 0 => break,
            // A dot belongs to the name only if more follows.
            '.' => {}
            '\\' if characters
                .next()
                .is_some_and(|(_, escaped)| escaped.is_ascii_punctuation()) =>
            {
                end = at + 2
            }
            _ if matches!(character, ':' | '%') || is_name_character(character) => {
                end = at + character.len_utf8()
            }
            _ => break,
        }
    }
    end
}

/// `PN_CHARS_BASE`.
fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic()
        || matches!(u32::from(character), 0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x2FF | 0x370..=0x37D | 0x37F..=0x1FFF
            | 0x200C..=0x200D | 0x2070..=0x218F | 0x2C00..=0x2FEF | 0x3001..=0xD7FF | 0xF900..=0xFDCF
            | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF)
}

/// What a keyword or a variable's name is made of.
fn is_word_character(character: char) -> bool {
    character != '-' && is_name_character(character)
}

/// `PN_CHARS`.
fn is_name_character(character: char) -> bool {
    is_letter(character)
        || matches!(character, '0'..='9' | '_' | '-' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}
