//! PharmGKB's lists: `a, b` or `"a, x", "b"` inside a quoted cell since 2024, and `"a, x","b"` with no outer quotes before.
//!
//! A lone item has no quotes, whatever commas it holds, so `a, b` may be one name. What a column holds decides.

use std::borrow::Cow;

/// Takes off the outer layer of quotes, which a cell has only if it holds a quote itself.
pub fn unquoted(cell: &str) -> Cow<'_, str> {
    let Some(inner) = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    else {
        return cell.into();
    };

    let are_quotes_doubled = inner.split("\"\"").all(|part| !part.contains('"'));
    if inner.contains('"') && are_quotes_doubled {
        inner.replace("\"\"", "\"").into()
    } else {
        cell.into()
    }
}

/// Whether a list is written as before 2024.
pub fn is_old(cell: &str) -> bool {
    cell.contains("\",\"") && matches!(unquoted(cell), Cow::Borrowed(_))
}

pub fn items(cell: &str) -> Vec<String> {
    let list = unquoted(cell);
    let mut items = Vec::new();
    let mut rest = &*list;
    while !rest.is_empty() {
        let (item, after) =
            quoted_item(rest).unwrap_or_else(|| rest.split_at(bare_item_length(rest)));
        items.push(item.replace("\"\"", "\""));
        rest = after.trim_start_matches([',', ' ']);
    }
    items
}

/// As [`items`], for a column in which `starts_item` tells the start of an item from the rest of a name.
pub fn items_by(cell: &str, starts_item: impl Fn(&str) -> bool) -> Vec<String> {
    if is_quoted(cell) {
        return items(cell);
    }

    let mut joined = Vec::<String>::new();
    for piece in items(cell) {
        match joined.last_mut() {
            Some(item) if !starts_item(&piece) => item.extend([", ", &piece]),
            _ => joined.push(piece),
        }
    }
    joined
}

/// Whether quotes show where the items end.
pub fn is_quoted(cell: &str) -> bool {
    unquoted(cell).starts_with('"') || cell.contains(",\"")
}

/// A comma is part of a name if it is in brackets, or has no space after it as in `2,3-dihydro`.
fn bare_item_length(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut first_in_brackets = None;
    for (at, letter) in text.char_indices() {
        match letter {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            ',' if text[at + 1..].starts_with('"') => return at,
            ',' if text[at + 1..].starts_with(' ') && depth == 0 => return at,
            ',' if text[at + 1..].starts_with(' ') => _ = first_in_brackets.get_or_insert(at),
            _ => {}
        }
        if depth == 0 {
            first_in_brackets = None;
        }
    }

    // A bracket that never closes must not swallow the other items.
    first_in_brackets.unwrap_or(text.len())
}

/// The item in quotes at the start of `text`, and what follows it.
fn quoted_item(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('"')?;
    let mut quotes = inner.match_indices('"').map(|(at, _)| at);
    let end = quotes.find(|&at| inner[at + 1..].is_empty() || inner[at + 1..].starts_with(','))?;
    Some((&inner[..end], &inner[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::items;

    #[test]
    fn lists_of_both_eras() {
        assert_eq!(items("a, 2,3-b"), ["a", "2,3-b"]);
        assert_eq!(items(r#""""a, x"", ""b""""#), ["a, x", "b"]);
        assert_eq!(items(r#""""a, x""""#), ["a, x"]);
        assert_eq!(items(r#"a,"b, x","c""#), ["a", "b, x", "c"]);
        assert_eq!(items(r#""a, x""#), ["a, x"]);
        assert_eq!(items(r#""a, b"#), ["\"a", "b"]);
    }

    #[test]
    fn a_comma_in_brackets_does_not_separate() {
        assert_eq!(items("a (x, y), b"), ["a (x, y)", "b"]);
        assert_eq!(items("a (x, b, c"), ["a (x", "b", "c"]);
    }
}
