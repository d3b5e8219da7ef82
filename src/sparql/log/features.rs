//! What one query has, and how often.

use super::FeatureKind;
use super::patterns::Patterns;
use crate::sparql::dialect::{self, CONTAINS_FUNCTION, walk};
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};
use std::collections::BTreeMap;

#[rustfmt::skip]
const KEYWORDS: [&str; 22] = [
    "DISTINCT", "REDUCED", "FROM", "OPTIONAL", "UNION", "MINUS", "FILTER", "GRAPH", "SERVICE", "BIND", "VALUES",
    "LATERAL", "HAVING", "LIMIT", "OFFSET", "COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT",
];

/// How often the query uses each feature, by its kind and its name.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Features(pub BTreeMap<(FeatureKind, String), u64>);

impl Features {
    pub fn of(text: &str, mut query: Query) -> Self {
        let mut features = Self::default();

        let form = match query {
            Query::Select { .. } => "SELECT",
            Query::Construct { .. } => "CONSTRUCT",
            Query::Describe { .. } => "DESCRIBE",
            Query::Ask { .. } => "ASK",
        };
        features.note(FeatureKind::Forms, form);
        features.note_operators(text, form);

        let mut patterns = Patterns::default();
        let (_, root) = walk::query_parts(&mut query);
        features.visit(root, &mut patterns);

        for shape in patterns.shapes() {
            features.note(FeatureKind::PatternShapes, shape);
        }
        for (kind, pairs) in patterns.joins() {
            features.0.insert((FeatureKind::JoinKinds, kind), pairs);
        }
        features.note(FeatureKind::PatternsPerQuery, patterns.shapes().count());
        features.note(FeatureKind::LongestPath, patterns.longest_path());
        features
    }

    fn note(&mut self, kind: FeatureKind, name: impl ToString) {
        *self.0.entry((kind, name.to_string())).or_default() += 1;
    }

    /// From the text, since the algebra no longer tells BIND from an alias, and the dialect adds to it.
    fn note_operators(&mut self, text: &str, form: &str) {
        let words = dialect::words(text);
        let after_form = words.iter().skip_while(|word| *word != form).skip(1);

        for word in after_form {
            match word.as_str() {
                "SELECT" => self.note(FeatureKind::Operators, "subquery"),
                "GROUP" | "ORDER" => self.note(FeatureKind::Operators, format!("{word} BY")),
                _ if KEYWORDS.contains(&word.as_str()) => self.note(FeatureKind::Operators, word),
                _ => {}
            }
        }
    }

    fn visit(&mut self, pattern: &mut GraphPattern, patterns: &mut Patterns) {
        match pattern {
            GraphPattern::Bgp { patterns: triples } => {
                for triple in triples {
                    if dialect::is_search(triple) {
                        self.note(FeatureKind::FilterFunctions, CONTAINS_FUNCTION);
                    } else {
                        patterns.add(triple);
                    }
                }
            }
            GraphPattern::Path {
                subject, object, ..
            } => patterns.add_path(subject, object),
            GraphPattern::Union { left, right } => {
                patterns.in_branches([left, right], |branch, patterns| {
                    self.visit(branch, patterns)
                });
            }
            GraphPattern::Project { inner, variables } => {
                patterns.in_scope(variables, |patterns| self.visit(inner, patterns));
            }
            _ => self.visit_children(pattern, patterns),
        }
    }

    fn visit_children(&mut self, pattern: &mut GraphPattern, patterns: &mut Patterns) {
        let is_filter = match pattern {
            // A filter on groups is HAVING.
            GraphPattern::Filter { inner, .. } => !matches!(**inner, GraphPattern::Group { .. }),
            // Its expression is the FILTER of an OPTIONAL.
            GraphPattern::LeftJoin { .. } => true,
            _ => false,
        };

        for inner in walk::inner_patterns(pattern).into_iter().flatten() {
            self.visit(inner, patterns);
        }
        for expression in walk::expressions(pattern) {
            self.visit_expression(expression, is_filter, patterns);
        }
    }

    fn visit_expression(
        &mut self,
        mut expression: &mut Expression,
        is_filter: bool,
        patterns: &mut Patterns,
    ) {
        let negation = negation_name(expression);
        if is_filter
            && let Some(name) = negation
                .map(str::to_owned)
                .or_else(|| function_name(expression))
        {
            self.note(FeatureKind::FilterFunctions, name);
        }

        // The `=` inside a `!=` is not counted again.
        if negation.is_some() {
            expression = walk::operands(expression).remove(0);
        }
        if let Expression::Exists(pattern) = expression {
            self.visit(pattern, patterns);
        }
        for operand in walk::operands(expression) {
            self.visit_expression(operand, is_filter, patterns);
        }
    }
}

/// The parser makes two nodes of each of these.
fn negation_name(expression: &Expression) -> Option<&'static str> {
    let Expression::Not(inner) = expression else {
        return None;
    };
    match **inner {
        Expression::Equal(..) => Some("!="),
        Expression::In(..) => Some("NOT IN"),
        Expression::Exists(_) => Some("NOT EXISTS"),
        _ => None,
    }
}

fn function_name(expression: &Expression) -> Option<String> {
    use Expression::*;
    let name = match expression {
        NamedNode(_) | Literal(_) | Variable(_) => return None,
        FunctionCall(Function::Custom(iri), _) if dialect::is_contains(iri) => CONTAINS_FUNCTION,
        FunctionCall(function, _) => return Some(function.to_string()),
        Or(..) => "||",
        And(..) => "&&",
        Not(_) => "!",
        Equal(..) => "=",
        Greater(..) => ">",
        GreaterOrEqual(..) => ">=",
        Less(..) => "<",
        LessOrEqual(..) => "<=",
        Add(..) | UnaryPlus(_) => "+",
        Subtract(..) | UnaryMinus(_) => "-",
        Multiply(..) => "*",
        Divide(..) => "/",
        SameTerm(..) => "sameTerm",
        In(..) => "IN",
        Exists(_) => "EXISTS",
        Bound(_) => "BOUND",
        If(..) => "IF",
        Coalesce(_) => "COALESCE",
    };
    Some(name.to_owned())
}
