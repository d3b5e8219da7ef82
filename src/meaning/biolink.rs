//! The part of the Biolink Model that declarations may use.

use crate::formats::suggestion;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum Category {
    Gene,
    Protein,
    Transcript,
    ProteinDomain,
    ProteinFamily,
    SequenceVariant,
    Disease,
    PhenotypicFeature,
    DiseaseOrPhenotypicFeature,
    Drug,
    SmallMolecule,
    ChemicalEntity,
    Pathway,
    BiologicalProcess,
    MolecularActivity,
    CellularComponent,
    Cell,
    AnatomicalEntity,
    OrganismTaxon,
    NamedThing,
}

/// Categories whose records can be of one and the same thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Gene,
    Protein,
    Transcript,
    Domain,
    Variant,
    Disease,
    Phenotype,
    Trait,
    Chemical,
    Pathway,
    Function,
    Anatomy,
    Taxon,
    Other,
}

impl Category {
    pub fn kind(self) -> Kind {
        match self {
            Self::Gene => Kind::Gene,
            Self::Protein => Kind::Protein,
            Self::Transcript => Kind::Transcript,
            Self::ProteinDomain | Self::ProteinFamily => Kind::Domain,
            Self::SequenceVariant => Kind::Variant,
            Self::Disease => Kind::Disease,
            Self::PhenotypicFeature => Kind::Phenotype,
            Self::DiseaseOrPhenotypicFeature => Kind::Trait,
            Self::Drug | Self::SmallMolecule | Self::ChemicalEntity => Kind::Chemical,
            Self::Pathway => Kind::Pathway,
            Self::BiologicalProcess | Self::MolecularActivity | Self::CellularComponent => {
                Kind::Function
            }
            Self::Cell | Self::AnatomicalEntity => Kind::Anatomy,
            Self::OrganismTaxon => Kind::Taxon,
            Self::NamedThing => Kind::Other,
        }
    }

    pub fn curie(self) -> String {
        format!("biolink:{self:?}")
    }

    /// Such as `phenotypic feature`.
    pub fn words(self) -> String {
        let mut words = String::new();
        for letter in format!("{self:?}").chars() {
            if letter.is_ascii_uppercase() && !words.is_empty() {
                words.push(' ');
            }
            words.push(letter.to_ascii_lowercase());
        }
        words
    }
}

impl Kind {
    pub fn is_gene_or_product(self) -> bool {
        matches!(self, Self::Gene | Self::Protein | Self::Transcript)
    }

    /// Whether a statement about one kind can be about a thing of the other. Sources differ on what is a disease.
    pub fn overlaps(self, other: Self) -> bool {
        let is_trait = |kind| matches!(kind, Self::Disease | Self::Phenotype | Self::Trait);

        self == other
            || self == Self::Other
            || other == Self::Other
            || (self.is_gene_or_product() && other.is_gene_or_product())
            || (is_trait(self) && is_trait(other))
    }
}

const PREDICATES: [&str; 37] = [
    "active_in",
    "actively_involved_in",
    "acts_upstream_of",
    "acts_upstream_of_negative_effect",
    "acts_upstream_of_or_within",
    "acts_upstream_of_or_within_negative_effect",
    "acts_upstream_of_or_within_positive_effect",
    "acts_upstream_of_positive_effect",
    "affects",
    "associated_with",
    "causes",
    "coexpressed_with",
    "colocalizes_with",
    "contributes_to",
    "correlated_with",
    "enables",
    "expressed_in",
    "gene_associated_with_condition",
    "genetically_interacts_with",
    "has_mode_of_inheritance",
    "has_part",
    "has_phenotype",
    "has_side_effect",
    "homologous_to",
    "interacts_with",
    "is_sequence_variant_of",
    "located_in",
    "model_of",
    "orthologous_to",
    "part_of",
    "participates_in",
    "physically_interacts_with",
    "regulates",
    "related_to",
    "subclass_of",
    "treats",
    "treats_or_applied_or_studied_to_treat",
];

/// A Biolink predicate, without its prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Predicate(pub &'static str);

impl Predicate {
    /// By its name in Biolink, or in the Relation Ontology where that differs.
    pub fn named(name: &str) -> Option<Self> {
        let name = match name {
            "involved_in" => "actively_involved_in",
            "is_active_in" => "active_in",
            other => other.strip_prefix("biolink:").unwrap_or(other),
        };
        PREDICATES
            .into_iter()
            .find(|known| *known == name)
            .map(Self)
    }

    pub fn words(self) -> String {
        self.0.replace('_', " ")
    }
}

impl<'de> Deserialize<'de> for Predicate {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| {
            let hint = suggestion(&name, PREDICATES);
            serde::de::Error::custom(format!(
                "`{name}` is not among the Biolink predicates that can be declared{hint}"
            ))
        })
    }
}
