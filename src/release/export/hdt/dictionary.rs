//! From a segment's terms to the four sections of an HDT dictionary.

use crate::display::excerpt;
use crate::rdfize::import::hdt::spelling::Spelling;
use crate::release::export::{ExportError, Result};
use crate::store::{Order, Segment, TermId};
use hdt::dict_sect_pfc::DictSectPFC;
use rayon::slice::ParallelSliceMut;
use std::io::Write;

pub(super) const STRINGS_PER_BLOCK: usize = 16;

const AS_SUBJECT: u8 = 1;
const AS_PREDICATE: u8 = 2;
const AS_OBJECT: u8 = 4;

/// The bytes that all the terms take as HDT strings.
pub(super) fn text_bytes(segment: &Segment, spelling: Spelling) -> Result<u64> {
    let mut reader = segment.terms.reader();
    let mut string = String::new();
    let mut bytes = 0;
    for id in (0..segment.terms.count()).map(TermId) {
        string.clear();
        spelling.write(&reader.view(id)?, &mut string);
        if string.contains('\0') {
            let cause = format!(
                "HDT cannot hold the NUL character in {}; the other formats can",
                excerpt(&string)
            );
            return Err(ExportError::Unfit(cause));
        }
        bytes += string.len() as u64;
    }
    Ok(bytes)
}

/// The segment's term numbers in each section. [`Self::write`] puts them in HDT's order.
#[derive(Default)]
pub(super) struct Sections {
    /// Terms that are both a subject and an object.
    pub shared: Vec<u32>,
    pub subjects: Vec<u32>,
    pub predicates: Vec<u32>,
    pub objects: Vec<u32>,
}

impl Sections {
    pub fn of(segment: &Segment) -> Result<Self> {
        let mut roles = vec![0; segment.terms.count() as usize];
        for quad in segment.sorted(Order::Psog).scan_all() {
            for (id, role) in quad?.into_iter().zip([AS_SUBJECT, AS_PREDICATE, AS_OBJECT]) {
                roles[id.0 as usize] |= role;
            }
        }

        let mut sections = Self::default();
        for (id, role) in (0..).zip(roles) {
            match (role & AS_SUBJECT != 0, role & AS_OBJECT != 0) {
                (true, true) => sections.shared.push(id),
                (true, false) => sections.subjects.push(id),
                (false, true) => sections.objects.push(id),
                (false, false) => {}
            }
            if role & AS_PREDICATE != 0 {
                sections.predicates.push(id);
            }
        }
        Ok(sections)
    }

    pub fn write(&mut self, segment: &Segment, spelling: Spelling, out: &mut impl Write) -> Result {
        for section in [
            &mut self.shared,
            &mut self.subjects,
            &mut self.predicates,
            &mut self.objects,
        ] {
            sort_and_compress(section, segment, spelling)?
                .write(out)
                .map_err(ExportError::of_writer)?;
        }
        Ok(())
    }
}

/// The segment's order will not do, since there an IRI ends in `>` and a literal has escapes.
fn sort_and_compress(
    section: &mut Vec<u32>,
    segment: &Segment,
    spelling: Spelling,
) -> Result<DictSectPFC> {
    let mut reader = segment.terms.reader();
    let mut text = String::new();
    let mut starts = vec![0];
    for &id in section.iter() {
        spelling.write(&reader.view(TermId(id.into()))?, &mut text);
        starts.push(text.len());
    }

    let string = |at: u32| &text[starts[at as usize]..starts[at as usize + 1]];
    let mut order: Vec<u32> = (0..).take(section.len()).collect();
    order.par_sort_unstable_by_key(|&at| string(at));

    let compressed = DictSectPFC::compress_iter(
        order.iter().map(|&at| string(at)),
        order.len(),
        STRINGS_PER_BLOCK,
    );
    *section = order.into_iter().map(|at| section[at as usize]).collect();
    Ok(compressed)
}
