//! Writes the index.
//!
//! Each worker takes a run of consecutive documents, and starts a new part whenever its memory is used up.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use tantivy::directory::MmapDirectory;
use tantivy::tokenizer::{Token, TokenStream, Tokenizer, TokenizerManager};
use tantivy::{Index, IndexSettings, SingleSegmentIndexWriter, TantivyDocument};

use super::TextError;
use super::checked::seal;
use super::layout::{
    FIELD, FORMAT, PARTS_FILE, TOKENIZER, part_folder, part_sizes, schema, term_of,
};
use super::words::{first_word, fold};
use crate::store::link;

/// An empty writer takes some megabytes already. With many cores, fewer workers are better than tiny parts.
const MIN_WORKER_BYTES: usize = 32 << 20;
/// Tantivy addresses a segment's memory, and numbers its documents, with 32 bits.
const MAX_WORKER_BYTES: usize = 2 << 30;
const MAX_PART_DOCUMENTS: u64 = 1 << 30;
const MIN_WORKER_DOCUMENTS: u64 = 1024;

/// Indexes a range of the documents in `folder`, which must hold no index yet. Unless the range is all of them, it takes
/// [`join_ranges`] to make an index of it. `text_of` appends a document's text to the empty buffer.
pub fn build_index<E: From<TextError> + Send>(
    folder: &Path,
    memory_bytes: usize,
    documents: Range<u64>,
    text_of: impl Fn(u64, &mut String) -> Result<(), E> + Sync,
) -> Result<(), E> {
    fs::create_dir_all(folder).map_err(|error| TextError::index(folder, error))?;
    if folder.join(PARTS_FILE).exists() {
        return Err(TextError::index(folder, "the folder already holds an index").into());
    }

    let workers = (memory_bytes / MIN_WORKER_BYTES).clamp(1, rayon::current_num_threads());
    let worker_bytes = (memory_bytes / workers).clamp(MIN_WORKER_BYTES, MAX_WORKER_BYTES);
    let per_worker = (documents.end - documents.start)
        .div_ceil(workers as u64)
        .max(MIN_WORKER_DOCUMENTS);

    let failed = AtomicBool::new(false);
    let write_parts = |worker: u64| -> Result<Vec<u64>, E> {
        let mut next = documents.start + worker * per_worker;
        let end = documents.end.min(next + per_worker);
        let mut sizes = Vec::new();
        let mut text = String::new();
        while next < end && !failed.load(Ordering::Relaxed) {
            let first = next;
            let path = part_folder(folder, first);
            let in_part = |error: tantivy::TantivyError| TextError::index(&path, error);
            let mut writer = create_part(&path, worker_bytes).map_err(in_part)?;

            // The rest is for growing the term table, and for sorting it at the end.
            let limit = writer.mem_usage() + worker_bytes / 3;
            loop {
                text.clear();
                text_of(next, &mut text)?;
                let mut document = TantivyDocument::default();
                document.add_text(FIELD, &text);
                writer.add_document(document).map_err(in_part)?;
                next += 1;
                let is_full = writer.mem_usage() > limit || next - first == MAX_PART_DOCUMENTS;
                if is_full || next == end || failed.load(Ordering::Relaxed) {
                    break;
                }
            }

            writer.finalize().map_err(in_part)?;
            seal(&path).map_err(|error| TextError::index(&path, error))?;
            sizes.push(next - first);
        }
        Ok(sizes)
    };

    let sizes: Vec<Vec<u64>> = (0..workers as u64)
        .into_par_iter()
        .map(|worker| write_parts(worker).inspect_err(|_| failed.store(true, Ordering::Relaxed)))
        .collect::<Result<_, E>>()?;
    Ok(write_parts_file(folder, &sizes.concat())
        .map_err(|error| TextError::index(folder, error))?)
}

/// Makes an index in a new folder, of ranges that follow one another from the first document on.
pub fn join_ranges(ranges: &[PathBuf], folder: &Path) -> Result<(), TextError> {
    fs::create_dir_all(folder).map_err(|error| TextError::index(folder, error))?;

    let mut sizes = Vec::new();
    let mut first_document = 0;
    for range in ranges {
        for size in part_sizes(range)? {
            let linked = link(
                &part_folder(range, first_document),
                &part_folder(folder, first_document),
            );
            linked.map_err(|error| TextError::index(folder, error))?;
            sizes.push(size.into());
            first_document += u64::from(size);
        }
    }
    write_parts_file(folder, &sizes).map_err(|error| TextError::index(folder, error))
}

/// Appends one of a document's texts, without the words at its start that the text before it has too.
///
/// Sorted literals often start alike, and a document needs each word only once.
pub fn push_new_words(text: &str, before: &str, document: &mut String) {
    let shared = std::iter::zip(text.bytes(), before.bytes())
        .take_while(|(a, b)| a == b)
        .count();
    let is_separator = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
    let start = text.as_bytes()[..shared].iter().rposition(is_separator);

    document.push_str(&text[start.unwrap_or(0)..]);
    document.push('\n');
}

/// Unlike `IndexWriter`, this writer keeps documents in order, starts no thread and takes no lock.
fn create_part(path: &Path, memory_bytes: usize) -> tantivy::Result<SingleSegmentIndexWriter> {
    fs::create_dir(path)?;
    let tokenizers = TokenizerManager::new();
    tokenizers.register(TOKENIZER, WordTokenizer::default());
    Index::builder()
        .schema(schema())
        .tokenizers(tokenizers)
        .settings(IndexSettings {
            docstore_compress_dedicated_thread: false,
            ..IndexSettings::default()
        })
        .single_segment_index_writer(MmapDirectory::open(path)?, memory_bytes / 2)
}

fn write_parts_file(folder: &Path, sizes: &[u64]) -> io::Result<()> {
    let lines: String = sizes.iter().map(|size| format!("{size}\n")).collect();
    let mut file = File::create(folder.join(PARTS_FILE))?;
    file.write_all(format!("{FORMAT}\n{lines}end\n").as_bytes())?;
    file.sync_all()
}

#[derive(Clone, Default)]
struct WordTokenizer(Token);

struct WordStream<'a> {
    folded: Cow<'a, str>,
    read: usize,
    token: &'a mut Token,
}

impl Tokenizer for WordTokenizer {
    type TokenStream<'a> = WordStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> WordStream<'a> {
        self.0.position = 0;
        WordStream {
            folded: fold(text),
            read: 0,
            token: &mut self.0,
        }
    }
}

impl TokenStream for WordStream<'_> {
    fn advance(&mut self) -> bool {
        let Some((word, rest)) = first_word(&self.folded[self.read..]) else {
            return false;
        };
        self.read = self.folded.len() - rest.len();
        self.token.text.clear();
        self.token.text.push_str(term_of(word));
        self.token.text.make_ascii_lowercase();
        true
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}
