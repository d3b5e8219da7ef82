//! `p{1,3}` and Virtuoso's `OPTION (TRANSITIVE)`, as standard property paths.

use std::ops::Range;

use spargebra::algebra::{GraphPattern, PropertyPathExpression};

use super::clauses::{Select, arguments, lone_variable, unbracketed};
use super::edits::Edits;
use super::error::{Unsupported, quoted};
use super::marker;
use super::token::{Token, TokenContext, TokenKind, is_at, positions};
use super::walk;
use crate::sparql::patterns::{distinct, name_blank_nodes};

/// Each step is a copy of the path, and a level of brackets.
const MAX_STEPS: usize = 100;
/// Bounds what all copies add to a query.
const MAX_COPIED_TOKENS: usize = 50_000;

/// How often a path is taken.
#[derive(Clone, Copy)]
struct Steps {
    least: usize,
    most: Option<usize>,
}

/// `p{n}`, `p{n,m}`, `p{n,}` and `p{,m}`.
pub(super) fn counted_paths<'a>(
    tokens: &[Token<'a>],
    edits: &mut Edits<'a>,
) -> Result<(), Unsupported> {
    for brace in positions(tokens, "{") {
        let is_in_pattern = matches!(
            tokens[brace].context,
            TokenContext::Pattern | TokenContext::List
        );
        let counts = brace..tokens[brace].after;
        if !is_in_pattern {
            continue;
        }
        let (Some(steps), Some(path)) = (
            steps_in(&tokens[counts.clone()]),
            path_before(tokens, brace),
        ) else {
            continue;
        };

        if tokens[path.clone()].iter().any(|token| token.is("{")) {
            return Err(Unsupported::at(
                &tokens[brace],
                "a counted path inside another",
                "write out the inner one with `/` and `|`",
            ));
        }
        edits.remove(counts);
        repeat(tokens, path, steps, edits)?;
    }
    Ok(())
}

fn steps_in(braces: &[Token]) -> Option<Steps> {
    let count = |token: &Token| token.text.parse::<usize>().ok();
    let (least, most) = match &braces[1..braces.len() - 1] {
        [exactly] => (count(exactly)?, count(exactly)),
        [least, comma] if comma.is(",") => (count(least)?, None),
        [comma, most] if comma.is(",") => (0, Some(count(most)?)),
        [least, comma, most] if comma.is(",") => (count(least)?, Some(count(most)?)),
        _ => return None,
    };
    Some(Steps { least, most })
}

/// The predicate or the bracketed path that ends before `end`, with any `!` before it.
fn path_before(tokens: &[Token], end: usize) -> Option<Range<usize>> {
    let last = end.checked_sub(1)?;
    let start = if tokens[last].is(")") {
        (0..last).rfind(|&at| tokens[at].after == end)?
    } else if tokens[last].is_name() || tokens[last].text == "a" {
        last
    } else {
        return None;
    };

    let is_negated = start > 0 && tokens[start - 1].is("!");
    Some(start - usize::from(is_negated)..end)
}

/// Replaces `path`. Two to four steps are `(p/(p|p/(p|p/p)))`, which has a solution for each way through the data.
fn repeat<'a>(
    tokens: &[Token<'a>],
    path: Range<usize>,
    steps: Steps,
    edits: &mut Edits<'a>,
) -> Result<(), Unsupported> {
    let first = &tokens[path.start];
    let longest = steps.most.unwrap_or(steps.least);
    if steps.least > longest {
        return Err(Unsupported::at(
            first,
            "a path with more steps at least than at most",
            "swap the two",
        ));
    }
    if longest > MAX_STEPS || edits.inserted() + 2 * longest * path.len() > MAX_COPIED_TOKENS {
        return Err(Unsupported::at(
            first,
            "a counted path of this length",
            "write `+` or `*`",
        ));
    }

    let shape = shape_of(steps);
    for (number, between) in shape.split(PATH).enumerate() {
        if number > 0 {
            edits.insert_copy(path.start, &tokens[path.clone()]);
        }
        edits.insert_text(path.start, between, first);
    }
    edits.remove(path);
    Ok(())
}

/// Stands for the repeated path in a shape.
const PATH: char = '@';

fn shape_of(Steps { least, most }: Steps) -> String {
    let required = "@/".repeat(least.saturating_sub(1));
    let up_to = |most: usize| {
        let choices = most - least.max(1);
        format!("{}@{}", "(@|@/".repeat(choices), ")".repeat(choices))
    };

    match (least, most) {
        (0, None) => "(@*)".to_owned(),
        (_, None) => format!("({required}@+)"),
        (0, Some(0)) => format!("(<{}>?)", marker::NO_LINK),
        (0, Some(most)) => format!("({}?)", up_to(most)),
        (_, Some(most)) => format!("({required}{})", up_to(most)),
    }
}

/// `OPTION (TRANSITIVE …)` after a triple pattern, or after a subquery of one.
pub(super) fn transitive_options<'a>(
    tokens: &[Token<'a>],
    edits: &mut Edits<'a>,
) -> Result<(), Unsupported> {
    for keyword in positions(tokens, "OPTION").filter(|&at| is_at(tokens, at + 1, "(")) {
        let options = Transitive::read(tokens, keyword)?;
        let Some(predicate) = repeated_predicate(tokens, keyword) else {
            return Err(Unsupported::at(
                &tokens[keyword],
                "OPTION (TRANSITIVE) on anything but one triple pattern with a fixed predicate",
                "write a property path, such as (ex:p/ex:q)+",
            ));
        };

        // `+` and `?` give each pair once by themselves.
        let Steps { least, most } = options.steps;
        let may_repeat_pairs = least > 1 || (least == 1 && most.is_some());
        let is_marked = options.is_distinct && may_repeat_pairs;
        if is_marked {
            let start = format!("(<{}>|", marker::DISTINCT_PATH);
            edits.insert_text(predicate, start, &tokens[keyword]);
        }
        repeat(tokens, predicate..predicate + 1, options.steps, edits)?;
        if is_marked {
            edits.insert_text(predicate, ")", &tokens[keyword]);
        }

        edits.remove(keyword..tokens[keyword + 1].after);
    }
    Ok(())
}

struct Transitive {
    steps: Steps,
    is_distinct: bool,
}

impl Transitive {
    fn read(tokens: &[Token], keyword: usize) -> Result<Self, Unsupported> {
        let mut is_transitive = false;
        let mut is_distinct = false;
        let mut steps = Steps {
            least: 1,
            most: None,
        };

        for option in arguments(tokens, keyword + 1) {
            let name = &tokens[option.start];
            let value = unbracketed(tokens, option.end.min(option.start + 1)..option.end);
            let count = match &tokens[value] {
                [number] => number.text.parse::<usize>().ok(),
                _ => None,
            };

            match (name.text.to_ascii_uppercase().as_str(), count) {
                ("TRANSITIVE", _) => is_transitive = true,
                ("T_DISTINCT" | "T_SHORTEST_ONLY", _) => is_distinct = true,
                ("T_MIN", Some(count)) => steps.least = count,
                ("T_MAX", Some(count)) => steps.most = Some(count),
                // A path ends on cycles, and is followed from whichever end is known.
                ("T_IN" | "T_OUT" | "T_DIRECTION" | "T_NO_CYCLES", _) => {}
                (other, _) => {
                    let construct = format!("the option {}", quoted(&name.text));
                    return Err(Unsupported::at(name, construct, instead_of_option(other)));
                }
            }
        }

        if !is_transitive {
            return Err(Unsupported::at(
                &tokens[keyword],
                "OPTION without TRANSITIVE",
                "leave it out",
            ));
        }
        Ok(Self { steps, is_distinct })
    }
}

fn instead_of_option(name: &str) -> &'static str {
    match name {
        "SCORE" => "sort by an expression, such as STRLEN(?text)",
        "INFERENCE" => "write DEFINE input:inference \"rdfs\" before the query",
        "SAME_AS" => "write DEFINE input:same-as \"yes\" before the query",
        "T_STEP" => {
            "write one pattern for each number of steps, such as ex:p{2}, and join them with UNION"
        }
        _ if name.starts_with("T_") => "write a property path, such as ex:p+",
        _ => "leave it out",
    }
}

/// The index of the predicate that the OPTION at `keyword` is about.
fn repeated_predicate(tokens: &[Token], keyword: usize) -> Option<usize> {
    let last = keyword.checked_sub(1)?;
    let predicate = if tokens[last].is("}") {
        let brace = (0..last).rfind(|&at| tokens[at].after == keyword)?;
        predicate_of_subquery(tokens, brace)?
    } else {
        last.checked_sub(1)?
    };

    let is_fixed = tokens[predicate].is_name() || tokens[predicate].text == "a";
    let ends_path = predicate > 0 && tokens[predicate - 1].is_any(&["/", "|", "!"]);
    (is_fixed && !ends_path).then_some(predicate)
}

/// For `{ SELECT ?a ?b { ?a p ?b } }`, perhaps with more braces or a GRAPH around the pattern.
fn predicate_of_subquery(tokens: &[Token], brace: usize) -> Option<usize> {
    let select =
        Select::at(tokens, brace + 1).filter(|select| tokens[select.keyword].is("SELECT"))?;
    let has_modifiers = tokens[select.pattern].after + 1 != tokens[brace].after;
    let has_expression = select
        .columns(tokens)
        .into_iter()
        .any(|column| lone_variable(tokens, column.expression).is_none());
    if has_modifiers || has_expression {
        return None;
    }

    let mut start = select.pattern;
    while tokens[start].is("{") || (tokens[start].is("GRAPH") && tokens[start + 1].is_name()) {
        start += if tokens[start].is("{") { 1 } else { 2 };
    }

    let [subject, _, object, rest @ ..] = &tokens[start..tokens[brace].after] else {
        return None;
    };
    let links_variables = subject.kind == TokenKind::Variable && object.kind == TokenKind::Variable;
    let is_alone = rest.iter().all(|token| token.is_any(&[".", "}"]));
    (links_variables && is_alone).then_some(start + 1)
}

/// Gives each pair of a marked path once.
pub(super) fn make_distinct(query: &mut GraphPattern) {
    let mut is_needed = false;
    walk::each_pattern(query, &mut |pattern| {
        is_needed |= marked_path(pattern).is_some()
    });
    if !is_needed {
        return;
    }

    name_blank_nodes(query);
    walk::each_pattern(query, &mut |pattern| {
        if let Some(unmarked) = marked_path(pattern) {
            *pattern = distinct(unmarked);
        }
    });
}

/// The pattern without its mark, if it has one.
fn marked_path(pattern: &GraphPattern) -> Option<GraphPattern> {
    let GraphPattern::Path {
        subject,
        path: PropertyPathExpression::Alternative(mark, path),
        object,
    } = pattern
    else {
        return None;
    };

    let is_marked = matches!(&**mark, PropertyPathExpression::NamedNode(iri) if iri.as_str() == marker::DISTINCT_PATH);
    is_marked.then(|| GraphPattern::Path {
        subject: subject.clone(),
        path: (**path).clone(),
        object: object.clone(),
    })
}
