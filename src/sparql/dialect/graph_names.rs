//! The graph names of Bio2RDF Releases 3 to 5.
//!
//! | Old name, after the base | Today's |
//! |---|---|
//! | `go_resource:bio2rdf.dataset.go.R3` | `go_resource:bio2rdf.dataset.go` |
//! | `go_resource:bio2rdf.dataset.go.R3.statistics` | `bio2rdf-go-statistics` |

use oxrdf::NamedNode;

use super::Dialect;

impl Dialect<'_> {
    /// Today's name for a numbered release's graph, unless the store holds the old name itself.
    pub(super) fn renamed_graph(&self, iri: &NamedNode) -> Option<NamedNode> {
        if self.strict {
            return None;
        }

        let name = iri.as_str().strip_prefix(self.base)?;
        let dataset = name.strip_suffix(".statistics").unwrap_or(name);
        let unnumbered = dataset.strip_suffix(['3', '4', '5'])?.strip_suffix(".R")?;
        let (namespace, repeated) = unnumbered.split_once("_resource:bio2rdf.dataset.")?;
        if namespace != repeated || (self.has_iri)(iri.as_str()) {
            return None;
        }

        let base = self.base;
        let is_data = dataset == name;
        let renamed = if is_data {
            format!("{base}{unnumbered}")
        } else {
            format!("{base}bio2rdf-{namespace}-statistics")
        };
        NamedNode::new(renamed).ok()
    }
}
