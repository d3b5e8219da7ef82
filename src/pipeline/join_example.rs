//! A query that joins a drafted table to a published source.
//!
//! The store is asked about the first values of each column, so the query has an answer once the table is run.

use crate::home::{Generation, Workspace};
use crate::rdfize::Understanding;
use crate::store::Store;
use oxrdf::{Literal, NamedNode, Term};
use std::collections::BTreeMap;
use std::time::Duration;

const TITLE: &str = "<http://purl.org/dc/terms/title>";
const TIMEOUT: Duration = Duration::from_secs(2);
const MOST_COLUMNS_TRIED: usize = 8;

pub struct JoinExample {
    /// A sentence that introduces the query.
    pub title: String,
    pub query: String,
}

/// A column, and its first values as the store would have them.
struct JoinColumn {
    predicate: String,
    values: Vec<Term>,
    is_link: bool,
}

impl Workspace {
    pub fn join_example(&self, table: &Understanding) -> JoinExample {
        let columns = self.join_columns(table);

        // Without a store that opens, there is nothing to join to.
        let generation = Generation::open_if_migrated(&self.home).ok().flatten();
        let found = generation.and_then(|generation| {
            let mut tried = columns.iter().take(MOST_COLUMNS_TRIED);
            tried.find_map(|column| Some((column, self.partner(&generation, column)?)))
        });

        if let Some((column, partner)) = found {
            return JoinExample {
                title: "After the run, this query joins it to a published source:".to_owned(),
                query: query(&column.predicate, &partner),
            };
        }

        let advice = "No published source has its values yet";
        match columns.first().filter(|column| column.is_link) {
            Some(column) => JoinExample {
                title: format!(
                    "{advice}. With one that links to the same records, such as hgnc for genes, this query joins them:"
                ),
                query: query(
                    &column.predicate,
                    "?other ?link ?value ; dct:title ?name . FILTER(?other != ?record)",
                ),
            },
            None => JoinExample {
                title: format!("{advice}. After the run, this query shows it:"),
                query: format!(
                    "SELECT * WHERE {{ ?record a {}_vocabulary:Record ; ?column ?value }} LIMIT 20",
                    table.source
                ),
            },
        }
    }

    /// Links first, since text may be the same by chance.
    fn join_columns(&self, table: &Understanding) -> Vec<JoinColumn> {
        let base = self.settings.base.as_str();
        let iri = |link: &str, value: &str| {
            let first = value.split(['|', ';', ',']).next()?.trim();
            let curie = if link == "curie" {
                first.to_owned()
            } else {
                format!("{link}:{first}")
            };
            let name = self.registry.normalize(&curie).ok()?;
            let name = self.registry.record_name(
                self.registry.lookup(name.prefix.as_str())?,
                &name.identifier,
            );
            NamedNode::new(name.iri(base)).ok().map(Term::from)
        };

        let mut columns = Vec::new();
        for column in &table.columns {
            let Some(predicate) = &column.predicate else {
                continue;
            };
            let examples = column.examples.iter();
            let values: Vec<_> = match column.link.as_deref() {
                Some(link) => examples.filter_map(|value| iri(link, value)).collect(),
                None if column.is_word => examples
                    .map(|value| Literal::from(value.as_str()).into())
                    .collect(),
                None => continue,
            };

            if !values.is_empty() {
                columns.push(JoinColumn {
                    predicate: format!("{}_vocabulary:{predicate}", table.source),
                    values,
                    is_link: column.link.is_some(),
                });
            }
        }
        columns.sort_by_key(|column| !column.is_link);
        columns
    }

    /// The pattern that leads from `?value` to a `?name` in the store.
    fn partner(&self, store: &Store, column: &JoinColumn) -> Option<String> {
        let values = Vec::from_iter(column.values.iter().map(Term::to_string)).join(" ");
        let first_terms = |select: &str, pattern: &str| {
            let sparql =
                format!("SELECT {select} {{ VALUES ?value {{ {values} }} {pattern} }} LIMIT 1000");
            let mut terms = Vec::new();
            let answered = self.select(store, &sparql, Some(TIMEOUT), |row| {
                terms.extend(row[0].clone())
            });
            answered.map_or(Vec::new(), |()| terms)
        };

        if column.is_link && !first_terms("?name", &format!("?value {TITLE} ?name")).is_empty() {
            return Some("?value dct:title ?name .".to_owned());
        }

        // The predicate of a source's own that leads to the most values.
        let mut counts = BTreeMap::new();
        let base = format!("<{}", self.settings.base.as_str());
        for link in first_terms(
            "DISTINCT ?link ?value",
            &format!("?other ?link ?value ; {TITLE} ?name"),
        ) {
            let iri = link.to_string();
            let name = iri
                .strip_prefix(&base)
                .and_then(|rest| rest.strip_suffix('>'));
            if let Some(name) = name.filter(|name| is_own_term(name)) {
                *counts.entry(name.to_owned()).or_insert(0) += 1;
            }
        }
        let (link, _) = counts.into_iter().rev().max_by_key(|(_, count)| *count)?;
        Some(format!("?other {link} ?value ; dct:title ?name ."))
    }
}

/// Whether it is a term of a source's vocabulary that a query can write with a prefix.
fn is_own_term(name: &str) -> bool {
    name.split_once("_vocabulary:")
        .is_some_and(|(source, term)| {
            source != "bio2rdf"
                && term
                    .chars()
                    .all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
        })
}

fn query(predicate: &str, partner: &str) -> String {
    format!(
        "SELECT ?record ?value ?name WHERE {{\n  ?record {predicate} ?value .\n  {partner}\n}} LIMIT 20"
    )
}
