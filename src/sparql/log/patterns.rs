//! A query's triple patterns, and how their variables connect them.

use oxrdf::Variable;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::collections::{BTreeMap, HashMap};

/// The longest path is a hard problem, so the search stops after trying this many patterns.
const MAX_STEPS: usize = 200_000;
const POSITIONS: [&str; 3] = ["S", "P", "O"];

/// A variable or blank node, with the number of the subquery that it is private to.
type Name = (usize, String);

struct LoggedPattern {
    variables: [Option<Name>; 3],
    is_property_path: bool,
    /// The UNIONs around it, outermost first, each by its number and its side.
    branches: Vec<(usize, usize)>,
}

impl LoggedPattern {
    /// False if the two are on different sides of a UNION.
    fn meets(&self, other: &Self) -> bool {
        let fork = self
            .branches
            .iter()
            .zip(&other.branches)
            .find(|(ours, theirs)| ours != theirs);
        fork.is_none_or(|(ours, theirs)| ours.0 != theirs.0)
    }
}

#[derive(Default)]
pub(super) struct Patterns {
    all: Vec<LoggedPattern>,
    branches: Vec<(usize, usize)>,
    /// The subqueries that are being visited, each by its number and the variables that it shows.
    scopes: Vec<(usize, Vec<Variable>)>,
    last_number: usize,
}

impl Patterns {
    pub fn add(&mut self, triple: &TriplePattern) {
        let TriplePattern {
            subject,
            predicate,
            object,
        } = triple;
        let predicate = if let NamedNodePattern::Variable(name) = predicate {
            Some(self.variable(name))
        } else {
            None
        };
        self.push([self.name(subject), predicate, self.name(object)], false);
    }

    pub fn add_path(&mut self, subject: &TermPattern, object: &TermPattern) {
        self.push([self.name(subject), None, self.name(object)], true);
    }

    fn push(&mut self, variables: [Option<Name>; 3], is_property_path: bool) {
        self.all.push(LoggedPattern {
            variables,
            is_property_path,
            branches: self.branches.clone(),
        });
    }

    fn name(&self, term: &TermPattern) -> Option<Name> {
        match term {
            TermPattern::Variable(variable) => Some(self.variable(variable)),
            TermPattern::BlankNode(node) => Some((0, node.to_string())),
            _ => None,
        }
    }

    fn variable(&self, variable: &Variable) -> Name {
        let hiding = self
            .scopes
            .iter()
            .rfind(|(_, shown)| !shown.contains(variable));
        (
            hiding.map_or(0, |(number, _)| *number),
            variable.to_string(),
        )
    }

    pub fn in_branches<T>(&mut self, sides: [T; 2], mut visit: impl FnMut(T, &mut Self)) {
        self.last_number += 1;
        let union = self.last_number;
        for (side, branch) in sides.into_iter().enumerate() {
            self.branches.push((union, side));
            visit(branch, self);
            self.branches.pop();
        }
    }

    pub fn in_scope(&mut self, shown: &[Variable], visit: impl FnOnce(&mut Self)) {
        self.last_number += 1;
        self.scopes.push((self.last_number, shown.to_vec()));
        visit(self);
        self.scopes.pop();
    }

    /// Such as `V C V`: a variable or a constant in each position.
    pub fn shapes(&self) -> impl Iterator<Item = String> {
        self.all.iter().map(|pattern| {
            let [s, p, o] = pattern
                .variables
                .each_ref()
                .map(|name| if name.is_some() { "V" } else { "C" });
            format!(
                "{s} {} {o}",
                if pattern.is_property_path { "path" } else { p }
            )
        })
    }

    /// For each kind, such as `S-O`, the pairs of patterns that share a variable in those positions.
    pub fn joins(&self) -> BTreeMap<String, u64> {
        let mut occurrences = HashMap::<&Name, Vec<(usize, &LoggedPattern)>>::new();
        let mut pairs = [[0; 3]; 3];

        for pattern in &self.all {
            let named = || {
                pattern
                    .variables
                    .iter()
                    .enumerate()
                    .filter_map(|(at, name)| Some((at, name.as_ref()?)))
            };
            for (position, name) in named() {
                for &(earlier, other) in occurrences.get(name).into_iter().flatten() {
                    if pattern.meets(other) {
                        pairs[position.min(earlier)][position.max(earlier)] += 1;
                    }
                }
            }
            for (position, name) in named() {
                occurrences
                    .entry(name)
                    .or_default()
                    .push((position, pattern));
            }
        }

        let mut kinds = BTreeMap::new();
        for (first, counts) in POSITIONS.iter().zip(pairs) {
            for (second, count) in POSITIONS.iter().zip(counts) {
                if count > 0 {
                    kinds.insert(format!("{first}-{second}"), count);
                }
            }
        }
        kinds
    }

    /// The most patterns in a chain in which each one's object is the next one's subject.
    pub fn longest_path(&self) -> usize {
        let mut search = ChainSearch {
            by_subject: HashMap::new(),
            chain: Vec::new(),
            steps: 0,
        };
        for pattern in &self.all {
            if let Some(subject) = &pattern.variables[0] {
                search.by_subject.entry(subject).or_default().push(pattern);
            }
        }

        self.all
            .iter()
            .map(|first| search.longest_with(first))
            .max()
            .unwrap_or(0)
    }
}

struct ChainSearch<'a> {
    by_subject: HashMap<&'a Name, Vec<&'a LoggedPattern>>,
    chain: Vec<&'a LoggedPattern>,
    steps: usize,
}

impl<'a> ChainSearch<'a> {
    fn longest_with(&mut self, pattern: &'a LoggedPattern) -> usize {
        self.chain.push(pattern);
        let mut longest = self.chain.len();

        let object = pattern.variables[2].as_ref();
        let followers = match object.and_then(|object| self.by_subject.get(object)) {
            Some(followers) if self.steps < MAX_STEPS => followers.clone(),
            _ => Vec::new(),
        };

        for next in followers {
            self.steps += 1;
            let can_precede =
                |&link: &&LoggedPattern| !std::ptr::eq(link, next) && link.meets(next);
            if self.steps < MAX_STEPS && self.chain.iter().all(can_precede) {
                longest = longest.max(self.longest_with(next));
            }
        }
        self.chain.pop();
        longest
    }
}
