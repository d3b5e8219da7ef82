//! An HDT file's parts in order: global control information, header, dictionary and triples.

use super::dictionary::{Sections, text_bytes};
use super::{SPELLING_PROPERTY, SPO_ORDER, header};
use crate::rdfize::import::hdt::spelling::Spelling;
use crate::release::export::{Export, ExportError, Result};
use crate::store::{Matcher, Order, Segment, TermId};
use hdt::containers::{Bitmap, ControlInfo, Sequence};
use qwt::BitVectorMut;
use std::collections::HashMap;
use std::io::Write;

/// What building takes in memory: for each term, for each byte of the terms' text, and for each triple.
const BYTES_PER_TERM: u64 = 24;
const COPIES_OF_TEXT: u64 = 3;
const BYTES_PER_TRIPLE: u64 = 16;

/// Returns the number of triples.
pub(in crate::release::export) fn write(export: &Export<'_>, out: &mut impl Write) -> Result<u64> {
    let segment = export.segment;
    let spelling = if export.escape_literals {
        Spelling::Escaped
    } else {
        Spelling::Raw
    };
    let triples = segment.triples()?;
    check_size(export, triples, text_bytes(segment, spelling)?)?;
    let mut sections = Sections::of(segment)?;
    let header = header::text(export, &sections, triples);

    write_control(
        ControlInfo::global(),
        (SPELLING_PROPERTY, spelling.name()),
        out,
    )?;

    ControlInfo::header(header.len())
        .write(out)
        .map_err(ExportError::of_writer)?;
    out.write_all(header.as_bytes())?;

    write_control(ControlInfo::four_sect_dict(), ("mapping", "1"), out)?;
    sections.write(segment, spelling, out)?;

    write_control(ControlInfo::bitmap_triples(0, 0), ("order", SPO_ORDER), out)?;
    write_triples(segment, &sections, out)?;
    Ok(triples)
}

/// With one property only: the crate writes several in a random order, and a release must give the same bytes.
fn write_control(control: ControlInfo, (key, value): (&str, &str), out: &mut impl Write) -> Result {
    let properties = [(key.to_owned(), value.to_owned())].into();
    ControlInfo {
        properties,
        ..control
    }
    .write(out)
    .map_err(ExportError::of_writer)
}

/// The dictionary is built first, and freed before the triples are.
fn check_size(export: &Export<'_>, triples: u64, text_bytes: u64) -> Result {
    let source = export.source;
    let terms = export.segment.terms.count();
    let needed =
        BYTES_PER_TERM * terms + (COPIES_OF_TEXT * text_bytes).max(BYTES_PER_TRIPLE * triples);

    let cause = if terms >= u32::MAX.into() {
        format!(
            "{source} has {terms} terms, and HDT is written for {} at most",
            u32::MAX - 1
        )
    } else if needed > export.memory as u64 {
        format!(
            "HDT is built in memory, and the {triples} triples of {source} need {}M where the budget is {}M; \
             raise it with --memory, or use Parquet or N-Triples, which are streamed",
            needed.div_ceil(1 << 20),
            export.memory >> 20
        )
    } else {
        return Ok(());
    };
    Err(ExportError::Unfit(cause))
}

fn write_triples(segment: &Segment, sections: &Sections, out: &mut impl Write) -> Result {
    let predicate_numbers: HashMap<u64, u32, foldhash::fast::RandomState> = sections
        .predicates
        .iter()
        .map(|&id| u64::from(id))
        .zip(1..)
        .collect();
    let mut object_numbers = vec![0_u32; segment.terms.count() as usize];
    for (&id, number) in sections.shared.iter().chain(&sections.objects).zip(1..) {
        object_numbers[id as usize] = number;
    }

    let mut predicates = Level::new(sections.predicates.len());
    let mut objects = Level::new(sections.shared.len() + sections.objects.len());
    let mut matcher = Matcher::new(segment);
    let mut quads = Vec::new();
    let mut pairs = Vec::new();

    for &subject in sections.shared.iter().chain(&sections.subjects) {
        matcher.seek(
            [Some(TermId(subject.into())), None, None, None],
            Order::Psog,
        )?;
        pairs.clear();
        while matcher.fill(&mut quads)? {
            pairs.extend(
                quads
                    .iter()
                    .map(|[_, p, o, _]| (predicate_numbers[&p.0], object_numbers[o.0 as usize])),
            );
        }

        pairs.sort_unstable();
        pairs.dedup();

        for (at, &(predicate, object)) in pairs.iter().enumerate() {
            let next_predicate = pairs.get(at + 1).map(|pair| pair.0);
            let is_last_object = next_predicate != Some(predicate);
            objects.push(object, is_last_object);
            if is_last_object {
                predicates.push(predicate, next_predicate.is_none());
            }
        }
    }

    for ends in [predicates.ends, objects.ends] {
        Bitmap::from(ends)
            .write(out)
            .map_err(ExportError::of_writer)?;
    }
    for numbers in [predicates.numbers, objects.numbers] {
        numbers.write(out).map_err(ExportError::of_writer)?;
    }
    Ok(())
}

/// One level of the tree of triples: packed numbers, and a bit for each that is the last under its parent.
struct Level {
    numbers: Sequence,
    ends: BitVectorMut,
}

impl Level {
    fn new(largest: usize) -> Self {
        let bits_per_entry = largest.max(1).ilog2() as usize + 1;
        Self {
            numbers: Sequence {
                entries: 0,
                bits_per_entry,
                data: Vec::new(),
            },
            ends: BitVectorMut::new(),
        }
    }

    /// The crate packs only a whole slice, which would take 8 bytes a number first.
    fn push(&mut self, number: u32, is_last: bool) {
        const WORD: usize = usize::BITS as usize;
        let Sequence {
            entries,
            bits_per_entry,
            data,
        } = &mut self.numbers;

        let word = *entries * *bits_per_entry / WORD;
        let shift = *entries * *bits_per_entry % WORD;
        let shifted = u128::from(number) << shift;

        data.resize(word + 2, 0);
        data[word] |= shifted as usize;
        data[word + 1] |= (shifted >> WORD) as usize;

        *entries += 1;
        self.ends.push(is_last);
    }
}
