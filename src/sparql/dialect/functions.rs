//! The functions of `bif:`, `sql:` and `fn:`, as standard expressions.

use oxrdf::NamedNode;
use spargebra::SparqlParser;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::NamedNodePattern;

use super::error::quoted;
use super::misuse::Misuse;
use super::token::Token;
use super::{scalar, walk};

/// A definition may use an argument twice, so nested calls double. This bounds the text of all such copies.
const MAX_COPIED_BYTES: usize = 1 << 20;

/// Each function's name, number of arguments and meaning, in which `?1` is the first argument.
type Definition = (&'static str, usize, &'static str);

/// These take any term by its text, return text without a language, and give 1 and 0 for true and false.
/// `COALESCE()` is Virtuoso's NULL.
#[rustfmt::skip]
const VIRTUOSO: &[Definition] = &[
    ("lower", 1, "LCASE(STR(?1))"),
    ("lcase", 1, "LCASE(STR(?1))"),
    ("upper", 1, "UCASE(STR(?1))"),
    ("ucase", 1, "UCASE(STR(?1))"),
    ("length", 1, "STRLEN(STR(?1))"),
    ("trim", 1, "REPLACE(STR(?1), '^ +| +$', '')"),
    ("ltrim", 1, "REPLACE(STR(?1), '^ +', '')"),
    ("rtrim", 1, "REPLACE(STR(?1), ' +$', '')"),
    ("substring", 3, "SUBSTR(STR(?1), ?2, ?3)"),
    ("subseq", 2, "SUBSTR(STR(?1), ?2 + 1)"),
    ("subseq", 3, "SUBSTR(STR(?1), ?2 + 1, ?3 - ?2)"),
    ("left", 2, "SUBSTR(STR(?1), 1, ?2)"),
    ("right", 2, "IF(STRLEN(STR(?1)) > ?2, SUBSTR(STR(?1), (STRLEN(STR(?1)) - ?2) + 1), STR(?1))"),
    ("strstr", 2, "IF(CONTAINS(STR(?1), STR(?2)), STRLEN(STRBEFORE(STR(?1), STR(?2))), COALESCE())"),
    ("strcasestr", 2, "IF(CONTAINS(LCASE(STR(?1)), LCASE(STR(?2))), STRLEN(STRBEFORE(LCASE(STR(?1)), LCASE(STR(?2)))), COALESCE())"),
    ("locate", 2, "IF(CONTAINS(STR(?2), STR(?1)), STRLEN(STRBEFORE(STR(?2), STR(?1))) + 1, 0)"),
    ("strcontains", 2, "IF(CONTAINS(STR(?1), STR(?2)), 1, 0)"),
    ("starts_with", 2, "IF(STRSTARTS(STR(?1), STR(?2)), 1, 0)"),
    ("ends_with", 2, "IF(STRENDS(STR(?1), STR(?2)), 1, 0)"),
    ("regexp_like", 2, "IF(REGEX(STR(?1), ?2), 1, 0)"),
    ("replace", 3, r"REPLACE(STR(?1), REPLACE(STR(?2), '[\\\\|.?*+(){}\\[\\]^$]', '\\\\$0'), REPLACE(STR(?3), '[\\\\$]', '\\\\$0'))"),
    ("md5", 1, "MD5(STR(?1))"),
    ("isnull", 1, "IF(COALESCE(sameTerm(?1, ?1), false), 0, 1)"),
    ("either", 3, "IF(?1, ?2, ?3)"),
    ("atoi", 1, "xsd:integer(STR(?1))"),
    ("atof", 1, "xsd:double(STR(?1))"),
    ("abs", 1, "ABS(?1)"),
    ("floor", 1, "FLOOR(?1)"),
    ("ceiling", 1, "CEIL(?1)"),
    ("mod", 2, "?1 - (?2 * xsd:integer(?1 / ?2))"),
    ("now", 0, "NOW()"),
    ("year", 1, "YEAR(?1)"),
    ("month", 1, "MONTH(?1)"),
    ("dayofmonth", 1, "DAY(?1)"),
];

/// The functions of XPath by which SPARQL defines its own.
#[rustfmt::skip]
const XPATH: &[Definition] = &[
    ("string", 1, "STR(?1)"),
    ("string-length", 1, "STRLEN(?1)"),
    ("lower-case", 1, "LCASE(?1)"),
    ("upper-case", 1, "UCASE(?1)"),
    ("substring", 2, "SUBSTR(?1, ?2)"),
    ("substring", 3, "SUBSTR(?1, ?2, ?3)"),
    ("substring-before", 2, "STRBEFORE(?1, ?2)"),
    ("substring-after", 2, "STRAFTER(?1, ?2)"),
    ("contains", 2, "CONTAINS(?1, ?2)"),
    ("starts-with", 2, "STRSTARTS(?1, ?2)"),
    ("ends-with", 2, "STRENDS(?1, ?2)"),
    ("matches", 2, "REGEX(?1, ?2)"),
    ("matches", 3, "REGEX(?1, ?2, ?3)"),
    ("replace", 3, "REPLACE(?1, ?2, ?3)"),
    ("replace", 4, "REPLACE(?1, ?2, ?3, ?4)"),
    ("normalize-space", 1, r"REPLACE(REPLACE(?1, '[ \t\r\n]+', ' '), '^ | $', '')"),
    ("encode-for-uri", 1, "ENCODE_FOR_URI(?1)"),
    ("not", 1, "!?1"),
    ("boolean", 1, "IF(?1, true, false)"),
    ("true", 0, "true"),
    ("false", 0, "false"),
    ("abs", 1, "ABS(?1)"),
    ("ceiling", 1, "CEIL(?1)"),
    ("floor", 1, "FLOOR(?1)"),
    ("round", 1, "ROUND(?1)"),
    ("current-dateTime", 0, "NOW()"),
    ("year-from-dateTime", 1, "YEAR(?1)"),
    ("month-from-dateTime", 1, "MONTH(?1)"),
    ("day-from-dateTime", 1, "DAY(?1)"),
    ("hours-from-dateTime", 1, "HOURS(?1)"),
    ("minutes-from-dateTime", 1, "MINUTES(?1)"),
    ("seconds-from-dateTime", 1, "SECONDS(?1)"),
    ("timezone-from-dateTime", 1, "TIMEZONE(?1)"),
    ("year-from-date", 1, "YEAR(?1)"),
    ("month-from-date", 1, "MONTH(?1)"),
    ("day-from-date", 1, "DAY(?1)"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Library {
    Bif,
    Sql,
    XPath,
}

/// Each library's prefix comes first, and then the namespaces that queries declare for it.
const NAMESPACES: [(&str, Library); 7] = [
    ("bif:", Library::Bif),
    ("sql:", Library::Sql),
    ("fn:", Library::XPath),
    ("http://www.openlinksw.com/schemas/bif#", Library::Bif),
    ("http://www.openlinksw.com/schemas/sql#", Library::Sql),
    ("http://www.w3.org/2005/xpath-functions#", Library::XPath),
    ("http://www.w3.org/2005/xpath-functions/#", Library::XPath),
];

impl Library {
    /// The library of a function, and its name there.
    fn of(iri: &str) -> Option<(Self, &str)> {
        NAMESPACES
            .iter()
            .find_map(|(namespace, library)| Some((*library, iri.strip_prefix(namespace)?)))
    }

    pub fn of_token<'t>(token: &'t Token) -> Option<(Self, &'t str)> {
        Self::of(token.text.trim_matches(['<', '>'])).filter(|_| token.is_name())
    }

    fn prefix(self) -> &'static str {
        NAMESPACES[self as usize].0
    }

    fn definitions(self) -> &'static [Definition] {
        match self {
            Self::Bif => VIRTUOSO,
            Self::Sql => &[],
            Self::XPath => XPATH,
        }
    }
}

/// Expands the calls of one query.
#[derive(Default)]
pub(super) struct Functions {
    copied_bytes: usize,
}

impl Functions {
    /// `None` for a function of no library here.
    pub fn expand(
        &mut self,
        function: &NamedNode,
        arguments: &mut [Expression],
    ) -> Result<Option<Expression>, Misuse> {
        let Some((library, name)) = Library::of(function.as_str()) else {
            return Ok(None);
        };

        let expanded = match (library, name.to_ascii_lowercase().as_str(), &mut *arguments) {
            (Library::Bif, "exists", [subquery]) => scalar::as_exists(subquery),
            (Library::Bif, "coalesce", _) => Some(Expression::Coalesce(take_all(arguments))),
            (Library::Bif | Library::XPath, "concat", _) => {
                let text = |argument| Expression::FunctionCall(Function::Str, vec![argument]);
                let texts = take_all(arguments).into_iter().map(text).collect();
                Some(Expression::FunctionCall(Function::Concat, texts))
            }
            _ => self.by_definition(library, name, arguments)?,
        };
        expanded
            .map(Some)
            .ok_or_else(|| refusal(library, name, arguments.len()))
    }

    fn by_definition(
        &mut self,
        library: Library,
        name: &str,
        arguments: &[Expression],
    ) -> Result<Option<Expression>, Misuse> {
        let definition = library.definitions().iter().find(|(known, count, _)| {
            known.eq_ignore_ascii_case(name) && *count == arguments.len()
        });
        let Some((_, _, meaning)) = definition else {
            return Ok(None);
        };

        for (number, argument) in (1..).zip(arguments) {
            let copies = meaning.matches(&format!("?{number}")).count();
            if copies > 1 {
                self.copied_bytes += copies * argument.to_string().len();
            }
        }
        if self.copied_bytes > MAX_COPIED_BYTES {
            return Err(Misuse::TooComplex(
                "too much is nested in bif: functions; split it with BIND",
            ));
        }

        Ok(parse(meaning).map(|mut expression| {
            substitute(&mut expression, arguments);
            expression
        }))
    }
}

/// Virtuoso computes a predicate such as `bif:xpath_contains`. Looked up in the data, it would match nothing.
pub(super) fn refuse_as_predicate(predicate: &NamedNodePattern) -> Result<(), Misuse> {
    if let NamedNodePattern::NamedNode(iri) = predicate
        && let Some((Library::Bif, name)) = Library::of(iri.as_str())
    {
        return Err(Misuse::Function {
            name: name.to_owned(),
            construct: format!("the predicate bif:{}", quoted(name).trim_matches('`')),
            instead: "write a FILTER with CONTAINS, STRSTARTS or REGEX, or use bif:contains",
        });
    }
    Ok(())
}

fn take_all(arguments: &mut [Expression]) -> Vec<Expression> {
    let take = |argument| std::mem::replace(argument, Expression::Coalesce(Vec::new()));
    arguments.iter_mut().map(take).collect()
}

fn parse(meaning: &str) -> Option<Expression> {
    let text = format!(
        "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT * {{ FILTER ({meaning}) }}"
    );
    let mut query = SparqlParser::new().parse_query(&text).ok()?;

    let (_, pattern) = walk::query_parts(&mut query);
    match walk::projection(pattern)? {
        (_, GraphPattern::Filter { expr, .. }) => Some(expr.clone()),
        _ => None,
    }
}

fn substitute(expression: &mut Expression, arguments: &[Expression]) {
    if let Expression::Variable(variable) = expression
        && let Ok(number) = variable.as_str().parse::<usize>()
    {
        *expression = arguments[number - 1].clone();
        return;
    }

    for operand in walk::operands(expression) {
        substitute(operand, arguments);
    }
}

fn refusal(library: Library, name: &str, arguments: usize) -> Misuse {
    let lower_case = name.to_ascii_lowercase();
    let is_known = library
        .definitions()
        .iter()
        .any(|(known, ..)| *known == lower_case);

    let mut construct = format!(
        "the function {}{}",
        library.prefix(),
        quoted(name).trim_matches('`')
    );
    if is_known {
        construct.push_str(&format!(" with {arguments} arguments"));
    }

    let instead = match lower_case.as_str() {
        "exists" => "write EXISTS { … }",
        "sprintf" | "string-join" => "write CONCAT",
        "rnd" | "rand" => "write RAND()",
        "datediff" | "dateadd" => "subtract two dates, or add an xsd:dayTimeDuration to one",
        "stringdate" | "datestring" => "write xsd:dateTime(…) or STR(…)",
        "search_excerpt" => "select the text itself, or a SUBSTR of it",
        other if other.starts_with("regexp_") => "write REGEX or REPLACE",
        other if other.starts_with("group_") => "write GROUP_CONCAT(?x; SEPARATOR=\", \")",
        _ => "write it with the functions of standard SPARQL",
    };
    Misuse::Function {
        name: name.to_owned(),
        construct,
        instead,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_definition_is_standard_and_uses_just_its_arguments() {
        for (name, count, meaning) in VIRTUOSO.iter().chain(XPATH) {
            assert!(parse(meaning).is_some(), "{name}");
            for number in 1..=5 {
                assert_eq!(
                    meaning.contains(&format!("?{number}")),
                    number <= *count,
                    "{name}"
                );
            }
        }
    }
}
