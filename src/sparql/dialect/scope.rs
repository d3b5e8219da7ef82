//! Which variables a pattern binds, read from its tokens. So it also serves for text that the parser would refuse.

use std::collections::HashSet;
use std::ops::Range;

use super::clauses::{Select, alias_in, siblings};
use super::token::{Token, TokenKind, is_at};

/// Variables' names, in the order of their first appearance.
#[derive(Default)]
pub(super) struct Scope {
    pub names: Vec<String>,
    known: HashSet<String>,
}

impl Scope {
    /// Of the group that opens at `brace`.
    pub fn of_group(tokens: &[Token], brace: usize) -> Self {
        let mut scope = Self::default();
        scope.add_group(tokens, brace);
        scope
    }

    /// What `SELECT *` would list.
    pub fn below(tokens: &[Token], select: &Select) -> Self {
        let mut scope = Self::of_group(tokens, select.pattern);
        scope.add_all(tokens, select.values.clone());
        scope
    }

    pub fn contains(&self, name: &str) -> bool {
        self.known.contains(name)
    }

    /// The names as a list of variables.
    pub fn written(&self, separator: &str) -> String {
        let variables: Vec<_> = self.names.iter().map(|name| format!("?{name}")).collect();
        variables.join(separator)
    }

    pub fn add(&mut self, name: &str) {
        if !self.contains(name) {
            self.known.insert(name.to_owned());
            self.names.push(name.to_owned());
        }
    }

    /// Adds every variable in a range, whatever its part.
    pub fn add_all(&mut self, tokens: &[Token], range: Range<usize>) {
        for name in tokens[range].iter().filter_map(Token::variable_name) {
            self.add(name);
        }
    }

    fn add_group(&mut self, tokens: &[Token], brace: usize) {
        if is_at(tokens, brace + 1, "SELECT") {
            return self.add_columns(tokens, brace + 1);
        }

        let mut at = brace + 1;
        while at < tokens[brace].after - 1 {
            at = self.add_element(tokens, at);
        }
    }

    /// Adds what the element of a group that starts at `at` binds, and returns the index after it.
    pub fn add_element(&mut self, tokens: &[Token], at: usize) -> usize {
        let token = &tokens[at];
        let next_bracket =
            || siblings(tokens, at).find(|&next| tokens[next].kind == TokenKind::Open);

        if token.is("{") {
            self.add_group(tokens, at);
        } else if token.is_any(&["FILTER", "MINUS"]) {
            return next_bracket().map_or(tokens.len(), |bracket| tokens[bracket].after);
        } else if token.is("SERVICE") {
            // The endpoint's variable is read, and not bound.
            return next_bracket().unwrap_or(tokens.len());
        } else if token.is("BIND")
            && let Some(alias) = alias_in(tokens, at + 1)
        {
            self.add_all(tokens, alias..alias + 1);
            return tokens[at + 1].after;
        } else {
            self.add_all(tokens, at..token.after);
        }
        token.after
    }

    fn add_columns(&mut self, tokens: &[Token], keyword: usize) {
        let Some(select) = Select::at(tokens, keyword) else {
            return;
        };
        if select.is_star(tokens) {
            self.add_group(tokens, select.pattern);
            return self.add_all(tokens, select.values);
        }

        let mut understood = select.list.start;
        for (number, column) in select.columns(tokens).iter().enumerate() {
            match column.name(tokens) {
                Some(name) => self.add(name),
                None => self.add(&format!("callret_{number}")),
            }
            understood = column.tokens.end;
        }
        self.add_all(tokens, understood..select.list.end);
    }
}
