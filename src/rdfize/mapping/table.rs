//! The engine for declared tables.

use super::choice::Choice;
use super::declaration;
use super::notation::Notation;
use super::symbols::SymbolCheck;
use super::template::Template;
use crate::display::excerpt;
use crate::formats::workbook::SheetChoice;
use crate::formats::{FormatError, Row, Syntax, Table, TomlFile, suggestion};
use crate::rdfize::{Entity, Kind, Output, Provenance, Stance, Unconverted, same_value};
use regex::Regex;
use toml::Spanned;

pub struct MappedTable {
    pub file: String,
    pub format: Table,
    pub(super) sheet: SheetChoice,
    /// Whether rows are meant to share a subject.
    pub(super) merges_rows: bool,
    prefix: String,
    identifier: Template,
    class: Option<String>,
    class_by: Option<Choice<String>>,
    label: Option<Template>,
    description: Option<Template>,
    columns: Vec<MappedColumn>,
}

struct MappedColumn {
    name: String,
    predicate: Option<String>,
    object: Object,
    notation: Notation,
    symbols: SymbolCheck,
    list: Option<String>,
    nulls: Vec<String>,
    pattern: Option<Regex>,
    values: Vec<String>,
    predicate_by: Option<Choice<String>>,
    negated_by: Option<Choice<Stance>>,
}

/// What a column's values become.
enum Object {
    Literal(Kind),
    /// Identifiers in the namespace with this prefix.
    Member(String),
    Curie,
    Url,
}

impl MappedTable {
    pub(super) fn new(
        table: declaration::Table,
        file: &TomlFile,
        provenance: &Provenance,
        earlier: &[Self],
    ) -> Result<Self, FormatError> {
        check_file(&table.file, file, provenance, earlier)?;

        let names: Vec<_> = table
            .columns
            .iter()
            .map(|column| column.name.get_ref().as_str())
            .collect();
        for (index, column) in table.columns.iter().enumerate() {
            if names[..index].contains(&names[index]) {
                let cause = format!("the column `{}` is declared twice", column.name);
                return Err(file.error(column.name.span().start, cause));
            }
        }

        let template = |text: &str, at: &Spanned<String>| {
            Template::parse(text, &names).map_err(|cause| file.error(at.span().start, cause))
        };
        let optional = |text: &Option<Spanned<String>>| {
            text.as_ref()
                .map(|text| template(text.get_ref(), text))
                .transpose()
        };

        let subject = table
            .subject
            .get_ref()
            .split_once(':')
            .filter(|(prefix, rest)| !prefix.contains('{') && rest.contains('{'));
        let (prefix, identifier) = subject.ok_or_else(|| {
            file.error(
                table.subject.span().start,
                "the subject must look like `prefix:{column}`",
            )
        })?;
        let identifier = template(identifier, &table.subject)?;
        let names: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        let notation = Notation::new(table.decimal, table.thousands);

        Ok(Self {
            file: table.file.get_ref().clone(),
            format: format_of(&table, &identifier, file)?,
            sheet: SheetChoice {
                name: table.sheet,
                decimal: table.decimal,
            },
            merges_rows: table.merge_rows,
            prefix: prefix.to_owned(),
            identifier,
            label: optional(&table.label)?,
            description: optional(&table.description)?,
            class: table.class,
            class_by: table
                .class_by
                .map(|choice| Choice::of_terms(choice, &names, file))
                .transpose()?,
            columns: table
                .columns
                .into_iter()
                .map(|column| MappedColumn::new(column, &names, notation, file))
                .collect::<Result<_, _>>()?,
        })
    }

    /// The identifier of a row's subject. `None` if a column that it needs is empty.
    pub(super) fn identifier(&self, row: &Row<'_>) -> Option<String> {
        let is_whole = self
            .identifier
            .columns()
            .all(|column| !row.at(column).is_empty());
        is_whole.then(|| self.identifier.fill(row).to_string())
    }

    /// Writes a row's subject and its mapped columns, and returns the subject.
    pub fn convert<'r, 'd>(
        &self,
        row: &Row<'_>,
        out: &'r Output<'d>,
    ) -> Result<Entity<'r, 'd>, Unconverted> {
        let mut subject_columns = self.identifier.columns();
        if let Some(column) = subject_columns.find(|&column| row.at(column).is_empty()) {
            return Err(Unconverted::reject(format_args!(
                "the column {} is empty",
                self.columns[column].name
            )));
        }
        self.identifier
            .columns()
            .try_for_each(|column| self.columns[column].check_pattern(row.at(column)))?;

        let subject = out.record(&self.prefix, self.identifier.fill(row))?;
        if let Some(class) = &self.class {
            subject.a(class.as_str());
        }
        if let Some(class) = self
            .class_by
            .as_ref()
            .and_then(|choice| choice.of(row, subject))
        {
            subject.a(class.as_str());
        }
        if let Some(label) = &self.label {
            subject.label(label.fill(row));
        }
        if let Some(description) = &self.description {
            subject.description(description.fill(row));
        }

        for (index, column) in self.columns.iter().enumerate() {
            if row.at(index).is_empty() {
                continue;
            }

            let stance = column
                .negated_by
                .as_ref()
                .map_or(Stance::Asserted, |choice| choice.stance(row, subject));
            let predicate = column.predicate(row, subject, stance);
            match &column.list {
                Some(separator) => row
                    .items(index, separator)
                    .try_for_each(|value| column.write(subject, predicate, stance, value))?,
                None => column.write(subject, predicate, stance, row.at(index))?,
            }
        }
        Ok(subject)
    }
}

/// The file must be one of the source's, and have no table yet.
fn check_file(
    declared: &Spanned<String>,
    file: &TomlFile,
    provenance: &Provenance,
    earlier: &[MappedTable],
) -> Result<(), FormatError> {
    let id = declared.get_ref();
    let mistake = |cause: String| Err(file.error(declared.span().start, cause));

    let ids = provenance.files.iter().map(|file| file.id.as_str());
    if !ids.clone().any(|other| other == id) {
        return mistake(format!(
            "the provenance file has no file `{id}`{}",
            suggestion(id, ids)
        ));
    }
    if earlier.iter().any(|other| other.file == *id) {
        return mistake(format!("the file `{id}` has a table already"));
    }
    Ok(())
}

fn format_of(
    table: &declaration::Table,
    identifier: &Template,
    file: &TomlFile,
) -> Result<Table, FormatError> {
    let has_header = table.header.unwrap_or(true);
    let mut format = if has_header {
        Table::with_header(&[])
    } else {
        Table::without_header(&[])
    };

    for (index, column) in table.columns.iter().enumerate() {
        let name = column.name.get_ref().as_str();
        let names_subject = identifier.columns().any(|used| used == index);
        let required = column.required || !has_header || names_subject || negates(table, name);
        format = if required {
            format.required(&[name])
        } else {
            format.optional(&[name])
        };
        if column.retired {
            format = format.retired(name);
        }
        for alias in &column.aliases {
            format = format.alias(name, alias);
        }
    }

    format = format
        .in_syntax(syntax_of(table, file)?)
        .with_row_names(table.row_names)
        .skipping(table.skip)
        .comment(table.comment.as_deref().unwrap_or("#"))
        .noting_absent_columns();
    if let Some(marker) = &table.version_after {
        format = format.version_after(marker);
    }
    for marker in &table.nulls {
        format = format.null(marker);
    }
    for marker in &table.unquoted_nulls {
        format = format.unquoted_null(marker);
    }
    Ok(format)
}

fn syntax_of(table: &declaration::Table, file: &TomlFile) -> Result<Syntax, FormatError> {
    let separator = match &table.separator {
        None => b'\t',
        Some(written) => match written.get_ref().as_bytes() {
            b"whitespace" => return Ok(Syntax::Spaces),
            [separator] if !b"\"\n\r".contains(separator) => *separator,
            _ => {
                let cause = "the separator must be \"whitespace\" or an ASCII character, and no quote or line end";
                return Err(file.error(written.span().start, cause));
            }
        },
    };

    Ok(if table.quoted.unwrap_or(true) {
        Syntax::Quoted(separator)
    } else {
        Syntax::Plain(separator)
    })
}

/// Without such a column in the file, every negated statement would be published as true.
fn negates(table: &declaration::Table, name: &str) -> bool {
    let mut negations = table.columns.iter().flat_map(|column| &column.negated_by);
    negations.any(|negation| negation.column.get_ref() == name)
}

impl MappedColumn {
    fn new(
        column: declaration::Column,
        names: &[String],
        notation: Notation,
        file: &TomlFile,
    ) -> Result<Self, FormatError> {
        let mistake = |cause: &str| {
            Err(file.error(
                column.name.span().start,
                format_args!("the column `{}` {cause}", column.name),
            ))
        };
        let object = match (column.kind, column.link.as_deref()) {
            (Some(_), Some(_)) => return mistake("has both a kind and a link"),
            (Some(_), _) | (_, Some(_)) if column.predicate.is_none() => {
                return mistake("needs a predicate");
            }
            (kind, None) => Object::Literal(kind.unwrap_or_default()),
            (_, Some("curie")) => Object::Curie,
            (_, Some("url")) => Object::Url,
            (_, Some(prefix)) => Object::Member(prefix.to_owned()),
        };

        if [&column.predicate, &column.list, &column.link]
            .iter()
            .any(|text| text.as_deref() == Some(""))
        {
            return mistake("has an empty predicate, link or list separator");
        }
        if column.predicate.is_none()
            && (column.predicate_by.is_some() || column.negated_by.is_some())
        {
            return mistake("needs a predicate");
        }

        let compile = |pattern: &Spanned<String>| {
            Regex::new(&format!("^(?:{pattern})$")).map_err(|_| {
                file.error(
                    pattern.span().start,
                    "the pattern is not a regular expression",
                )
            })
        };
        let pattern = column.pattern.as_ref().map(compile).transpose()?;
        Ok(Self {
            symbols: SymbolCheck::of(column.name.get_ref()),
            notation,
            name: column.name.into_inner(),
            predicate: column.predicate,
            object,
            list: column.list,
            nulls: column.nulls,
            pattern,
            values: column.values,
            predicate_by: column
                .predicate_by
                .map(|choice| Choice::of_terms(choice, names, file))
                .transpose()?,
            negated_by: column
                .negated_by
                .map(|negation| Choice::of_stances(negation, names, file))
                .transpose()?,
        })
    }

    /// The predicate of this column in one row. The declared one is neutral, and serves where nothing else is known.
    #[inline]
    fn predicate<'r, 'd>(
        &self,
        row: &Row<'_>,
        subject: Entity<'r, 'd>,
        stance: Stance,
    ) -> Entity<'r, 'd> {
        let out = subject.output();
        let chosen = self
            .predicate_by
            .as_ref()
            .and_then(|choice| choice.of(row, subject));
        let Some(predicate) = chosen.or(self.predicate.as_ref()) else {
            return out.absent();
        };

        out.predicate(stance, predicate.as_str())
    }

    #[inline]
    fn write<'r, 'd>(
        &self,
        subject: Entity<'r, 'd>,
        predicate: Entity<'r, 'd>,
        stance: Stance,
        value: &str,
    ) -> Result<(), Unconverted> {
        if value.is_empty() || self.nulls.iter().any(|null| null == value) {
            return Ok(());
        }
        self.check_pattern(value)?;
        let Some(value) = self.known_spelling(value) else {
            subject.unknown(&self.name, value);
            return Ok(());
        };

        let out = subject.output();
        let may_be_symbol = matches!(self.object, Object::Literal(Kind::Text) | Object::Member(_));
        let was_symbol = may_be_symbol && self.symbols.became_date(value);
        if was_symbol {
            self.symbols.warn(&self.name, value, out);
        }
        if !predicate.exists() {
            return Ok(());
        }

        // A second link in the shared spelling is a plain edge, which a negated row must not give.
        let is_plain = stance == Stance::Asserted;
        match &self.object {
            Object::Literal(kind @ (Kind::Integer | Kind::Decimal | Kind::Double)) => {
                match self.notation.respell(value, *kind) {
                    Ok(number) => subject.value(predicate, *kind, number),
                    Err(complaint) => {
                        out.warn(&format!("a value of {} {complaint}", self.name), value);
                        subject
                    }
                }
            }
            Object::Literal(kind) => subject.value(predicate, *kind, value),
            Object::Member(_) if was_symbol => subject.link(predicate, out.unlinked(value)),
            Object::Member(prefix) if is_plain => subject.xref(predicate, prefix, value),
            Object::Member(prefix) => subject.link(predicate, out.entity(prefix, value)),
            Object::Curie if is_plain => subject.cross_link(predicate, out.curie(value)),
            Object::Curie => subject.link(predicate, out.curie(value)),
            Object::Url => subject.link(predicate, out.url(value)),
        };
        Ok(())
    }

    #[inline]
    fn check_pattern(&self, value: &str) -> Result<(), Unconverted> {
        if self
            .pattern
            .as_ref()
            .is_some_and(|pattern| !pattern.is_match(value))
        {
            return Err(Unconverted::reject(format_args!(
                "{} is not a valid {}",
                excerpt(value),
                self.name
            )));
        }
        Ok(())
    }

    /// The value as the closed set spells it. Without such a set, any value is known.
    #[inline]
    fn known_spelling<'a>(&'a self, value: &'a str) -> Option<&'a str> {
        if self.values.is_empty() || self.values.iter().any(|known| known == value) {
            return Some(value);
        }
        self.values
            .iter()
            .map(String::as_str)
            .find(|known| same_value(known, value))
    }
}
