//! Reads an HDT file with the parts of the `hdt` crate, checking each before the crate trusts it.
//!
//! The file is a control block, a header, a dictionary of four sections, and the triples in SPO order. The triples
//! are two sequences of term numbers, predicates and objects. Beside each is a bitmap that marks the last predicate
//! of a subject, and the last object of a predicate.

use super::spelling::{Spelling, depends_on_spelling};
use super::{SPELLING_PROPERTY, SPO_ORDER};
use crate::display::{excerpt, root_cause};
use crate::formats::FormatError;
use hdt::IdKind;
use hdt::containers::vbyte::read_vbyte;
use hdt::containers::{Bitmap, ControlInfo, Sequence};
use hdt::dict_sect_pfc::DictSectPFC;
use hdt::four_sect_dict::FourSectDict;
use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use std::io::{self, Read};

pub(crate) const MAGIC: &[u8] = b"$HDT";

/// The budget must be so many times the file's size. The file, its parsed parts and a copy of one of them are held at
/// once; later the index takes three quarters.
const BUDGET_TO_FILE_RATIO: usize = 4;
/// A CRC-8 of a part's header, and a CRC-32 of its data.
const CHECKSUM_BYTES: usize = 5;

/// An HDT file in memory, whose parts are known to fit together.
pub(crate) struct HdtFile {
    dictionary: FourSectDict,
    spelling: Spelling,
    last_predicates: Bitmap,
    last_objects: Bitmap,
    predicates: Sequence,
    objects: Sequence,
}

enum Fault {
    Damaged(String),
    Unsupported(String),
}

impl<E: std::error::Error + 'static> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Damaged(root_cause(&error).to_string())
    }
}

fn ensure(holds: bool, otherwise: &str) -> Result<(), Fault> {
    if holds {
        Ok(())
    } else {
        Err(Fault::Damaged(otherwise.to_owned()))
    }
}

impl HdtFile {
    pub fn read(name: &str, input: impl Read, memory: usize) -> Result<Self, FormatError> {
        let limit = memory / BUDGET_TO_FILE_RATIO;
        let mut bytes = Vec::new();
        let unreadable = |error: io::Error| FormatError::unreadable(name, None, &error);
        let mut input = input.take(limit as u64 + 1);
        input.read_to_end(&mut bytes).map_err(unreadable)?;

        if !bytes.starts_with(MAGIC) {
            return Err(FormatError::new(
                name,
                None,
                "it does not start as an HDT file does",
            ));
        }

        if bytes.len() > limit {
            let size = bytes.len() as u64
                + io::copy(&mut input.into_inner(), &mut io::sink()).map_err(unreadable)?;
            let needed = (size * BUDGET_TO_FILE_RATIO as u64).div_ceil(1 << 20);
            let budget = memory >> 20;
            let cause = format!(
                "HDT is read in memory, and these {size} bytes need {needed}M where the budget is {budget}M; \
                 raise it with --memory"
            );
            return Err(FormatError::new(name, None, cause));
        }

        Self::parse(&mut bytes.as_slice()).map_err(|fault| match fault {
            Fault::Damaged(cause) => {
                FormatError::new(name, None, format_args!("the HDT is damaged or cut off ({cause})"))
            }
            Fault::Unsupported(what) => FormatError::new(
                name,
                None,
                format_args!("{what} is not read; only HDT with four dictionary sections and SPO bitmap triples is"),
            ),
        })
    }

    fn parse(bytes: &mut &[u8]) -> Result<Self, Fault> {
        let global = ControlInfo::read(bytes)?;
        let header_length = ControlInfo::read(bytes)?
            .get("length")
            .unwrap_or_default()
            .parse::<usize>()?;
        ensure(
            bytes.split_off(..header_length).is_some(),
            "the header is longer than the file",
        )?;

        read_control(bytes, &ControlInfo::four_sect_dict())?;
        let mut section = || read_section(bytes);
        let dictionary = FourSectDict {
            shared: section()?,
            subjects: section()?,
            predicates: section()?,
            objects: section()?,
        };

        let order = read_control(bytes, &ControlInfo::bitmap_triples(0, 0))?
            .get("order")
            .unwrap_or_default();
        if order != SPO_ORDER {
            return Err(Fault::Unsupported(format!(
                "the triple order {}",
                excerpt(&order)
            )));
        }

        let last_predicates = read_bitmap(bytes)?;
        let last_objects = read_bitmap(bytes)?;
        let predicates = read_sequence(bytes)?;
        let objects = read_sequence(bytes)?;
        ensure(
            last_predicates.len() >= predicates.entries,
            "a bitmap is too short",
        )?;
        ensure(
            last_objects.len() >= objects.entries,
            "a bitmap is too short",
        )?;

        let spelling = spelling_of(&global, header_length, &dictionary.objects);
        Ok(Self {
            dictionary,
            spelling,
            last_predicates,
            last_objects,
            predicates,
            objects,
        })
    }

    /// Whether backslashes in literals are taken as escapes.
    pub fn is_escaped(&self) -> bool {
        self.spelling == Spelling::Escaped
    }

    /// Each triple in the file's order, or why it is none.
    pub fn triples(&self) -> impl Iterator<Item = Result<Triple, String>> {
        let mut subject_number = 1;
        // The position in `predicates`, which has an entry for each pair of a subject and a predicate.
        let mut pair = 0;
        let mut subject = None;
        let mut predicate = None;

        (0..self.objects.entries).map(move |at| {
            if pair >= self.predicates.entries {
                return Err("it has no predicate".to_owned());
            }
            let triple = assemble(
                subject.get_or_insert_with(|| self.subject(subject_number)),
                predicate.get_or_insert_with(|| self.predicate(self.predicates.get(pair))),
                self.term(self.objects.get(at), IdKind::Object),
            );

            if self.last_objects.at_last_sibling(at) {
                if self.last_predicates.at_last_sibling(pair) {
                    subject = None;
                    subject_number += 1;
                }
                predicate = None;
                pair += 1;
            }
            triple
        })
    }

    fn subject(&self, number: usize) -> Result<NamedOrBlankNode, String> {
        match self.term(number, IdKind::Subject)? {
            Term::NamedNode(iri) => Ok(iri.into()),
            Term::BlankNode(node) => Ok(node.into()),
            other => Err(format!(
                "{} cannot be a subject",
                excerpt(&other.to_string())
            )),
        }
    }

    fn predicate(&self, number: usize) -> Result<NamedNode, String> {
        match self.term(number, IdKind::Predicate)? {
            Term::NamedNode(iri) => Ok(iri),
            other => Err(format!(
                "{} cannot be a predicate",
                excerpt(&other.to_string())
            )),
        }
    }

    fn term(&self, number: usize, kind: IdKind) -> Result<Term, String> {
        let missing = || format!("term {number} is not in the dictionary, or is not UTF-8");
        if number == 0 {
            return Err(missing());
        }

        let string = self
            .dictionary
            .id_to_string(number, kind)
            .map_err(|_| missing())?;
        self.spelling.read(&string)
    }
}

fn assemble(
    subject: &Result<NamedOrBlankNode, String>,
    predicate: &Result<NamedNode, String>,
    object: Result<Term, String>,
) -> Result<Triple, String> {
    Ok(Triple::new(subject.clone()?, predicate.clone()?, object?))
}

/// The spelling that the file states, or else the one that its writer and its literals suggest.
fn spelling_of(global: &ControlInfo, header_length: usize, objects: &DictSectPFC) -> Spelling {
    // hdt-cpp and hdt-java fill the header and do not name the crate. Other writers' files must be looked at.
    let may_be_escaped =
        header_length == 0 || global.get("Software").is_some_and(|name| name == "hdt_rs");
    let is_escaped = match global.get(SPELLING_PROPERTY) {
        Some(stated) => stated == Spelling::Escaped.name(),
        None => may_be_escaped && reads_as_escaped(objects),
    };

    if is_escaped {
        Spelling::Escaped
    } else {
        Spelling::Raw
    }
}

/// Whether some literal has a quote or a backslash, and all that do are well-formed Turtle.
fn reads_as_escaped(objects: &DictSectPFC) -> bool {
    let strings = (1..=objects.num_strings).filter_map(|number| objects.extract(number).ok());
    let mut telling = strings
        .filter(|string| depends_on_spelling(string))
        .peekable();
    telling.peek().is_some() && telling.all(|string| Spelling::Escaped.read(&string).is_ok())
}

fn read_control(bytes: &mut &[u8], expected: &ControlInfo) -> Result<ControlInfo, Fault> {
    let found = ControlInfo::read(bytes)?;
    if found.format == expected.format {
        Ok(found)
    } else {
        Err(Fault::Unsupported(excerpt(&found.format)))
    }
}

// The crate allocates what a part says it needs, and indexes by what it reads. So each part is measured first.

/// The number that follows the first `skip` bytes, and the rest.
fn number_after(skip: usize, bytes: &[u8]) -> Result<(usize, &[u8]), Fault> {
    let mut rest = bytes.get(skip..).unwrap_or_default();
    Ok((read_vbyte(&mut rest)?.0, rest))
}

/// A bitmap starts with a byte for its type, and its number of bits.
fn read_bitmap(bytes: &mut &[u8]) -> Result<Bitmap, Fault> {
    let (bits, rest) = number_after(1, bytes)?;
    ensure(bits / 8 <= rest.len(), "a bitmap is longer than the file")?;
    if bits == 0 {
        // Only its two checksums follow.
        *bytes = rest.get(CHECKSUM_BYTES..).unwrap_or_default();
        return Ok(Bitmap::new(&[0]));
    }
    Ok(Bitmap::read(bytes)?)
}

/// A sequence starts with a byte for its type, one for the bits of an entry, and its number of entries.
fn measure_sequence(bytes: &[u8]) -> Result<(), Fault> {
    let (entries, rest) = number_after(2, bytes)?;
    let bits = entries.saturating_mul(bytes[1].into());
    ensure(bits / 8 <= rest.len(), "a sequence is longer than the file")
}

fn read_sequence(bytes: &mut &[u8]) -> Result<Sequence, Fault> {
    measure_sequence(bytes)?;
    let sequence = Sequence::read(bytes)?;
    ensure(
        sequence.entries == 0 || sequence.bits_per_entry > 0,
        "a sequence has numbers of no bits",
    )?;
    Ok(sequence)
}

/// A section starts with a byte for its type, three numbers and a CRC-8. A sequence and the text follow.
fn read_section(bytes: &mut &[u8]) -> Result<DictSectPFC, Fault> {
    let (_strings, rest) = number_after(1, bytes)?;
    let (text_length, rest) = number_after(0, rest)?;
    let (_block_size, rest) = number_after(0, rest)?;
    ensure(
        text_length <= rest.len(),
        "a dictionary section is longer than the file",
    )?;
    measure_sequence(rest.get(1..).unwrap_or_default())?;

    // The crate verifies the section's checksum on a thread of its own.
    let checking = DictSectPFC::read(bytes)?;
    let section = checking
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    ensure(
        walk_strings(&section).is_some(),
        "a dictionary section does not hold the strings that it states",
    )?;
    Ok(section)
}

/// `None` unless every string lies within the section's text.
fn walk_strings(section: &DictSectPFC) -> Option<()> {
    let DictSectPFC {
        num_strings,
        block_size,
        sequence,
        packed_data,
    } = section;
    let mut rest: &[u8] = &[];

    for number in 0..*num_strings {
        if number.checked_rem(*block_size)? == 0 {
            let block = number / block_size;
            if block >= sequence.entries || sequence.bits_per_entry == 0 {
                return None;
            }
            rest = packed_data.get(sequence.get(block)..)?;
        } else {
            read_vbyte(&mut rest).ok()?;
        }
        rest = &rest[memchr::memchr(0, rest)? + 1..];
    }
    Some(())
}
