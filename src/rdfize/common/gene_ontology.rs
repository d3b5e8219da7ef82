//! What every GO annotation has, whichever file it comes in: an aspect, a qualifier and an evidence code.

use crate::display::excerpt;
use crate::rdfize::{Entity, Output, Stance, Term, Unconverted};

#[derive(Clone, Copy)]
pub enum Aspect {
    Function,
    Process,
    Component,
}

impl Aspect {
    /// From a word or its initial.
    pub fn parse(text: &str) -> Result<Self, Unconverted> {
        for aspect in [Self::Function, Self::Process, Self::Component] {
            let word = aspect.word();
            let initial = &word[..1];
            if word.eq_ignore_ascii_case(text) || initial.eq_ignore_ascii_case(text) {
                return Ok(aspect);
            }
        }

        Err(Unconverted::reject(format_args!(
            "{} is not an aspect of GO",
            excerpt(text)
        )))
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Process => "process",
            Self::Component => "component",
        }
    }

    /// Links a gene or its product straight to the term.
    pub fn link<'r, 'd>(
        self,
        subject: Entity<'r, 'd>,
        qualifier: Qualifier<'_>,
        term: Entity<'r, 'd>,
    ) {
        match qualifier.stance() {
            Stance::Negated => subject.link(self.negative_predicate(), term),
            stance => subject.claim(stance, self.word(), term),
        };
    }

    fn negative_predicate(self) -> &'static str {
        match self {
            Self::Function => "not-has-function",
            Self::Process => "not-in-process",
            Self::Component => "not-in-component",
        }
    }
}

/// The relations of GAF 2.2.
const RELATIONS: [&str; 13] = [
    "enables",
    "involved_in",
    "located_in",
    "part_of",
    "is_active_in",
    "contributes_to",
    "colocalizes_with",
    "acts_upstream_of",
    "acts_upstream_of_positive_effect",
    "acts_upstream_of_negative_effect",
    "acts_upstream_of_or_within",
    "acts_upstream_of_or_within_positive_effect",
    "acts_upstream_of_or_within_negative_effect",
];

/// `enables`, `NOT`, `NOT|enables` or `NOT enables`.
#[derive(Clone, Copy)]
pub struct Qualifier<'a>(pub &'a str);

impl<'a> Qualifier<'a> {
    /// A relation that GO does not have may mean anything, so the annotation is then uncertain.
    pub fn stance(self) -> Stance {
        if self.is_negated() {
            Stance::Negated
        } else if self.relations().all(|written| relation(written).is_some()) {
            Stance::Asserted
        } else {
            Stance::Uncertain
        }
    }

    /// Writes the relations as GAF spells them, and whether the annotation is negated where that is known.
    pub fn describe(self, annotation: Entity<'_, '_>, qualifier: impl Term, is_negated: impl Term) {
        for written in self.relations() {
            match relation(written) {
                Some(relation) => _ = annotation.text(qualifier, relation),
                None => _ = annotation.unknown("qualifier", written),
            }
        }

        let stance = self.stance();
        if stance != Stance::Uncertain {
            annotation.boolean(is_negated, stance == Stance::Negated);
        }
    }

    fn is_negated(self) -> bool {
        self.0
            .split(|c: char| !c.is_ascii_alphabetic())
            .any(|word| word.eq_ignore_ascii_case("not"))
    }

    fn relations(self) -> impl Iterator<Item = &'a str> {
        self.0
            .split(['|', ','])
            .map(without_negation)
            .filter(|relation| !relation.is_empty())
    }
}

fn without_negation(item: &str) -> &str {
    let item = item.trim();
    let (first_word, rest) = item.split_once([' ', '_']).unwrap_or((item, ""));
    if first_word.eq_ignore_ascii_case("not") {
        rest.trim_start()
    } else {
        item
    }
}

/// A relation as GAF spells it. Some groups have released them with a capital, or with spaces.
fn relation(written: &str) -> Option<&'static str> {
    let spelt = || {
        written.bytes().map(|byte| {
            if byte == b' ' {
                b'_'
            } else {
                byte.to_ascii_lowercase()
            }
        })
    };

    RELATIONS
        .into_iter()
        .find(|relation| relation.len() == written.len() && relation.bytes().eq(spelt()))
}

/// The class that the Evidence and Conclusion Ontology gives a code by default. An unknown code has none.
pub fn evidence<'r, 'd>(out: &'r Output<'d>, code: &str) -> Entity<'r, 'd> {
    let number = match code {
        "EXP" => "0000269",
        "HDA" => "0007005",
        "HEP" => "0007007",
        "HGI" => "0007003",
        "HMP" => "0007001",
        "HTP" => "0006056",
        "IBA" => "0000318",
        "IBD" => "0000319",
        "IC" => "0000305",
        "IDA" => "0000314",
        "IEA" => "0000501",
        "IEP" => "0000270",
        "IGC" => "0000317",
        "IGI" => "0000316",
        "IKR" => "0000320",
        "IMP" => "0000315",
        "IPI" => "0000353",
        "IRD" => "0000321",
        "ISA" => "0000247",
        "ISM" => "0000255",
        "ISO" => "0000266",
        "ISS" => "0000250",
        "NAS" => "0000303",
        "ND" => "0000307",
        "RCA" => "0000245",
        "TAS" => "0000304",
        _ => {
            out.warn("an evidence code has no ECO term", code);
            return out.absent();
        }
    };
    out.entity("eco", number)
}
