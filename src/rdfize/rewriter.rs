//! Rewrites the IRIs of a stream of quads, with `owl:sameAs` back to the originals.

use crate::registry::{BaseIri, Registry};
use hashbrown::HashMap;
use oxrdf::{GraphName, NamedNode, NamedNodeRef, NamedOrBlankNode, Quad, Term};

const SAME_AS: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#sameAs");
/// Forgetting only repeats a link, and repeats fall out in the merge.
const MAX_REMEMBERED: usize = 50_000;

#[derive(Clone)]
pub(crate) struct Rewriter<'a> {
    registry: &'a Registry,
    base: &'a BaseIri,
    /// What became of the IRIs that were met in `graph`.
    remembered: HashMap<NamedNode, Option<NamedNode>>,
    graph: GraphName,
}

impl<'a> Rewriter<'a> {
    pub(crate) fn new(registry: &'a Registry, base: &'a BaseIri) -> Self {
        Self {
            registry,
            base,
            remembered: HashMap::new(),
            graph: GraphName::DefaultGraph,
        }
    }

    /// Changes the subject, predicate and object, and returns the links back that are new to the quad's graph.
    pub(super) fn rewrite(&mut self, quad: &mut Quad) -> Vec<Quad> {
        if self.graph != quad.graph_name || self.remembered.len() > MAX_REMEMBERED {
            self.graph = quad.graph_name.clone();
            self.remembered.clear();
        }

        let mut links = Vec::new();
        let is_reflexive = Term::from(quad.subject.clone()) == quad.object;
        if let NamedOrBlankNode::NamedNode(subject) = &mut quad.subject
            && let Some(new) = self.replacement(subject, &mut links)
        {
            *subject = new;
        }

        if let Some(new) = self.replacement(&quad.predicate, &mut links) {
            quad.predicate = new;
        }

        // A link from a record to its own page or other IRI would say nothing once both ends were the same.
        if let Term::NamedNode(object) = &mut quad.object
            && let Some(new) = self.replacement(object, &mut links)
            && (is_reflexive || quad.subject.as_ref() != new.as_ref().into())
        {
            *object = new;
        }
        links
    }

    fn replacement(&mut self, iri: &NamedNode, links: &mut Vec<Quad>) -> Option<NamedNode> {
        if let Some(known) = self.remembered.get(iri) {
            return known.clone();
        }

        let name = self.registry.rewrite(iri.as_str());
        let new = name
            .map(|name| NamedNode::new_unchecked(name.iri(self.base.as_str())))
            .filter(|new| new != iri);
        if let Some(new) = &new {
            links.push(Quad::new(
                new.clone(),
                SAME_AS,
                iri.clone(),
                self.graph.clone(),
            ));
        }

        self.remembered.insert(iri.clone(), new.clone());
        new
    }
}
