//! HL7's narrative markup as one line of text.

use crate::formats::xml::Element;

const INLINE: [&str; 4] = ["content", "sup", "sub", "linkHtml"];

pub fn prose(xml: Element<'_>) -> String {
    let mut text = String::new();
    append(xml, &mut text);
    xml.ignore();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn append(xml: Element<'_>, text: &mut String) {
    for (run, child) in xml.runs() {
        text.push_str(run);
        if !child.exists() {
            break;
        }
        let gap = if INLINE.contains(&child.name()) { "" } else { " " };
        // Ten to the ninth must not read as 109.
        let is_exponent = child.name() == "sup"
            && text.ends_with(|c: char| c.is_ascii_digit())
            && child.peek().starts_with(|c: char| c.is_ascii_digit() || "-−".contains(c));
        text.push_str(if is_exponent { "^" } else { gap });
        append(child, text);
        text.push_str(gap);
    }
}
