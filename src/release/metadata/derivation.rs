//! The provenance of a derived release: the query, and the releases that it read.

use super::graph::MetadataGraph;
use super::provenance::{PROGRAM, suffixed};
use crate::registry::{BaseIri, SourceName};
use crate::release::ReleaseName;
use oxrdf::{Literal, NamedNode};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct DerivedFrom {
    pub query: String,
    pub releases: Vec<InputRelease>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct InputRelease {
    pub source: SourceName,
    pub release: ReleaseName,
    pub base: BaseIri,
}

impl InputRelease {
    /// The IRI under which its own provenance describes it.
    fn version(&self) -> NamedNode {
        let data = self.base.data_graph(&self.source);
        suffixed(&data, &self.release.to_string())
    }
}

impl DerivedFrom {
    pub(super) fn describe(
        &self,
        graph: &mut MetadataGraph,
        version: &NamedNode,
        data: &NamedNode,
    ) {
        let inputs: Vec<_> = self.releases.iter().map(InputRelease::version).collect();
        let activity = suffixed(version, "derivation");
        let query = suffixed(version, "query");

        for subject in [version, data] {
            graph
                .about(subject)
                .each("dct:source", inputs.clone())
                .each("prov:wasDerivedFrom", inputs.clone());
        }
        graph
            .about(version)
            .add("prov:wasGeneratedBy", activity.clone());

        graph
            .about(&activity)
            .a("prov:Activity")
            .add("prov:wasAssociatedWith", PROGRAM)
            .add("prov:used", query.clone())
            .each("prov:used", inputs);
        graph
            .about(&query)
            .a("prov:Plan")
            .add("dct:format", Literal::from("application/sparql-query"))
            .add("prov:value", Literal::from(self.query.as_str()));
    }
}
