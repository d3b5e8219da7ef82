//! The names that a file gives to terms and relations, as entities.

use crate::rdfize::{Entity, Output, Unconverted};
use std::fmt::{self, Display};

/// What an id without a prefix is a member of.
pub const NO_PREFIX: &str = "unspecified";

/// A term by its id, which may be a URL or have no prefix.
///
/// An ontology defines its terms, so they need not fit a pattern. An id with debris in it is absent, with a warning.
pub fn term<'r, 'd>(out: &'r Output<'d>, id: &str) -> Entity<'r, 'd> {
    if holds_debris(id) {
        out.warn("a term's id has other text in it, and is kept as text", id);
        return out.absent();
    }

    match id.split_once(':') {
        Some((_, rest)) if rest.starts_with("//") => match out.registry().normalize(id) {
            Ok(name) => out.unchecked(name.prefix.as_str(), name.identifier),
            Err(_) => out.url(id),
        },
        Some((prefix, local)) if may_be_respelt(out, prefix, local) => out.entity(prefix, local),
        Some((prefix, local)) => out.unchecked(prefix, local),
        None => out.unchecked(NO_PREFIX, id),
    }
}

/// As [`term`], for the subject of a stanza.
pub fn record<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
    default_prefix: &str,
) -> Result<Entity<'r, 'd>, Unconverted> {
    match id.split_once(':') {
        Some(_) if holds_debris(id) => Err(Unconverted::reject("the id has other text in it")),
        Some((_, rest)) if rest.starts_with("//") => Ok(term(out, id)),
        Some((prefix, local)) if may_be_respelt(out, prefix, local) => out.record(prefix, local),
        Some((prefix, local)) => out.unchecked_record(prefix, local),
        None => out.unchecked_record(default_prefix, id),
    }
}

/// EFO writes `efo:EFO_0000001` for what others cite as `EFO:0000001`.
fn may_be_respelt(out: &Output<'_>, prefix: &str, local: &str) -> bool {
    !local.starts_with(|c: char| c.is_ascii_digit()) && out.fits(prefix, local)
}

/// A second id, or a comment or qualifier that was not set off as one.
fn holds_debris(id: &str) -> bool {
    let local = id
        .split_once(':')
        .map_or("", |(_, local)| local.trim_start());
    local
        .bytes()
        .any(|byte| matches!(byte, b' ' | b'\t' | b'"' | b'<' | b'>' | b'{' | b'}' | b'!'))
}

/// `part_of` stays, `RO:0002200` becomes `RO_0002200`, and a URL gives its last segment.
pub fn relation<'r, 'd>(out: &'r Output<'d>, id: &str) -> Entity<'r, 'd> {
    let name = last_segment(id);
    if name.contains(':') {
        out.term(name.replace(':', "_"))
    } else {
        out.term(name)
    }
}

pub fn last_segment(id: &str) -> &str {
    if id.contains("://") {
        id.trim_end_matches(['/', '#'])
            .rsplit(['/', '#'])
            .next()
            .unwrap_or(id)
    } else {
        id
    }
}

/// In lower case, and without spaces.
pub fn lower(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars()
            .filter(|&c| c != ' ')
            .try_for_each(|c| fmt::Write::write_char(f, c.to_ascii_lowercase()))
    })
}
