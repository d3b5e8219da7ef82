//! Queries that suit the sources that are loaded.

use super::pattern::TermWriter;
use super::profile::{Profile, is_catch_all};
use super::{Lookup, Result};
use crate::release::Release;
use crate::sources::BUILTIN;
use oxrdf::vocab::rdfs;
use std::collections::BTreeSet;

/// A question that no one of the samples can answer.
pub const DEMO_QUERY: &str = include_str!("../../samples/demo.rq");

const DEMO_SOURCES: [&str; 4] = ["go", "goa", "hgnc", "ncbigene"];
/// A source is a hierarchy if more than one in so many of its quads name a parent.
const QUADS_TO_A_PARENT: u64 = 100;

pub struct ExampleQuery {
    pub title: String,
    pub query: String,
}

impl Lookup<'_> {
    /// Examples that need no one source, or several.
    pub fn general_examples(&self) -> Vec<ExampleQuery> {
        let has = |name: &&str| {
            self.store
                .manifest
                .sources
                .keys()
                .any(|source| source.as_str() == *name)
        };
        let graphs = "# How many quads does each graph hold?\n\
            SELECT ?graph (COUNT(*) AS ?quads) WHERE {\n  GRAPH ?graph { ?s ?p ?o }\n}\nGROUP BY ?graph\nORDER BY DESC(?quads)\n";

        let mut examples = Vec::new();
        if DEMO_SOURCES.iter().all(has) {
            examples.push(self.example(DEMO_QUERY));
        }
        examples.push(self.example(graphs));
        examples
    }

    pub fn examples(&self, release: &Release) -> Result<Vec<ExampleQuery>> {
        // The examples are those of the manual, which the tests run.
        let builtin = BUILTIN
            .iter()
            .find(|source| source.name == release.source.as_str());
        let page = builtin.and_then(|source| source.page).unwrap_or_default();
        let blocks = page
            .split("```sparql\n")
            .skip(1)
            .filter_map(|rest| rest.split("```").next());
        let mut queries: Vec<_> = blocks.map(str::to_owned).collect();

        if let Ok(profile) = Profile::of(release) {
            queries.extend(self.queries_from_profile(release, &profile)?);
        }
        Ok(queries.iter().map(|query| self.example(query)).collect())
    }

    /// Queries about a release's largest class, and about its hierarchy if it is one.
    fn queries_from_profile(&self, release: &Release, profile: &Profile) -> Result<Vec<String>> {
        let source = &release.source;
        let published = &self.store.manifest.sources[source];
        let graph = published.base.data_graph(source);
        let has_graph = self.find(graph.as_str())?.is_some();
        let from = if has_graph {
            format!("FROM {graph}\n")
        } else {
            String::new()
        };

        let mut queries = Vec::new();
        let classes = profile.classes();
        let largest = classes
            .iter()
            .find(|(class, _)| !is_catch_all(class) && !class.starts_with("_:"));
        if let Some((class, _)) = largest {
            let mut writer = TermWriter::new(self);
            let name = self.curie(class).replace(char::is_control, " ");
            let class = writer.iri(class);
            let prologue = writer.prologue();
            queries.push(format!(
                "# What is known of ten members of {name}?\n{prologue}SELECT ?thing ?property ?value\n{from}WHERE {{\n  \
                {{ SELECT ?thing WHERE {{ ?thing a {class} }} LIMIT 10 }}\n  ?thing ?property ?value .\n}}\n"
            ));
        }

        let uses = profile
            .predicates()
            .into_iter()
            .find(|(predicate, _)| predicate == rdfs::SUB_CLASS_OF.as_str());
        // Any source has a few such statements about its vocabulary; a hierarchy has one for most records.
        if uses.is_some_and(|(_, uses)| uses * QUADS_TO_A_PARENT > published.quads) {
            queries.push(format!(
                "# Which terms of {source} have the most children?\nSELECT ?term (COUNT(*) AS ?children)\n{from}WHERE {{\n  \
                ?child rdfs:subClassOf ?term .\n}}\nGROUP BY ?term\nORDER BY DESC(?children)\nLIMIT 50\n"
            ));
        }
        Ok(queries)
    }

    /// The comment on its first line is its title. A strict server needs the prefixes declared.
    fn example(&self, query: &str) -> ExampleQuery {
        let (title, rest) = query
            .strip_prefix("# ")
            .and_then(|text| text.split_once('\n'))
            .unwrap_or(("An example", query));
        let prologue = if self.workspace.settings.query.strict {
            self.missing_declarations(rest)
        } else {
            String::new()
        };

        ExampleQuery {
            title: title.to_owned(),
            query: format!("# {title}\n{prologue}{rest}"),
        }
    }

    /// A PREFIX line for each prefix that a query uses and does not declare.
    fn missing_declarations(&self, query: &str) -> String {
        let words =
            query.split(|letter: char| !letter.is_ascii_alphanumeric() && !"_-.:".contains(letter));
        let prefixes: BTreeSet<_> = words
            .filter_map(|word| Some(word.split_once(':')?.0))
            .collect();

        let mut declarations = String::new();
        for prefix in prefixes {
            let is_scheme = prefix.starts_with("http");
            if is_scheme || query.contains(&format!("PREFIX {prefix}:")) {
                continue;
            }

            let namespace = self
                .namespace(prefix)
                .unwrap_or_else(|| format!("{}{prefix}:", self.base));
            declarations += &format!("PREFIX {prefix}: <{namespace}>\n");
        }
        declarations
    }
}
