//! XML files that are a long run of records.
//!
//! A DOCTYPE is passed over: no DTD is fetched, and only XML's own five entities and character references are
//! expanded. Names are matched without their namespace prefix.

mod children;
mod entities;
mod scanner;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use children::{Child, split_children};
pub use entities::with_bounded_entities;
pub use tree::Element;

use super::span::{Span, numbered};
use super::{Batch, Emit, Format, FormatError, Item, Limit, TextReader};
use scanner::XmlScanner;
pub(super) use tree::Tree;

const MAX_RECORD_BYTES: usize = 256 << 20;
const MAX_DEPTH: usize = 256;
/// Real records reach the limit on bytes first: an element takes 30 bytes or more, with its two tags.
pub(super) const ELEMENTS: Limit = Limit {
    most: 8_000_000,
    what: "elements and attributes",
};

/// What an XML file is expected to look like.
#[derive(Clone)]
pub struct Xml {
    root: &'static str,
    /// If there are none, every child of the root is a record.
    records: &'static [&'static str],
    ignored: &'static [&'static str],
    /// An element and its attribute.
    version: Option<(&'static str, &'static str)>,
}

impl Xml {
    /// Each outermost element named in `records`, at any depth, is a record. The root may be one itself.
    pub const fn new(root: &'static str, records: &'static [&'static str]) -> Self {
        Self {
            root,
            records,
            ignored: &[],
            version: None,
        }
    }

    /// Elements outside the records that are known and not wanted.
    pub const fn ignore(self, ignored: &'static [&'static str]) -> Self {
        Self { ignored, ..self }
    }

    /// The upstream version is this attribute of an element outside the records.
    pub const fn version_in(self, element: &'static str, attribute: &'static str) -> Self {
        Self {
            version: Some((element, attribute)),
            ..self
        }
    }
}

impl Format for Xml {
    type Context = Vec<Span>;
    type Record<'a> = Element<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, Vec<Span>>,
    ) -> Result<(), FormatError> {
        let mut scanner = XmlScanner::new(self, ELEMENTS);
        let reached_end = input.split(MAX_RECORD_BYTES, emit, |input| {
            scanner
                .scan(input.pending())
                .map_err(|(offset, cause)| input.error(offset, cause))
        })?;

        input.findings.version = scanner.version.take();
        match scanner.unfinished() {
            Some(cause) if reached_end => Err(input.error(0, cause)),
            _ => Ok(()),
        }
    }

    /// After each record, whatever was not looked at is reported, so that no element is lost in silence.
    fn parse(&self, batch: &Batch<Vec<Span>>, visit: &mut dyn FnMut(u64, Item<'_, Element<'_>>)) {
        let mut tree = Tree::default();
        for (line, span) in numbered(batch) {
            match span {
                Span::Unknown(_, name) => visit(
                    line,
                    Item::Warning(&format!("unknown element {name} is not converted"), ""),
                ),
                Span::Record(range) => match tree.parse(&batch.text[range.clone()]) {
                    Err(cause) => visit(line, Item::Malformed(cause)),
                    Ok(()) => {
                        visit(line, Item::Record(&tree.root()));
                        tree.report_unread(|kind, value| visit(line, Item::Unread(kind, value)));
                    }
                },
            }
        }
    }
}

/// The `<` of each element and the `=` of each attribute. One in a comment or a text counts too.
pub(super) fn elements_and_attributes(xml: &str) -> impl Iterator<Item = usize> {
    let bytes = xml.as_bytes();
    memchr::memchr2_iter(b'<', b'=', bytes).filter(move |&at| bytes.get(at + 1) != Some(&b'/'))
}

fn local_name(name: &str) -> &str {
    name.bytes()
        .position(|byte| byte == b':')
        .map_or(name, |colon| &name[colon + 1..])
}
