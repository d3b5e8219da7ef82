//! The dialect beside standard SPARQL.

use std::fs;
use std::path::Path;

use regex::{Captures, Regex};

use super::*;

/// Numbers the parser's random names in order of appearance, and undoes the wrapping of REGEX's argument and the
/// ordering of the columns of `SELECT *`.
fn comparable(query: &Query) -> String {
    let sort = |found: &Captures| {
        format!(
            "(project {:?}",
            found[1]
                .split(' ')
                .collect::<std::collections::BTreeSet<_>>()
        )
    };
    let algebra = Regex::new(r"\(project \(([^)]*)\)")
        .unwrap()
        .replace(&query.to_sse(), sort)
        .into_owned();

    let wrapped = Regex::new(r"(?i)\(if \( ?isIRI (\?\w+)\) \( ?STR \?\w+\) \?\w+\)").unwrap();
    let mut names = Vec::new();
    let number = |found: &Captures| {
        names.push(found[0].to_owned());
        format!(
            "generated{}",
            names.iter().position(|name| *name == found[0]).unwrap()
        )
    };
    Regex::new("[0-9a-f]{24,32}")
        .unwrap()
        .replace_all(&wrapped.replace_all(&algebra, "$1"), number)
        .into_owned()
}

#[test]
#[ignore = "needs the W3C SPARQL 1.1 test suite in ../shared/w3c/sparql11"]
fn standard_queries_keep_their_algebra() {
    let suite = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/w3c/sparql11");
    let base = "http://example.org/base/";
    let mut compared = 0;

    for file in fs::read_dir(suite)
        .unwrap()
        .flat_map(|folder| fs::read_dir(folder.unwrap().path()))
        .flatten()
    {
        let path = file.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "rq") {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let Ok(expected) = SparqlParser::new()
            .with_base_iri(base)
            .unwrap()
            .parse_query(&text)
        else {
            continue;
        };

        for strict in [false, true] {
            let parsed = Dialect {
                query_base: Some(base),
                ..dialect(strict)
            }
            .parse(&text);
            assert_eq!(
                parsed.map(|parsed| comparable(&parsed.query)),
                Ok(comparable(&expected)),
                "{}",
                path.display()
            );
        }
        compared += 1;
    }

    println!("{compared} queries compared");
    assert!(compared > 200);
}
