//! One `data_` block as tables that remember what has been read from them.

use super::tokens::{CifToken, Tokens};
use crate::display::excerpt;
use crate::formats::count_lines;
use std::cell::Cell;

#[derive(Default)]
pub struct Block<'a> {
    pub name: &'a str,
    categories: Vec<Category<'a>>,
}

/// Written as a loop or, with one row, as pairs of names and values.
#[derive(Default)]
struct Category<'a> {
    name: &'a str,
    is_loop: bool,
    is_read: Cell<bool>,
    /// Each with whether it has been read.
    items: Vec<(&'a str, Cell<bool>)>,
    values: Vec<&'a str>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    category: &'a Category<'a>,
    values: &'a [&'a str],
}

impl<'a> Block<'a> {
    /// An error comes with the number of lines above it.
    pub(super) fn parse(text: &'a str) -> Result<Self, (u64, String)> {
        let mut block = Self::default();
        let mut tokens = Tokens::new(text);
        let result = block.read(&mut tokens).and_then(|()| block.check_end(text));
        result
            .map(|()| block)
            .map_err(|cause| (count_lines(text[..tokens.offset].trim_end()), cause))
    }

    fn read(&mut self, tokens: &mut Tokens<'a>) -> Result<(), String> {
        while let Some(token) = tokens.read()? {
            match token {
                CifToken::Block(name) => self.name = name,
                CifToken::Loop => self.start_category(true)?,
                CifToken::Name(name) => self.add_item(name)?,
                CifToken::Value(value) => self.add_value(value)?,
            }
        }
        Ok(())
    }

    fn add_item(&mut self, name: &'a str) -> Result<(), String> {
        let (category, item) = name.split_once('.').unwrap_or((name, ""));
        if !self
            .categories
            .last()
            .is_some_and(|last| last.takes_item(category, item))
        {
            self.start_category(false)?;
        }

        if let Some(last) = self.categories.last_mut() {
            last.name = category;
            last.items.push((item, Cell::new(false)));
        }
        Ok(())
    }

    fn add_value(&mut self, value: &'a str) -> Result<(), String> {
        match self.categories.last_mut() {
            Some(last) if last.takes_value() => last.values.push(value),
            _ => return Err(format!("the value {} belongs to no item", excerpt(value))),
        }
        Ok(())
    }

    fn start_category(&mut self, is_loop: bool) -> Result<(), String> {
        self.check_last_category()?;
        self.categories.push(Category {
            is_loop,
            ..Category::default()
        });
        Ok(())
    }

    /// At the end, only the `#` that closes a category tells a loop without rows from a file that is cut off.
    fn check_end(&self, text: &str) -> Result<(), String> {
        match self.categories.last() {
            Some(last) if last.is_empty_loop() && !text.trim_end().ends_with('#') => Err(format!(
                "the loop of _{} has no values; is the file cut off?",
                last.name
            )),
            _ => self.check_last_category(),
        }
    }

    fn check_last_category(&self) -> Result<(), String> {
        match self.categories.last() {
            Some(last) if last.is_empty_loop() => Ok(()),
            Some(last)
                if last.values.is_empty()
                    || !last.values.len().is_multiple_of(last.items.len()) =>
            {
                Err(format!("the last row of _{} lacks values", last.name))
            }
            _ => Ok(()),
        }
    }

    pub fn rows(&self, name: &'static str) -> impl Iterator<Item = Row<'_>> {
        self.categories
            .iter()
            .filter(move |category| category.name.eq_ignore_ascii_case(name))
            .flat_map(|category| {
                category.is_read.set(true);
                category
                    .values
                    .chunks(category.items.len())
                    .map(move |values| Row { category, values })
            })
    }

    /// The categories that hold a value and whose rows were not asked for.
    pub fn unread(&self) -> impl Iterator<Item = &str> {
        let is_unread = |category: &&Category<'_>| {
            !category.is_read.get() && category.values.iter().any(|v| !v.is_empty())
        };
        self.categories
            .iter()
            .filter(is_unread)
            .map(|category| category.name)
    }
}

impl Category<'_> {
    fn takes_item(&self, category: &str, item: &str) -> bool {
        if self.is_loop {
            self.values.is_empty() && !self.ends_before(category, item)
        } else {
            self.name == category && self.values.len() == self.items.len()
        }
    }

    fn takes_value(&self) -> bool {
        let is_named_loop = self.is_loop && !self.items.is_empty();
        is_named_loop || self.values.len() < self.items.len()
    }

    /// CIF does not allow one, but some programs write it for a category that has no rows.
    fn is_empty_loop(&self) -> bool {
        self.is_loop && !self.items.is_empty() && self.values.is_empty()
    }

    /// A loop holds one category, so an item of another one starts the next.
    fn ends_before(&self, category: &str, item: &str) -> bool {
        !self.items.is_empty() && !item.is_empty() && !self.name.eq_ignore_ascii_case(category)
    }
}

impl<'a> Row<'a> {
    pub fn category(self) -> &'a str {
        self.category.name
    }

    /// Empty if the item is absent or null.
    pub fn get(self, item: &str) -> &'a str {
        let mut cells = self.category.items.iter().zip(self.values);
        cells
            .find(|((name, _), _)| name.eq_ignore_ascii_case(item))
            .map_or("", |((_, is_read), value)| {
                is_read.set(true);
                value
            })
    }

    /// The items that have a value and were not asked for.
    pub fn unread(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let cells = self.category.items.iter().zip(self.values);
        cells
            .filter(|((_, is_read), value)| !is_read.get() && !value.is_empty())
            .map(|((name, _), value)| (*name, *value))
    }
}
