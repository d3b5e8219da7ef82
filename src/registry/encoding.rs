//! Reversible percent-encoding of identifiers.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

/// All of ASCII but letters, digits and `;/?:@&=+$.-_!~*'()`, the characters that Bio2RDF allows in an IRI.
const ENCODED: &AsciiSet = &{
    let punctuation = b" \"#%,<>[\\]^`{|}";
    let mut set = CONTROLS.union(AsciiSet::EMPTY);
    let mut position = 0;
    while position < punctuation.len() {
        set = set.add(punctuation[position]);
        position += 1;
    }
    set
};

/// Appends `id` as it is written in an IRI.
pub fn encode_identifier(id: &str, out: &mut Vec<u8>) {
    for piece in encoded(id) {
        out.extend_from_slice(piece.as_bytes());
    }
}

/// Undoes [`encode_identifier`]. Text whose escapes do not spell UTF-8 comes back as it is.
pub fn decode_identifier(encoded: &str) -> Cow<'_, str> {
    percent_decode_str(encoded)
        .decode_utf8()
        .unwrap_or(Cow::Borrowed(encoded))
}

/// [`encode_identifier`], piece by piece.
pub(super) fn encoded(id: &str) -> impl Iterator<Item = &str> {
    utf8_percent_encode(id, ENCODED)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encode(id: &str) -> String {
        let mut out = Vec::new();
        encode_identifier(id, &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn keeps_exactly_the_allowed_ascii() {
        for byte in 0..128u8 {
            let text = char::from(byte).to_string();
            let kept = byte.is_ascii_alphanumeric() || b";/?:@&=+$.-_!~*'()".contains(&byte);
            assert_eq!(
                encode(&text),
                if kept { text } else { format!("%{byte:02X}") }
            );
        }
    }

    #[test]
    fn is_reversible() {
        assert_eq!(encode("é 5%20#"), "%C3%A9%205%2520%23");
        for id in ["é 5%20#", "a+b", "Rb1<tm1Tyj>", "🧬\n", "%"] {
            assert_eq!(decode_identifier(&encode(id)), id);
        }
    }

    #[test]
    fn broken_escapes_stay_as_written() {
        for text in ["100%", "%zz", "%FF"] {
            assert_eq!(decode_identifier(text), text);
        }
    }
}
