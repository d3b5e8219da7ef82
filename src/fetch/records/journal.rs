//! What a service has answered so far, in a file that is only appended to.
//!
//! An entry is a line of JSON, and then the record, if there is one, as a gzip member:
//!
//! ```text
//! {"id":"7","fate":"found","fetched":"2026-01-05T03:00:00Z","record":{"name":"7","size":5120,"length":1300,"crc":81}}
//! <1300 bytes>
//! ```
//!
//! An identifier's last entry counts. The file is cut off before the first entry that is not whole, so a kill or damage
//! costs only requests.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Fate;
use super::protocols::Answer;
use crate::fetch::FetchError;
use crate::fetch::gather::gzip;

const FILE_NAME: &str = ".records";
const MAX_LINE_BYTES: u64 = 1 << 20;

#[derive(Deserialize, Serialize)]
pub struct Entry {
    id: String,
    pub fate: Fate,
    pub fetched: Timestamp,
    pub record: Option<StoredRecord>,
    /// Where the record starts in the file.
    #[serde(skip)]
    offset: u64,
}

#[derive(Deserialize, Serialize)]
pub struct StoredRecord {
    /// Its own identifier. Two that were asked for may lead to it.
    pub name: String,
    pub release: Option<String>,
    /// Unpacked.
    pub size: u64,
    length: u64,
    crc: u32,
}

pub struct Journal {
    path: PathBuf,
    file: File,
    length: u64,
    entries: HashMap<String, Entry>,
    /// How many entries of the file have a later one.
    outdated: usize,
}

impl Journal {
    pub fn open(folder: &Path) -> Result<Self, FetchError> {
        let path = folder.join(FILE_NAME);
        fs::create_dir_all(folder).map_err(FetchError::io("create", folder))?;
        Self::read(&path).map_err(FetchError::io("read", &path))
    }

    fn read(path: &Path) -> io::Result<Self> {
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path)?;
        let mut reader = BufReader::new(file.try_clone()?);
        let mut journal = Self {
            path: path.to_owned(),
            file,
            length: 0,
            entries: HashMap::new(),
            outdated: 0,
        };

        while let Some((entry, line_length)) = read_entry(&mut reader)? {
            journal.note(entry, line_length);
        }
        journal.file.set_len(journal.length)?;
        Ok(journal)
    }

    /// Takes note of the entry that comes next in the file.
    fn note(&mut self, mut entry: Entry, line_length: usize) {
        entry.offset = self.length + line_length as u64;
        self.length = entry.offset + entry.record.as_ref().map_or(0, |record| record.length);

        if self.entries.insert(entry.id.clone(), entry).is_some() {
            self.outdated += 1;
        }
    }

    pub fn get(&self, id: &str) -> Option<&Entry> {
        self.entries.get(id)
    }

    /// Adds the answers of one reply.
    pub fn add(&mut self, answers: Vec<Answer>) -> Result<(), FetchError> {
        let appended = answers
            .into_iter()
            .try_for_each(|answer| self.append(answer));
        appended
            .and_then(|()| self.file.sync_data())
            .map_err(FetchError::io("write", &self.path))
    }

    fn append(&mut self, answer: Answer) -> io::Result<()> {
        let mut packed = Vec::new();
        let mut stored = None;
        if let Some(record) = answer.record {
            packed = gzip(&[&record.bytes])?;
            stored = Some(StoredRecord {
                name: record.name,
                release: record.release,
                size: record.bytes.len() as u64,
                length: packed.len() as u64,
                crc: crc32fast::hash(&packed),
            });
        }

        let entry = Entry {
            id: answer.id,
            fate: answer.fate,
            fetched: Timestamp::now(),
            record: stored,
            offset: 0,
        };
        let line_length = write_entry(&entry, &packed, &mut self.file)?;
        self.note(entry, line_length);
        Ok(())
    }

    /// An entry's record as a gzip member. Empty if it has none.
    pub fn packed(&self, entry: &Entry) -> io::Result<Vec<u8>> {
        let length = entry.record.as_ref().map_or(0, |record| record.length);
        let mut packed = vec![0; length as usize];
        self.file.read_exact_at(&mut packed, entry.offset)?;
        Ok(packed)
    }

    /// Writes the file anew without the entries that `keep` refuses, if there are any or half of it is outdated.
    pub fn retain(&mut self, keep: impl Fn(&str, &Entry) -> bool) -> Result<(), FetchError> {
        let before = self.entries.len();
        self.entries.retain(|id, entry| keep(id, entry));
        if self.entries.len() == before && self.outdated < before.max(1) {
            return Ok(());
        }

        *self = self
            .rewritten()
            .map_err(FetchError::io("write", &self.path))?;
        Ok(())
    }

    fn rewritten(&self) -> io::Result<Self> {
        let mut entries = Vec::from_iter(self.entries.values());
        entries.sort_by_key(|entry| entry.offset);

        let next = self.path.with_file_name(format!("{FILE_NAME}.next"));
        let mut out = BufWriter::new(File::create(&next)?);
        for entry in entries {
            write_entry(entry, &self.packed(entry)?, &mut out)?;
        }
        out.into_inner()?.sync_all()?;

        fs::rename(next, &self.path)?;
        Self::read(&self.path)
    }
}

/// Returns the length of the entry's line.
fn write_entry(entry: &Entry, packed: &[u8], out: &mut impl Write) -> io::Result<usize> {
    let mut line = serde_json::to_vec(entry)?;
    line.push(b'\n');
    out.write_all(&line)?;
    out.write_all(packed)?;
    Ok(line.len())
}

/// The next entry and the length of its line, if it is whole.
fn read_entry(reader: &mut BufReader<File>) -> io::Result<Option<(Entry, usize)>> {
    let mut line = Vec::new();
    reader.take(MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
    let json = line.strip_suffix(b"\n").unwrap_or_default();
    let Ok(entry) = serde_json::from_slice::<Entry>(json) else {
        return Ok(None);
    };

    if let Some(record) = &entry.record {
        let mut packed = Vec::new();
        reader.take(record.length).read_to_end(&mut packed)?;
        if packed.len() as u64 != record.length || crc32fast::hash(&packed) != record.crc {
            return Ok(None);
        }
    }
    Ok(Some((entry, line.len())))
}
