//! A random table, and the statements that it makes.

use fastrand::Rng;
use oxrdf::{Literal, NamedNode};
use std::collections::BTreeSet;

const TEXTS: [&str; 14] = [
    "liver",
    "p53, wild type",
    "a; b",
    "two\nlines",
    "one\n\n# three, 4; 5",
    "5\" dish",
    "\"quoted\"",
    "Zürich β",
    "=1+1",
    "x|y",
    "tab\there",
    "<b> & c",
    "#7",
    "a\\b",
];

#[derive(Clone)]
pub enum Value {
    Missing,
    Text(String),
    Gene(String),
    Integer(u32),
    /// In thousandths, and never whole.
    Decimal(i32),
    /// A digit, and a negative power of ten.
    Tiny(u8, u8),
    Boolean(bool),
    /// A day of March 2025.
    Date(u8),
}

/// Which columns a saved table has names for.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    All,
    AllButFirst,
    None,
}

pub struct RandomTable {
    /// Each with its predicate.
    pub headings: Vec<(&'static str, &'static str)>,
    pub rows: Vec<Vec<Value>>,
}

type Generator = fn(&mut Rng) -> Value;

impl RandomTable {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let text: Generator = |rng| Value::Text(TEXTS[rng.usize(..TEXTS.len())].to_owned());
        let mut columns: Vec<(_, Generator)> = vec![
            (("reads", "reads"), |rng| {
                Value::Integer(rng.u32(..3_000_000) >> rng.u32(..20))
            }),
            (("% GC", "gc"), |rng| Value::Integer(rng.u32(..100))),
            (("p.adj", "p-adj"), |rng| {
                Value::Tiny(rng.u8(1..10), rng.u8(10..200))
            }),
            (("hit", "hit"), |rng| Value::Boolean(rng.bool())),
            (("tested", "tested"), |rng| Value::Date(rng.u8(1..=31))),
            (("note", "note"), text),
            (("size; \"mm\", dry", "size-mm-dry"), text),
        ];
        rng.shuffle(&mut columns);
        columns.truncate(rng.usize(..=columns.len()));

        // One column of fractions shows the decimal mark.
        let weight: Generator =
            |rng| Value::Decimal(rng.i32(-3000..3000) * 1000 + rng.i32(1..100) * 10);
        let heading = if rng.bool() {
            "Weight\n(mg)"
        } else {
            "Weight (mg)"
        };
        columns.insert(
            rng.usize(..=columns.len()),
            ((heading, "weight-mg"), weight),
        );

        let keys = rng.u8(..3);
        let key = |row: usize| match keys {
            0 => Value::Gene(format!("ENSG{:011}", 141_510 + 37 * row)),
            1 => Value::Text(format!("#{row}")),
            _ => Value::Text(format!("S{row}")),
        };

        let full_row = rng.usize(..3);
        let mut rows = Vec::new();
        for row in 0..rng.usize(3..12) {
            let mut cells = vec![key(row)];
            for ((_, predicate), generate) in &columns {
                let may_be_missing = row != full_row && *predicate != "weight-mg";
                let is_missing = may_be_missing && rng.u8(..6) == 0;
                cells.push(if is_missing {
                    Value::Missing
                } else {
                    generate(&mut rng)
                });
            }
            rows.push(cells);
        }

        let headings = columns.iter().map(|(heading, _)| *heading);
        Self {
            headings: [("key", "key")].into_iter().chain(headings).collect(),
            rows,
        }
    }

    pub fn statements(&self, naming: Naming) -> BTreeSet<String> {
        let mut statements = BTreeSet::new();
        for row in &self.rows {
            let subject = row[0].plain().replace('#', "%23");

            for (index, value) in row.iter().enumerate() {
                let predicate = match (value, naming) {
                    (Value::Missing, _) => continue,
                    (Value::Gene(_), _) => "x-ensembl".to_owned(),
                    (_, Naming::None) => format!("column-{}", index + 1),
                    (_, Naming::AllButFirst) if index == 0 => "row-name".to_owned(),
                    _ => self.headings[index].1.to_owned(),
                };
                statements.insert(format!(
                    "<http://bio2rdf.org/t:{subject}> <http://bio2rdf.org/t_vocabulary:{predicate}> {}",
                    value.term()
                ));
            }
        }
        statements
    }
}

impl Value {
    /// As a clean file has it.
    pub fn plain(&self) -> String {
        match self {
            Self::Missing => String::new(),
            Self::Text(text) | Self::Gene(text) => text.clone(),
            Self::Integer(integer) => integer.to_string(),
            Self::Decimal(thousandths) => (f64::from(*thousandths) / 1000.0).to_string(),
            Self::Tiny(digit, power) => format!("{digit}e-{power}"),
            Self::Boolean(truth) => truth.to_string(),
            Self::Date(day) => format!("2025-03-{day:02}"),
        }
    }

    fn term(&self) -> String {
        let datatype = match self {
            Self::Gene(id) => return format!("<http://bio2rdf.org/ensembl:{id}>"),
            Self::Missing | Self::Text(_) => "string",
            Self::Integer(_) => "integer",
            Self::Decimal(_) => "decimal",
            Self::Tiny(..) => "double",
            Self::Boolean(_) => "boolean",
            Self::Date(_) => "date",
        };
        let datatype =
            NamedNode::new_unchecked(format!("http://www.w3.org/2001/XMLSchema#{datatype}"));
        Literal::new_typed_literal(self.plain(), datatype).to_string()
    }
}
