//! A string with loose tags in it, made well-formed.

use super::{BLOCKS, STYLES};
use quick_xml::escape::partial_escape;
use regex::Regex;
use std::sync::LazyLock;

const SCRIPTS: &[&str] = &["sup", "sub", "inf"];
const VOID: &[&str] = &["br", "hr"];
const MATHML: &[&str] = &[
    "math",
    "mrow",
    "mi",
    "mn",
    "mo",
    "mtext",
    "mspace",
    "mfrac",
    "msqrt",
    "mroot",
    "mstyle",
    "mpadded",
    "mphantom",
    "mfenced",
    "msub",
    "msup",
    "msubsup",
    "munder",
    "mover",
    "munderover",
    "mmultiscripts",
    "mprescripts",
    "mtable",
    "mtr",
    "mtd",
    "semantics",
    "annotation",
];

/// Attributes must have values, so that `a <b and c> d` holds no tag.
static TAG: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"<(/?)(?:mml:)?([A-Za-z][A-Za-z0-9]*)(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+))*\s*(/?)>"#;
    Regex::new(pattern).expect("the pattern is valid")
});

struct Tag {
    bytes: std::ops::Range<usize>,
    name: &'static str,
    closes: bool,
    is_empty: bool,
}

/// `None` if the text has no known tag.
pub fn as_xml(text: &str) -> Option<String> {
    if !text.contains('<') {
        return None;
    }
    let tags = known_tags(text);
    if tags.is_empty() {
        return None;
    }

    let mut xml = String::from("<text>");
    let mut open: Vec<&str> = Vec::new();
    let mut position = 0;
    for tag in tags {
        xml.push_str(&partial_escape(&text[position..tag.bytes.start]));
        position = tag.bytes.end;

        if tag.closes {
            let depth = open
                .iter()
                .rposition(|name| *name == tag.name)
                .unwrap_or(open.len());
            xml.extend(open.drain(depth..).rev().map(|name| format!("</{name}>")));
        }
        // A block only parts the text, so it need not be closed, and often is not.
        if BLOCKS.contains(&tag.name) || tag.is_empty {
            xml.push_str(&format!("<{}/>", tag.name));
        } else if !tag.closes {
            xml.push_str(&format!("<{}>", tag.name));
            open.push(tag.name);
        }
    }

    xml.push_str(&partial_escape(&text[position..]));
    xml.extend(open.iter().rev().map(|name| format!("</{name}>")));
    Some(xml + "</text>")
}

/// A style that is never closed is more likely text, such as the allele in `Pax6<u>`.
fn known_tags(text: &str) -> Vec<Tag> {
    let known = || [SCRIPTS, STYLES, BLOCKS, MATHML].into_iter().flatten();
    let tag = |found: regex::Captures<'_>| {
        let (_, [closing_slash, written, empty_slash]) = found.extract();
        let name = *known().find(|name| name.eq_ignore_ascii_case(written))?;
        let is_empty = !empty_slash.is_empty() || VOID.contains(&name);
        Some(Tag {
            bytes: found.get(0)?.range(),
            name,
            closes: !closing_slash.is_empty(),
            is_empty,
        })
    };
    let mut tags: Vec<Tag> = TAG.captures_iter(text).filter_map(tag).collect();

    let closed: std::collections::BTreeSet<&str> = tags
        .iter()
        .filter(|tag| tag.closes)
        .map(|tag| tag.name)
        .collect();
    tags.retain(|tag| !STYLES.contains(&tag.name) || closed.contains(tag.name));
    tags
}
