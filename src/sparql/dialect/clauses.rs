//! Finds the parts of a SELECT among tokens. What is malformed is passed over, and left for the parser to refuse.

use std::ops::Range;

use super::token::{AGGREGATES, Token, TokenKind, is_at, positions};

const CLAUSES: [&str; 9] = [
    "SELECT", "FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES",
];
const OPERATORS: [&str; 13] = [
    "+", "-", "*", "/", "=", "!=", "<", "<=", ">", ">=", "&&", "||", "^^",
];

/// A query or a subquery, as indexes of tokens.
pub(super) struct Select {
    pub keyword: usize,
    pub list: Range<usize>,
    /// The brace that opens its pattern.
    pub pattern: usize,
    /// The conditions of each clause, without its keywords. Empty if the clause is missing.
    pub group_by: Range<usize>,
    pub having: Range<usize>,
    pub order_by: Range<usize>,
    /// The variables of the closing VALUES.
    pub values: Range<usize>,
}

/// An item of a SELECT list.
pub(super) struct Column {
    /// All of it, without a comma after it.
    pub tokens: Range<usize>,
    pub expression: Range<usize>,
    pub form: ColumnForm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColumnForm {
    /// `?x`
    Variable,
    /// `(?x)`
    BracketedVariable,
    /// `(?x + 1 AS ?y)`
    Aliased,
    /// `?x + 1 AS ?y`
    AliasedWithoutBrackets,
    /// `?x + 1`
    Unnamed,
}

pub(super) fn selects(tokens: &[Token]) -> impl Iterator<Item = Select> {
    positions(tokens, "SELECT").filter_map(|keyword| Select::at(tokens, keyword))
}

impl Select {
    pub fn at(tokens: &[Token], keyword: usize) -> Option<Self> {
        let has_option =
            is_at(tokens, keyword + 1, "DISTINCT") || is_at(tokens, keyword + 1, "REDUCED");
        let start = keyword + 1 + usize::from(has_option);
        let list = start..where_clause(tokens, start);

        // A stray SELECT ends the search, so that a run of them is not read once for each.
        let pattern = siblings(tokens, list.end)
            .take_while(|&at| !tokens[at].is("SELECT"))
            .find(|&at| tokens[at].is("{"))?;

        let group_by = clause(tokens, tokens[pattern].after, &["GROUP", "BY"]);
        let having = clause(tokens, group_by.end, &["HAVING"]);
        let order_by = clause(tokens, having.end, &["ORDER", "BY"]);

        let mut end = order_by.end;
        while is_at(tokens, end, "LIMIT") || is_at(tokens, end, "OFFSET") {
            end = tokens.len().min(end + 2);
        }

        Some(Self {
            keyword,
            list,
            pattern,
            group_by,
            having,
            order_by,
            values: clause(tokens, end, &["VALUES"]),
        })
    }

    pub fn is_star(&self, tokens: &[Token]) -> bool {
        self.list.len() == 1 && tokens[self.list.start].is("*")
    }

    /// Whether it makes groups, by GROUP BY or by an aggregate.
    pub fn is_grouped(&self, tokens: &[Token]) -> bool {
        let mut own_tokens = [&self.list, &self.having, &self.order_by]
            .into_iter()
            .flat_map(|range| outside_aggregates(tokens, range.clone()));
        !self.group_by.is_empty() || own_tokens.any(|at| tokens[at].is_any(&AGGREGATES))
    }

    /// The columns, up to the first thing that is none.
    pub fn columns(&self, tokens: &[Token]) -> Vec<Column> {
        let tokens = &tokens[..self.list.end];
        let mut columns = Vec::new();
        let mut start = self.list.start;

        while let Some(column) = Column::at(tokens, start) {
            start = column.tokens.end + usize::from(is_at(tokens, column.tokens.end, ","));
            columns.push(column);
        }
        columns
    }
}

impl Column {
    fn at(tokens: &[Token], start: usize) -> Option<Self> {
        let end = expression_end(tokens, start)?;
        let first = &tokens[start];
        let is_bracketed = first.is("(") && first.after == end;
        let is_variable = |at: usize| {
            tokens
                .get(at)
                .is_some_and(|token| token.variable_name().is_some())
        };

        let (form, expression, end) = if is_at(tokens, end, "AS") && is_variable(end + 1) {
            (ColumnForm::AliasedWithoutBrackets, start..end, end + 2)
        } else if is_variable(start) && end == start + 1 {
            (ColumnForm::Variable, start..end, end)
        } else if is_bracketed && end == start + 3 && is_variable(start + 1) {
            (ColumnForm::BracketedVariable, start + 1..end - 1, end)
        } else if is_bracketed && let Some(alias) = alias_in(tokens, start) {
            (ColumnForm::Aliased, start + 1..alias - 1, end)
        } else {
            (ColumnForm::Unnamed, start..end, end)
        };

        Some(Self {
            tokens: start..end,
            expression,
            form,
        })
    }

    /// The index of the variable that names it.
    pub fn variable(&self) -> Option<usize> {
        match self.form {
            ColumnForm::Variable | ColumnForm::BracketedVariable => Some(self.expression.start),
            ColumnForm::Aliased | ColumnForm::AliasedWithoutBrackets => {
                Some(self.expression.end + 1)
            }
            ColumnForm::Unnamed => None,
        }
    }

    pub fn name<'t>(&self, tokens: &'t [Token]) -> Option<&'t str> {
        tokens[self.variable()?].variable_name()
    }
}

/// The index of `?name` in the `( … AS ?name )` that opens at `bracket`.
pub(super) fn alias_in(tokens: &[Token], bracket: usize) -> Option<usize> {
    let opener = tokens.get(bracket).filter(|token| token.is("("))?;
    let alias = opener.after - 2;

    let is_alias = tokens[alias].kind == TokenKind::Variable && tokens[alias - 1].is("AS");
    is_alias.then_some(alias)
}

/// What follows `keywords`, up to the next clause, if they stand at `start`.
pub(super) fn clause(tokens: &[Token], start: usize, keywords: &[&str]) -> Range<usize> {
    let is_there = (start..)
        .zip(keywords)
        .all(|(at, keyword)| is_at(tokens, at, keyword));
    if !is_there {
        return start..start;
    }

    let first = start + keywords.len();
    first..where_clause(tokens, first)
}

/// Each condition of a GROUP BY or an ORDER BY: any names, and the operand or the bracket after them.
pub(super) fn conditions(tokens: &[Token], clause: Range<usize>) -> Vec<Range<usize>> {
    let mut conditions = Vec::new();
    let mut start = clause.start;

    for at in siblings(&tokens[..clause.end], clause.start) {
        let token = &tokens[at];
        if token.kind != TokenKind::Word && !token.is_name() {
            conditions.push(start..token.after);
            start = token.after;
        }
    }
    conditions
}

/// The range without the round brackets that enclose all of it.
pub(super) fn unbracketed(tokens: &[Token], mut range: Range<usize>) -> Range<usize> {
    while range.len() > 2 && tokens[range.start].is("(") && tokens[range.start].after == range.end {
        range = range.start + 1..range.end - 1;
    }
    range
}

/// The name of the variable that is all of an expression.
pub(super) fn lone_variable<'t>(tokens: &'t [Token], expression: Range<usize>) -> Option<&'t str> {
    match &tokens[unbracketed(tokens, expression)] {
        [token] => token.variable_name(),
        _ => None,
    }
}

/// The ranges between the commas in the bracket that opens at `bracket`.
pub(super) fn arguments(tokens: &[Token], bracket: usize) -> Vec<Range<usize>> {
    let commas = siblings(tokens, bracket + 1).filter(|&at| tokens[at].is(","));
    let closer = tokens[bracket].after - 1;

    let mut arguments = Vec::new();
    let mut start = bracket + 1;
    for end in commas.chain([closer]) {
        arguments.push(start..end);
        start = end + 1;
    }
    arguments
}

/// The index at which a query form's own list ends, and its dataset or pattern starts.
pub(super) fn where_clause(tokens: &[Token], mut at: usize) -> usize {
    while let Some(token) = tokens.get(at) {
        let starts_pattern = token.is("{") && !(at > 0 && tokens[at - 1].is("EXISTS"));
        if starts_pattern || token.kind == TokenKind::Close || token.is_any(&CLAUSES) {
            break;
        }
        at = token.after;
    }
    at
}

/// The indexes from `start` to the enclosing bracket's end, stepping over inner brackets.
pub(super) fn siblings(tokens: &[Token], start: usize) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| tokens.get(at).map(|token| token.after);
    let is_inside = |&at: &usize| {
        tokens
            .get(at)
            .is_some_and(|token| token.kind != TokenKind::Close)
    };
    std::iter::successors(Some(start), next).take_while(is_inside)
}

/// The index after the expression that starts at `at`. Each turn steps over one operand and the operator after it.
fn expression_end(tokens: &[Token], mut at: usize) -> Option<usize> {
    loop {
        while tokens.get(at)?.is_any(&["!", "+", "-", "NOT"]) {
            at += 1;
        }

        let operand = &tokens[at];
        at = match (operand.kind, tokens.get(at + 1)) {
            (TokenKind::Word | TokenKind::Iri | TokenKind::PrefixedName, Some(next))
                if next.kind == TokenKind::Open =>
            {
                next.after
            }
            (TokenKind::String, Some(next)) if next.kind == TokenKind::LanguageTag => next.after,
            (TokenKind::Word, _) if !operand.is_any(&["true", "false"]) => return None,
            (
                TokenKind::Symbol
                | TokenKind::Close
                | TokenKind::LanguageTag
                | TokenKind::BlankNode,
                _,
            ) => return None,
            _ => operand.after,
        };

        match tokens.get(at) {
            Some(next) if next.is_any(&OPERATORS) => at += 1,
            // The `-1` of `?n-1` is one token, and `IN (…)` has the shape of a call. So the next turn takes them.
            Some(next) if next.is_signed_number() || next.is("IN") => {}
            Some(next) if next.is("NOT") && is_at(tokens, at + 1, "IN") => {}
            _ => return Some(at),
        }
    }
}

/// The indexes in `range`, less the arguments of aggregates and the insides of braces.
pub(super) fn outside_aggregates(
    tokens: &[Token],
    range: Range<usize>,
) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| {
        let token = tokens.get(at)?;
        Some(if token.is("{") || tokens[at - 1].is_any(&AGGREGATES) {
            token.after
        } else {
            at + 1
        })
    };
    std::iter::successors(Some(range.start), next).take_while(move |&at| at < range.end)
}
