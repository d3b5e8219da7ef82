//! How sure a finding is, and how large.

use crate::formats::Row;
use crate::rdfize::Entity;

pub fn write(row: &Row<'_>, association: Entity<'_, '_>) {
    p_value(row, association);
    effect(row, association);

    // Some are remarks, such as `0.21 (EA)`.
    match row.get("RISK ALLELE FREQUENCY") {
        frequency if is_finite(frequency) => association.double("risk-allele-frequency", frequency),
        remark => association.text("risk-allele-frequency-text", remark),
    };
}

/// A double cannot hold `1E-400`, and would say 0. The text and the logarithm hold every value.
fn p_value(row: &Row<'_>, association: Entity<'_, '_>) {
    let out = association.output();
    let text = row.get("P-VALUE");
    association
        .text("p-value-text", text)
        .text("p-value-note", row.get("P-VALUE (TEXT)"));

    let logarithm = minus_log10(text);
    match logarithm {
        Some(_) if text.parse().is_ok_and(f64::is_normal) => {
            association.double("p-value", text);
        }
        Some(_) => out.warn("a p-value is too small for a double", text),
        None if text.is_empty() => {}
        None => out.warn("a p-value is not above 0 and at most 1", text),
    }

    let stated = row.get("PVALUE_MLOG");
    if is_finite(stated) {
        association.double("minus-log10-p", stated);
    } else if let Some(logarithm) = logarithm {
        association.double("minus-log10-p", logarithm);
    }
}

/// `None` unless the text is a number above 0 and at most 1.
fn minus_log10(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['E', 'e']).unwrap_or((text, "0"));
    let mantissa: f64 = mantissa.parse().ok()?;
    let exponent: i32 = exponent.parse().ok()?;

    let logarithm = -f64::from(exponent) - mantissa.log10();
    (logarithm.is_finite() && logarithm >= 0.0).then_some(logarithm.abs())
}

/// One column holds odds ratios and betas. Only the words after the interval show a beta, and its sign.
fn effect(row: &Row<'_>, association: Entity<'_, '_>) {
    let size = row.get("OR or BETA");
    let interval = row.get("95% CI (TEXT)");
    association
        .double("odds-ratio-or-beta", size)
        .text("confidence-interval", interval);

    let (direction, sign) = match interval.rsplit([' ', ']']).next() {
        Some(word) if word.eq_ignore_ascii_case("increase") => ("increase", ""),
        Some(word) if word.eq_ignore_ascii_case("decrease") => ("decrease", "-"),
        _ => return,
    };
    association.text("direction", direction);

    // With a sign of its own, the number may or may not allow for the direction already.
    if is_finite(size) && !size.starts_with(['-', '+']) {
        association.double("beta", format_args!("{sign}{size}"));
    }
}

fn is_finite(text: &str) -> bool {
    text.parse().is_ok_and(f64::is_finite)
}
