//! What the loaded sources cannot map, and which sources could.

use super::{MapRow, MapStatus};
use crate::lookup::biology::Biology;
use crate::lookup::{LookupError, Result};
use crate::meaning::{Meaning, Records};

impl Biology<'_> {
    /// A note for each gap. It is an error if nothing that was asked for can be answered.
    pub(super) fn gaps(&self, namespaces: &[String], rows: &[MapRow]) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for (column, namespace) in namespaces.iter().enumerate() {
            let gives = |records: &Records| self.leads_to(records, namespace);
            let is_empty = rows.iter().all(|row| row.targets[column].is_empty());
            if is_empty && !self.is_loaded(gives) {
                notes.push(format!(
                    "no loaded source maps to {namespace}{}",
                    self.advice(gives)
                ));
            }
        }
        if !notes.is_empty() && notes.len() == namespaces.len() {
            return Err(LookupError::NotFound(notes.join(". ")));
        }

        let has_symbols = |records: &Records| records.authority && !records.symbol.is_empty();
        if self.model.records.is_empty() {
            let advice = self.advice(has_symbols);
            return Err(LookupError::NotFound(format!(
                "no loaded source names genes or other things{advice}"
            )));
        }

        let has_misses = rows.iter().any(|row| row.status == MapStatus::None);
        if has_misses && !self.is_loaded(|records| !records.symbol.is_empty()) {
            notes.push(format!(
                "no loaded source has gene symbols{}",
                self.advice(has_symbols)
            ));
        }
        Ok(notes)
    }

    fn is_loaded(&self, test: impl Fn(&Records) -> bool) -> bool {
        let mut sources = self.model.sources.values();
        sources.any(|source| source.meaning.records.iter().any(&test))
    }

    /// Names the sources that have such records, the authorities first.
    fn advice(&self, test: impl Fn(&Records) -> bool) -> String {
        let catalogue = &self.lookup.workspace.catalogue;
        let mut sources = Vec::new();
        for name in catalogue.names() {
            let Meaning { records, .. } = catalogue.meaning(&name).unwrap_or_default();
            if let Some(records) = records.iter().find(|records| test(records)) {
                sources.push((!records.authority, name.to_string()));
            }
        }
        sources.sort();

        let names: Vec<_> = sources.into_iter().map(|(_, name)| name).collect();
        match &names[..] {
            [] => ", and no other source declares that it does".into(),
            [only] => format!("; try `bioquad run {only}`"),
            [first, others @ ..] => format!(
                "; try `bioquad run {first}`, or one of {}",
                others.join(", ")
            ),
        }
    }

    /// Whether the records are in a namespace, or a link of theirs names it.
    fn leads_to(&self, records: &Records, namespace: &str) -> bool {
        let registry = &self.lookup.workspace.registry;
        let is_it = |prefix: &str| {
            prefix == namespace
                || registry
                    .lookup(prefix)
                    .is_some_and(|known| known.prefix() == namespace)
        };

        let links = [
            &records.same_as,
            &records.product,
            &records.transcript,
            &records.product_of,
        ];
        let mut last_steps = links
            .into_iter()
            .flatten()
            .filter_map(|path| path.steps.last());

        records.namespace.iter().any(|own| own == namespace)
            || last_steps.any(|step| {
                let mut values = step
                    .only
                    .iter()
                    .filter_map(|value| value.text.split(':').next());
                let mut predicates = step
                    .predicates
                    .iter()
                    .filter_map(|name| name.strip_prefix("x-"));
                values.any(is_it) || predicates.any(is_it)
            })
    }
}
