//! Drafts the mapping of a table.

use super::column::{ColumnProfile, slug};
use super::header::GuessedHeader;
use super::{FILE_ID, quoted};
use crate::formats::{Format, FormatError, Item, Table, TextReader};
use crate::registry::{Registry, SourceName};
use std::collections::BTreeSet;

const LABEL_WORDS: [&str; 4] = ["label", "name", "title", "symbol"];

pub fn draft(
    name: &SourceName,
    text: &mut TextReader<'_>,
    registry: &Registry,
) -> Result<String, FormatError> {
    let header = GuessedHeader::find(text.pending())
        .ok_or_else(|| text.error(0, "no line looks like a header"))?;
    let comment = if header.follows_comments { "#" } else { "" };
    let columns = read_columns(&header, comment, text, registry)?;

    let subject =
        subject_column(&columns).ok_or_else(|| text.error(0, "no column can identify the rows"))?;
    let label = label_column(&columns);

    let prefix = registry
        .prefix(name.as_str())
        .map_or_else(|| name.to_string(), |prefix| prefix.to_string());
    let mut lines = Vec::new();
    if prefix != name.as_str() {
        lines.push(format!(
            "# The registry spells `{name}` so.\nnamespaces = [{}]\n",
            quoted(&prefix)
        ));
    }

    lines.push(format!("[[tables]]\nfile = \"{FILE_ID}\""));
    if subject.has_repeats {
        lines.push(
            "# This column repeats, so rows will merge. A subject may name several columns.".into(),
        );
    }
    lines.push(format!(
        "subject = {}",
        quoted(&format!("{prefix}:{{{}}}", subject.name))
    ));
    lines.push("class = \"Record\"".into());
    lines.push(format!(
        "label = {}",
        quoted(&format!("{{{}}}", label.unwrap_or(subject).name))
    ));
    lines.push(format!(
        "separator = {}",
        quoted(&header.separator.to_string())
    ));

    lines.push(format!("comment = \"{comment}\"\ncolumns = ["));
    let mut taken = BTreeSet::new();
    for column in &columns {
        let predicate = claim_predicate(&column.predicate(), &mut taken);
        lines.push(format!("  {},", column.declaration(&predicate)));
    }
    Ok(lines.join("\n") + "\n]\n")
}

/// A template cannot name a column that has a brace in its name.
fn fits_in_template(column: &&ColumnProfile<'_>) -> bool {
    !column.name.contains(['{', '}'])
}

/// The column named `id`, or else the first of those best able to identify the rows.
fn subject_column<'c, 'a>(columns: &'c [ColumnProfile<'a>]) -> Option<&'c ColumnProfile<'a>> {
    // The drawbacks, the gravest first.
    columns
        .iter()
        .filter(fits_in_template)
        .min_by_key(|column| {
            (
                slug(column.name) != "id",
                !column.could_identify(),
                column.has_repeats,
                column.has_gaps,
            )
        })
}

/// A text column whose name ends with one of [`LABEL_WORDS`], the earlier the better.
fn label_column<'c, 'a>(columns: &'c [ColumnProfile<'a>]) -> Option<&'c ColumnProfile<'a>> {
    LABEL_WORDS.into_iter().find_map(|word| {
        columns
            .iter()
            .filter(fits_in_template)
            .find(|column| column.is_text() && slug(column.name).rsplit('-').next() == Some(word))
    })
}

/// Takes the first of `wanted`, `wanted-2`, `wanted-3`… that is free.
fn claim_predicate(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{wanted}-{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|choice| taken.insert(choice.clone()))
        .unwrap_or_default()
}

/// Reads the rows as a run will.
fn read_columns<'a>(
    header: &'a GuessedHeader,
    comment: &str,
    text: &mut TextReader<'_>,
    registry: &'a Registry,
) -> Result<Vec<ColumnProfile<'a>>, FormatError> {
    let names: Vec<_> = header.names.iter().map(String::as_str).collect();
    let format = Table::with_header(&names)
        .separated(header.separator as u8, true)
        .comment(comment);
    let mut columns = Vec::from_iter(names.iter().map(|name| ColumnProfile::new(name, registry)));

    let mut rows = 0_u64;
    format.split(text, &mut |batch| {
        format.parse(&batch, &mut |_, item| {
            if let Item::Record(row) = item {
                rows += 1;
                for (index, column) in columns.iter_mut().enumerate() {
                    column.observe(row.at(index));
                }
            }
        });
        true
    })?;

    if rows == 0 {
        Err(text.error(0, "the table has no rows under its header"))
    } else {
        Ok(columns)
    }
}
