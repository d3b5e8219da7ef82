//! Names for the variables that the dialect adds.

use std::collections::HashSet;

use super::token::Token;

pub(super) struct Names<'t> {
    written: &'t [Token<'t>],
    /// The names in the text. Most queries need no new one, and so never gather these.
    taken: Option<HashSet<&'t str>>,
    /// The variables that no answer shows.
    hidden: HashSet<String>,
}

impl<'t> Names<'t> {
    pub fn new(written: &'t [Token<'t>]) -> Self {
        Self {
            written,
            taken: None,
            hidden: HashSet::new(),
        }
    }

    /// `wanted`, with as many `_` after it as set it apart from the text's own variables.
    pub fn unused(&mut self, mut wanted: String) -> String {
        let taken = self.taken.get_or_insert_with(|| {
            self.written
                .iter()
                .filter_map(Token::variable_name)
                .collect()
        });

        while taken.contains(wanted.as_str()) {
            wanted.push('_');
        }
        wanted
    }

    /// Virtuoso calls a column without an alias `callret-N`, which is no variable's name in SPARQL.
    pub fn of_unnamed_column(&mut self, column: usize) -> String {
        self.unused(format!("callret_{column}"))
    }

    /// A new variable that stands in for `name`.
    pub fn hidden(&mut self, name: &str) -> String {
        let hidden = self.unused(format!("{name}·{}", self.hidden.len() + 1));
        self.hidden.insert(hidden.clone());
        hidden
    }

    pub fn is_hidden(&self, name: &str) -> bool {
        self.hidden.contains(name)
    }
}
