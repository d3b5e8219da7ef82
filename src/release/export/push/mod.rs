//! Replaces a source's graphs in another store.
//!
//! The Graph Store Protocol can add to a graph in batches, but cannot rename one. So the batches go to staging graphs,
//! which are counted and then moved into place by one SPARQL update.

mod batches;
mod endpoints;
mod remote;
mod swap;

pub use remote::{Remote, RemoteOptions};

use super::{ExportError, Result};
use crate::registry::{BaseIri, SourceName};
use crate::store::{Segment, TermId};
use batches::Sent;
use indicatif::ProgressBar;
use md5::{Digest, Md5};
use oxrdf::{NamedNode, Term};
use swap::{Swap, Unmoved};

pub struct Push<'a> {
    pub remote: &'a Remote,
    pub base: &'a BaseIri,
    pub source: &'a SourceName,
    /// A request ends with the first triple that brings it to this size.
    pub batch_bytes: usize,
    pub progress: &'a ProgressBar,
}

struct StagedGraph<'a> {
    segment: &'a Segment,
    id: TermId,
    name: NamedNode,
    /// The same in each push, so that the next one clears what a killed one left.
    staging: NamedNode,
}

impl Push<'_> {
    /// Sends every graph of the segments, and returns the number of quads.
    pub fn run(&self, segments: &[Segment]) -> Result<u64> {
        let graphs = self.graphs(segments)?;
        let quads = self
            .check_access(&graphs)
            .and_then(|()| graphs.iter().map(|graph| self.stage(graph)).sum());
        let quads = quads.map_err(|error| self.abandon(&graphs, error))?;
        self.progress
            .set_message(format!("{}: moving the graphs into place", self.source));
        self.swap(&graphs)?;
        Ok(quads)
    }

    fn graphs<'s>(&self, segments: &'s [Segment]) -> Result<Vec<StagedGraph<'s>>> {
        let mut graphs = Vec::new();
        for (part, segment) in segments.iter().enumerate() {
            for (id, _) in segment.graphs()? {
                let Term::NamedNode(name) = segment.terms.reader().term(id)? else {
                    let cause = format!(
                        "{} has a graph without an IRI, which the protocol cannot name",
                        self.source
                    );
                    return Err(ExportError::Unfit(cause));
                };

                let key = hex::encode(Md5::digest(name.as_str()));
                let staging = NamedNode::new_unchecked(format!(
                    "urn:bioquad:staging:{}:{part}:{key}",
                    self.source
                ));
                graphs.push(StagedGraph {
                    segment,
                    id,
                    name,
                    staging,
                });
            }
        }
        Ok(graphs)
    }

    /// An update that changes nothing, so that a wrong address or a missing right shows before anything is sent.
    fn check_access(&self, graphs: &[StagedGraph<'_>]) -> Result {
        let nothing = |graph: &StagedGraph<'_>| {
            format!("ADD SILENT <urn:bioquad:staging:empty> TO {}", graph.name)
        };
        let operations: Vec<String> = graphs.iter().map(nothing).collect();
        Ok(self.remote.update(&operations.join(" ;\n"))?)
    }

    fn stage(&self, graph: &StagedGraph<'_>) -> Result<u64> {
        self.remote.delete(&graph.staging)?;

        let mut send = |batch: Vec<u8>, sent: u64| -> Result {
            self.progress.set_message(format!(
                "{}: {sent} triples sent to {}",
                self.source, graph.name
            ));
            Ok(self.remote.add(&graph.staging, batch)?)
        };
        let Sent { triples, may_merge } =
            batches::each(graph.segment, graph.id, self.batch_bytes, &mut send)?;

        let held = self.remote.count(&graph.staging)?;
        if !(triples - may_merge..=triples).contains(&held) {
            let cause = format!(
                "{triples} triples were sent for {}, and the store counts {held}",
                graph.name
            );
            return Err(ExportError::Remote(cause));
        }

        if held < triples {
            let merged = triples - held;
            tracing::warn!(
                "{}: {merged} triples fewer, as the store merges literals of equal value",
                graph.name
            );
        }
        Ok(triples)
    }

    fn swap(&self, graphs: &[StagedGraph<'_>]) -> Result {
        let swap = Swap::prepare(
            self.remote,
            graphs,
            &self.base.statistics_graph(self.source),
        );
        match swap.map_err(Unmoved::Untouched).and_then(|swap| swap.run()) {
            Ok(()) => Ok(()),
            Err(Unmoved::Untouched(failure)) => Err(self.abandon(graphs, failure.into())),
            // The store may still be reading the staging graphs, or they may be all that it has left.
            Err(Unmoved::Unknown(failure)) => Err(ExportError::Remote(format!(
                "{}. The store may have moved none, some or all of the new graphs into place; push again once it is idle",
                failure.message
            ))),
        }
    }

    fn abandon(&self, graphs: &[StagedGraph<'_>], cause: ExportError) -> ExportError {
        let is_clean = !self.remote.may_have_added()
            || graphs
                .iter()
                .all(|graph| self.remote.delete(&graph.staging).is_ok());
        let leftovers = if is_clean {
            ""
        } else {
            "; the next push clears the graphs urn:bioquad:staging:…"
        };
        ExportError::Remote(format!("{cause}. The store keeps its old data{leftovers}"))
    }
}
