//! The records that a published source links to.

use super::chosen::{Chosen, Mention};
use crate::home::{Generation, HomeError, Workspace};
use crate::pipeline::{PipelineError, Result};
use crate::registry::{SourceName, decode_identifier};
use oxrdf::{Literal, Term};
use std::collections::BTreeSet;
use std::sync::Arc;

impl Workspace {
    pub(super) fn choose_linked(&self, other: &SourceName, chosen: &mut Chosen<'_>) -> Result {
        let name = chosen.name();
        if other == name {
            return Err(PipelineError::Usage(format!(
                "{name} cannot be chosen by its own links, since it would grow with each run"
            )));
        }

        let not_published = || {
            PipelineError::Failed(format!(
                "{other} is not published, so its links are not known; run it first"
            ))
        };
        let store = match Generation::open(&self.home) {
            Err(HomeError::NoStore { .. }) => return Err(not_published()),
            opened => opened?,
        };
        let base = &store
            .manifest
            .sources
            .get(other)
            .ok_or_else(not_published)?
            .base;

        let start = format!("{}{name}:", base.as_str());
        let sparql = format!(
            "SELECT DISTINCT ?record {{ GRAPH {} {{ ?subject ?link ?record FILTER(STRSTARTS(STR(?record), {})) }} }}",
            base.data_graph(other),
            Literal::from(start.as_str())
        );

        let mut linked = BTreeSet::new();
        let answered = self.select(&store, &sparql, None, |row| {
            if let [Some(Term::NamedNode(record))] = row {
                linked.extend(
                    record
                        .as_str()
                        .strip_prefix(&start)
                        .map(|id| decode_identifier(id).into_owned()),
                );
            }
        });
        answered.map_err(|error| {
            PipelineError::Failed(format!("the links of {other} cannot be read: {error}"))
        })?;

        if linked.is_empty() {
            tracing::warn!("{name}: {other} links to none of its records");
        }
        let file: Arc<str> = format!("links of {other}").into();
        for id in linked {
            let file = Arc::clone(&file);
            chosen.add(&id, Mention { file, line: 0 });
        }
        chosen.linked_from.insert(other.clone());
        Ok(())
    }
}
