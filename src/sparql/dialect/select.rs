//! Turns Virtuoso's looser SELECT lists into standard ones, and its column numbers into variables.
//!
//! `SELECT ?type, COUNT(*) { … } ORDER BY 2` becomes `SELECT ?type (COUNT(*) AS ?callret_1) { … } ORDER BY ?callret_1`.

use std::collections::HashMap;
use std::ops::Range;

use super::clauses::{ColumnForm, Select, conditions, lone_variable, selects, unbracketed};
use super::edits::Edits;
use super::names::Names;
use super::scope::Scope;
use super::token::{Token, is_at};

pub(super) fn standardize_lists(tokens: &[Token], edits: &mut Edits, names: &mut Names) {
    for select in selects(tokens) {
        for (number, column) in select.columns(tokens).into_iter().enumerate() {
            let Range { start, end } = column.tokens;
            let first = &tokens[start];

            match column.form {
                ColumnForm::Variable | ColumnForm::Aliased => {}
                ColumnForm::BracketedVariable => {
                    edits.remove(start..start + 1);
                    edits.remove(end - 1..end);
                }
                ColumnForm::AliasedWithoutBrackets => {
                    edits.insert_text(start, "(", first);
                    edits.insert_text(end, ")", &tokens[end - 1]);
                }
                ColumnForm::Unnamed => {
                    let name = names.of_unnamed_column(number);
                    edits.insert_text(start, "(", first);
                    edits.insert_text(end, format!("AS ?{name})"), first);
                }
            }

            if is_at(tokens, end, ",") && end + 1 < select.list.end {
                edits.remove(end..end + 1);
            }
        }
    }
}

/// `(?n AS ?n)` becomes `?n`, and the second `?s` of a list becomes `(?s AS ?s__1)`.
pub(super) fn name_repeated_columns(tokens: &[Token], edits: &mut Edits, names: &mut Names) {
    for select in selects(tokens) {
        let mut earlier_uses: HashMap<&str, usize> = HashMap::new();

        for column in select.columns(tokens) {
            let Some(name) = column.name(tokens) else {
                continue;
            };
            let uses = earlier_uses.entry(name).or_default();
            let is_variable = lone_variable(tokens, column.expression.clone()) == Some(name);

            if is_variable && *uses > 0 {
                let alias = names.unused(format!("{name}__{uses}"));
                edits.replace(tokens, column.tokens, format!("(?{name} AS ?{alias})"));
            } else if is_variable && column.form == ColumnForm::Aliased {
                edits.replace(tokens, column.tokens, format!("?{name}"));
            }
            *uses += 1;
        }
    }
}

/// A whole number in ORDER BY stands for that column, counting from 1. To the standard it is a constant, which
/// leaves the order open.
pub(super) fn order_by_number(tokens: &[Token], edits: &mut Edits) {
    for select in selects(tokens) {
        let mut columns: Option<Vec<String>> = None;

        for condition in conditions(tokens, select.order_by.clone()) {
            let has_direction = tokens[condition.start].is_any(&["ASC", "DESC"]);
            let key = condition.start + usize::from(has_direction)..condition.end;
            let [number] = &tokens[unbracketed(tokens, key.clone())] else {
                continue;
            };
            let Ok(number @ 1..) = number.text.parse::<usize>() else {
                continue;
            };

            let columns = columns.get_or_insert_with(|| column_names(tokens, &select));
            if let Some(name) = columns.get(number - 1) {
                edits.replace(tokens, key, format!("(?{name})"));
            }
        }
    }
}

fn column_names(tokens: &[Token], select: &Select) -> Vec<String> {
    if select.is_star(tokens) {
        return Scope::below(tokens, select).names;
    }

    let columns = select.columns(tokens);
    let names = columns.iter().filter_map(|column| column.name(tokens));
    names.map(str::to_owned).collect()
}
