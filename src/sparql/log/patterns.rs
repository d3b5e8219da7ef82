//! A query's triple patterns, and how their variables connect them.

use oxrdf::Variable;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::collections::{BTreeMap, HashMap};

/// The longest path is a hard problem, so the search stops after trying this many patterns.
const MAX_STEPS: usize = 200_000;
const POSITIONS: [&str; 3] = ["S", "P", "O"];

/// The number of no subquery. Subqueries and UNIONs count from 1.
const OUTERMOST: usize = 0;

/// A variable or blank node.
#[derive(PartialEq, Eq, Hash)]
struct Name {
    /// The number of the subquery that it is private to.
    scope: usize,
    text: String,
}

/// One side of a UNION.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Branch {
    union: usize,
    side: usize,
}

/// A subquery, with the variables that it shows to the outside.
struct Scope {
    number: usize,
    shown: Vec<Variable>,
}

struct LoggedPattern {
    /// Subject, predicate and object. A constant is `None`.
    variables: [Option<Name>; 3],
    is_property_path: bool,
    /// The UNIONs around it, outermost first.
    branches: Vec<Branch>,
}

impl LoggedPattern {
    /// Each variable or blank node, with its index in [`POSITIONS`].
    fn names(&self) -> impl Iterator<Item = (usize, &Name)> {
        self.variables
            .iter()
            .enumerate()
            .filter_map(|(position, name)| Some((position, name.as_ref()?)))
    }

    /// False if the two are on different sides of a UNION.
    fn meets(&self, other: &Self) -> bool {
        let fork = self
            .branches
            .iter()
            .zip(&other.branches)
            .find(|(ours, theirs)| ours != theirs);
        fork.is_none_or(|(ours, theirs)| ours.union != theirs.union)
    }
}

#[derive(Default)]
pub(super) struct Patterns {
    all: Vec<LoggedPattern>,
    /// The branches that are being visited, outermost first.
    branches: Vec<Branch>,
    /// The subqueries that are being visited, outermost first.
    scopes: Vec<Scope>,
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
            TermPattern::BlankNode(node) => Some(Name {
                scope: OUTERMOST,
                text: node.to_string(),
            }),
            _ => None,
        }
    }

    fn variable(&self, variable: &Variable) -> Name {
        let hiding = self
            .scopes
            .iter()
            .rfind(|scope| !scope.shown.contains(variable));
        Name {
            scope: hiding.map_or(OUTERMOST, |scope| scope.number),
            text: variable.to_string(),
        }
    }

    pub fn in_branches<T>(&mut self, sides: [T; 2], mut visit: impl FnMut(T, &mut Self)) {
        self.last_number += 1;
        let union = self.last_number;
        for (side, branch) in sides.into_iter().enumerate() {
            self.branches.push(Branch { union, side });
            visit(branch, self);
            self.branches.pop();
        }
    }

    pub fn in_scope(&mut self, shown: &[Variable], visit: impl FnOnce(&mut Self)) {
        self.last_number += 1;
        self.scopes.push(Scope {
            number: self.last_number,
            shown: shown.to_vec(),
        });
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
            let p = if pattern.is_property_path { "path" } else { p };
            format!("{s} {p} {o}")
        })
    }

    /// For each kind, such as `S-O`, the pairs of patterns that share a variable in those positions.
    pub fn joins(&self) -> BTreeMap<String, u64> {
        let mut occurrences = HashMap::<&Name, Vec<(usize, &LoggedPattern)>>::new();
        let mut pairs = [[0; 3]; 3];

        for pattern in &self.all {
            for (position, name) in pattern.names() {
                for &(earlier, other) in occurrences.get(name).into_iter().flatten() {
                    if pattern.meets(other) {
                        pairs[position.min(earlier)][position.max(earlier)] += 1;
                    }
                }
            }
            for (position, name) in pattern.names() {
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
            if let [Some(subject), _, _] = &pattern.variables {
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

/// Tries every chain, depth first, until [`MAX_STEPS`] are spent.
struct ChainSearch<'a> {
    by_subject: HashMap<&'a Name, Vec<&'a LoggedPattern>>,
    chain: Vec<&'a LoggedPattern>,
    steps: usize,
}

impl<'a> ChainSearch<'a> {
    fn longest_with(&mut self, pattern: &'a LoggedPattern) -> usize {
        self.chain.push(pattern);
        let mut longest = self.chain.len();

        let [_, _, object] = &pattern.variables;
        let followers = match object
            .as_ref()
            .and_then(|object| self.by_subject.get(object))
        {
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
