//! One record as a tree that remembers what has been read from it.

use crate::display::excerpt;
use foldhash::HashSet;
use serde_json::Value;
use std::cell::RefCell;
use std::fmt;

pub struct JsonTree {
    root: Value,
    /// The addresses of the values that are dealt with, with all inside them. They are compared, never followed.
    read: RefCell<HashSet<*const Value>>,
}

impl JsonTree {
    pub fn parse(json: &str) -> Result<Self, String> {
        match serde_json::from_str(json) {
            Ok(root @ Value::Object(_)) => Ok(Self {
                root,
                read: RefCell::default(),
            }),
            Ok(_) => Err(format!(
                "a record must be a JSON object, not {}",
                excerpt(json.trim())
            )),
            Err(error) => Err(format!("the JSON is malformed: {error} of the record")),
        }
    }

    pub fn root(&self) -> Field<'_> {
        Field {
            tree: self,
            value: &self.root,
        }
    }

    /// Calls `report` with the path and the value of everything that holds data and was not read.
    pub fn report_unread(&self, report: &mut dyn FnMut(&str, &str)) {
        walk_unread(&self.root, &self.read.borrow(), &mut Vec::new(), report);
    }
}

/// The parser's own limit on nesting bounds the recursion.
fn walk_unread<'a>(
    value: &'a Value,
    read: &HashSet<*const Value>,
    path: &mut Vec<&'a str>,
    report: &mut dyn FnMut(&str, &str),
) {
    match value {
        _ if read.contains(&std::ptr::from_ref(value)) => {}
        Value::Null => {}
        Value::String(text) if text.is_empty() => {}
        Value::String(text) => report(&path.join("."), text),
        Value::Bool(_) | Value::Number(_) => report(&path.join("."), &value.to_string()),
        Value::Array(items) => {
            for item in items {
                walk_unread(item, read, path, report);
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                path.push(key);
                walk_unread(field, read, path, report);
                path.pop();
            }
        }
    }
}

/// A value, or the absence of one, which has no fields, items or text. It displays as its string, number or truth.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    tree: &'a JsonTree,
    value: &'a Value,
}

impl<'a> Field<'a> {
    /// False where a path led to nothing.
    pub fn exists(self) -> bool {
        !self.value.is_null()
    }

    /// The value at a path such as `status.start.date`.
    pub fn get(self, path: &str) -> Self {
        Self {
            value: path.split('.').fold(self.value, |value, key| &value[key]),
            ..self
        }
    }

    /// The items of the array at a path. Any other value there counts as one item.
    pub fn list(self, path: &str) -> impl Iterator<Item = Self> + use<'a> {
        let items = match self.get(path).value {
            Value::Array(items) => items.as_slice(),
            Value::Null => &[],
            one => std::slice::from_ref(one),
        };
        items.iter().map(move |value| Self { value, ..self })
    }

    /// The trimmed string at a path. Any other value there is empty, and stays unread.
    pub fn text(self, path: &str) -> &'a str {
        self.get(path).as_text()
    }

    /// As [`text`](Self::text), for this value.
    pub fn as_text(self) -> &'a str {
        self.value
            .as_str()
            .inspect(|_| self.ignore())
            .map_or("", str::trim)
    }

    /// The value, if it is `true` or `false`.
    pub fn as_boolean(self) -> Option<bool> {
        self.value.as_bool().inspect(|_| self.ignore())
    }

    /// The value, if it is a whole number that is not negative.
    pub fn as_count(self) -> Option<u64> {
        self.value.as_u64().inspect(|_| self.ignore())
    }

    /// The value as compact JSON, to name a node by. This reads nothing.
    pub(crate) fn content(self) -> impl fmt::Display + use<'a> {
        self.value
    }

    /// Leaves this value and all inside it out of the report of what was not converted.
    pub fn ignore(self) {
        self.tree.read.borrow_mut().insert(self.value);
    }
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Value::Bool(_) | Value::Number(_) => {
                self.ignore();
                write!(out, "{}", self.value)
            }
            _ => out.write_str(self.as_text()),
        }
    }
}
