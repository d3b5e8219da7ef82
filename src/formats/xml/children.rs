//! The children of a root element as text, for a reader with a parser of its own.

use super::scanner::XmlScanner;
use super::{MAX_RECORD_BYTES, Span, Xml, numbered};
use crate::formats::{Batch, Emit, FormatError, Limit, TextReader};
use std::ops::Range;
use std::sync::Arc;

/// Another parser makes much more of an element than our tree does.
const ELEMENTS: Limit = Limit {
    most: 1_000_000,
    ..super::ELEMENTS
};

/// An element in a batch.
pub(crate) struct Child {
    pub line: u64,
    pub range: Range<usize>,
}

/// `open` reads the root's start tag, or says why the file is refused. Its result goes with every batch.
pub(crate) fn split_children<R>(
    root: &'static str,
    input: &mut TextReader<'_>,
    open: impl Fn(&str) -> Result<R, String>,
    emit: &mut Emit<'_, (Arc<R>, Vec<Child>)>,
) -> Result<Option<Arc<R>>, FormatError> {
    let format = Xml::new(root, &[]);
    let mut scanner = XmlScanner::new(&format, ELEMENTS);
    let mut opened = None;

    let mut emit = |scanned: Batch<(Option<Arc<R>>, Vec<Span>)>| {
        let (Some(root), spans) = scanned.context else {
            return true;
        };
        let first_line = scanned.first_line;
        let batch = Batch {
            text: scanned.text,
            first_line,
            context: spans,
        };

        let children = numbered(&batch).filter_map(|(line, span)| match span {
            Span::Record(range) => Some(Child {
                line,
                range: range.clone(),
            }),
            Span::Unknown(..) => None,
        });
        let context = (root, children.collect());
        emit(Batch {
            text: batch.text,
            first_line,
            context,
        })
    };

    let reached_end = input.split(MAX_RECORD_BYTES, &mut emit, |input| {
        let (length, spans) = scanner
            .scan(input.pending())
            .map_err(|(offset, cause)| input.error(offset, cause))?;

        if let (None, Some(tag)) = (&opened, &scanner.root_tag) {
            let refused = |cause| input.error(input.pending().find(tag).unwrap_or_default(), cause);
            opened = Some(Arc::new(open(tag).map_err(refused)?));
        }
        Ok((length, (opened.clone(), spans)))
    })?;

    match scanner.unfinished() {
        Some(cause) if reached_end => Err(input.error(0, cause)),
        _ => Ok(opened),
    }
}
