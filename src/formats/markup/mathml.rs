//! Presentation MathML in the linear form that people type: `(a+b)/2`, `x_i^2`, `sqrt(n)`.

use crate::formats::xml::Element;
use std::borrow::Cow;

pub fn linear(element: Element<'_>) -> String {
    let name = element.name();
    if matches!(name, "annotation" | "annotation-xml" | "mphantom" | "none") {
        return String::new();
    }

    let children: Vec<Element<'_>> = element.peek_elements().collect();
    let parts: Vec<String> = children.iter().map(|&child| linear(child)).collect();
    match (name, parts.as_slice()) {
        ("mspace", _) => " ".to_owned(),
        (_, []) => token(element),
        ("mfrac", [top, bottom]) if is_stack(element) => format!("{top}; {bottom}"),
        ("mfrac", [top, bottom]) => format!("{}/{}", grouped(top), grouped(bottom)),
        ("msup" | "mover", [base, upper]) => scripted(base, "", upper),
        ("msub" | "munder", [base, lower]) => scripted(base, lower, ""),
        ("msubsup" | "munderover", [base, lower, upper]) => scripted(base, lower, upper),
        ("mmultiscripts", [base, ..]) => multiscripts(base, &children[1..], &parts[1..]),
        ("msqrt", _) => format!("sqrt({})", row(&children, &parts)),
        ("mroot", [base, index]) => format!("{}^(1/{})", grouped(base), grouped(index)),
        ("mfenced", _) => fenced(element, &parts),
        ("mtable", _) => parts.join("; "),
        ("mtr" | "mlabeledtr", _) => parts.join(", "),
        // The others are the same formula in other notations.
        ("semantics", [formula, ..]) if !formula.is_empty() => formula.clone(),
        ("semantics", _) => children
            .iter()
            .map(|&child| token(child))
            .find(|text| !text.is_empty())
            .unwrap_or_default(),
        _ => row(&children, &parts),
    }
}

fn token(element: Element<'_>) -> String {
    // Function application, and the invisible times, separator and plus.
    const INVISIBLE: std::ops::RangeInclusive<char> = '\u{2061}'..='\u{2064}';

    let text = element
        .peek()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    match element.name() {
        "mtext" => format!(" {text} "),
        _ => text.replace(|c| INVISIBLE.contains(&c), " "),
    }
}

/// A binomial coefficient is a fraction without its line.
fn is_stack(fraction: Element<'_>) -> bool {
    let thickness = fraction.peek_attribute("linethickness");
    thickness
        .is_some_and(|thickness| thickness.trim_end_matches(char::is_alphabetic).parse() == Ok(0.0))
}

/// Neighbours, kept apart where a fraction or a script would run into the next.
fn row(children: &[Element<'_>], parts: &[String]) -> String {
    let is_compound = |child: &Element<'_>| !matches!(child.name(), "mn" | "mi" | "mo" | "mtext");
    let mut text = String::new();

    for (position, part) in parts.iter().enumerate() {
        let touches =
            text.ends_with(char::is_alphanumeric) && part.starts_with(char::is_alphanumeric);
        let joins_digits = text.ends_with(|c: char| c.is_ascii_digit())
            && part.starts_with(|c: char| c.is_ascii_digit());
        let follows_compound = position > 0 && is_compound(&children[position - 1]);

        if (touches && follows_compound) || (joins_digits && is_compound(&children[position])) {
            text.push(' ');
        }
        text.push_str(part);
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn scripted(base: &str, lower: &str, upper: &str) -> String {
    let mut text = grouped(base).into_owned();
    for (mark, script) in [('_', lower), ('^', upper)] {
        if !script.trim().is_empty() {
            text.push(mark);
            text.push_str(&grouped(script));
        }
    }
    text
}

/// Pairs of a lower and an upper script follow the base, and those after `mprescripts` stand before it.
fn multiscripts(base: &str, children: &[Element<'_>], scripts: &[String]) -> String {
    let split = children
        .iter()
        .position(|child| child.name() == "mprescripts")
        .unwrap_or(children.len());
    let pairs = |scripts: &[String]| -> String {
        scripts
            .chunks(2)
            .map(|pair| scripted("", &pair[0], pair.get(1).map_or("", String::as_str)))
            .collect()
    };

    let before = pairs(scripts.get(split + 1..).unwrap_or_default());
    let after = pairs(&scripts[..split]);
    if before.is_empty() {
        format!("{}{after}", grouped(base))
    } else {
        format!("({before} {base}){after}")
    }
}

fn fenced(element: Element<'_>, parts: &[String]) -> String {
    let open = element.peek_attribute("open").unwrap_or("(");
    let close = element.peek_attribute("close").unwrap_or(")");
    let separators = element.peek_attribute("separators").unwrap_or(",");
    let separator = separators.chars().next().unwrap_or(' ');

    format!("{open}{}{close}", parts.join(&separator.to_string()))
}

/// In brackets, unless it is one number or name, with or without a sign.
pub fn grouped(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let unsigned = text
        .trim_start_matches(['+', '-', '−', '–'])
        .trim_end_matches(['+', '-', '−']);
    let is_number = unsigned.chars().all(|c| c.is_ascii_digit() || c == '.');
    let is_name = unsigned.chars().all(char::is_alphabetic);

    if is_number || is_name || unsigned.chars().count() == 1 || is_bracketed(text) {
        text.into()
    } else {
        format!("({text})").into()
    }
}

fn is_bracketed(text: &str) -> bool {
    let inner = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|inner| !inner.contains(['(', ')']))
}
