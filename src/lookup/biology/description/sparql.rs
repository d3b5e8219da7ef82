//! A table as a query. Each association is one branch of a UNION, which starts at the identifiers that it used.

use super::rows::Row;
use crate::lookup::biology::Biology;
use crate::lookup::biology::model::{AssociationModel, SourceModel, requirements};
use crate::lookup::pattern::TermWriter;
use crate::meaning::{Path, Step, Value};
use crate::store::TermId;
use oxrdf::Literal;
use std::collections::{BTreeMap, BTreeSet};

const HEAD: &str = "SELECT ?other ?source ?statement (GROUP_CONCAT(DISTINCT STR(?ground); SEPARATOR=\"|\") AS ?evidence) WHERE {";
const TAIL: &str = "}\nGROUP BY ?other ?source ?statement\n";

struct Branch<'a, 'w> {
    writer: &'w mut TermWriter<'a>,
    source: &'a SourceModel,
    base: &'a str,
    variables: usize,
}

impl<'a> Biology<'a> {
    pub(super) fn sparql(&'a self, rows: &[Row], is_set_apart: bool) -> String {
        let mut starts: BTreeMap<(usize, usize), BTreeSet<TermId>> = BTreeMap::new();
        for row in rows {
            starts
                .entry((row.association, row.own_end))
                .or_default()
                .insert(row.own);
        }

        let mut writer = TermWriter::new(self.lookup);
        let mut branches = Vec::new();
        for ((index, own_end), terms) in starts {
            let association = &self.model.associations[index];
            let source = &self.model.sources[&association.source];

            // A blank node cannot be named in a query.
            let mut named = |terms: &mut dyn Iterator<Item = &TermId>| -> Vec<String> {
                let iris = terms.filter_map(|&term| self.lookup.text(term).ok());
                iris.filter(|iri| !iri.starts_with("_:"))
                    .map(|iri| writer.iri(&iri))
                    .collect()
            };
            let things = named(&mut terms.iter()).join(" ");
            let graph = match &named(&mut source.graphs.iter())[..] {
                [graph] => format!("GRAPH {graph} "),
                _ => String::new(),
            };

            let mut branch = Branch {
                writer: &mut writer,
                source,
                base: self.lookup.base,
                variables: 0,
            };
            let lines = branch
                .lines(association, own_end, is_set_apart)
                .join("\n      ");
            let name = Literal::from(association.source.as_str());
            branches.push(format!(
                "  {{\n    {graph}{{\n      VALUES ?thing {{ {things} }}\n      {lines}\n    }}\n    BIND({name} AS ?source)\n  }}"
            ));
        }

        format!(
            "{}{HEAD}\n{}\n{TAIL}",
            writer.prologue(),
            branches.join("\n  UNION\n")
        )
    }
}

impl Branch<'_, '_> {
    fn lines(
        &mut self,
        association: &AssociationModel,
        own_end: usize,
        is_set_apart: bool,
    ) -> Vec<String> {
        let declared = &association.declared;
        let ends = [&declared.subject, &declared.object];
        let own = ends[own_end];
        let other = ends[1 - own_end];

        let node = match (own.steps.is_empty(), other.steps.is_empty()) {
            (true, _) => "?thing",
            (_, true) => "?other",
            _ => "?statement",
        };

        let mut lines = vec![
            self.patterns(own, node, Some("?thing")),
            self.patterns(other, node, Some("?other")),
        ];
        if association.is_pairwise() {
            lines.push("FILTER(?other != ?thing)".into());
        }
        for path in &declared.evidence {
            lines.push(format!(
                "OPTIONAL {{ {} }}",
                self.patterns(path, node, Some("?ground"))
            ));
        }

        for path in &requirements(&declared.class, &declared.required) {
            lines.push(format!("FILTER {}", self.exists(path, node)));
        }
        for path in &declared.unless {
            lines.push(format!("FILTER NOT {}", self.exists(path, node)));
        }

        let doubts = [&declared.negated, &declared.refuted, &declared.uncertain];
        let doubts: Vec<_> = doubts
            .into_iter()
            .flatten()
            .map(|path| self.exists(path, node))
            .collect();
        if is_set_apart {
            lines.push(format!("FILTER({})", doubts.join(" || ")));
        } else {
            lines.extend(doubts.iter().map(|doubt| format!("FILTER NOT {doubt}")));
        }

        lines.retain(|line| !line.is_empty());
        lines
    }

    fn exists(&mut self, path: &Path, node: &str) -> String {
        format!("EXISTS {{ {} }}", self.patterns(path, node, None))
    }

    /// Without `end`, it ends at a new variable.
    fn patterns(&mut self, path: &Path, start: &str, end: Option<&str>) -> String {
        let mut patterns = Vec::new();
        let mut from = start.to_owned();

        for (index, step) in path.steps.iter().enumerate() {
            let is_last = index + 1 == path.steps.len();
            let to = end
                .filter(|_| is_last)
                .map_or_else(|| self.variable(), str::to_owned);

            patterns.push(self.step(step, &from, &to));
            from = to;
        }
        patterns.join(" ")
    }

    fn step(&mut self, step: &Step, from: &str, to: &str) -> String {
        let predicates: Vec<_> = step.predicates.iter().map(|name| self.iri(name)).collect();
        let [subject, object] = if step.is_inverse {
            [to, from]
        } else {
            [from, to]
        };
        let mut pattern = format!("{subject} {} {object} .", predicates.join("|"));

        if !step.only.is_empty() {
            let tests: Vec<_> = step.only.iter().map(|value| self.test(value, to)).collect();
            pattern += &format!(" FILTER({})", tests.join(" || "));
        }
        if let Some(having) = &step.having {
            let value = self.variable();
            pattern += &format!(" FILTER EXISTS {{ {} }}", self.step(having, to, &value));
        }
        pattern
    }

    fn test(&mut self, value: &Value, variable: &str) -> String {
        let text = if value.is_literal {
            value.text.clone()
        } else {
            self.source.iri(&value.text, self.base)
        };

        if value.is_start {
            format!("STRSTARTS(STR({variable}), {})", Literal::from(text))
        } else if value.is_literal {
            format!("STR({variable}) = {}", Literal::from(text))
        } else {
            format!("{variable} = {}", self.writer.iri(&text))
        }
    }

    fn iri(&mut self, name: &str) -> String {
        self.writer.iri(&self.source.iri(name, self.base))
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("?v{}", self.variables)
    }
}
