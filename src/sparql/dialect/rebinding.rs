//! An alias or a BIND whose variable is bound already, which the standard forbids and Virtuoso allows.
//!
//! In `SELECT (STR(?name) AS ?name)` the alias is parsed under a hidden name. The algebra then drops the old `?name`,
//! and gives the column its name back.

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::ops::Range;

use oxrdf::Variable;
use spargebra::algebra::GraphPattern;

use super::clauses::{ColumnForm, Select, alias_in, outside_aggregates, selects};
use super::edits::Edits;
use super::names::Names;
use super::scope::Scope;
use super::token::{Token, is_at, positions};
use super::walk;
use crate::sparql::patterns::{extend, in_scope, project};

/// The name that each hidden alias stands in for.
#[derive(Default)]
pub(super) struct Aliases(HashMap<String, String>);

impl Aliases {
    /// The columns after such an alias see its value, and so does ORDER BY. Aggregates see the pattern's.
    pub fn hide(&mut self, tokens: &[Token], edits: &mut Edits, names: &mut Names) {
        for select in selects(tokens) {
            let mut bound: Option<Scope> = None;
            let mut renamed: HashMap<&str, String> = HashMap::new();
            let mut earlier: HashSet<&str> = HashSet::new();

            for column in select.columns(tokens) {
                let (Some(at), Some(name)) = (column.variable(), column.name(tokens)) else {
                    continue;
                };
                let is_first = earlier.insert(name);
                if column.form != ColumnForm::Aliased {
                    continue;
                }

                let uses = outside_aggregates(tokens, column.expression.clone());
                rename(tokens, edits, uses, &renamed);

                let bound = bound.get_or_insert_with(|| visible_to_list(tokens, &select));
                if is_first && bound.contains(name) {
                    let hidden = names.hidden(name);
                    edits.replace(tokens, at..at + 1, format!("?{hidden}"));
                    self.0.insert(hidden.clone(), name.to_owned());
                    renamed.insert(name, hidden);
                }
            }
        }
    }

    pub fn restore(&self, pattern: &mut GraphPattern) {
        if self.0.is_empty() {
            return;
        }

        walk::each_pattern(pattern, &mut |pattern| {
            if let GraphPattern::Project { inner, variables } = pattern {
                self.restore_columns(walk::below_order(inner), variables);
            }
        });
    }

    fn restore_columns(&self, rows: &mut GraphPattern, columns: &mut [Variable]) {
        let mut restored: Vec<(Variable, Variable)> = Vec::new();
        for column in columns {
            if let Some(name) = self.0.get(column.as_str()) {
                let name = Variable::new_unchecked(name);
                restored.push((std::mem::replace(column, name.clone()), name));
            }
        }
        if restored.is_empty() {
            return;
        }

        let mut kept = in_scope(rows);
        kept.retain(|variable| restored.iter().all(|(_, name)| name != variable));
        *rows = project(take(rows), kept);

        for (hidden, name) in restored {
            *rows = extend(take(rows), name, hidden.into());
        }
    }
}

/// The variables that an alias in the list may not name.
fn visible_to_list(tokens: &[Token], select: &Select) -> Scope {
    if !select.is_grouped(tokens) {
        return Scope::below(tokens, select);
    }

    let mut scope = Scope::default();
    scope.add_all(tokens, select.group_by.clone());
    scope.add_all(tokens, select.values.clone());
    scope
}

/// As in Virtuoso, a variable that a pattern has bound keeps its value, and only later BINDs see the new one.
pub(super) fn hide_binds(tokens: &[Token], edits: &mut Edits, names: &mut Names) {
    if positions(tokens, "BIND").next().is_none() {
        return;
    }

    for brace in positions(tokens, "{") {
        if !is_at(tokens, brace + 1, "SELECT") {
            hide_binds_of_group(tokens, brace + 1..tokens[brace].after - 1, edits, names);
        }
    }
}

fn hide_binds_of_group(
    tokens: &[Token],
    group: Range<usize>,
    edits: &mut Edits,
    names: &mut Names,
) {
    let mut bound = Scope::default();
    let mut targets: HashSet<&str> = HashSet::new();
    let mut renamed: HashMap<&str, String> = HashMap::new();

    let mut at = group.start;
    while at < group.end {
        if tokens[at].is("BIND")
            && let Some(alias) = alias_in(tokens, at + 1)
            && let Some(name) = tokens[alias].variable_name()
        {
            rename(
                tokens,
                edits,
                outside_aggregates(tokens, at + 2..alias),
                &renamed,
            );

            // Virtuoso too refuses a second BIND to one variable.
            if targets.insert(name) && bound.contains(name) {
                let hidden = names.hidden(name);
                edits.replace(tokens, alias..alias + 1, format!("?{hidden}"));
                renamed.insert(name, hidden);
            }
        }
        at = bound.add_element(tokens, at);
    }
}

fn rename(
    tokens: &[Token],
    edits: &mut Edits,
    indexes: impl Iterator<Item = usize>,
    renamed: &HashMap<&str, String>,
) {
    for at in indexes {
        if let Some(hidden) = tokens[at]
            .variable_name()
            .and_then(|name| renamed.get(name))
        {
            edits.replace(tokens, at..at + 1, format!("?{hidden}"));
        }
    }
}
