//! The lines of an eligibility text that say what the items below them are.
//!
//! Sponsors word them freely. A title, such as `Key Exclusion Criteria`, names its side. A sentence that leads into
//! a list, such as `Patients are not eligible if:`, has to be read. Where a line may change the side but does not
//! say to which, it is unclear, and the items below it belong to neither.

use super::criteria::CriterionKind::{self, Exclusion, Inclusion};

// Each list is words with spaces between them.
const CRITERIA: &str = "criteria criterias criterion criterium";
const INCLUSION: &str = "inclusion inclusions inclusionary";
const EXCLUSION: &str = "exclusion exclusions exclusionary noninclusion ineligibility";
/// Criteria that decide something other than entry.
const OTHER_KINDS: &str = "withdrawal discontinuation termination stopping elimination removal removing dropout exit delay";
/// Words that a title may have without naming any criteria.
const QUALIFIERS: &str = "key main major general additional specific other the for of and or patient patients subject \
                          subjects participant participants study";
/// Words that make a line a sentence.
const VERBS: &str = "meet meets met meeting fulfil fulfill fulfils fulfills fulfilling satisfy satisfies is are be \
                     will must should have has had do does see who if apply applies any all";
const NEGATIONS: &str = "no not none cannot neither never";
/// These negate a list only with `following`: `Patients without diabetes:` names a group.
const ABSENCES: &str = "without absence free";
const ADMITTED: &str =
    "eligible included include enrolled enroll participate inclusion enter qualify";
const BARRED: &str =
    "excluded exclude excludes ineligible disqualified exclusion exclusions exclusionary";
const EXCEPTIONS: &str = "allowed permitted except exception exceptions acceptable unless";
const MAX_TITLE_WORDS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Of(CriterionKind),
    Unclear,
}

/// A line without its list marker, and what surrounds it.
pub struct CriteriaLine<'a> {
    pub text: &'a str,
    pub is_list_item: bool,
    /// The next line is indented further, and so belongs to this one.
    pub has_children: bool,
}

/// The words before a line's first colon, in lower case.
#[derive(PartialEq, Eq)]
pub struct Words(Vec<String>);

impl Words {
    pub fn of(text: &str) -> Self {
        let title = text.split(':').next().unwrap_or_default().to_lowercase();
        let title = title
            .replace("non-inclusion", "noninclusion")
            .replace("non inclusion", "noninclusion");
        let words = title
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty());
        Self(words.map(str::to_owned).collect())
    }

    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_among(word, list))
    }

    /// Whether it names the criteria of a side, and is no sentence.
    pub fn is_title(&self) -> bool {
        self.named_side().is_some()
            && !self.is_sentence()
            && (self.has(CRITERIA) || self.is_bare_title())
    }

    fn is_sentence(&self) -> bool {
        self.has(VERBS) || self.has(NEGATIONS) || self.0.len() > MAX_TITLE_WORDS
    }

    /// Whether it has no word but those of a bare title.
    fn is_bare_title(&self) -> bool {
        self.0.iter().all(|word| {
            [CRITERIA, INCLUSION, EXCLUSION, QUALIFIERS]
                .iter()
                .any(|list| is_among(word, list))
        })
    }

    fn named_side(&self) -> Option<Heading> {
        match (self.has(INCLUSION), self.has(EXCLUSION)) {
            (true, false) => Some(Heading::Of(Inclusion)),
            (false, true) => Some(Heading::Of(Exclusion)),
            (true, true) => Some(Heading::Unclear),
            (false, false) => None,
        }
    }
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// What a line says of the items below it, if it is a heading, and what follows its colon.
pub fn heading<'a>(
    line: &CriteriaLine<'a>,
    current: Option<CriterionKind>,
) -> Option<(Heading, &'a str)> {
    let words = Words::of(line.text);
    let after_colon = line
        .text
        .split_once(':')
        .map(|(_, rest)| rest.trim_start_matches(['*', '_', '\\']).trim());

    let as_title = if words.is_sentence() {
        None
    } else {
        title(&words, line, after_colon, current)
    };
    let found = as_title.or_else(|| lead_in(&words, line, after_colon, current))?;
    Some((found, after_colon.unwrap_or_default()))
}

/// What a line says if it is read as a title, such as `Key Exclusion Criteria`.
fn title(
    words: &Words,
    line: &CriteriaLine<'_>,
    after_colon: Option<&str>,
    current: Option<CriterionKind>,
) -> Option<Heading> {
    let ends_with_colon = after_colon == Some("");
    let Some(named) = words.named_side() else {
        let is_other_kind = words.has(OTHER_KINDS)
            && words.has(CRITERIA)
            && (!line.is_list_item || ends_with_colon);
        return is_other_kind.then_some(Heading::Unclear);
    };

    if words.is_bare_title() {
        return Some(named);
    }

    // `Inclusion body myositis` is a disease.
    let names_a_group = words.0.windows(2).any(|pair| {
        (is_among(&pair[0], INCLUSION) || is_among(&pair[0], EXCLUSION))
            && is_among(&pair[1], "for specific")
    });
    let stands_alone =
        ends_with_colon && !line.is_list_item && !words.has("body bodies cyst cysts");
    if !words.has(CRITERIA) && !names_a_group && !stands_alone {
        return None;
    }

    if !line.is_list_item {
        return Some(named);
    }

    // An item may speak of criteria, as in `MRI exclusion criteria: a pacemaker`.
    if current.map(Heading::Of) == Some(named) {
        return None;
    }

    Some(if ends_with_colon && !line.has_children {
        named
    } else {
        Heading::Unclear
    })
}

/// What a line says if it is read as a sentence that leads into a list.
fn lead_in(
    words: &Words,
    line: &CriteriaLine<'_>,
    after_colon: Option<&str>,
    current: Option<CriterionKind>,
) -> Option<Heading> {
    let ends_with_colon = after_colon == Some("");
    let points_below = !line.is_list_item && words.has("following below");
    let leads_in = ends_with_colon || points_below;
    let has_own_items = line.is_list_item && line.has_children;
    if !leads_in || has_own_items {
        return None;
    }

    let is_negated = words.has(NEGATIONS) || (words.has(ABSENCES) && words.has("following"));
    let stated = stated_side(words, line, is_negated, current);

    // Without naming a side, a line may still turn the current one round.
    let reverses = match current {
        Some(Inclusion) => is_negated || words.has("contraindication contraindications"),
        Some(Exclusion) => words.has(EXCEPTIONS),
        None => false,
    };

    match stated {
        Some(Heading::Of(side)) if line.is_list_item && current == Some(side) => None,
        // The items after such an item may be its own, or its siblings.
        Some(_) if line.is_list_item => Some(Heading::Unclear),
        Some(heading) => Some(heading),
        None => reverses.then_some(Heading::Unclear),
    }
}

/// The side that a lead-in's words of admitting or barring give to the items below it.
fn stated_side(
    words: &Words,
    line: &CriteriaLine<'_>,
    is_negated: bool,
    current: Option<CriterionKind>,
) -> Option<Heading> {
    let is_among_exclusions = current == Some(Exclusion);
    let names_exclusion_criteria = words.has(EXCLUSION) && words.has(CRITERIA);

    let heading = match (words.has(ADMITTED), words.has(BARRED)) {
        // `are not eligible if:` negates the admission, and `To be eligible, patients must not have:` the items.
        (true, false) if is_negated && is_admission_negated(words) => Heading::Of(Exclusion),
        (true, false) if is_negated => Heading::Unclear,
        (true, false) if words.has("eligible inclusion included") && !line.is_list_item => {
            // Among exclusion criteria, this brings in exceptions to the one above.
            if is_among_exclusions && !words.has(CRITERIA) {
                Heading::Unclear
            } else {
                Heading::Of(Inclusion)
            }
        }
        (false, true) if !is_negated || names_exclusion_criteria => Heading::Of(Exclusion),
        (true, true) if is_among_exclusions && !words.has(INCLUSION) => Heading::Of(Exclusion),
        (_, true) => Heading::Unclear,
        (_, false) => return None,
    };
    Some(heading)
}

/// `not eligible`, `cannot be enrolled`.
fn is_admission_negated(words: &Words) -> bool {
    let without_be = words.0.iter().filter(|word| *word != "be");
    let mut from_negation = without_be.skip_while(|word| !is_among(word, "not cannot"));

    let negated_word = from_negation.nth(1);
    negated_word.is_some_and(|word| is_among(word, ADMITTED))
}
