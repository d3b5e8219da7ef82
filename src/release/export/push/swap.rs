//! The one update that puts the staged graphs in place of the old ones.

use super::StagedGraph;
use super::remote::{FailureKind, Outcome, Remote, RequestFailure};
use oxrdf::{NamedNode, Term};

/// What a failed update has left in the store.
pub(super) enum Unmoved {
    /// The store refused, and every graph has the size that it had.
    Untouched(RequestFailure),
    /// The store may have moved none, some or all of the graphs.
    Unknown(RequestFailure),
}

pub(super) struct Swap<'a> {
    remote: &'a Remote,
    update: String,
    /// Each graph that the update names, with its size before.
    sizes: Vec<(NamedNode, u64)>,
}

impl<'a> Swap<'a> {
    /// Also drops the graphs that this release no longer has, which the `statistics` of the last push name.
    pub fn prepare(
        remote: &'a Remote,
        graphs: &[StagedGraph<'_>],
        statistics: &NamedNode,
    ) -> Outcome<Self> {
        let mut operations = Vec::new();
        let mut named = Vec::new();
        for StagedGraph { name, staging, .. } in graphs {
            // An import may have a graph with the name of its own provenance graph.
            operations.push(if named.contains(name) {
                format!("ADD {staging} TO {name} ; DROP GRAPH {staging}")
            } else {
                format!("MOVE {staging} TO {name}")
            });
            named.extend([name.clone(), staging.clone()]);
        }

        let datasets = format!(
            "SELECT ?g WHERE {{ GRAPH {statistics} {{ ?g a <http://rdfs.org/ns/void#Dataset> }} }}"
        );
        for old in remote.select(&datasets)? {
            if let Term::NamedNode(old) = old
                && !named.contains(&old)
            {
                operations.push(format!("DROP SILENT GRAPH {old}"));
                named.push(old);
            }
        }

        let mut sizes = Vec::new();
        for graph in named {
            let size = remote.count(&graph)?;
            sizes.push((graph, size));
        }

        Ok(Self {
            remote,
            update: operations.join(" ;\n"),
            sizes,
        })
    }

    pub fn run(&self) -> Result<(), Unmoved> {
        match self.attempt(&self.update) {
            Err(Unmoved::Untouched(failure)) if failure.kind == FailureKind::LogFull => {
                // Mode 0 is still one transaction. The usual advice, 2 or 3, commits row by row.
                self.attempt(&format!("DEFINE sql:log-enable 0\n{}", self.update))?;
                tracing::warn!(
                    "the move outgrew Virtuoso's TransactionAfterImageLimit and was made without its log, \
                     so a crash before its next checkpoint undoes it; run `checkpoint;` there"
                );
                Ok(())
            }
            other => other,
        }
    }

    /// A refusal alone proves nothing: after some errors Virtuoso keeps the operations that came before.
    fn attempt(&self, update: &str) -> Result<(), Unmoved> {
        let is_as_before = |(graph, size): &(NamedNode, u64)| {
            self.remote.count(graph).is_ok_and(|now| now == *size)
        };
        self.remote.update(update).map_err(|failure| {
            let is_refusal = failure.kind != FailureKind::Unanswered;
            if is_refusal && self.sizes.iter().all(is_as_before) {
                Unmoved::Untouched(failure)
            } else {
                Unmoved::Unknown(failure)
            }
        })
    }
}
