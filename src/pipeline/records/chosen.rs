//! The identifiers of a selection, and where each was named.

use super::findings::Remark;
use crate::display::excerpt;
use crate::fetch::RecordService;
use crate::pipeline::{PipelineError, Result};
use crate::rdfize::{RecordSelection, Source};
use crate::registry::SourceName;
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A list and a line of it, or a source's links and 0.
#[derive(Clone)]
pub struct Mention {
    pub file: Arc<str>,
    pub line: u64,
}

pub struct Chosen<'a> {
    source: &'a Source,
    service: &'a RecordService,
    /// Each with its first mention.
    ids: BTreeMap<String, Mention>,
    /// What was named and is no identifier of the service.
    pub unfit: Vec<Remark>,
    /// The name of the list's file.
    pub list: Option<String>,
    pub linked_from: BTreeSet<SourceName>,
}

impl<'a> Chosen<'a> {
    pub fn new(source: &'a Source, service: &'a RecordService) -> Self {
        Self {
            source,
            service,
            ids: BTreeMap::new(),
            unfit: Vec::new(),
            list: None,
            linked_from: BTreeSet::new(),
        }
    }

    /// The source, which is also the prefix of its records.
    pub fn name(&self) -> &'a SourceName {
        &self.source.name
    }

    pub fn add(&mut self, written: &str, mention: Mention) {
        match self
            .service
            .identifier(written)
            .filter(|id| self.kind_of(id).is_some())
        {
            Some(id) => drop(self.ids.entry(id).or_insert(mention)),
            None => {
                let reason = format!(
                    "{} is not an identifier that {} can be asked for",
                    excerpt(written),
                    self.name()
                );
                self.unfit.push(Remark::new(&mention, reason));
            }
        }
    }

    /// The id of the kind of file that a record is read as.
    pub fn kind_of(&self, id: &str) -> Option<&'a String> {
        self.service.file.as_ref().or_else(|| {
            let name = format!("{id}.txt");
            let kind = self
                .source
                .provenance
                .files
                .iter()
                .find(|kind| kind.answers_to(&name))?;
            Some(&kind.id)
        })
    }

    pub fn ids(&self) -> BTreeSet<String> {
        self.ids.keys().cloned().collect()
    }

    pub fn mention_of(&self, id: &str) -> Option<&Mention> {
        self.ids.get(id)
    }

    pub fn expect_some(&self) -> Result {
        if !self.ids.is_empty() {
            return Ok(());
        }

        let cause = match self.unfit.first() {
            Some(Remark {
                file,
                line: 0,
                reason,
            }) => format!("{file}: {reason}"),
            Some(Remark { file, line, reason }) => format!("{file}, line {line}: {reason}"),
            None => format!("there are none {}", self.selection().criteria()),
        };
        Err(PipelineError::Failed(format!(
            "no record is chosen: {cause}"
        )))
    }

    pub fn selection(&self) -> RecordSelection {
        let mut digest = Sha256::new();
        for id in self.ids.keys() {
            digest.update(id);
            digest.update("\n");
        }

        RecordSelection {
            list: self.list.clone(),
            linked_from: self.linked_from.clone(),
            identifiers: self.ids.len(),
            sha256: hex::encode(digest.finalize()),
        }
    }
}
