//! HL7's quantities as text.

use crate::formats::xml::Element;

/// `5 mg`, or `5 mg/10 mL`. Empty if the numerator is.
pub fn ratio(xml: Element<'_>) -> String {
    xml.ignore();
    let above = amount(xml.child("numerator"));
    let below = amount(xml.child("denominator"));

    if above.is_empty() || matches!(&*below, "" | "1") {
        above
    } else {
        format!("{above}/{below}")
    }
}

/// `5 mg`, `37 to 740 MBq` or `at least 37 MBq`.
pub fn amount(xml: Element<'_>) -> String {
    let low = xml.child("low");
    let high = xml.child("high");
    let is_strict = |bound: Element<'_>| bound.attribute("inclusive") == "false";

    let above = if is_strict(low) {
        "more than"
    } else {
        "at least"
    };
    let below = if is_strict(high) {
        "less than"
    } else {
        "at most"
    };
    let lower = format!("{above} {}", point(low));
    let upper = format!("{below} {}", point(high));

    match (value(low), value(high)) {
        ("", "") => point(xml),
        (_, "") => lower,
        ("", _) => upper,
        _ if is_strict(low) || is_strict(high) => format!("{lower} and {upper}"),
        (least, _) if unit(low) == unit(high) => format!("{least} to {}", point(high)),
        _ => format!("{} to {}", point(low), point(high)),
    }
}

fn point(xml: Element<'_>) -> String {
    match value(xml) {
        "" => String::new(),
        value => format!("{value} {}", unit(xml)).trim_end().to_owned(),
    }
}

fn value<'a>(xml: Element<'a>) -> &'a str {
    xml.attribute("value")
}

/// The unit `1` counts things, which a translation may name.
fn unit<'a>(xml: Element<'a>) -> &'a str {
    match xml.attribute("unit") {
        "" | "1" => xml.child("translation").attribute("displayName"),
        unit => unit,
    }
}
