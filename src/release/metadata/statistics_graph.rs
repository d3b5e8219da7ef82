//! Statistics in the shapes of legacy Bio2RDF and of the HCLS profile.
//!
//! Where both shapes have the same statement, it is written once, as the profile's `xsd:integer`.

use super::Statistics;
use super::graph::{MetadataGraph, Statements, english, integer, name};
use super::statistics::{Count, PredicateCounts};
use crate::registry::{BaseIri, SourceName};
use crate::store::{IndexError, OBJECT, Segment, TermId};
use md5::{Digest, Md5};
use oxrdf::vocab::{rdfs, xsd};
use oxrdf::{Literal, NamedNode, Term};
use std::collections::BTreeMap;

/// Of one class or predicate. The data graph has them all.
const MAX_LABELS: usize = 100;

/// A class, predicate or graph that the statistics count.
pub struct DescribedTerm {
    pub term: Term,
    pub labels: Vec<Term>,
}

pub type DescribedTerms = BTreeMap<TermId, DescribedTerm>;

/// The graph as sorted N-Quads.
pub fn statistics_graph(
    statistics: &Statistics,
    described: &DescribedTerms,
    base: &BaseIri,
    source: &SourceName,
) -> Vec<u8> {
    let mut graph = MetadataGraph::new(base.statistics_graph(source));
    let mut terms = BTreeMap::new();
    for (&id, DescribedTerm { term, labels }) in described {
        graph.about(term).each("rdfs:label", labels.iter().cloned());
        terms.insert(id, term.clone());
    }

    // An import may bring graphs of its own. The counts must not be mistaken for those of one of them.
    let dataset = match statistics.graphs[..] {
        [(only, _)] => terms[&only].clone(),
        _ => NamedNode::new_unchecked(format!("{}.union", base.data_graph(source).as_str())).into(),
    };
    if statistics.graphs.len() > 1 {
        for &(id, quads) in &statistics.graphs {
            let part = terms[&id].clone();
            graph
                .about(&part)
                .a("void:Dataset")
                .add("void:triples", integer(quads));
            graph.about(&dataset).add("void:subset", part);
        }
    }

    let mut writer = StatisticsWriter {
        graph,
        base,
        source,
        dataset,
        terms: &terms,
    };

    writer.totals(statistics);
    for (predicate, counts) in &statistics.predicates {
        writer.legacy_predicate(&terms[predicate], counts);
        writer.hcls_predicate(&terms[predicate], counts);
    }
    writer.graph.into_text()
}

/// The counted graphs, and the counted classes and predicates with their labels.
pub fn describe_terms(
    statistics: &Statistics,
    segment: &Segment,
) -> Result<DescribedTerms, IndexError> {
    let mut reader = segment.terms.reader();
    let label = segment.terms.find(rdfs::LABEL.into())?;

    let labels_of = |id| {
        let quads = segment.matching([Some(id), label.or(Some(TermId::MAX)), None, None])?;
        quads
            .take(MAX_LABELS)
            .map(|quad| Ok(quad?[OBJECT]))
            .collect()
    };
    describe_terms_by(statistics, |id| reader.term(id), labels_of)
}

/// As [`describe_terms`], for terms that are not all of one segment.
pub(super) fn describe_terms_by(
    statistics: &Statistics,
    mut term_of: impl FnMut(TermId) -> Result<Term, IndexError>,
    labels_of: impl Fn(TermId) -> Result<Vec<TermId>, IndexError>,
) -> Result<DescribedTerms, IndexError> {
    let mut described = DescribedTerms::new();
    for &(graph, _) in &statistics.graphs {
        let term = term_of(graph)?;
        let labels = Vec::new();
        described.insert(graph, DescribedTerm { term, labels });
    }

    for &id in statistics
        .classes
        .keys()
        .chain(statistics.predicates.keys())
    {
        let term = term_of(id)?;
        let labels = labels_of(id)?
            .into_iter()
            .take(MAX_LABELS)
            .map(&mut term_of);
        let labels = labels.collect::<Result<_, _>>()?;
        described.insert(id, DescribedTerm { term, labels });
    }
    Ok(described)
}

fn long(count: u64) -> Literal {
    Literal::new_typed_literal(count.to_string(), xsd::LONG)
}

struct StatisticsWriter<'a> {
    graph: MetadataGraph,
    base: &'a BaseIri,
    source: &'a SourceName,
    dataset: Term,
    terms: &'a BTreeMap<TermId, Term>,
}

impl StatisticsWriter<'_> {
    /// Named by what it counts, so that it is the same in every release.
    fn node(&self, kind: &str, about: &[&Term]) -> Term {
        let mut key = format!("{} {kind}", self.source);
        for term in about {
            key += &format!(" {term}");
        }

        NamedNode::new_unchecked(format!(
            "{}bio2rdf.dataset_resource:{}",
            self.base.as_str(),
            hex::encode(Md5::digest(key))
        ))
        .into()
    }

    fn legacy_class(&mut self, kind: &str) -> NamedNode {
        let named = |kind: &str| {
            NamedNode::new_unchecked(format!(
                "{}bio2rdf.dataset_vocabulary:Dataset-{kind}",
                self.base.as_str()
            ))
        };
        self.graph
            .about(&named(kind))
            .add("rdfs:subClassOf", named("Descriptor"));
        named(kind)
    }

    /// One result of one of the sixteen legacy kinds.
    fn result(&mut self, kind: &str, about: &[&Term], count: u64) -> Term {
        let node = self.node(kind, about);
        let class = self.legacy_class(kind);
        let of: String = about.iter().map(|term| format!(" {term}")).collect();
        let label = format!("{}{of} in {}: {count}", kind.replace('-', " "), self.source);

        self.graph
            .about(&self.dataset)
            .add("void:subset", node.clone());
        self.graph
            .about(&node)
            .add("rdf:type", class)
            .add("rdfs:label", english(label));
        node
    }

    fn link_set(&mut self, kind: &str, about: &[&Term], count: u64) -> Term {
        let node = self.result(kind, about, count);
        self.graph
            .about(&node)
            .a("void:LinkSet")
            .add("void:linkPredicate", about[0].clone());
        node
    }

    fn target(&mut self, link_set: &Term, end: &str, class: &Term, count: Count) {
        let node = self.node(end, &[link_set]);
        let kind = self.legacy_class(&format!("{end}-Count"));
        let predicate = if end == "Subject" {
            "void:subjectsTarget"
        } else {
            "void:objectsTarget"
        };
        self.graph.about(link_set).add(predicate, node.clone());

        let node = self
            .graph
            .about(&node)
            .add("rdf:type", kind)
            .add("void:class", class.clone());
        node.add("void:entities", long(count.triples))
            .add("void:distinctEntities", long(count.distinct));
    }

    fn class_partition(&mut self, node: &Term, class: &Term, count: u64) -> Statements<'_> {
        self.graph
            .about(&self.dataset)
            .add("void:classPartition", node.clone());
        self.graph
            .about(node)
            .add("void:class", class.clone())
            .add("void:distinctSubjects", integer(count))
    }

    fn totals(&mut self, statistics: &Statistics) {
        self.graph
            .about(&self.dataset)
            .a("void:Dataset")
            .add("void:classes", integer(statistics.class_count));

        for (kind, predicate, count) in [
            ("Triples", "void:triples", statistics.triples),
            ("Distinct-Entities", "void:entities", statistics.entities),
            (
                "Distinct-Subjects",
                "void:distinctSubjects",
                statistics.subjects,
            ),
            (
                "Distinct-Objects",
                "void:distinctObjects",
                statistics.objects,
            ),
            (
                "Distinct-Properties",
                "void:properties",
                statistics.predicate_count,
            ),
            (
                "Distinct-Literals",
                "void:distinctLiterals",
                statistics.literals,
            ),
            (
                "Distinct-Types",
                "void:distinctTypes",
                statistics.class_count,
            ),
        ] {
            let node = self.result(kind, &[], count);
            let legacy_only = matches!(kind, "Distinct-Literals" | "Distinct-Types");
            self.graph.about(&node).add("void:entities", long(count));
            let value = if legacy_only {
                long(count)
            } else {
                integer(count)
            };
            self.graph.about(&self.dataset).add(predicate, value);
        }

        self.class_partition(
            &self.node("Distinct-Literals", &[]),
            &rdfs::LITERAL.into(),
            statistics.literals,
        );
        self.class_partition(
            &self.node("classes", &[]),
            &rdfs::CLASS.into(),
            statistics.class_count,
        );
        self.class_partition(
            &self.node("graphs", &[]),
            &name("sd:Graph").into(),
            statistics.graph_count,
        );

        for (class, &count) in &statistics.classes {
            let class = &self.terms[class];
            let node = self.result("Type-Count", &[class], count);
            self.class_partition(&node, class, count)
                .add("void:entities", long(count))
                .add("void:distinctEntities", long(count));
        }
    }

    fn legacy_predicate(&mut self, predicate: &Term, counts: &PredicateCounts) {
        let PredicateCounts {
            subjects,
            objects,
            links,
        } = counts;
        let terms = self.terms;
        let triples = subjects.resources.triples;
        let resource = rdfs::RESOURCE.into();

        let node = self.result("Property-Count", &[predicate], triples);
        self.property_partition(&node, predicate, triples);

        for (kind, end, class, count) in [
            (
                "Object-Property-Count",
                "Object",
                &resource,
                objects.resources,
            ),
            (
                "Datatype-Property-Count",
                "Literal",
                &rdfs::LITERAL.into(),
                objects.literals,
            ),
        ] {
            if count.triples > 0 {
                let node = self.link_set(kind, &[predicate], count.triples);
                self.target(&node, end, class, count);
            }
        }

        let node = self.link_set("Subject-Property-Object-Count", &[predicate], triples);
        self.target(&node, "Subject", &resource, subjects.resources);
        self.target(
            &node,
            "Object",
            &resource,
            Count {
                triples,
                distinct: objects.resources.distinct + objects.literals.distinct,
            },
        );

        for (kind, end, counts) in [
            ("Property-Object-Type-Count", "Object", objects),
            ("Subject-Type-Property-Count", "Subject", subjects),
        ] {
            for (class, &count) in &counts.by_class {
                let node = self.link_set(kind, &[predicate, &terms[class]], count.triples);
                self.target(&node, end, &terms[class], count);
            }
        }

        for (&(from, to), &count) in &subjects.by_classes {
            let node = self.link_set(
                "Type-Property-Type-Count",
                &[predicate, &terms[&from], &terms[&to]],
                count.triples,
            );
            self.target(&node, "Subject", &terms[&from], count);

            let reverse = objects
                .by_classes
                .get(&(to, from))
                .copied()
                .unwrap_or_default();
            self.target(&node, "Object", &terms[&to], reverse);
        }

        self.legacy_links(predicate, links);
    }

    /// The triples of one predicate from each namespace to each other.
    fn legacy_links(&mut self, predicate: &Term, links: &BTreeMap<(String, String), u64>) {
        for ((from, to), &count) in links {
            let class = |namespace| {
                Term::from(NamedNode::new_unchecked(format!(
                    "{}{namespace}_vocabulary:Resource",
                    self.base.as_str()
                )))
            };
            let from = class(from);
            let to = class(to);

            let node = self.link_set(
                "Dataset-Property-Dataset-Count",
                &[predicate, &from, &to],
                count,
            );
            self.graph
                .about(&node)
                .add("void:subjectsTarget", from)
                .add("void:objectsTarget", to)
                .add("void:triples", long(count));
        }
    }

    fn property_partition(&mut self, node: &Term, predicate: &Term, triples: u64) {
        self.graph
            .about(&self.dataset)
            .add("void:propertyPartition", node.clone());
        self.graph
            .about(node)
            .add("void:property", predicate.clone())
            .add("void:triples", integer(triples));
    }

    /// A property partition that is narrowed to a class of subjects, of objects, or of both.
    fn narrowed(
        &mut self,
        predicate: &Term,
        subjects: Option<(&Term, Count)>,
        objects: Option<(&Term, Count)>,
    ) {
        let any = Term::from(Literal::from("any"));
        let node = self.node(
            "partition",
            &[
                predicate,
                subjects.map_or(&any, |end| end.0),
                objects.map_or(&any, |end| end.0),
            ],
        );

        for (end, link, measure) in [
            (subjects, "void:classPartition", "void:distinctSubjects"),
            (
                objects,
                "void-ext:objectClassPartition",
                "void:distinctObjects",
            ),
        ] {
            if let Some((class, count)) = end {
                let inner = self.node(link, &[&node]);
                self.property_partition(&node, predicate, count.triples);
                self.graph
                    .about(&inner)
                    .add("void:class", class.clone())
                    .add(measure, integer(count.distinct));
                self.graph.about(&node).add(link, inner);
            }
        }
    }

    fn hcls_predicate(&mut self, predicate: &Term, counts: &PredicateCounts) {
        let PredicateCounts {
            subjects, objects, ..
        } = counts;
        let terms = self.terms;

        for (class, &count) in &subjects.by_class {
            self.narrowed(predicate, Some((&terms[class], count)), None);
        }
        for (class, &count) in &objects.by_class {
            self.narrowed(predicate, None, Some((&terms[class], count)));
        }

        if objects.literals.triples > 0 {
            self.narrowed(
                predicate,
                None,
                Some((&rdfs::LITERAL.into(), objects.literals)),
            );
        }

        for (&(from, to), &count) in &subjects.by_classes {
            let far = objects
                .by_classes
                .get(&(to, from))
                .map(|&count| (&terms[&to], count));
            self.narrowed(predicate, Some((&terms[&from], count)), far);
        }
    }
}
