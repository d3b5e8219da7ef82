//! What every GO annotation has, whichever file it comes in: an aspect, a qualifier and an evidence code.

use crate::formats::excerpt;
use crate::model::{Entity, Output, Unconverted};

#[derive(Clone, Copy)]
pub enum Aspect {
    Function,
    Process,
    Component,
}

impl Aspect {
    /// From a word or its initial.
    pub fn parse(text: &str) -> Result<Self, Unconverted> {
        let is_meant = |word: &str| word.eq_ignore_ascii_case(text) || word[..1].eq_ignore_ascii_case(text);
        let aspect =
            [Self::Function, Self::Process, Self::Component].into_iter().find(|aspect| is_meant(aspect.word()));
        aspect.ok_or_else(|| Unconverted::reject(format_args!("{} is not an aspect of GO", excerpt(text))))
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Process => "process",
            Self::Component => "component",
        }
    }

    /// What leads from a gene or its product straight to the term.
    pub fn predicate(self, qualifier: Qualifier<'_>) -> &'static str {
        match self {
            _ if !qualifier.is_negated() => self.word(),
            Self::Function => "not-has-function",
            Self::Process => "not-in-process",
            Self::Component => "not-in-component",
        }
    }
}

/// `enables`, `NOT`, `NOT|enables` or `NOT enables`.
#[derive(Clone, Copy)]
pub struct Qualifier<'a>(pub &'a str);

impl<'a> Qualifier<'a> {
    pub fn is_negated(self) -> bool {
        self.0.split(|c: char| !c.is_ascii_alphabetic()).any(|word| word.eq_ignore_ascii_case("not"))
    }

    pub fn relations(self) -> impl Iterator<Item = &'a str> {
        self.0.split(['|', ' ', ',']).filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("not"))
    }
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
