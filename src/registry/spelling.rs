//! The rules for comparing and cleaning written prefixes.

fn key_bytes(written: &str) -> impl Iterator<Item = u8> {
    written
        .bytes()
        .filter(u8::is_ascii_alphanumeric)
        .map(|byte| byte.to_ascii_lowercase())
}

/// What a loose match compares: the ASCII letters, in lower case, and digits.
pub(super) fn key(written: &str) -> String {
    let mut key = String::with_capacity(written.len());
    key.extend(key_bytes(written).map(char::from));
    key
}

/// Whether two spellings have the same [`key`], without allocating.
pub(super) fn same(a: &str, b: &str) -> bool {
    key_bytes(a).eq(key_bytes(b))
}

/// `SNOMEDCT_US` for `SNOMEDCT_US_2025_09_01`; `None` if there is no such date.
pub(super) fn without_release_date(written: &str) -> Option<&str> {
    const SHAPE: &[u8] = b"_0000_00_00";
    let written = written.trim_end();
    let (stem, date) = written.split_at_checked(written.len().checked_sub(SHAPE.len())?)?;
    let shape = date
        .bytes()
        .map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    shape.eq(SHAPE.iter().copied()).then_some(stem)
}

/// Splits off `_vocabulary` or `_resource`; the second half is empty if there is neither.
pub(super) fn split_suffix(prefix: &str) -> (&str, &str) {
    let root = prefix
        .strip_suffix("_vocabulary")
        .or_else(|| prefix.strip_suffix("_resource"))
        .unwrap_or(prefix);
    prefix.split_at(root.len())
}

/// Lower case, with only letters, digits and `._-` kept.
pub(super) fn tidy(written: &str) -> String {
    written
        .chars()
        .flat_map(char::to_lowercase)
        .filter(|&c| c.is_alphanumeric() || "._-".contains(c))
        .collect()
}

/// Spells other scripts by code point (`é` is `ue9`): unlike percent-encoding, a second pass changes nothing.
pub(super) fn to_ascii(tidy: &str) -> String {
    let mut ascii = String::with_capacity(tidy.len());
    for c in tidy.chars() {
        if c.is_ascii() {
            ascii.push(c);
        } else {
            ascii.push_str(&format!("u{:x}", u32::from(c)));
        }
    }
    ascii
}
