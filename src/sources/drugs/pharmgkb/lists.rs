//! PharmGKB's lists: `a, b` or `"a, x", "b"` inside a quoted cell since 2024, and `"a, x","b"` with no outer quotes before.

use std::borrow::Cow;

/// Takes off the outer layer of quotes, which a cell has only if it holds a quote itself.
pub fn unquoted(cell: &str) -> Cow<'_, str> {
    let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    match inner.filter(|inner| inner.contains('"') && inner.split("\"\"").all(|part| !part.contains('"'))) {
        Some(inner) => inner.replace("\"\"", "\"").into(),
        None => cell.into(),
    }
}

/// Whether a list is written as before 2024.
pub fn is_old(cell: &str) -> bool {
    cell.contains("\",\"") && matches!(unquoted(cell), Cow::Borrowed(_))
}

pub fn items(cell: &str) -> Vec<String> {
    let (list, mut items) = (unquoted(cell), Vec::new());
    let mut rest = &*list;
    while !rest.is_empty() {
        let (item, after) = quoted_item(rest).unwrap_or_else(|| {
            // A comma without a space is part of a name, as in `2,3-dihydro`.
            let mut commas = rest.match_indices(',').map(|(at, _)| at);
            rest.split_at(commas.find(|&at| rest[at + 1..].starts_with([' ', '"'])).unwrap_or(rest.len()))
        });
        items.push(item.replace("\"\"", "\""));
        rest = after.trim_start_matches([',', ' ']);
    }
    items
}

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
}
