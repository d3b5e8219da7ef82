//! The columns and cells of one table.

use super::Value;
use super::rows::{Row, Rows, TableKey};
use crate::display::Sheet;
use crate::lookup::Result;
use crate::lookup::biology::Biology;
use crate::meaning::Kind;
use crate::store::TermId;
use serde::Serialize;
use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};

/// Up to so many things are in the order of their names, and more in that of their identifiers, which need not be read.
const MOST_NAMES_SORTED: usize = 1000;

/// The statements that link a thing to things of one kind.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// Such as `diseases`, or `diseases-set-apart`.
    pub id: String,
    /// For a reader.
    pub title: String,
    /// Whether its rows are the negated, refuted and uncertain ones.
    pub is_set_apart: bool,
    /// The first is the thing at the other end.
    pub columns: Vec<String>,
    /// A cell has any number of values.
    pub rows: Vec<Vec<Vec<Value>>>,
    /// The rows that it has, listed or not.
    pub total: usize,
    /// How many identifiers its first column has.
    pub distinct: usize,
    /// A query for the same statements.
    pub sparql: String,
    /// Whether the counts are only of the statements that were looked at.
    #[serde(skip)]
    pub(crate) is_cut: bool,
}

/// Which rows of a table are listed.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    /// The title of a column.
    pub sort: Option<&'a str>,
    pub is_descending: bool,
    pub skipped: usize,
    pub most: usize,
}

impl Window<'_> {
    pub fn first(most: usize) -> Self {
        Self {
            sort: None,
            is_descending: false,
            skipped: 0,
            most,
        }
    }
}

#[derive(Clone, Copy)]
enum Column<'a> {
    Other,
    Stance,
    Relation,
    Descendant,
    Declared(&'a str),
    Source,
    Evidence,
    Publications,
}

impl Table {
    /// With the first column's identifier before its name.
    pub(crate) fn sheet(&self) -> Sheet {
        let joined = |cell: &Vec<Value>| {
            Vec::from_iter(cell.iter().map(|value| value.text.as_str())).join("|")
        };
        let cells = |row: &Vec<Vec<Value>>| {
            let id = row.first().and_then(|cell| cell.first()?.id.clone());
            std::iter::once(id.unwrap_or_default())
                .chain(row.iter().map(joined))
                .collect()
        };

        Sheet {
            header: std::iter::once("Identifier".to_owned())
                .chain(self.columns.clone())
                .collect(),
            rows: self.rows.iter().map(cells).collect(),
        }
    }
}

/// Makes cells, and remembers each term's, since most recur.
pub(super) struct Cells<'a> {
    biology: &'a Biology<'a>,
    things: HashMap<TermId, Value>,
    values: HashMap<TermId, Value>,
}

impl<'a> Cells<'a> {
    pub fn new(biology: &'a Biology<'a>) -> Self {
        Self {
            biology,
            things: HashMap::new(),
            values: HashMap::new(),
        }
    }

    pub fn table(&mut self, key: TableKey, gathered: Rows, window: Window<'_>) -> Result<Table> {
        let Rows { mut rows, is_cut } = gathered;
        let columns = self.columns(key, &rows);
        let titles: Vec<_> = columns
            .iter()
            .map(|&column| title(column, key).to_owned())
            .collect();
        let distinct = rows.chunk_by(|a, b| a.other == b.other).count();
        let sparql = self.biology.sparql(&rows, key.is_set_apart);

        let chosen = titles
            .iter()
            .position(|title| Some(title.as_str()) == window.sort);
        if let Some(index) = chosen.or((distinct <= MOST_NAMES_SORTED).then_some(0)) {
            rows = self.sorted(rows, columns[index], window.is_descending)?;
        }

        let mut listed = Vec::new();
        for row in rows.iter().skip(window.skipped).take(window.most) {
            listed.push(
                columns
                    .iter()
                    .map(|&column| self.cell(row, column))
                    .collect::<Result<_>>()?,
            );
        }

        let [_, name, _] = key.topic.names();
        Ok(Table {
            id: key.id(),
            title: if key.is_set_apart {
                format!("{name}: negated, refuted or uncertain")
            } else {
                name.to_owned()
            },
            is_set_apart: key.is_set_apart,
            columns: titles,
            rows: listed,
            total: rows.len(),
            distinct,
            sparql,
            is_cut,
        })
    }

    fn columns(&self, key: TableKey, rows: &[Row]) -> Vec<Column<'a>> {
        let used: BTreeSet<usize> = rows.iter().map(|row| row.association).collect();
        let associations = || {
            used.iter()
                .map(|&index| &self.biology.model.associations[index])
        };
        let declared: BTreeSet<&str> = associations()
            .flat_map(|association| &association.columns)
            .map(|(title, _)| title.as_str())
            .collect();

        let mut columns = vec![Column::Other];
        columns.extend(key.is_set_apart.then_some(Column::Stance));
        columns.push(Column::Relation);
        columns.extend(
            rows.iter()
                .any(|row| row.descendant.is_some())
                .then_some(Column::Descendant),
        );
        columns.extend([Column::Source, Column::Evidence]);
        columns.extend(declared.into_iter().map(Column::Declared));
        columns.extend(
            associations()
                .any(|association| !association.publications.is_empty())
                .then_some(Column::Publications),
        );
        columns
    }

    /// Numbers by their value, then text, and empty cells last in either direction.
    fn sorted(
        &mut self,
        rows: Vec<Row>,
        column: Column<'_>,
        is_descending: bool,
    ) -> Result<Vec<Row>> {
        let mut keyed = Vec::new();
        for row in rows {
            let text = self
                .cell(&row, column)?
                .first()
                .map(|value| value.text.to_lowercase());
            let number = text.as_ref().and_then(|text| text.parse::<f64>().ok());
            keyed.push((number.filter(|number| number.is_finite()), text, row));
        }

        keyed.sort_by(|(a_number, a_text, _), (b_number, b_text, _)| {
            let order = match (a_number, b_number) {
                (Some(a), Some(b)) => a.total_cmp(b),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (None, None) => a_text.cmp(b_text),
            };
            let order = if is_descending {
                order.reverse()
            } else {
                order
            };
            a_text.is_none().cmp(&b_text.is_none()).then(order)
        });
        Ok(keyed.into_iter().map(|(_, _, row)| row).collect())
    }

    fn cell(&mut self, row: &Row, column: Column<'_>) -> Result<Vec<Value>> {
        let biology = self.biology;
        let association = &biology.model.associations[row.association];
        let text = |text: &str| Ok(vec![Value::text(text)]);
        biology.lookup.control.check()?;

        match column {
            Column::Other => Ok(vec![self.thing(row.other)?]),
            Column::Stance => text(row.stance.words()),
            Column::Relation => text(&biology.predicate(association, row.node)?.words()),
            Column::Descendant => Ok(vec![self.thing(row.descendant.unwrap_or(row.own))?]),
            Column::Source => text(association.source.as_str()),
            Column::Evidence => {
                let mut values =
                    self.values(biology.follow_all(&association.evidence, row.node)?)?;
                values.extend(
                    association
                        .declared
                        .evidence_note
                        .as_deref()
                        .map(Value::text),
                );
                Ok(values)
            }
            Column::Declared(title) => {
                match association.columns.iter().find(|(own, _)| own == title) {
                    Some((_, path)) => self.values(biology.follow(path, row.node)?),
                    None => Ok(Vec::new()),
                }
            }
            Column::Publications => {
                let publications = biology.follow_all(&association.publications, row.node)?;
                publications
                    .into_iter()
                    .map(|term| biology.identifier(term))
                    .collect()
            }
        }
    }

    fn values(&mut self, terms: Vec<TermId>) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        for term in terms {
            let value = match self.values.get(&term) {
                Some(value) => value.clone(),
                None => self.biology.lookup.display(term)?.into(),
            };
            self.values.insert(term, value.clone());
            values.push(value);
        }
        Ok(values)
    }

    /// By its own name; or else by that of another record of it, or of its gene.
    pub fn thing(&mut self, term: TermId) -> Result<Value> {
        if let Some(value) = self.things.get(&term) {
            return Ok(value.clone());
        }

        let biology = self.biology;
        let mut name = biology.name_of(&[term])?;
        if name.is_none()
            && let [thing] = &biology.things(term)?[..]
        {
            name = biology.name_of(&thing.members)?;
            if name.is_none()
                && thing.kind() == Kind::Protein
                && let [gene] = &biology.genes_of(thing)?[..]
            {
                name = biology.name_of(&gene.members)?;
            }
        }

        let value = match name {
            Some(text) => Value {
                text,
                ..biology.identifier(term)?
            },
            None => biology.lookup.display(term)?.into(),
        };
        self.things.insert(term, value.clone());
        Ok(value)
    }
}

fn title(column: Column<'_>, key: TableKey) -> &str {
    match column {
        Column::Other => key.topic.names()[2],
        Column::Stance => "Status",
        Column::Relation => "Relation",
        Column::Descendant => "Annotated to",
        Column::Declared(title) => title,
        Column::Source => "Source",
        Column::Evidence => "Evidence",
        Column::Publications => "References",
    }
}
