//! Text with markup, as plain text that says the same.
//!
//! Dropping tags is not enough: `10<sup>5</sup>` would read as 105, and a fraction of 1 and 2 as 12. A script gets a
//! `^` or `_` where it would otherwise join a number, and stays bare in `Ca2+`, `m2` and `CO2`, as people search for
//! them. MathML is written in linear form.

mod mathml;
mod tags;
#[cfg(test)]
mod tests;

use super::xml::{ELEMENTS, Element, Tree, elements_and_attributes};
use std::borrow::Cow;

/// Elements that part the text before them from the text after them.
const BLOCKS: &[&str] = &[
    "p",
    "br",
    "hr",
    "div",
    "li",
    "ul",
    "ol",
    "dl",
    "dt",
    "dd",
    "table",
    "tr",
    "td",
    "th",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "pre",
    "blockquote",
    "caption",
    "paragraph",
    "list",
    "item",
    "footnote",
    "footnoteRef",
    "renderMultiMedia",
    "DispFormula",
    "reaction",
];

/// Elements that only style their text, which may be a part of a word or number.
const STYLES: &[&str] = &[
    "i",
    "b",
    "u",
    "em",
    "strong",
    "small",
    "big",
    "tt",
    "span",
    "font",
    "a",
    "italic",
    "bold",
    "sc",
    "smallcaps",
    "stereo",
    "ital",
    "content",
    "linkHtml",
];

const ORDINAL_ENDINGS: [&str; 4] = ["st", "nd", "rd", "th"];

/// All that an element holds, as one line with single spaces. Nothing inside it is then reported as unread.
pub fn prose(element: Element<'_>) -> String {
    prose_with(element, &|_| None)
}

/// As [`prose`], where `stand_in` gives the text of those elements that refer to something and hold none.
pub fn prose_with(element: Element<'_>, stand_in: &StandIn<'_>) -> String {
    let text = render_with(element, stand_in);
    element.ignore();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A string that may have HTML or MathML tags in it. A `<` that starts no such tag is text, as in `p<0.05`.
pub fn plain(text: &str) -> Cow<'_, str> {
    if ELEMENTS.check(text, elements_and_attributes(text)).is_err() {
        return text.into();
    }
    let Some(xml) = tags::as_xml(text) else {
        return text.into();
    };

    let mut tree = Tree::default();
    match tree.parse(&xml) {
        Ok(()) => render(tree.root()).trim().to_owned().into(),
        Err(_) => text.into(),
    }
}

/// As [`plain`], for a string that also has HTML's character references, such as `&alpha;`.
pub fn plain_html(text: &str) -> String {
    // Tags go first, so that `&lt;i&gt;` stays text.
    html_escape::decode_html_entities(&plain(text)).into_owned()
}

/// The text of an element and its children, with its white space.
pub(super) fn render(element: Element<'_>) -> String {
    render_with(element, &|_| None)
}

fn render_with(element: Element<'_>, stand_in: &StandIn<'_>) -> String {
    let mut writer = PlainText {
        text: String::new(),
        gap: Gap::None,
        open_script: None,
        stand_in,
    };
    if element.name() == "math" {
        writer.element(element, "");
    } else {
        writer.children(element);
    }
    writer.text
}

/// What must come between the text so far and the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    BetweenDigits,
    Always,
}

type StandIn<'a> = dyn Fn(Element<'_>) -> Option<String> + 'a;

struct PlainText<'a> {
    stand_in: &'a StandIn<'a>,
    text: String,
    gap: Gap,
    /// The mark of the script that the text ends with. One script is often split over several elements.
    open_script: Option<char>,
}

impl PlainText<'_> {
    fn push(&mut self, run: &str) {
        let Some(next) = run.chars().next() else {
            return;
        };
        let last = self.text.chars().next_back().unwrap_or(' ');

        let needs_space = match self.gap {
            Gap::None => false,
            Gap::BetweenDigits => last.is_ascii_digit() && next.is_ascii_digit(),
            Gap::Always => !last.is_whitespace() && !next.is_whitespace(),
        };
        if needs_space {
            self.text.push(' ');
        }

        self.text.push_str(run);
        self.gap = Gap::None;
        self.open_script = None;
    }

    fn require_gap(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn children(&mut self, parent: Element<'_>) {
        let mut runs = parent.runs().peekable();
        while let Some((run, child)) = runs.next() {
            self.push(run);
            if child.exists() {
                self.element(child, runs.peek().map_or("", |(following, _)| following));
            }
        }
    }

    /// `following` is the text right after the element.
    fn element(&mut self, element: Element<'_>, following: &str) {
        if let Some(text) = (self.stand_in)(element) {
            return self.push(&text);
        }

        let gap = match element.name() {
            "sup" => return self.script('^', &render_with(element, self.stand_in), following),
            "sub" | "inf" => {
                return self.script('_', &render_with(element, self.stand_in), following);
            }
            "math" => {
                self.require_gap(Gap::BetweenDigits);
                self.push(&mathml::linear(element));
                return self.require_gap(Gap::BetweenDigits);
            }
            name if STYLES.contains(&name) => Gap::None,
            name if BLOCKS.contains(&name) => Gap::Always,
            _ => Gap::BetweenDigits,
        };

        self.require_gap(gap);
        self.children(element);
        self.require_gap(gap);
    }

    /// Writes a superscript or subscript, whose `mark` is `^` or `_`.
    fn script(&mut self, mark: char, script: &str, following: &str) {
        let content = script.trim();
        if content.is_empty() {
            return self.push(script);
        }

        if self.open_script == Some(mark) {
            self.gap = Gap::None;
            self.push(script);
        } else if self.would_join_number(mark, content, following) {
            self.gap = Gap::None;
            self.text.truncate(self.text.trim_end().len());
            self.text.push(mark);
            self.push(&mathml::grouped(content));
            self.push(&script[script.trim_end().len()..]);
        } else {
            self.push(script);
        }

        self.open_script = Some(mark);
        self.require_gap(Gap::BetweenDigits);
    }

    /// Whether a script without its mark would read as more of the number before it.
    fn would_join_number(&self, mark: char, script: &str, following: &str) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let is_sign = |c: char| "+-−–‐‑".contains(c);
        let starts_as_number = script.starts_with(|c| is_digit(c) || is_sign(c));
        let before = self.text.as_str();

        if before.ends_with(is_digit) {
            let is_expression =
                script.starts_with(['(', '.']) || is_variable_exponent(before, script);
            return (starts_as_number && !is_charge(before, script))
                || (mark == '^' && is_expression);
        }
        if mark != '^' || !starts_as_number {
            return false;
        }

        // `10 <sup>5</sup>` is a power, and `10 <sup>14</sup>C` a count of isotopes.
        let is_spaced_power =
            before.trim_end().ends_with("10") && !following.starts_with(char::is_uppercase);
        // A note after a sentence that ends with a number.
        let follows_point = before
            .strip_suffix(['.', ','])
            .is_some_and(|rest| rest.ends_with(is_digit));
        let follows_bracket =
            before.ends_with(')') && script.bytes().all(|byte| byte.is_ascii_digit());

        is_spaced_power || follows_point || follows_bracket
    }
}

/// `2<sup>n</sup>` and `2<sup>ΔΔCt</sup>`, but not `2<sup>nd</sup>`, nor the allele in `CD44<sup>high</sup>`.
fn is_variable_exponent(before: &str, script: &str) -> bool {
    !ends_with_name(before)
        && script.starts_with(char::is_alphabetic)
        && !ORDINAL_ENDINGS.contains(&script)
}

/// A bare sign after a name, as in `CD4<sup>+</sup>` and `Trp53<sup>-/-</sup>`.
fn is_charge(before: &str, script: &str) -> bool {
    ends_with_name(before) && !script.contains(char::is_alphanumeric)
}

/// Whether the digits that a text ends with belong to a name such as `CD44`. The `x` of `3x10` is no name.
fn ends_with_name(text: &str) -> bool {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_product = stem
        .strip_suffix(['x', 'X'])
        .is_some_and(|factor| !factor.ends_with(char::is_alphabetic));

    stem.ends_with(char::is_alphabetic) && !is_product
}
