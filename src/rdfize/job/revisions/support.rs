//! Finds out which quads of withdrawn records no other record has.
//!
//! A quad such as a journal's title, or the standard triples of a MeSH term, comes from many records. A record has a
//! quad only if it names the quad's subject, and the cache has the hashes of the IRIs in each block. So only the records
//! that name a subject in doubt are written again, and only until all of that subject's quads have turned up.
//!
//! The model adds two kinds of subject that a record does not name. One is a DOI in lower case, and so the hashes ignore
//! case. The other is a term of a vocabulary, and for those that are still in doubt at the end, all records are read.

use super::entry::{self, CacheEntry};
use super::update::{STAYING, Verdicts};
use crate::rdfize::model::{iri_hash, records_with};
use crate::rdfize::{Conversion, Dataset, Result, Writer};
use crate::store::{Part, Quad, SUBJECT};
use hashbrown::{HashMap, HashSet};

const VOCABULARY: &[u8] = b"_vocabulary:";

/// The quads in doubt.
struct Doubts<'a> {
    withdrawn: &'a Part,
    quads: HashSet<Quad>,
    /// By the hash of a subject, how many of them it has.
    by_subject: HashMap<u64, u64>,
}

/// Which records are written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    NamingASubject,
    All,
}

/// Those of `quads` that no staying record has. They are of `withdrawn`.
pub fn unsupported(
    conversion: &Conversion<'_>,
    dataset: &Dataset<'_>,
    files: &[Verdicts<'_>],
    withdrawn: &Part,
    mut quads: Vec<Quad>,
) -> Result<Vec<Quad>> {
    let mut doubts = Doubts::new(withdrawn, quads.iter().copied())?;
    doubts.settle(conversion, dataset, files, Reach::NamingASubject)?;
    quads.retain(|quad| doubts.quads.contains(quad));

    let mut reader = withdrawn.terms.reader();
    let mut of_vocabulary = HashSet::new();
    for quad in &quads {
        if memchr::memmem::find(reader.stored(quad[SUBJECT])?, VOCABULARY).is_some() {
            of_vocabulary.insert(*quad);
        }
    }

    let mut doubts = Doubts::new(withdrawn, of_vocabulary.iter().copied())?;
    doubts.settle(conversion, dataset, files, Reach::All)?;
    quads.retain(|quad| !of_vocabulary.contains(quad) || doubts.quads.contains(quad));
    Ok(quads)
}

impl<'a> Doubts<'a> {
    fn new(withdrawn: &'a Part, quads: impl Iterator<Item = Quad>) -> Result<Self> {
        let mut doubts = Self {
            withdrawn,
            quads: HashSet::new(),
            by_subject: HashMap::new(),
        };

        let mut reader = withdrawn.terms.reader();
        for quad in quads {
            doubts.quads.insert(quad);
            if let Some(hash) = iri_hash(reader.stored(quad[SUBJECT])?) {
                *doubts.by_subject.entry(hash).or_default() += 1;
            }
        }
        Ok(doubts)
    }

    fn is_subject(&self, stored: &[u8]) -> bool {
        iri_hash(stored).is_some_and(|hash| self.by_subject.contains_key(&hash))
    }

    fn settle(
        &mut self,
        conversion: &Conversion<'_>,
        dataset: &Dataset<'_>,
        files: &[Verdicts<'_>],
        reach: Reach,
    ) -> Result {
        let mut writer = Writer::new(dataset);

        for &Verdicts { path, ref records } in files {
            if self.quads.is_empty() || !records.contains(&STAYING) {
                continue;
            }
            let entry = CacheEntry::open(path)?;
            let mut iris = entry.iris()?.into_iter();
            let mut records = records.iter().map(|&record| record == STAYING);

            for block in &entry.summary.blocks {
                let mut wanted: Vec<_> = records.by_ref().take(block.records).collect();
                let iris = iris.by_ref().take(block.iris);
                let named = iris
                    .filter(|hash| self.by_subject.contains_key(hash))
                    .count();
                if self.quads.is_empty() || (reach == Reach::NamingASubject && named == 0) {
                    continue;
                }

                let packed = entry::decompress(path, &entry.read(&block.bytes)?)?;
                if reach == Reach::NamingASubject {
                    let naming = records_with(&packed, wanted.len(), |term| self.is_subject(term));
                    let naming = naming.ok_or_else(|| entry::damaged(path))?;
                    std::iter::zip(&mut wanted, naming)
                        .for_each(|(is_wanted, names)| *is_wanted &= names);
                }
                if !wanted.contains(&true) {
                    continue;
                }

                let start = writer.chunk().count();
                let unpacked = writer.unpack(&packed, &wanted);
                unpacked.ok_or_else(|| entry::damaged(path))?;
                self.strike(&mut writer, start)?;

                if conversion.builder.is_full(writer.chunk()) {
                    writer.take_chunk();
                }
            }
        }
        Ok(())
    }

    /// Takes the writer's quads from `start` on out of doubt.
    fn strike(&mut self, writer: &mut Writer<'_>, start: usize) -> Result {
        let chunk = writer.chunk();
        let mut numbers = HashMap::new();

        for terms in (start..chunk.count()).map(|index| chunk.quad(index)) {
            let hash = iri_hash(chunk.stored(terms[SUBJECT]));
            let Some(hash) = hash.filter(|hash| self.by_subject.contains_key(hash)) else {
                continue;
            };

            let mut quad = [None; 4];
            for (number, term) in quad.iter_mut().zip(terms) {
                *number = match numbers.get(&term) {
                    Some(&known) => known,
                    None => self.withdrawn.terms.find_stored(chunk.stored(term))?,
                };
                numbers.insert(term, *number);
            }

            if let [Some(s), Some(p), Some(o), Some(g)] = quad
                && self.quads.remove(&[s, p, o, g])
                && let Some(left) = self.by_subject.get_mut(&hash)
            {
                *left -= 1;
                if *left == 0 {
                    self.by_subject.remove(&hash);
                }
            }
        }
        Ok(())
    }
}
