//! Finds where records start and end, without parsing what is inside them.
//!
//! Outside the records every tag is followed, to check the root and to notice data that no record holds. Inside one,
//! only tags of its own name are counted, so that a malformed record costs no other.

use super::{MAX_DEPTH, Span, Xml, elements_and_attributes, local_name};
use crate::formats::Limit;
use memchr::{memchr, memchr2, memchr3, memmem};
use quick_xml::events::BytesStart;

pub struct XmlScanner<'a> {
    format: &'a Xml,
    limit: Limit,
    /// The open elements outside the records.
    open: Vec<OpenElement>,
    pub root_tag: Option<String>,
    pub version: Option<String>,
}

struct OpenElement {
    name: String,
    is_leaf: bool,
    has_data: bool,
}

/// An offset and a cause.
type Refusal = (usize, String);

impl<'a> XmlScanner<'a> {
    pub fn new(format: &'a Xml, limit: Limit) -> Self {
        Self {
            format,
            limit,
            open: Vec::new(),
            root_tag: None,
            version: None,
        }
    }

    /// Why the document cannot end here.
    pub fn unfinished(&self) -> Option<String> {
        match self.open.last() {
            Some(open) => Some(format!(
                "the file is cut off: <{}> is never closed",
                open.name
            )),
            None => self
                .root_tag
                .is_none()
                .then(|| format!("it is not XML with a <{}> element", self.format.root)),
        }
    }

    /// Returns how much of `text` was scanned, which stops before an unfinished record or tag.
    pub fn scan(&mut self, text: &str) -> Result<(usize, Vec<Span>), Refusal> {
        let mut done = 0;
        let mut spans = Vec::new();

        loop {
            let start = memchr(b'<', &text.as_bytes()[done..]).map_or(text.len(), |at| done + at);
            if let Some(open) = self.open.last_mut() {
                open.has_data |= !text[done..start].trim().is_empty();
            }

            let Some(length) = markup_length(&text[start..]) else {
                return Ok((start, spans));
            };
            let tag = &text[start..start + length];
            done = start + length;
            if tag.starts_with("<!") || tag.starts_with("<?") {
                continue;
            }

            let name = tag_name(tag);
            let refuse = |cause| (start, cause);

            if !tag.starts_with("</") {
                let is_record = self.note_start_tag(tag, name).map_err(refuse)?;
                if is_record {
                    let Some(length) = element_length(&text[start..], name) else {
                        return Ok((start, spans));
                    };
                    done = start + length;

                    let record = &text[start..done];
                    self.limit
                        .check(record, elements_and_attributes(record))
                        .map_err(refuse)?;
                    spans.push(Span::Record(start..done));
                    continue;
                }
                self.enter(tag, name).map_err(refuse)?;
            }

            if (tag.starts_with("</") || tag.ends_with("/>"))
                && let Some(unknown) = self.leave(name).map_err(refuse)?
            {
                spans.push(Span::Unknown(start, unknown));
            }
        }
    }

    /// Whether the tag starts a record. Fails on a root that is not the expected one.
    fn note_start_tag(&mut self, tag: &str, name: &str) -> Result<bool, String> {
        let is_record = match self.format.records {
            [] => !self.open.is_empty(),
            names => names.contains(&local_name(name)),
        };

        // A search or an API exports one record with nothing around it.
        let root = self.format.root;
        if self.open.is_empty() && local_name(name) != root && !is_record {
            return Err(format!(
                "the layout has changed: the root element is <{name}>, not <{root}>"
            ));
        }

        self.root_tag.get_or_insert_with(|| tag.to_owned());
        if let Some(parent) = self.open.last_mut() {
            parent.is_leaf = false;
        }
        Ok(is_record)
    }

    /// Closes the innermost element, and returns its name if it held data that is not known.
    fn leave(&mut self, name: &str) -> Result<Option<String>, String> {
        let Some(closed) = self.open.pop().filter(|open| open.name == name) else {
            return Err(format!("</{name}> does not close the element that is open"));
        };

        let path = self.open.iter().chain(std::iter::once(&closed));
        let is_ignored = path
            .map(|open| local_name(&open.name))
            .any(|name| self.format.ignored.contains(&name));
        let is_unknown = closed.is_leaf && closed.has_data && !is_ignored && !self.open.is_empty();
        Ok(is_unknown.then_some(closed.name))
    }

    fn enter(&mut self, tag: &str, name: &str) -> Result<(), String> {
        if self.open.len() == MAX_DEPTH {
            return Err(format!(
                "elements are nested deeper than the limit of {MAX_DEPTH}"
            ));
        }

        if let Some((element, attribute)) = self.format.version
            && element == local_name(name)
        {
            let start = BytesStart::from_content(tag[1..].trim_end_matches(['>', '/']), name.len());
            let value = start
                .try_get_attribute(attribute)
                .ok()
                .flatten()
                .map(|found| found.value.into_owned());
            self.version = self.version.take().or(value);
        }

        self.open.push(OpenElement {
            name: name.to_owned(),
            is_leaf: true,
            has_data: tag.contains('='),
        });
        Ok(())
    }
}

fn tag_name(tag: &str) -> &str {
    let ends_name = |c: char| c == '>' || c == '/' || c.is_whitespace();
    tag.trim_start_matches(['<', '/'])
        .split(ends_name)
        .next()
        .unwrap_or_default()
}

/// The length of the tag, comment or declaration that `text` starts with, if it is all there.
fn markup_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    for (opening, closing) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(rest) = text.strip_prefix(opening) {
            return Some(
                opening.len() + memmem::find(rest.as_bytes(), closing.as_bytes())? + closing.len(),
            );
        }
    }

    let is_declaration = text.starts_with("<!");
    let mut at = 1;
    let mut depth = 1;
    while depth > 0 {
        let rest = bytes.get(at..)?;
        let next = memchr3(b'>', b'"', b'\'', rest)?;

        // A DOCTYPE holds declarations and comments of its own.
        match memchr(b'<', &rest[..next]).filter(|_| is_declaration) {
            Some(inner) if rest[inner..].starts_with(b"<!--") => {
                at += inner + memmem::find(&rest[inner..], b"-->")? + "-->".len();
            }
            Some(inner) => {
                at += inner + 1;
                depth += 1;
            }
            None if rest[next] == b'>' => {
                at += next + 1;
                depth -= 1;
            }
            None => {
                // A quote that is still open at the next tag must not hide the records after it.
                let quote = rest[next];
                let stop = if is_declaration { quote } else { b'<' };
                let end = next + 1 + memchr2(quote, stop, &rest[next + 1..])?;
                if rest[end] == b'<' {
                    return Some(at + end);
                }
                at += end + 1;
            }
        }
    }
    Some(at)
}

/// The length of the element that `text` starts with. Only tags of its own name, comments and CDATA matter.
fn element_length(text: &str, name: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let finder = memmem::Finder::new(name);
    let mut from = 0;
    let mut depth = 0_usize;
    loop {
        let at = from + finder.find(&bytes[from..])?;

        // A comment, CDATA or processing instruction before the name may hide it.
        let mut marks = memchr::memchr2_iter(b'!', b'?', &bytes[from..at]).map(|mark| from + mark);
        if let Some(mark) = marks.find(|&mark| mark > from && bytes[mark - 1] == b'<') {
            from = mark - 1 + markup_length(&text[mark - 1..])?;
            continue;
        }

        from = at + name.len().max(1);
        let ends_name = matches!(bytes.get(from)?, b'>' | b'/' | b' ' | b'\t' | b'\r' | b'\n');
        if !ends_name {
            continue;
        }

        if bytes[..at].ends_with(b"</") {
            from = at - 2 + markup_length(&text[at - 2..])?;
            depth = depth.saturating_sub(1);
        } else if bytes[..at].ends_with(b"<") {
            from = at - 1 + markup_length(&text[at - 1..])?;
            depth += usize::from(!bytes[..from].ends_with(b"/>"));
        }
        if depth == 0 {
            return Some(from);
        }
    }
}
