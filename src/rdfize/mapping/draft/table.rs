//! Drafts the mapping of a table.

use super::column::{ColumnProfile, Meaning, slug};
use super::file::DraftedFile;
use super::header::Top;
use super::profile::{NA, TableProfile, skipped_lines};
use super::trial::{DraftedColumn, Understanding};
use super::{DraftOptions, FILE_ID, HeaderLine, decimal, quoted, separator};
use crate::formats::{DecimalMark, FormatError, Syntax};
use crate::rdfize::Kind;
use crate::registry::{Registry, SourceName};
use std::collections::BTreeSet;

const LABEL_WORDS: [&str; 4] = ["label", "name", "title", "symbol"];

/// All that was found out about a table.
struct TableDraft<'a> {
    options: &'a DraftOptions,
    top: Top,
    profile: TableProfile<'a>,
    mark: DecimalMark,
    /// The indexes of the columns that name a row.
    subject: Vec<usize>,
}

/// The text of the mapping, and what to tell the user about it.
pub fn draft(
    name: &SourceName,
    file: &mut DraftedFile,
    options: &DraftOptions,
    registry: &Registry,
) -> Result<(String, Understanding), FormatError> {
    let top = file.read(|text| separator::find(text, options))?;
    let profile = TableProfile::read(file, &top, registry)?;

    let mark = match options.decimal {
        Some(mark) => mark,
        None => decimal::find_mark(&profile.columns, top.syntax, file.name())?,
    };
    let subject = profile.keys.subject(&profile.columns, mark);
    let subject = subject.ok_or_else(|| {
        FormatError::new(
            file.name(),
            top.header_line,
            "no column can identify the rows",
        )
    })?;

    let draft = TableDraft {
        options,
        top,
        profile,
        mark,
        subject,
    };
    let columns = draft.columns();
    let mapping = draft.mapping(name, registry, &columns);
    let understanding = Understanding {
        source: name.clone(),
        reading: draft.reading(),
        columns: columns.into_iter().map(|(_, column)| column).collect(),
        first_record: Vec::new(),
        warnings: draft.warnings(),
    };
    Ok((mapping, understanding))
}

impl TableDraft<'_> {
    /// The columns that the mapping declares, each with its entry there.
    fn columns(&self) -> Vec<(String, DraftedColumn)> {
        let mut taken = BTreeSet::new();
        let mut columns = Vec::new();

        for (index, column) in self.profile.columns.iter().enumerate() {
            if !column.has_heading && column.values == 0 {
                continue;
            }

            let is_left_out = index == 0 && column.numbers_rows();
            let predicate =
                (!is_left_out).then(|| claim_predicate(&self.predicate(index), &mut taken));
            let meaning = column.meaning(self.mark);
            let drafted = DraftedColumn {
                name: column.name.clone(),
                kind: if is_left_out {
                    "row numbers".to_owned()
                } else {
                    describe(meaning)
                },
                predicate,
                link: match meaning {
                    Meaning::Link(link, _) => Some(link.to_owned()),
                    Meaning::Literal(_) => None,
                },
                is_word: column.is_text(self.mark) && !column.has_prose,
                examples: column.examples.clone(),
            };
            columns.push((self.entry(column, drafted.predicate.as_deref()), drafted));
        }
        columns
    }

    /// `x-<prefix>` for the one column that links to a namespace, as everywhere in Bio2RDF; else the column's name.
    fn predicate(&self, index: usize) -> String {
        let namespace = |column: &ColumnProfile<'_>| match column.meaning(self.mark) {
            Meaning::Link(link, _) if !matches!(link, "curie" | "url") => Some(link.to_owned()),
            _ => None,
        };

        let column = &self.profile.columns[index];
        if let Some(prefix) = namespace(column) {
            let alike = self
                .profile
                .columns
                .iter()
                .filter(|other| namespace(other).as_ref() == Some(&prefix));
            if alike.count() == 1 {
                return format!("x-{prefix}");
            }
        }

        match slug(&column.name) {
            _ if index == 0 && !column.has_heading => "row-name".to_owned(),
            words if words.is_empty() => "column".to_owned(),
            words => words,
        }
    }

    fn entry(&self, column: &ColumnProfile<'_>, predicate: Option<&str>) -> String {
        let mut keys = vec![format!("name = {}", quoted(&column.name))];
        let Some(predicate) = predicate else {
            return format!("{{ {} }}", keys[0]);
        };
        keys.push(format!("predicate = {}", quoted(predicate)));

        match column.meaning(self.mark) {
            Meaning::Literal(Kind::Text) => {}
            Meaning::Literal(kind) => keys.push(format!("kind = {}", quoted(kind_name(kind)))),
            Meaning::Link(link, list) => {
                keys.push(format!("link = {}", quoted(link)));
                keys.extend(
                    list.map(|separator| format!("list = {}", quoted(&separator.to_string()))),
                );
            }
        }

        let nulls = column.nulls(self.mark);
        if !nulls.is_empty() {
            keys.push(format!("nulls = {}", toml::Value::from(nulls)));
        }
        format!("{{ {} }}", keys.join(", "))
    }

    fn mapping(
        &self,
        name: &SourceName,
        registry: &Registry,
        columns: &[(String, DraftedColumn)],
    ) -> String {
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

        let template = |indexes: &[usize], between: &str| {
            let names = indexes
                .iter()
                .map(|&index| format!("{{{}}}", self.profile.columns[index].name));
            Vec::from_iter(names).join(between)
        };
        let label = match self.label_column() {
            Some(index) => template(&[index], ""),
            None => template(&self.subject, " "),
        };

        lines.push(format!("[[tables]]\nfile = \"{FILE_ID}\""));
        lines.push(format!(
            "subject = {}",
            quoted(&format!("{prefix}:{}", template(&self.subject, "_")))
        ));
        lines.push("class = \"Record\"".into());
        lines.push(format!("label = {}", quoted(&label)));
        lines.extend(self.layout_keys());
        lines.extend(self.value_keys());

        lines.push("columns = [".into());
        lines.extend(columns.iter().map(|(entry, _)| format!("  {entry},")));
        lines.join("\n") + "\n]\n"
    }

    fn layout_keys(&self) -> Vec<String> {
        let mut keys = Vec::new();
        keys.extend(
            self.options
                .sheet
                .as_ref()
                .map(|sheet| format!("sheet = {}", quoted(sheet))),
        );
        match self.top.syntax {
            Syntax::Quoted(separator) => keys.push(format!(
                "separator = {}",
                quoted(&char::from(separator).to_string())
            )),
            Syntax::Spaces => keys.push("separator = \"whitespace\"".into()),
            _ => {}
        }

        if self.top.header_line.is_none() {
            keys.push("header = false".into());
        }
        if let skipped @ 1.. = skipped_lines(&self.top) {
            keys.push(format!("skip = {skipped}"));
        }
        if self.top.is_short {
            keys.push("row_names = true".into());
        }
        keys.push(format!(
            "comment = {}",
            quoted(self.profile.markers.comment)
        ));
        keys
    }

    fn value_keys(&self) -> Vec<String> {
        let mut keys = Vec::new();
        if self.profile.markers.na_is_null {
            keys.push(format!("unquoted_nulls = [{}]", quoted(NA)));
        }

        let columns = self
            .profile
            .columns
            .iter()
            .filter(|column| !column.is_link());
        let readings: Vec<_> = columns
            .filter_map(|column| column.numbers.reading(self.mark))
            .collect();
        if !readings.is_empty() || self.options.decimal.is_some() {
            keys.push(format!("decimal = \"{}\"", self.mark.as_char()));
        }
        if readings.iter().any(|reading| reading.is_grouped) {
            keys.push("thousands = true".into());
        }
        keys
    }

    /// A text column whose name ends with one of [`LABEL_WORDS`], the earlier the better.
    fn label_column(&self) -> Option<usize> {
        LABEL_WORDS.into_iter().find_map(|word| {
            self.profile.columns.iter().position(|column| {
                let fits_in_template = !column.name.contains(['{', '}']);
                fits_in_template
                    && column.is_text(self.mark)
                    && slug(&column.name).rsplit('-').next() == Some(word)
            })
        })
    }

    /// How the file is read, in a few words.
    fn reading(&self) -> String {
        let mut parts = vec![match self.top.syntax {
            Syntax::Sheet => "in a workbook".to_owned(),
            Syntax::Spaces => "separated by whitespace".to_owned(),
            _ if self.top.headings.len() == 1 => "in one column".to_owned(),
            Syntax::Quoted(b'\t') => "separated by tabs".to_owned(),
            Syntax::Quoted(separator) | Syntax::Plain(separator) => {
                format!("separated by `{}`", char::from(separator))
            }
            Syntax::Dump => String::new(),
        }];

        parts.push(match self.top.header_line {
            Some(line) => format!("with the header on line {line}"),
            None => "without a header".to_owned(),
        });
        if self.mark == DecimalMark::Comma {
            parts.push("with decimal commas".to_owned());
        }
        if self.profile.markers.na_is_null {
            parts.push("with NA for no value".to_owned());
        }
        parts.join(", ")
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.top.header_line.is_none() && self.options.header == HeaderLine::Unknown {
            let line = self.top.first_row_line;
            warnings.push(format!(
                "the table seems to have no header, since line {line} looks like the rows below it; name the columns in \
                 the mapping, or draft again with --header-line {line}"
            ));
        }
        if self.top.is_short {
            warnings.push(
                "the header is one cell shorter than the rows, so they are taken to start with row names, as in R; if \
                 it is the last heading that is missing, add it to the file, and if the line is a title, draft again \
                 with --no-header"
                    .to_owned(),
            );
        }

        if let [only] = &self.profile.columns[..]
            && only.has_prose
        {
            warnings.push(
                "the table seems to have one column; if it has more, draft again with --separator"
                    .to_owned(),
            );
        }

        for column in &self.profile.columns {
            let of_numbers = decimal::warning(column, self.mark, self.top.syntax);
            warnings.extend(of_numbers.or_else(|| column.warning(self.mark)));

            if column.has_null(NA) && column.is_text(self.mark) && !self.profile.markers.na_is_null
            {
                let name = &column.name;
                warnings.push(format!(
                    "in the column {name:?}, NA stays text; if it means no value, set nulls = [\"NA\"] in the mapping"
                ));
            }
        }
        warnings
    }
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Text => "text",
        Kind::Integer => "integer",
        Kind::Decimal => "decimal",
        Kind::Double => "double",
        Kind::Boolean => "boolean",
        Kind::Date => "date",
        Kind::DateTime => "datetime",
    }
}

fn describe(meaning: Meaning<'_>) -> String {
    match meaning {
        Meaning::Literal(kind) => kind_name(kind).to_owned(),
        Meaning::Link("curie" | "url", None) => "link".to_owned(),
        Meaning::Link("curie" | "url", Some(_)) => "links".to_owned(),
        Meaning::Link(prefix, None) => format!("link to {prefix}"),
        Meaning::Link(prefix, Some(_)) => format!("links to {prefix}"),
    }
}

/// Takes the first of `wanted`, `wanted-2`, `wanted-3`… that is free.
fn claim_predicate(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{wanted}-{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|choice| taken.insert(choice.clone()))
        .unwrap_or_default()
}
