//! Reads the index.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{Index, InvertedIndexReader, SegmentReader, TantivyError};

use super::checked::CheckedDirectory;
use super::layout::{FIELD, bad_list, part_folder, part_sizes, term_of};
use super::query::{TextExpression, Word};
use super::{TextError, TextQuery};

/// Tells which documents are worth checking with [`TextQuery::matches`].
pub struct TextIndex {
    parts: Vec<IndexPart>,
}

struct IndexPart {
    folder: PathBuf,
    first_document: u64,
    documents: u32,
    postings: Arc<InvertedIndexReader>,
}

/// Asked often whether a search may go on, and take this many more bytes.
pub type Afford<'a> = dyn FnMut(usize) -> bool + 'a;

#[derive(Debug, thiserror::Error)]
enum Halt {
    #[error("the search may not go on")]
    Refused,
    #[error(transparent)]
    Failed(#[from] io::Error),
}

/// One bit for each document of a part.
type Bits = Vec<u64>;

impl TextIndex {
    /// Takes no lock and writes nothing.
    pub fn open(folder: &Path) -> Result<Self, TextError> {
        let mut parts = Vec::new();
        let mut first_document = 0;
        for documents in part_sizes(folder)? {
            let folder = part_folder(folder, first_document);
            let postings = open_postings(&folder, documents)
                .map_err(|error| TextError::index(&folder, error))?;

            parts.push(IndexPart {
                folder,
                first_document,
                documents,
                postings,
            });
            first_document += u64::from(documents);
        }

        if part_folder(folder, first_document).exists() {
            return Err(bad_list(folder, "a part is not listed"));
        }
        Ok(Self { parts })
    }

    #[cfg(any(test, fuzzing))]
    pub fn candidates(&self, query: &TextQuery) -> Result<Option<Vec<u64>>, TextError> {
        self.candidates_within(query, usize::MAX, &mut |_| true)
    }

    /// The sorted numbers of the documents that may hold a match.
    ///
    /// `None` if any document may, if they are more than `most`, or once `afford` refuses.
    pub fn candidates_within(
        &self,
        query: &TextQuery,
        most: usize,
        afford: &mut Afford<'_>,
    ) -> Result<Option<Vec<u64>>, TextError> {
        let Some(needed) = Needed::by(&query.root, false) else {
            return Ok(None);
        };

        // Each level of the expression holds the bits of one part.
        let largest_part = self
            .parts
            .iter()
            .map(|part| part.documents)
            .max()
            .unwrap_or(0);
        if !afford(needed.depth() * largest_part.div_ceil(8) as usize) {
            return Ok(None);
        }

        let mut documents = Vec::new();
        for part in &self.parts {
            let bits = match part.find(&needed, afford) {
                Ok(bits) => bits,
                Err(Halt::Refused) => return Ok(None),
                Err(Halt::Failed(error)) => return Err(TextError::index(&part.folder, error)),
            };

            let count: usize = bits.iter().map(|block| block.count_ones() as usize).sum();
            if documents.len() + count > most || !afford(count * size_of::<u64>()) {
                return Ok(None);
            }
            documents.reserve_exact(count);
            for (mut block, first) in bits.into_iter().zip((part.first_document..).step_by(64)) {
                while block != 0 {
                    documents.push(first + u64::from(block.trailing_zeros()));
                    block &= block - 1;
                }
            }
        }
        Ok(Some(documents))
    }
}

/// Goes round `Index::reader`, which takes a lock.
fn open_postings(folder: &Path, documents: u32) -> tantivy::Result<Arc<InvertedIndexReader>> {
    match Index::open(CheckedDirectory::open(folder)?)?
        .searchable_segments()?
        .as_slice()
    {
        [segment] if segment.meta().max_doc() == documents => {
            SegmentReader::open(segment)?.inverted_index(FIELD)
        }
        _ => Err(TantivyError::InvalidArgument(format!(
            "expected one segment of {documents} documents"
        ))),
    }
}

/// The words that a matching text must have.
enum Needed<'a> {
    Word(&'a Word),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl<'a> Needed<'a> {
    fn depth(&self) -> usize {
        match self {
            Self::Word(_) => 1,
            Self::All(parts) | Self::Any(parts) => {
                1 + parts.iter().map(Self::depth).max().unwrap_or(0)
            }
        }
    }

    /// A negated phrase needs nothing: it may be in one literal of a document and not in the next.
    fn by(node: &'a TextExpression, negated: bool) -> Option<Self> {
        match (node, negated) {
            (TextExpression::Phrase(_), true) => None,
            (TextExpression::Phrase(words), false) => {
                Some(Self::All(words.iter().map(Self::Word).collect()))
            }
            (TextExpression::Not(inner), _) => Self::by(inner, !negated),
            (TextExpression::All(nodes), false) | (TextExpression::Any(nodes), true) => {
                let needed: Vec<Self> = nodes
                    .iter()
                    .filter_map(|node| Self::by(node, negated))
                    .collect();
                (!needed.is_empty()).then_some(Self::All(needed))
            }
            (TextExpression::Any(nodes), false) | (TextExpression::All(nodes), true) => nodes
                .iter()
                .map(|node| Self::by(node, negated))
                .collect::<Option<_>>()
                .map(Self::Any),
        }
    }
}

impl IndexPart {
    fn find(&self, needed: &Needed, afford: &mut Afford<'_>) -> Result<Bits, Halt> {
        let mut bits = vec![0; self.documents.div_ceil(64) as usize];

        match needed {
            Needed::Word(word) => self.mark_word(word, &mut bits, afford)?,
            Needed::Any(choices) => {
                for choice in choices {
                    for (block, found) in bits.iter_mut().zip(self.find(choice, afford)?) {
                        *block |= found;
                    }
                }
            }
            Needed::All(conditions) => {
                bits.fill(u64::MAX);
                for condition in conditions {
                    for (block, found) in bits.iter_mut().zip(self.find(condition, afford)?) {
                        *block &= found;
                    }
                }
            }
        }
        Ok(bits)
    }

    fn mark_word(&self, word: &Word, bits: &mut Bits, afford: &mut Afford<'_>) -> Result<(), Halt> {
        let term = term_of(&word.folded).as_bytes();
        if !word.is_prefix {
            return match self.postings.terms().get(term)? {
                Some(found) => self.mark_term(&found, bits, afford),
                None => Ok(()),
            };
        }

        let mut terms = self.postings.terms().range().ge(term).into_stream()?;
        while terms.advance() && terms.key().starts_with(term) {
            self.mark_term(terms.value(), bits, afford)?;
        }
        Ok(())
    }

    fn mark_term(
        &self,
        term: &TermInfo,
        bits: &mut Bits,
        afford: &mut Afford<'_>,
    ) -> Result<(), Halt> {
        if !afford(0) {
            return Err(Halt::Refused);
        }

        let mut blocks = self
            .postings
            .read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
        while !blocks.docs().is_empty() {
            for &document in blocks.docs() {
                if document >= self.documents {
                    return Err(
                        io::Error::other("a word lists a document that does not exist").into(),
                    );
                }
                bits[document as usize / 64] |= 1 << (document % 64);
            }
            blocks.advance();
        }
        Ok(())
    }
}
