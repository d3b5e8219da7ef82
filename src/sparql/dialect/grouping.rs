//! What may be selected from groups: Virtuoso's liberties, and two standard forms that the parser gets wrong.

use std::collections::HashSet;
use std::ops::Range;

use super::clauses::{
    ColumnForm, Select, alias_in, clause, conditions, lone_variable, outside_aggregates, selects,
    siblings, unbracketed,
};
use super::edits::Edits;
use super::names::Names;
use super::scope::Scope;
use super::token::{Token, TokenKind, is_at, positions};

/// Each expression in GROUP BY is looked for in all of its SELECT.
const MAX_GROUPED_EXPRESSIONS: usize = 64;

/// Supplies the keys that Virtuoso implies: all variables for `SELECT *`, and where GROUP BY is missing those that
/// the list uses outside aggregates.
pub(super) fn supply_keys(tokens: &[Token], edits: &mut Edits) {
    for select in selects(tokens) {
        let last_of_pattern = &tokens[tokens[select.pattern].after - 1];

        if select.is_star(tokens) && !select.group_by.is_empty() {
            let variables = Scope::of_group(tokens, select.pattern).written(" ");
            edits.insert_text(select.group_by.end, &variables, last_of_pattern);
            edits.replace(tokens, select.list, &variables);
        } else if select.group_by.is_empty() && select.is_grouped(tokens) {
            let keys = ungrouped_variables(tokens, &select).written(" ");
            if !keys.is_empty() {
                let group_by = format!("GROUP BY {keys}");
                edits.insert_text(select.group_by.start, group_by, last_of_pattern);
            }
        }
    }
}

fn ungrouped_variables(tokens: &[Token], select: &Select) -> Scope {
    let mut aliases: HashSet<&str> = HashSet::new();
    let mut variables = Scope::default();

    for at in outside_aggregates(tokens, select.list.clone()) {
        match tokens[at].variable_name() {
            Some(name) if tokens[at - 1].is("AS") => drop(aliases.insert(name)),
            Some(name) if !aliases.contains(name) => variables.add(name),
            _ => {}
        }
    }
    variables
}

/// An expression in GROUP BY.
struct Key {
    condition: Range<usize>,
    expression: Range<usize>,
    name: Option<String>,
}

/// Where the list, HAVING or ORDER BY repeats an expression of GROUP BY, puts the key's variable in its place.
pub(super) fn reuse_keys(tokens: &[Token], edits: &mut Edits, names: &mut Names) {
    for select in selects(tokens) {
        let mut keys = expression_keys(tokens, &select);
        if keys.is_empty() || keys.len() > MAX_GROUPED_EXPRESSIONS {
            continue;
        }
        // Of `STR(?a) + 1` and `STR(?a)`, the longer is tried first.
        keys.sort_by_key(|key| std::cmp::Reverse(key.expression.len()));

        let mut replaced_up_to = 0;
        let clauses = [&select.list, &select.having, &select.order_by];
        for at in clauses
            .into_iter()
            .flat_map(|range| outside_aggregates(tokens, range.clone()))
        {
            if at < replaced_up_to {
                continue;
            }
            let Some(key) = keys.iter_mut().find(|key| key.is_repeated_at(tokens, at)) else {
                continue;
            };

            replaced_up_to = at + key.expression.len();
            let name = key.variable(tokens, edits, names);
            edits.replace(tokens, at..replaced_up_to, format!("(?{name})"));
        }
    }
}

fn expression_keys(tokens: &[Token], select: &Select) -> Vec<Key> {
    let key = |condition: Range<usize>| {
        let alias = alias_in(tokens, condition.start);
        let expression = alias.map_or(condition.clone(), |alias| condition.start + 1..alias - 1);
        let expression = unbracketed(tokens, expression);

        // Without a variable it is a constant, or gives a new value each time, as RAND() does.
        let has_variable = tokens[expression.clone()]
            .iter()
            .any(|token| token.kind == TokenKind::Variable);
        (has_variable && expression.len() > 1).then(|| Key {
            condition,
            expression,
            name: alias.and_then(|alias| Some(tokens[alias].variable_name()?.to_owned())),
        })
    };

    let conditions = conditions(tokens, select.group_by.clone());
    conditions.into_iter().filter_map(key).collect()
}

impl Key {
    fn is_repeated_at(&self, tokens: &[Token], at: usize) -> bool {
        let own = &tokens[self.expression.clone()];
        let end = at + own.len();

        let is_same =
            |found: &[Token]| found.iter().zip(own).all(|(one, other)| one.is_same(other));
        if !tokens.get(at..end).is_some_and(is_same) {
            return false;
        }

        // A call is an expression wherever it stands.
        let operators = siblings(&tokens[..end], at).filter_map(|at| tokens[at].precedence());
        let Some(loosest) = operators.min() else {
            return true;
        };

        // But the `?a + ?b` in `?a + ?b * 2` is none, and neither is that in `1 - ?a + ?b`.
        let before = tokens[at - 1].precedence();
        let after = tokens.get(end).and_then(Token::precedence);
        let starts_operand = !tokens[at - 1].ends_operand();
        starts_operand
            && before.is_none_or(|before| before < loosest)
            && after.is_none_or(|after| after <= loosest)
    }

    /// The key's name. One that has none is given one.
    fn variable(&mut self, tokens: &[Token], edits: &mut Edits, names: &mut Names) -> &str {
        self.name.get_or_insert_with(|| {
            let name = names.hidden("key");
            let first = &tokens[self.condition.start];
            edits.insert_text(self.condition.start, "(", first);

            // Before the key's last token, since the next key may already have a bracket inserted after that.
            let last = self.condition.end - 1;
            let ending = format!("{} AS ?{name})", tokens[last].text);
            edits.replace(tokens, last..last + 1, ending);
            name
        })
    }
}

/// The parser drops the alias of `GROUP BY (?x AS ?y)`, but keeps that of `COALESCE(?x)`, which has the same value.
/// Outside strict mode `?x` may be selected too, and so stays a key.
pub(super) fn keep_aliases_of_keys(tokens: &[Token], edits: &mut Edits, strict: bool) {
    for keyword in positions(tokens, "GROUP") {
        for condition in conditions(tokens, clause(tokens, keyword, &["GROUP", "BY"])) {
            let Some(alias) = alias_in(tokens, condition.start) else {
                continue;
            };
            let expression = condition.start + 1..alias - 1;
            let Some(name) = lone_variable(tokens, expression.clone()) else {
                continue;
            };
            if tokens[alias].variable_name() == Some(name) {
                continue;
            }

            edits.replace(tokens, expression, format!("COALESCE(?{name})"));
            if !strict {
                edits.insert_text(condition.end, format!("?{name}"), &tokens[alias]);
            }
        }
    }
}

/// The parser takes the `?n` of `(COUNT(*) AS ?n) (?n * 2 AS ?m)` for ungrouped, but does not look into COALESCE.
pub(super) fn allow_earlier_aliases(tokens: &[Token], edits: &mut Edits) {
    for select in selects(tokens).filter(|select| select.is_grouped(tokens)) {
        let mut aliases: HashSet<&str> = HashSet::new();

        for column in select.columns(tokens) {
            if column.form != ColumnForm::Aliased {
                continue;
            }

            for at in outside_aggregates(tokens, column.expression.clone()) {
                if let Some(name) = tokens[at].variable_name()
                    && aliases.contains(name)
                    && !is_at(tokens, at - 2, "BOUND")
                {
                    edits.replace(tokens, at..at + 1, format!("COALESCE(?{name})"));
                }
            }
            aliases.extend(column.name(tokens));
        }
    }
}
