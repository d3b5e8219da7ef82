//! One record as a tree that remembers what has been read from it.
//!
//! The tree is flat, and its buffers serve record after record. `<a>x<b>y</b></a>` is the nodes `a` and `b` and the
//! text `xy`, of which `a` has the range 0..2 and `b` 1..2.

use super::{MAX_DEPTH, local_name};
use crate::formats::markup;
use quick_xml::events::{BytesStart, Event};
use std::cell::{Cell, OnceCell};
use std::ops::Range;

/// Elements are in document order, so an element's descendants, and all their text, are ranges.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    attributes: Vec<Attribute>,
    text: String,
    /// Names and attribute values.
    strings: String,
}

struct Node {
    name: Range<usize>,
    parent: usize,
    /// The first node after its descendants.
    end: usize,
    text: Range<usize>,
    /// Its text with the markup inside it rendered, once that has been asked for.
    rendered: OnceCell<Box<str>>,
    has_own_text: bool,
    attributes: Range<usize>,
    read: Cell<Read>,
}

/// How much of an element the RDFizer has asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Read {
    No,
    /// The element itself, but not its text. Its attributes and children answer for themselves.
    Found,
    /// Its text, with any markup inside.
    Text,
    /// Everything, attributes included.
    All,
}

struct Attribute {
    name: Range<usize>,
    value: Range<usize>,
    read: Cell<bool>,
}

impl Tree {
    pub fn parse(&mut self, xml: &str) -> Result<(), String> {
        self.nodes.clear();
        self.attributes.clear();
        self.text.clear();
        self.strings.clear();

        let mut reader = quick_xml::Reader::from_str(xml);
        let mut current = 0;
        let mut depth = 0_usize;

        loop {
            let text_start = self.text.len();
            let event = reader
                .read_event()
                .map_err(|error| format!("the XML is malformed: {error}"))?;

            match &event {
                Event::Start(start) | Event::Empty(start) => {
                    if depth == MAX_DEPTH {
                        return Err(format!(
                            "elements are nested deeper than the limit of {MAX_DEPTH}"
                        ));
                    }

                    self.open(start, current)
                        .map_err(|error| format!("the XML is malformed: {error}"))?;
                    if matches!(event, Event::Start(_)) {
                        current = self.nodes.len() - 1;
                        depth += 1;
                    }
                }
                Event::End(_) => {
                    let end = self.nodes.len();
                    let node = self.nodes.get_mut(current).ok_or("the XML is malformed")?;
                    node.end = end;
                    node.text.end = self.text.len();
                    current = node.parent;
                    depth = depth.saturating_sub(1);
                }
                Event::Text(text) => self.text.push_str(text),
                Event::CData(text) => self.text.push_str(text),
                Event::GeneralRef(name) => self.push_reference(name)?,
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err("the XML is malformed: an element is never closed".into()),
                _ => {}
            }

            if self.text.len() > text_start
                && let Some(node) = self.nodes.get_mut(current)
            {
                node.has_own_text |= !self.text[text_start..].trim_ascii_start().is_empty();
            }
        }
    }

    fn push_reference(&mut self, name: &quick_xml::events::BytesRef<'_>) -> Result<(), String> {
        if let Ok(Some(character)) = name.resolve_char_ref() {
            self.text.push(character);
        } else if let Some(text) = quick_xml::escape::resolve_xml_entity(name) {
            self.text.push_str(text);
        } else {
            return Err(format!(
                "the entity &{}; is not expanded, since no DTD is read",
                &**name
            ));
        }
        Ok(())
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        self.strings.push_str(text);
        self.strings.len() - text.len()..self.strings.len()
    }

    fn open(&mut self, start: &BytesStart<'_>, parent: usize) -> quick_xml::Result<()> {
        let first = self.attributes.len();
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute?;
            let key: &str = attribute.key.as_ref();
            // Declarations of namespaces, `schemaLocation` and `noNamespaceSchemaLocation` are no data.
            if !key.starts_with("xmlns") && !key.ends_with("chemaLocation") {
                let name = self.keep(local_name(key));
                let value = self.keep(
                    attribute
                        .normalized_value(quick_xml::XmlVersion::Implicit1_0)?
                        .trim(),
                );
                self.attributes.push(Attribute {
                    name,
                    value,
                    read: Cell::new(false),
                });
            }
        }

        let node = Node {
            name: self.keep(local_name(start.name().as_ref())),
            parent,
            end: self.nodes.len() + 1,
            text: self.text.len()..self.text.len(),
            rendered: OnceCell::new(),
            has_own_text: false,
            attributes: first..self.attributes.len(),
            read: Cell::new(Read::No),
        };
        self.nodes.push(node);
        Ok(())
    }

    pub fn root(&self) -> Element<'_> {
        Element {
            tree: self,
            index: 0,
        }
    }

    fn path(&self, index: usize) -> String {
        let name = &self.strings[self.nodes[index].name.clone()];
        if index == 0 {
            name.to_owned()
        } else {
            format!("{}/{name}", self.path(self.nodes[index].parent))
        }
    }

    /// Calls `report` with a description and the value of everything that holds data and was not read.
    /// A record that was not looked into at all was skipped on purpose.
    pub fn report_unread(&self, mut report: impl FnMut(&str, &str)) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let read = node.read.get();
            let text = || self.text[node.text.clone()].trim();
            if read == Read::No && index > 0 {
                // On it or on any descendant, the last of which is the node before `end`.
                let has_attributes =
                    self.nodes[node.end - 1].attributes.end > node.attributes.start;
                if has_attributes || !text().is_empty() {
                    report(
                        &format!("unknown element {} is not converted", self.path(index)),
                        text(),
                    );
                }
            } else if matches!(read, Read::Found | Read::Text) {
                self.report_unread_attributes(index, &mut report);
                if read == Read::Found && node.has_own_text {
                    report(
                        &format!("the text of {} is not converted", self.path(index)),
                        text(),
                    );
                }
            }

            // Only the children of an element that was merely found are judged one by one.
            index = if read == Read::Found {
                index + 1
            } else {
                node.end
            };
        }
    }

    fn report_unread_attributes(&self, index: usize, report: &mut impl FnMut(&str, &str)) {
        for attribute in &self.attributes[self.nodes[index].attributes.clone()] {
            if attribute.read.get() || attribute.value.is_empty() {
                continue;
            }

            let path = self.path(index);
            let name = &self.strings[attribute.name.clone()];
            let value = &self.strings[attribute.value.clone()];
            report(
                &format!("unknown attribute {path}/@{name} is not converted"),
                value,
            );
        }
    }
}

/// An element, or the absence of one, which has no children, attributes or text.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    tree: &'a Tree,
    index: usize,
}

impl<'a> Element<'a> {
    /// The element's node, after marking it as read at least this far.
    #[inline]
    fn node(self, read: Read) -> Option<&'a Node> {
        self.tree
            .nodes
            .get(self.index)
            .inspect(|node| node.read.set(node.read.get().max(read)))
    }

    fn absent(self) -> Self {
        Self {
            index: usize::MAX,
            ..self
        }
    }

    /// False for the absent element.
    pub fn exists(self) -> bool {
        self.index < self.tree.nodes.len()
    }

    /// The element's name.
    #[inline]
    pub fn name(self) -> &'a str {
        self.node(Read::No)
            .map_or("", |node| &self.tree.strings[node.name.clone()])
    }

    /// All child elements.
    #[inline]
    pub fn elements(self) -> impl Iterator<Item = Self> + use<'a> {
        self.node(Read::Found);
        self.peek_elements()
    }

    /// As [`elements`](Self::elements), without marking anything as read.
    #[inline]
    pub(in crate::formats) fn peek_elements(self) -> impl Iterator<Item = Self> + use<'a> {
        let tree = self.tree;
        let end = tree.nodes.get(self.index).map_or(0, |node| node.end);
        let first = Some(self.index.saturating_add(1)).filter(|&index| index < end);
        std::iter::successors(first, move |&index| {
            Some(tree.nodes[index].end).filter(|&next| next < end)
        })
        .map(move |index| Self { tree, index })
    }

    /// The children of one name.
    #[inline]
    pub fn children<'n>(self, name: &'n str) -> impl Iterator<Item = Self> + use<'a, 'n> {
        self.elements().filter(move |child| child.name() == name)
    }

    /// The first element at a path such as `Journal/Title`.
    #[inline]
    pub fn child(self, path: &str) -> Self {
        path.split('/').fold(self, |parent, name| {
            parent.children(name).next().unwrap_or(self.absent())
        })
    }

    /// The `item` children of every `wrapper` child.
    pub fn list<'n>(
        self,
        wrapper: &'n str,
        item: &'n str,
    ) -> impl Iterator<Item = Self> + use<'a, 'n> {
        self.children(wrapper)
            .flat_map(move |wrapper| wrapper.children(item))
    }

    /// All text inside, trimmed. Markup is rendered, so `10<sup>5</sup>` gives `10^5`; see [`markup`].
    #[inline]
    pub fn text(self) -> &'a str {
        let Some(node) = self.node(Read::Text) else {
            return "";
        };
        let has_children = node.end != self.index + 1;
        if !has_children {
            return self.tree.text[node.text.clone()].trim();
        }
        node.rendered
            .get_or_init(|| markup::render(self).into())
            .trim()
    }

    /// The characters inside with all tags dropped. The element is still reported if nothing else reads it.
    pub(crate) fn peek(self) -> &'a str {
        self.node(Read::No)
            .map_or("", |node| self.tree.text[node.text.clone()].trim())
    }

    /// Mixed content: each run of text, untrimmed, with the child that follows it. The last child is absent.
    pub(crate) fn runs(self) -> impl Iterator<Item = (&'a str, Self)> + use<'a> {
        let whole = self.node(Read::No).map_or(0..0, |node| node.text.clone());
        let mut start = whole.start;
        self.peek_elements()
            .chain([self.absent()])
            .map(move |child| {
                let inner = child
                    .node(Read::No)
                    .map_or(whole.end..whole.end, |node| node.text.clone());
                let run = &self.tree.text[start..inner.start];
                start = inner.end;
                (run, child)
            })
    }

    /// The text of the first element at a path.
    #[inline]
    pub fn get(self, path: &str) -> &'a str {
        self.child(path).text()
    }

    /// An attribute's value; empty if there is none.
    #[inline]
    pub fn attribute(self, name: &str) -> &'a str {
        let Tree {
            attributes,
            strings,
            ..
        } = self.tree;
        let own = self
            .node(Read::Found)
            .map_or(&[][..], |node| &attributes[node.attributes.clone()]);
        own.iter()
            .find(|attribute| strings[attribute.name.clone()] == *name)
            .map_or("", |attribute| {
                attribute.read.set(true);
                &strings[attribute.value.clone()]
            })
    }

    /// An attribute's value, if it has one, without marking anything as read.
    pub(in crate::formats) fn peek_attribute(self, name: &str) -> Option<&'a str> {
        let Tree {
            attributes,
            strings,
            ..
        } = self.tree;
        let own = &attributes[self.node(Read::No)?.attributes.clone()];
        let attribute = own
            .iter()
            .find(|attribute| strings[attribute.name.clone()] == *name)?;
        Some(&strings[attribute.value.clone()])
    }

    /// Leaves this element and all inside it out of the report of what was not converted.
    pub fn ignore(self) {
        self.node(Read::All);
    }
}
