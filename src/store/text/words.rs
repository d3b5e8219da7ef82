//! What a word is, for queries, matching and the index alike.

use std::borrow::Cow;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// Removes accents and case outside ASCII, and turns other punctuation into spaces.
/// ASCII case is left for the comparison to ignore, so that ASCII text needs no copy.
pub(super) fn fold(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }

    let mut folded = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_ascii() {
            folded.push(character);
        } else if character.is_alphanumeric() {
            decompose_compatible(character, |part| {
                part.to_lowercase()
                    .for_each(|lower| push_plain(lower, &mut folded))
            });
        } else if !is_combining_mark(character) {
            // Not decomposed: "™" would become letters of the word before it.
            folded.push(' ');
        }
    }
    Cow::Owned(folded)
}

/// Unicode has no decomposition for the letters listed here.
fn push_plain(letter: char, folded: &mut String) {
    match letter {
        'ß' => folded.push_str("ss"),
        'æ' => folded.push_str("ae"),
        'œ' => folded.push_str("oe"),
        'ø' => folded.push('o'),
        'ł' => folded.push('l'),
        'đ' => folded.push('d'),
        'ı' => folded.push('i'),
        'ς' => folded.push('σ'),
        _ if is_combining_mark(letter) => {}
        _ if letter.is_alphanumeric() => folded.push(letter),
        _ => folded.push(' '),
    }
}

/// Finds the first word of folded text, and returns it with the text after it.
pub(super) fn first_word(folded: &str) -> Option<(&str, &str)> {
    let in_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let rest = &folded[folded.bytes().position(in_word)?..];
    let end = rest.bytes().position(|byte| !in_word(byte));
    Some(rest.split_at(end.unwrap_or(rest.len())))
}
