//! What one node of an association says.

use super::Biology;
use super::model::AssociationModel;
use crate::lookup::Result;
use crate::meaning::Predicate;
use crate::store::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stance {
    Asserted,
    Negated,
    /// Negated only for one sex, stage or the like.
    PartlyNegated,
    Refuted,
    Uncertain,
}

impl Stance {
    pub fn words(self) -> &'static str {
        match self {
            Self::Asserted => "asserted",
            Self::Negated => "negated",
            Self::PartlyNegated => "negated in some cases",
            Self::Refuted => "refuted",
            Self::Uncertain => "uncertain",
        }
    }
}

impl Biology<'_> {
    /// `None` if the node makes no statement of this association.
    pub(super) fn stance(
        &self,
        association: &AssociationModel,
        node: TermId,
    ) -> Result<Option<Stance>> {
        if !self.has_all(&association.required, node)? || self.has_any(&association.unless, node)? {
            return Ok(None);
        }

        let stance = if self.has_any(&association.uncertain, node)? {
            Stance::Uncertain
        } else if self.has_any(&association.refuted, node)? {
            Stance::Refuted
        } else if !self.has_any(&association.negated, node)? {
            Stance::Asserted
        } else if self.has_any(&association.narrowed, node)? {
            Stance::PartlyNegated
        } else {
            Stance::Negated
        };
        Ok(Some(stance))
    }

    /// The declared predicate, unless the node names another. One that Biolink lacks gives the most general.
    pub(super) fn predicate(
        &self,
        association: &AssociationModel,
        node: TermId,
    ) -> Result<Predicate> {
        let Some(&named) = self.follow_all(&association.predicate_from, node)?.first() else {
            return Ok(association.declared.predicate);
        };
        Ok(Predicate::named(&self.text(named)?).unwrap_or(Predicate("related_to")))
    }
}

impl AssociationModel {
    /// Whether one path leads to both ends, as to the two proteins of a pair.
    pub(super) fn is_pairwise(&self) -> bool {
        self.declared.subject == self.declared.object
    }

    /// Whether it is a plain link between two things of a kind, which a source may write in both directions.
    pub(super) fn is_mutual(&self) -> bool {
        let [subject, object] = self.declared.categories;
        self.declared.subject.steps.is_empty() && subject == object
    }
}
