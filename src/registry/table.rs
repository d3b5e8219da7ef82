//! Reads and writes `namespaces.tsv`, and checks the rows of a user's own.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use hashbrown::HashMap;

use super::namespace::{self, PLACEHOLDER};
use super::{Namespace, Prefix, spelling, url_index, vocabulary};

const BUILTIN: &str = include_str!("../../mappings/namespaces.tsv");
/// Only the first, `prefix`, is required.
pub(crate) const COLUMNS: [&str; 8] = [
    "prefix",
    "title",
    "synonyms",
    "pattern",
    "identifiers_org",
    "provider_iri",
    "provider_page",
    "other_iris",
];

/// Why a registry file cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum RegistryError {
    #[error("{}: {cause}", file.display())]
    Unreadable { file: PathBuf, cause: io::Error },
    #[error("{}, line {line}: {cause}", file.display())]
    Invalid {
        file: PathBuf,
        line: usize,
        cause: String,
    },
}

/// The built-in rows. A test checks them as a user's are, so that no start of the program has to.
pub(super) fn builtin() -> Result<Vec<Namespace>, RegistryError> {
    parse(Path::new("mappings/namespaces.tsv"), BUILTIN, |_, _| Ok(()))
}

/// The rows of a user's file, checked in full.
pub(super) fn overrides(file: &Path, bytes: &[u8]) -> Result<Vec<Namespace>, RegistryError> {
    let text = str::from_utf8(bytes).map_err(|error| RegistryError::Invalid {
        file: file.to_owned(),
        line: 1 + memchr::memchr_iter(b'\n', &bytes[..error.valid_up_to()]).count(),
        cause: "the text is not UTF-8".to_owned(),
    })?;
    let mut claimed = HashMap::new();
    parse(file, text, |namespace, line| {
        check_prefix(namespace.prefix())?;
        claim_spellings(namespace, line, &mut claimed)?;
        check_forms(namespace)?;
        match namespace.pattern().map(namespace::compile) {
            Some(Err(error)) => Err(format!("the pattern is not valid: {error}")),
            _ => Ok(()),
        }
    })
}

fn parse(
    file: &Path,
    text: &str,
    mut check: impl FnMut(&Namespace, usize) -> Result<(), String>,
) -> Result<Vec<Namespace>, RegistryError> {
    let invalid = |line, cause| RegistryError::Invalid {
        file: file.to_owned(),
        line,
        cause,
    };

    let mut lines = (1..)
        .zip(text.trim_start_matches('\u{feff}').lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    let Some((number, header)) = lines.next() else {
        return Ok(Vec::new());
    };

    let order = column_order(header).map_err(|cause| invalid(number, cause))?;
    lines
        .map(|(number, line)| {
            let namespace = row(line, &order).map_err(|cause| invalid(number, cause))?;
            check(&namespace, number).map_err(|cause| invalid(number, cause))?;
            Ok(namespace)
        })
        .collect()
}

/// For each column of the file, its position in [`COLUMNS`].
fn column_order(header: &str) -> Result<Vec<usize>, String> {
    let mut order = Vec::new();
    for name in header.trim_end().split('\t').map(str::trim) {
        let position = (COLUMNS.iter().position(|column| *column == name)).ok_or_else(|| {
            format!("unknown column {name:?}; the tab-separated header may name {COLUMNS:?}")
        })?;
        if order.contains(&position) {
            return Err(format!("the column {name:?} appears twice"));
        }
        order.push(position);
    }
    if order.contains(&0) {
        Ok(order)
    } else {
        Err("the header has no \"prefix\" column".to_owned())
    }
}

fn row(line: &str, order: &[usize]) -> Result<Namespace, String> {
    let mut cells = [""; COLUMNS.len()];
    for (position, cell) in line.trim_end().split('\t').enumerate() {
        let column = order
            .get(position)
            .ok_or_else(|| format!("more cells than the header's {}", order.len()))?;
        cells[*column] = cell.trim();
    }

    let [
        prefix,
        title,
        synonyms,
        pattern,
        identifiers_org,
        provider_iri,
        provider_page,
        other_iris,
    ] = cells;
    Ok(Namespace {
        prefix: Prefix::known(prefix),
        title: title.into(),
        synonyms: synonyms
            .split('|')
            .map(str::trim)
            .filter(|synonym| !synonym.is_empty())
            .map(Box::from)
            .collect(),
        pattern: pattern.into(),
        compiled: OnceLock::new(),
        identifiers_org: identifiers_org.into(),
        provider_iri: provider_iri.into(),
        provider_page: provider_page.into(),
        other_iris: other_iris.into(),
    })
}

/// A namespace as a row with all of [`COLUMNS`].
pub(super) fn line(namespace: &Namespace) -> String {
    let Namespace {
        title,
        synonyms,
        pattern,
        identifiers_org,
        provider_iri,
        provider_page,
        other_iris,
        ..
    } = namespace;

    [
        namespace.prefix(),
        title,
        &synonyms.join("|"),
        pattern,
        identifiers_org,
        provider_iri,
        provider_page,
        other_iris,
    ]
    .join("\t")
}

fn check_prefix(prefix: &str) -> Result<(), String> {
    if prefix.is_empty() {
        Err("the prefix is empty".to_owned())
    } else if !prefix.is_ascii() || spelling::tidy(prefix) != prefix {
        Err(format!(
            "the prefix {prefix:?} may hold only a-z, 0-9, '.', '_' and '-'"
        ))
    } else if spelling::split_suffix(prefix).0 != prefix {
        Err(format!(
            "the prefix {prefix:?} may not end in _vocabulary or _resource"
        ))
    } else {
        Ok(())
    }
}

fn claim_spellings(
    namespace: &Namespace,
    line: usize,
    claimed: &mut HashMap<String, usize>,
) -> Result<(), String> {
    for written in namespace.spellings() {
        let key = spelling::key(written);
        if key.is_empty() {
            return Err(format!("{written:?} has no ASCII letter or digit"));
        }
        if vocabulary::is_reserved(&key) {
            return Err(format!(
                "{written:?} is a standard vocabulary, which keeps its own IRI"
            ));
        }
        let first = *claimed.entry(key).or_insert(line);
        if first != line {
            return Err(format!(
                "{written:?} is already a spelling of the namespace on line {first}"
            ));
        }
    }
    Ok(())
}

fn check_forms(namespace: &Namespace) -> Result<(), String> {
    let written = [&*namespace.provider_iri, &*namespace.provider_page]
        .into_iter()
        .filter(|form| !form.is_empty());
    for form in written.chain(namespace.other_iris.split_whitespace()) {
        if url_index::address(form).is_none() || form.matches(PLACEHOLDER).count() != 1 {
            return Err(format!(
                "{form:?} is not an http or https address with one {PLACEHOLDER} for the identifier"
            ));
        }
        if let Err(error) = oxiri::Iri::parse(form) {
            return Err(format!("{form:?} is not a valid IRI: {error}"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_row_passes_the_checks_on_a_users_file() {
        let mut lines = BUILTIN.lines().skip(1);
        let header = lines.next().unwrap();
        let faults: Vec<String> = lines
            .filter_map(|line| {
                overrides(Path::new(line), format!("{header}\n{line}").as_bytes()).err()
            })
            .map(|error| error.to_string())
            .collect();
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }

    #[test]
    fn no_two_builtin_rows_share_a_spelling() {
        let mut claimed = HashMap::new();
        for (line, namespace) in builtin().unwrap().iter().enumerate() {
            assert_eq!(claim_spellings(namespace, line, &mut claimed), Ok(()));
        }
    }

    #[test]
    fn reads_what_a_spreadsheet_saves() {
        let rows = overrides(
            Path::new("x"),
            "\u{feff}title\tprefix\t\r\n\r\nOur lab\tlab\t\r\n".as_bytes(),
        )
        .unwrap();
        assert_eq!(
            rows.iter()
                .map(|row| (row.prefix(), row.title()))
                .collect::<Vec<_>>(),
            [("lab", "Our lab")]
        );
    }

    #[test]
    fn errors_name_file_line_and_cause() {
        let cases: &[(&[u8], &str)] = &[
            (b"# note\nprefx\n", "line 2: unknown column \"prefx\""),
            (b"title\n", "line 1: the header has no \"prefix\""),
            (
                b"prefix\tprefix\n",
                "line 1: the column \"prefix\" appears twice",
            ),
            (b"prefix\nlab\tsurplus\n", "line 2: more cells"),
            (b"prefix\ttitle\n\tLab\n", "line 2: the prefix is empty"),
            (
                b"prefix\nMy Lab\n",
                "line 2: the prefix \"My Lab\" may hold only",
            ),
            (
                b"prefix\nlab_resource\n",
                "line 2: the prefix \"lab_resource\" may not end",
            ),
            (b"prefix\n--\n", "line 2: \"--\" has no ASCII letter"),
            (
                b"prefix\ndc.terms\n",
                "line 2: \"dc.terms\" is a standard vocabulary",
            ),
            (
                b"prefix\tsynonyms\nlab\nx\tL-A-B\n",
                "line 3: \"L-A-B\" is already a spelling of the namespace on line 2",
            ),
            (
                b"prefix\tpattern\nlab\t[a\n",
                "line 2: the pattern is not valid",
            ),
            (
                b"prefix\tprovider_iri\nlab\thttp://example.org/\n",
                "line 2: \"http://example.org/\" is not an http",
            ),
            (
                b"prefix\tprovider_iri\nlab\thttp://example.org/>$1\n",
                "line 2: \"http://example.org/>$1\" is not a valid",
            ),
            (
                b"prefix\ttitle\nlab\tcaf\xe9\n",
                "line 2: the text is not UTF-8",
            ),
        ];
        for (bytes, expected) in cases {
            let message = overrides(Path::new("mine.tsv"), bytes)
                .unwrap_err()
                .to_string();
            assert!(
                message.starts_with(&format!("mine.tsv, {expected}")),
                "{message}"
            );
        }
    }
}
