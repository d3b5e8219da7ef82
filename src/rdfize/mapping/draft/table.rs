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

    let usable = || {
        columns
            .iter()
            .filter(|column| !column.name.contains(['{', '}']))
    };
    let is_named_id = |column: &ColumnProfile<'_>| slug(column.name) == "id";
    let subject = usable()
        .min_by_key(|column| {
            (
                !is_named_id(column),
                !column.could_identify(),
                column.has_repeats,
                column.has_gaps,
            )
        })
        .ok_or_else(|| text.error(0, "no column can identify the rows"))?;

    let is_label = |column: &ColumnProfile<'_>, word| {
        column.is_text() && slug(column.name).rsplit('-').next() == Some(word)
    };
    let label = LABEL_WORDS
        .into_iter()
        .find_map(|word| usable().find(|column| is_label(column, word)));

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
        let wanted = column.predicate();
        let mut choices =
            std::iter::once(wanted.clone()).chain((2..).map(|number| format!("{wanted}-{number}")));
        let predicate = choices
            .find(|choice| taken.insert(choice.clone()))
            .unwrap_or_default();
        lines.push(format!("  {},", column.declaration(&predicate)));
    }
    Ok(lines.join("\n") + "\n]\n")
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
