//! Parents, children and descendants, by `is_a` and `part_of` together.

use super::Biology;
use super::model::LinkRole;
use crate::lookup::Result;
use crate::meaning::Kind;
use crate::store::TermId;
use std::collections::HashSet;

const ROLES: [LinkRole; 2] = [LinkRole::IsA, LinkRole::PartOf];

impl Biology<'_> {
    pub(super) fn parents(&self, term: TermId, kind: Kind) -> Result<Vec<(LinkRole, TermId)>> {
        self.relatives(term, |role| self.linked_from(term, role, kind))
    }

    pub(super) fn children(&self, term: TermId, kind: Kind) -> Result<Vec<(LinkRole, TermId)>> {
        self.relatives(term, |role| self.linking_to(term, role, kind))
    }

    /// The predicates that lead from a term like this one to its parents in one step, each with whether it is read backwards.
    pub fn parent_predicates(&self, term: TermId) -> Result<Vec<(TermId, bool)>> {
        let mut predicates = Vec::new();
        for records in self.records_of(term)? {
            for (_, path) in records
                .links
                .iter()
                .filter(|(role, _)| ROLES.contains(role))
            {
                if let [step] = &path.steps[..] {
                    predicates.extend(
                        step.predicates
                            .iter()
                            .map(|predicate| (predicate.id, step.is_inverse)),
                    );
                }
            }
        }
        Ok(predicates)
    }

    /// Only those in the term's own namespace. A root and an obsolete term have a parent that is no term.
    fn relatives(
        &self,
        term: TermId,
        linked: impl Fn(LinkRole) -> Result<Vec<TermId>>,
    ) -> Result<Vec<(LinkRole, TermId)>> {
        let namespace = self.model.namespace_of(term);

        let mut relatives = Vec::new();
        for role in ROLES {
            let others = linked(role)?.into_iter();
            let inside = others.filter(|&other| self.model.namespace_of(other) == namespace);
            relatives.extend(inside.map(|other| (role, other)));
        }
        Ok(relatives)
    }

    /// Calls `visit` with each descendant, the nearest first, for as long as it returns true. Returns whether it saw all.
    pub(super) fn visit_descendants(
        &self,
        terms: &[TermId],
        kind: Kind,
        mut visit: impl FnMut(TermId) -> Result<bool>,
    ) -> Result<bool> {
        let mut seen: HashSet<TermId> = terms.iter().copied().collect();
        let mut level = terms.to_vec();

        while !level.is_empty() {
            // In order, so that the cursors move forward.
            level.sort_unstable();
            for term in std::mem::take(&mut level) {
                self.lookup.control.check()?;
                for (_, child) in self.children(term, kind)? {
                    if !seen.insert(child) {
                        continue;
                    }
                    if !visit(child)? {
                        return Ok(false);
                    }
                    level.push(child);
                }
            }
        }
        Ok(true)
    }
}
