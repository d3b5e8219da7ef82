//! The count of what a KGX graph lacks.

use crate::lookup::Result;
use crate::lookup::biology::Biology;
use crate::lookup::biology::model::{LinkRole, StorePath};
use crate::registry::SourceName;
use crate::store::{Order, TermId};
use std::collections::{BTreeMap, HashSet};

/// How many were left out, by what they are.
#[derive(Default)]
pub struct LeftOut(pub BTreeMap<String, u64>);

impl LeftOut {
    pub(super) fn count(&mut self, what: String, number: u64) {
        if number > 0 {
            *self.0.entry(what).or_default() += number;
        }
    }

    pub(super) fn count_unprefixed(&mut self, what: &str, namespace: Option<&str>) {
        let namespace = namespace.unwrap_or("a foreign namespace");
        self.count(
            format!("{what} in {namespace}, which has no Biolink prefix"),
            1,
        );
    }
}

impl Biology<'_> {
    /// The statements whose predicate gives the graph nothing, but for those that every entity has.
    pub(super) fn undeclared(&self, sources: &[SourceName]) -> Result<LeftOut> {
        let mut left_out = LeftOut::default();
        let mut cursor = self.lookup.segment.sorted(Order::Psog).cursor();

        for source in sources {
            let used = self.predicates_used(source);
            for (id, predicate) in &self.lookup.summary.predicates {
                if used.contains(id) || self.lookup.is_routine(&predicate.iri) {
                    continue;
                }

                for &graph in &self.model.sources[source].graphs {
                    let rows = cursor.range(&[*id])?;
                    let what = format!("statements of {}", self.lookup.curie(&predicate.iri));
                    left_out.count(what, cursor.count_in_graph(rows, graph)?);
                }
            }
        }
        Ok(left_out)
    }

    fn predicates_used(&self, source: &SourceName) -> HashSet<TermId> {
        let mut paths: Vec<&StorePath> = self.model.withdrawn.iter().collect();

        for records in self
            .model
            .records
            .iter()
            .filter(|records| records.source == *source)
        {
            paths.extend(
                [&records.required, &records.species, &records.summary]
                    .into_iter()
                    .flatten(),
            );
            paths.extend(records.names.iter().map(|(_, path)| path));
            paths.extend(
                records
                    .links
                    .iter()
                    .filter(|(role, _)| *role != LinkRole::Replaces)
                    .map(|(_, path)| path),
            );
        }

        for association in self
            .model
            .associations
            .iter()
            .filter(|association| association.source == *source)
        {
            paths.extend(&association.ends);
            let tests = [
                &association.required,
                &association.negated,
                &association.refuted,
            ];
            let values = [
                &association.predicate_from,
                &association.evidence,
                &association.publications,
            ];
            paths.extend(tests.into_iter().chain(values).flatten());
        }

        let steps = paths.into_iter().flat_map(|path| &path.steps);
        steps
            .flat_map(|step| &step.predicates)
            .map(|predicate| predicate.id)
            .collect()
    }
}
