//! The way from one node to others, written much as in SPARQL.
//!
//! | Written | Leads |
//! |---|---|
//! | `gene/x-hgnc` | Along one predicate, and then along the next |
//! | `^allele` | Against a predicate |
//! | `sign\|excluded-sign` | Along either |
//! | `aspect["P"]`, `x-refseq[refseq:NM_*]` | Only to these values. A `*` at the end stands for the rest |
//! | `annotation[rdf:type=Function]` | Only to nodes that have one of these values |

use serde::Deserialize;

/// Without steps, it leads to the node itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Path {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub is_inverse: bool,
    /// Each is a term of the source's vocabulary, a `prefix:name` or an `<IRI>`.
    pub predicates: Vec<String>,
    /// Where it may end; anywhere if there are none.
    pub only: Vec<Value>,
    /// A step that must lead on from where this one ends.
    pub having: Option<Box<Step>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    /// A literal's text, or a name as for a predicate.
    pub text: String,
    pub is_literal: bool,
    /// Whether it is only the start of a value.
    pub is_start: bool,
}

impl Path {
    pub fn by(predicate: &str) -> Self {
        let step = Step {
            predicates: vec![predicate.into()],
            ..Step::default()
        };
        Self { steps: vec![step] }
    }

    pub fn against(predicate: &str) -> Self {
        let mut path = Self::by(predicate);
        path.steps[0].is_inverse = true;
        path
    }

    /// Leads to whichever of these classes a node has.
    pub fn to_class(classes: &[String]) -> Self {
        let value = |class: &String| Value {
            text: class.clone(),
            is_literal: false,
            is_start: false,
        };

        let mut path = Self::by("rdf:type");
        path.steps[0].only = classes.iter().map(value).collect();
        path
    }
}

impl TryFrom<String> for Path {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let steps = split(&text, '/').and_then(|steps| steps.into_iter().map(step).collect());
        steps
            .map(|steps| Self { steps })
            .map_err(|cause| format!("the path {text:?} cannot be read: {cause}"))
    }
}

fn step(text: &str) -> Result<Step, String> {
    let is_inverse = text.starts_with('^');
    let text = text.trim_start_matches('^');
    let (predicates, test) = match text.strip_suffix(']').and_then(|text| text.split_once('[')) {
        Some((predicates, test)) => (predicates, Some(test)),
        None => (text, None),
    };

    let mut step = Step {
        is_inverse,
        predicates: names(predicates)?,
        ..Step::default()
    };
    let Some(test) = test else {
        return Ok(step);
    };

    match split(test, '=')?[..] {
        [only] => step.only = values(only)?,
        [predicates, only] => {
            let having = Step {
                predicates: names(predicates)?,
                only: values(only)?,
                ..Step::default()
            };
            step.having = Some(Box::new(having));
        }
        _ => return Err("a test has only one `=`".into()),
    }
    Ok(step)
}

fn names(text: &str) -> Result<Vec<String>, String> {
    split(text, '|')?.into_iter().map(name).collect()
}

/// Names go into queries, so they have nothing that would end an IRI.
fn name(text: &str) -> Result<String, String> {
    let bare = text
        .strip_prefix('<')
        .and_then(|iri| iri.strip_suffix('>'))
        .unwrap_or(text);
    let is_forbidden = |letter: char| letter <= ' ' || "<>\"{}|^`\\[]".contains(letter);

    if bare.is_empty() || bare.contains(is_forbidden) {
        return Err(format!("{text:?} is no name; text goes in double quotes"));
    }
    Ok(text.to_owned())
}

fn values(text: &str) -> Result<Vec<Value>, String> {
    let value = |written: &str| {
        let quoted = written
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let whole = quoted.unwrap_or(written);
        let start = whole.strip_suffix('*');
        let text = start.unwrap_or(whole);

        Ok(Value {
            text: if quoted.is_some() {
                text.to_owned()
            } else {
                name(text)?
            },
            is_literal: quoted.is_some(),
            is_start: start.is_some(),
        })
    };
    split(text, '|')?.into_iter().map(value).collect()
}

/// Cuts at each separator that is outside quotes and brackets.
fn split(text: &str, separator: char) -> Result<Vec<&str>, String> {
    let mut parts = Vec::new();
    let mut closers = Vec::new();
    let mut start = 0;

    for (at, letter) in text.char_indices() {
        match (closers.last().copied(), letter) {
            (Some(closer), _) if closer == letter => _ = closers.pop(),
            (Some('"' | '>'), _) => {}
            (_, '"') => closers.push('"'),
            (_, '<') => closers.push('>'),
            (_, '[') => closers.push(']'),
            (None, _) if letter == separator => {
                parts.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }

    if !closers.is_empty() {
        return Err("a bracket or quote is not closed".into());
    }
    parts.push(text[start..].trim());
    Ok(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_inside_quotes_and_brackets_do_not_cut() {
        let text = r#"^a|<http://x/y>[b="m/n|=*"]/c[ns:NM_*]"#;
        let Path { steps } = text.to_owned().try_into().unwrap();

        assert!(steps[0].is_inverse && !steps[1].is_inverse);
        assert_eq!(steps[0].predicates, ["a", "<http://x/y>"]);

        let value = &steps[0].having.as_ref().unwrap().only[0];
        assert_eq!(
            (&*value.text, value.is_literal, value.is_start),
            ("m/n|=", true, true)
        );
        assert_eq!(steps[1].only[0].text, "ns:NM_");
    }

    #[test]
    fn what_is_no_path_is_refused() {
        for text in ["", "a//b", "a b", "a[]", "a[b=c=d]", "a]", "a> } <b"] {
            assert!(Path::try_from(text.to_owned()).is_err(), "{text}");
        }
    }
}
