//! Writes the index.
//!
//! Each worker takes a run of consecutive documents, and starts a new part whenever its memory is used up.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use tantivy::directory::MmapDirectory;
use tantivy::tokenizer::{Token, TokenStream, Tokenizer, TokenizerManager};
use tantivy::{Index, IndexSettings, SingleSegmentIndexWriter, TantivyDocument};

use super::TextError;
use super::checked::seal;
use super::layout::{FIELD, FORMAT, PARTS_FILE, TOKENIZER, part_folder, schema, term_of};
use super::words::{first_word, fold};

/// An empty writer takes some megabytes already. With many cores, fewer workers are better than tiny parts.
const MIN_WORKER_BYTES: usize = 32 << 20;
/// Tantivy addresses a segment's memory, and numbers its documents, with 32 bits.
const MAX_WORKER_BYTES: usize = 2 << 30;
const MAX_PART_DOCUMENTS: u64 = 1 << 30;
const MIN_WORKER_DOCUMENTS: u64 = 1024;

/// Indexes documents `0..documents` in `folder`, which must hold no index yet.
/// `text_of` appends a document's text to the empty buffer.
pub fn build_index<E: From<TextError> + Send>(
    folder: &Path,
    memory_bytes: usize,
    documents: u64,
    text_of: impl Fn(u64, &mut String) -> Result<(), E> + Sync,
) -> Result<(), E> {
    fs::create_dir_all(folder).map_err(|error| TextError::index(folder, error))?;
    if folder.join(PARTS_FILE).exists() {
        return Err(TextError::index(folder, "the folder already holds an index").into());
    }

    let workers = (memory_bytes / MIN_WORKER_BYTES).clamp(1, rayon::current_num_threads());
    let worker_bytes = (memory_bytes / workers).clamp(MIN_WORKER_BYTES, MAX_WORKER_BYTES);
    let per_worker = documents.div_ceil(workers as u64).max(MIN_WORKER_DOCUMENTS);

    let failed = AtomicBool::new(false);
    let write_parts = |worker: u64| -> Result<Vec<u64>, E> {
        let end = documents.min((worker + 1) * per_worker);
        let mut next = worker * per_worker;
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
