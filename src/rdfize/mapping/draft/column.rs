//! What all the values of a column have in common.

use super::quoted;
use crate::formats::{DateError, parse_date};
use crate::registry::{Namespace, Registry};
use hashbrown::HashSet;
use std::collections::BTreeSet;

const NULLS: [&str; 7] = ["-", ".", "NA", "N/A", "n/a", "NULL", "NaN"];
const LIST_SEPARATORS: [char; 3] = ['|', ';', ','];
/// Repeats are looked for among this many rows, which bounds the memory.
const COMPARED_ROWS: usize = 100_000;

/// In order of preference.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueShape {
    /// An identifier in the namespace that the column's name suggests.
    Member,
    Integer,
    Decimal,
    Double,
    Boolean,
    Date,
    Url,
    Curie,
}

pub struct ColumnProfile<'a> {
    pub name: &'a str,
    registry: &'a Registry,
    /// The namespace that its name suggests.
    namespace: Option<&'a Namespace>,
    /// What every value so far could be, alone or as a list with this separator.
    shapes: Vec<(ValueShape, Option<char>)>,
    nulls: BTreeSet<&'static str>,
    has_values: bool,
    pub has_gaps: bool,
    pub has_repeats: bool,
    seen: HashSet<u64>,
}

impl<'a> ColumnProfile<'a> {
    pub fn new(name: &'a str, registry: &'a Registry) -> Self {
        use ValueShape::{Boolean, Curie, Date, Decimal, Double, Integer, Member, Url};
        let words = slug(name);
        let stem = ["-id", "-ids", "-accession"]
            .iter()
            .find_map(|suffix| words.strip_suffix(suffix));

        let alone = [Member, Integer, Decimal, Double, Boolean, Date, Url, Curie]
            .map(|shape| (shape, None));
        let lists = LIST_SEPARATORS
            .into_iter()
            .flat_map(|separator| [Member, Curie].map(|s| (s, Some(separator))));

        Self {
            name,
            registry,
            namespace: registry.lookup(&words).or_else(|| registry.lookup(stem?)),
            shapes: alone.into_iter().chain(lists).collect(),
            nulls: BTreeSet::new(),
            has_values: false,
            has_gaps: false,
            has_repeats: false,
            seen: HashSet::new(),
        }
    }

    pub fn observe(&mut self, value: &str) {
        let null = NULLS.into_iter().find(|null| *null == value);
        self.nulls.extend(null);
        if value.is_empty() || null.is_some() {
            self.has_gaps = true;
            return;
        }

        self.has_values = true;
        if !self.has_repeats && self.seen.len() < COMPARED_ROWS {
            let hash = std::hash::BuildHasher::hash_one(self.seen.hasher(), value);
            let is_new = self.seen.insert(hash);
            self.has_repeats = !is_new;
        }

        let mut shapes = std::mem::take(&mut self.shapes);
        shapes.retain(|&(shape, list)| {
            value
                .split(|c| Some(c) == list)
                .all(|item| self.fits(shape, item.trim()))
        });
        self.shapes = shapes;
    }

    fn fits(&self, shape: ValueShape, value: &str) -> bool {
        let digits = value.strip_prefix('-').unwrap_or(value);
        // A leading zero marks a code, such as a postcode, which a number would lose.
        let is_code = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_number =
            || !is_code && !value.starts_with('+') && value.parse().is_ok_and(f64::is_finite);
        let is_one_word =
            !value.contains(|c: char| c.is_whitespace() || LIST_SEPARATORS.contains(&c));
        let is_member = |namespace: &Namespace| namespace.matches(namespace.local_id(value));

        match shape {
            ValueShape::Member => is_one_word && self.namespace.and_then(is_member) == Some(true),
            ValueShape::Integer => is_number() && digits.bytes().all(|byte| byte.is_ascii_digit()),
            ValueShape::Decimal => is_number() && !value.contains(['e', 'E']),
            ValueShape::Double => is_number(),
            ValueShape::Boolean => ["true", "false", "yes", "no"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(value)),
            ValueShape::Date => {
                let mut numbers = value.split(|c: char| !c.is_ascii_digit());
                let has_full_year = numbers.any(|number| number.len() == 4);
                let has_time = value.contains(':');
                has_full_year && !has_time && parse_date(value, None) != Err(DateError::NotADate)
            }
            ValueShape::Url => {
                !value.contains([' ', '|'])
                    && ["http://", "https://"].iter().any(|s| value.starts_with(s))
            }
            ValueShape::Curie => {
                let namespace = value
                    .split_once(':')
                    .and_then(|(prefix, _)| self.registry.lookup(prefix));
                is_one_word
                    && namespace.is_some_and(|namespace| is_member(namespace) != Some(false))
            }
        }
    }

    fn shape(&self) -> Option<(ValueShape, Option<char>)> {
        self.shapes.first().copied().filter(|_| self.has_values)
    }

    pub fn is_text(&self) -> bool {
        self.shape().is_none()
    }

    /// Whether its values could identify rows, as measurements and lists cannot.
    pub fn could_identify(&self) -> bool {
        use ValueShape::{Curie, Integer, Member};
        matches!(self.shape(), None | Some((Member | Integer | Curie, None)))
    }

    /// Its entry in `columns`. In a text column a value such as `NA` may be meant, so it stays.
    pub fn declaration(&self, predicate: &str) -> String {
        let mut keys = vec![
            ("name", quoted(self.name)),
            ("predicate", quoted(predicate)),
        ];

        if let Some((shape, list)) = self.shape() {
            let (key, value) = match shape {
                ValueShape::Member => ("link", self.namespace.map_or("curie", Namespace::prefix)),
                ValueShape::Integer => ("kind", "integer"),
                ValueShape::Decimal => ("kind", "decimal"),
                ValueShape::Double => ("kind", "double"),
                ValueShape::Boolean => ("kind", "boolean"),
                ValueShape::Date => ("kind", "date"),
                ValueShape::Url => ("link", "url"),
                ValueShape::Curie => ("link", "curie"),
            };
            keys.push((key, quoted(value)));
            keys.extend(list.map(|separator| ("list", quoted(&separator.to_string()))));
            if !self.nulls.is_empty() {
                keys.push(("nulls", Vec::from_iter(self.nulls.iter().copied()).into()));
            }
        }

        let keys: Vec<_> = keys
            .iter()
            .map(|(key, value)| format!("{key} = {value}"))
            .collect();
        format!("{{ {} }}", keys.join(", "))
    }

    /// `x-<prefix>` for a link to one namespace, as everywhere in Bio2RDF; else its name.
    pub fn predicate(&self) -> String {
        match (self.shape(), self.namespace) {
            (Some((ValueShape::Member, _)), Some(namespace)) => format!("x-{}", namespace.prefix()),
            _ => Some(slug(self.name))
                .filter(|slug| !slug.is_empty())
                .unwrap_or_else(|| "column".into()),
        }
    }
}

/// Lower-case words with hyphens between them.
pub fn slug(name: &str) -> String {
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words.join("-").to_lowercase()
}
