//! What the National Library of Medicine writes alike in PubMed and MeSH.

use crate::formats::FormatError;
use crate::formats::xml::Element;
use crate::rdfize::Entity;
use std::fmt::{self, Display};

const UNII_LENGTH: usize = 10;

/// `Year`, `Month` and `Day` as one text, which is empty if they all are.
pub fn date(element: Element<'_>) -> impl Display {
    let [year, month, day] = ["Year", "Month", "Day"].map(|part| element.get(part));
    fmt::from_fn(move |f| write!(f, "{year} {month} {day}"))
}

/// The texts that are not empty, with a separator between them.
pub fn joined<'a, I: IntoIterator<Item = &'a str>>(
    separator: &str,
    texts: impl Fn() -> I,
) -> impl Display {
    fmt::from_fn(move |f| {
        let mut texts = texts().into_iter().filter(|text| !text.is_empty());
        f.write_str(texts.next().unwrap_or_default())?;
        texts.try_for_each(|text| write!(f, "{separator}{text}"))
    })
}

/// A registry number, unless it is the `0` that stands for none.
pub fn registry_number(element: Element<'_>) -> &str {
    match element.text() {
        "0" => "",
        number => number,
    }
}

/// Links to what a registry number names: an enzyme, an organism, or a substance by its CAS number or UNII.
pub fn link_registry_number(substance: Entity<'_, '_>, number: &str) {
    let consists_of = |allowed: fn(u8) -> bool| number.bytes().all(allowed);

    if let Some(enzyme) = number.strip_prefix("EC ") {
        substance.cross_link("x-ec", substance.output().entity("ec", enzyme));
    } else if let Some(taxon) = number.strip_prefix("txid") {
        substance.xref("x-taxonomy", "taxonomy", taxon);
    } else if number.contains('-') && consists_of(|byte| byte.is_ascii_digit() || byte == b'-') {
        substance.xref("x-cas", "cas", number);
    } else if number.len() == UNII_LENGTH && consists_of(|byte| byte.is_ascii_alphanumeric()) {
        substance.xref("x-unii", "unii", number);
    } else if !number.is_empty() {
        substance.output().warn(
            "a registry number is of no known kind, and is not linked",
            number,
        );
    }
}

/// The year in the files' names. Each year's files replace all earlier ones, so two years are an error.
pub fn one_year<'a>(
    names: &'a [String],
    year_of: impl Fn(&'a str) -> Option<&'a str>,
) -> Result<Option<&'a str>, FormatError> {
    let mut dated = names.iter().filter_map(|name| Some((name, year_of(name)?)));
    let Some((first, year)) = dated.next() else {
        return Ok(None);
    };
    let Some((other, _)) = dated.find(|(_, other)| *other != year) else {
        return Ok(Some(year));
    };

    let cause = format!(
        "it is of another year than {first}, and years are never mixed; keep one year's files in the input folder, \
         or wait until upstream has replaced them all"
    );
    Err(FormatError::new(other, None, cause))
}
