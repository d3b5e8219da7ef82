//! The title of a citation: in English where NLM has one, and otherwise in the language of the article.

use super::Citation;
use crate::formats::xml::Element;

/// What stands for an English title that the publisher did not supply.
const NOT_AVAILABLE: &str = "[Not Available]";
/// BCP 47's tag for a language that is not known.
const UNDETERMINED: &str = "und";

/// NLM's languages, which are MARC's codes, and their tags in BCP 47.
#[rustfmt::skip]
const TAGS: &[(&str, &str)] = &[
    ("afr", "af"), ("alb", "sq"), ("amh", "am"), ("ara", "ar"), ("arm", "hy"), ("aze", "az"), ("ben", "bn"),
    ("bos", "bs"), ("bul", "bg"), ("cat", "ca"), ("chi", "zh"), ("cze", "cs"), ("dan", "da"), ("dut", "nl"),
    ("epo", "eo"), ("est", "et"), ("fin", "fi"), ("fre", "fr"), ("geo", "ka"), ("ger", "de"),
    ("gla", "gd"), ("gre", "el"), ("heb", "he"), ("hin", "hi"), ("hrv", "hr"), ("hun", "hu"), ("ice", "is"),
    ("ind", "id"), ("ita", "it"), ("jpn", "ja"), ("kin", "rw"), ("kor", "ko"), ("lat", "la"), ("lav", "lv"),
    ("lit", "lt"), ("mac", "mk"), ("mal", "ml"), ("mao", "mi"), ("may", "ms"), ("nor", "no"), ("per", "fa"),
    ("pol", "pl"), ("por", "pt"), ("pus", "ps"), ("rum", "ro"), ("rus", "ru"), ("san", "sa"), ("scc", "sr"),
    ("scr", "hr"), ("slo", "sk"), ("slv", "sl"), ("spa", "es"), ("srp", "sr"), ("swe", "sv"), ("tha", "th"),
    ("tur", "tr"), ("ukr", "uk"), ("urd", "ur"), ("vie", "vi"), ("wel", "cy"),
];

/// Labels the record with `english`, or else with the document's `VernacularTitle`. False if it has neither.
pub fn label(citation: Citation<'_, '_>, document: Element<'_>, english: &str) -> bool {
    let record = citation.record;
    let vernacular = document.get("VernacularTitle");
    record.text("vernacular-title", vernacular);

    let is_placeholder = english
        .trim_end_matches('.')
        .eq_ignore_ascii_case(NOT_AVAILABLE);
    if !english.is_empty() && !is_placeholder {
        record.label(english);
        return true;
    }
    if vernacular.is_empty() {
        record.text("title-note", english);
        return false;
    }

    let language = language(citation, document);
    record.tagged("dct:title", vernacular, language);
    record.tagged("rdfs:label", &format!("{vernacular} [{record}]"), language);
    true
}

/// The one language of the article that is not English. With several, the record does not say which the title is in.
fn language(citation: Citation<'_, '_>, document: Element<'_>) -> &'static str {
    let codes = document.children("Language").map(Element::text);
    let foreign: Vec<_> = codes
        .filter(|code| !code.eq_ignore_ascii_case("eng"))
        .collect();

    match foreign[..] {
        ["und" | "mul"] => UNDETERMINED,
        [code] => citation
            .out
            .choose("language", code, TAGS)
            .unwrap_or(UNDETERMINED),
        _ => UNDETERMINED,
    }
}
