//! Makes of fetched records a file like those that their source's RDFizer reads.
//!
//! The journal holds each record as a gzip member, and members in a row are a gzip file. So nothing is packed twice,
//! and the same records give the same bytes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Fate;
use super::journal::{Entry, Journal, StoredRecord};
use crate::fetch::gather::{TAR_BLOCK, gzip, tar_header};
use crate::fetch::{Download, FetchError, sha256_of};

#[derive(Clone, Copy)]
pub enum Packaging {
    /// One text, with something before, between and after the records.
    Joined {
        suffix: &'static str,
        around: [&'static str; 3],
    },
    /// A tar archive with a file for each record.
    Archive { member_suffix: &'static str },
}

impl Packaging {
    pub const fn plain(suffix: &'static str) -> Self {
        Self::Joined {
            suffix,
            around: [""; 3],
        }
    }
}

/// The answers for the identifiers that were asked for, and for those that they were merged into.
pub struct FetchedRecords {
    pub(super) folder: PathBuf,
    pub(super) address: String,
    pub(super) packaging: Packaging,
    pub(super) journal: Journal,
    pub(super) unanswered: BTreeMap<String, String>,
    pub(super) ids: BTreeSet<String>,
}

/// By the names of their records.
type Records<'a> = BTreeMap<&'a str, (&'a Entry, &'a StoredRecord)>;

impl FetchedRecords {
    /// In the order of the identifiers.
    pub fn fates(&self) -> impl Iterator<Item = (&str, Fate)> {
        self.ids.iter().filter_map(|id| {
            let fate = match self.unanswered.get(id) {
                Some(reason) => Fate::Unanswered(reason.clone()),
                None => self.journal.get(id)?.fate.clone(),
            };
            Some((id.as_str(), fate))
        })
    }

    /// Whether there is a record for an identifier. For one that went unanswered it is that of an earlier run.
    pub fn has_record(&self, id: &str) -> bool {
        self.journal
            .get(id)
            .is_some_and(|entry| entry.record.is_some())
    }

    /// Makes the next run ask again for those that the service did not have.
    pub fn forget_missing(&mut self) -> Result<(), FetchError> {
        self.journal.retain(|_, entry| entry.fate != Fate::Missing)
    }

    /// The provider's release, if the service states the same for all records.
    pub fn release(&self) -> Option<String> {
        let records = self.records(|_| true);
        let mut releases = records.values().map(|(_, record)| &record.release);
        let first = releases.next()?;
        first
            .clone()
            .filter(|_| releases.all(|other| other == first))
    }

    pub fn is_archive(&self) -> bool {
        matches!(self.packaging, Packaging::Archive { .. })
    }

    fn records(&self, is_wanted: impl Fn(&str) -> bool) -> Records<'_> {
        let entries = self
            .ids
            .iter()
            .filter(|id| is_wanted(id))
            .filter_map(|id| self.journal.get(id));

        let mut records = Records::new();
        for entry in entries {
            if let Some(record) = &entry.record {
                records.insert(&record.name, (entry, record));
            }
        }
        records
    }

    /// Writes the wanted records to a file whose name starts with `stem`. `None` if there are none.
    pub fn write(
        &self,
        stem: &str,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Option<Download>, FetchError> {
        let records = self.records(is_wanted);
        let Some(retrieved) = records.values().map(|(entry, _)| entry.fetched).max() else {
            return Ok(None);
        };

        let name = match self.packaging {
            Packaging::Joined { suffix, .. } => format!("{stem}.{suffix}.gz"),
            Packaging::Archive { .. } => format!("{stem}.tar.gz"),
        };
        let partial = self.folder.join(format!(".{name}.next"));
        let path = self.folder.join(name);

        self.write_to(&partial, &records)
            .map_err(FetchError::io("write", &partial))?;
        fs::rename(partial, &path).map_err(FetchError::io("replace", &path))?;

        let (sha256, size) = sha256_of(&path).map_err(FetchError::io("read", &path))?;
        Ok(Some(Download {
            path,
            address: self.address.clone(),
            sha256,
            size,
            retrieved,
            last_modified: None,
        }))
    }

    fn write_to(&self, path: &Path, records: &Records<'_>) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        match self.packaging {
            Packaging::Joined { around, .. } => self.write_joined(records, around, &mut out)?,
            Packaging::Archive { member_suffix } => {
                self.write_archive(records, member_suffix, &mut out)?
            }
        }
        out.into_inner()?.sync_all()
    }

    fn write_joined(
        &self,
        records: &Records<'_>,
        around: [&str; 3],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let [opening, between, closing] = around.map(|text| match text {
            "" => Ok(Vec::new()),
            _ => gzip(&[text.as_bytes()]),
        });
        let between = between?;

        out.write_all(&opening?)?;
        for (index, (entry, _)) in records.values().enumerate() {
            if index > 0 {
                out.write_all(&between)?;
            }
            out.write_all(&self.journal.packed(entry)?)?;
        }
        out.write_all(&closing?)
    }

    fn write_archive(
        &self,
        records: &Records<'_>,
        suffix: &str,
        out: &mut impl Write,
    ) -> io::Result<()> {
        const ZEROS: [u8; TAR_BLOCK] = [0; TAR_BLOCK];

        let mut padding = 0;
        for (name, (entry, record)) in records {
            let header = tar_header(&format!("{name}.{suffix}"), record.size)?;
            out.write_all(&gzip(&[&ZEROS[..padding], header.as_bytes()])?)?;
            out.write_all(&self.journal.packed(entry)?)?;
            padding = (record.size.next_multiple_of(TAR_BLOCK as u64) - record.size) as usize;
        }

        // Two empty blocks end a tar archive.
        out.write_all(&gzip(&[&ZEROS[..padding], &ZEROS, &ZEROS])?)
    }
}
