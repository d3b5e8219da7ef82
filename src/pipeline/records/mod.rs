//! The first step for a selection: only the records that a list names, or that other sources link to.

mod chosen;
mod findings;
mod links;
mod list;

pub(super) use findings::SelectionFindings;

use super::addresses::Addresses;
use super::download::{Fetched, FetchedFile, SELECTED};
use super::{Pipeline, PipelineError, Result, RunOptions};
use crate::fetch::{FetchedRecords, RecordRequest, RecordService};
use crate::home::{SourceSettings, Workspace};
use crate::rdfize::Source;
use crate::registry::SourceName;
use crate::release::metadata::InputFile;
use chosen::Chosen;
use jiff::SignedDuration;

const DEFAULT_MAX_AGE_DAYS: u32 = 30;
const HOURS_IN_A_DAY: i64 = 24;

impl RunOptions {
    pub fn chooses_records(&self) -> bool {
        self.records.is_some() || !self.linked_from.is_empty()
    }
}

impl Workspace {
    /// A source's settings for one run. What the run says of the input overrides all that the settings say of it.
    pub(super) fn settings_for(
        &self,
        name: &SourceName,
        options: &RunOptions,
    ) -> Result<SourceSettings> {
        let mut settings = self.settings.of_source(name);
        settings.records = settings.records.map(|list| self.home.path().join(list));

        let chooses_files = options.input.is_some() || !options.files.is_empty();
        if chooses_files || options.chooses_records() {
            settings.records.clone_from(&options.records);
            settings.linked_from.clone_from(&options.linked_from);
        }
        if !options.files.is_empty() || options.chooses_records() {
            settings.files.clone_from(&options.files);
        }
        if options.chooses_records() {
            settings.input.clone_from(&options.input);
        }

        if settings.chooses_records() && (settings.input.is_some() || !settings.files.is_empty()) {
            return Err(PipelineError::Usage(format!(
                "{name} is made either of chosen records or of files, so `records` and `linked-from` do not go with `input` or `files`"
            )));
        }
        Ok(settings)
    }

    /// Fails if a source's records cannot be chosen in this way.
    pub fn check_choice(&self, name: &SourceName, options: &RunOptions) -> Result {
        self.settings_for(name, options)?;
        self.record_service(&self.catalogue.get(name)?).map(drop)
    }

    fn record_service<'a>(&self, source: &'a Source) -> Result<&'a RecordService> {
        source.provenance.records.as_ref().ok_or_else(|| {
            let has_service = |name: &&SourceName| {
                self.catalogue
                    .get(name)
                    .is_ok_and(|other| other.provenance.records.is_some())
            };
            let names = self.catalogue.names();
            let others: Vec<_> = names
                .iter()
                .filter(has_service)
                .map(SourceName::as_str)
                .collect();
            PipelineError::Usage(format!(
                "{} has no service for single records; those that have one are {}",
                source.name,
                others.join(", ")
            ))
        })
    }
}

impl Pipeline<'_> {
    pub(super) fn fetch_selection(
        &self,
        source: &Source,
        settings: &SourceSettings,
    ) -> Result<Fetched> {
        let name = &source.name;
        let service = self.workspace.record_service(source)?;

        let mut chosen = Chosen::new(source, service);
        if let Some(path) = &settings.records {
            list::read(path, &self.workspace.registry, &mut chosen)?;
        }
        for other in &settings.linked_from {
            self.announce(format!("{name}: reading the links of {other}"));
            self.workspace.choose_linked(other, &mut chosen)?;
        }
        chosen.expect_some()?;

        let fetcher = self.workspace.fetcher(source)?;
        let max_age_days = settings.max_record_age_days.unwrap_or(DEFAULT_MAX_AGE_DAYS);
        let request = RecordRequest {
            label: name.as_str(),
            service,
            url: Addresses::new(source, settings, &fetcher)?.mirrored(&service.url),
            ids: chosen.ids(),
            max_age: SignedDuration::from_hours(i64::from(max_age_days) * HOURS_IN_A_DAY),
        };
        let folder = self.lock.home.downloads(name);
        let mut records = fetcher.fetch_records(request, &folder, &self.progress)?;

        if let Some(cause) = findings::too_few(&records, name, settings) {
            records.forget_missing()?;
            return Err(PipelineError::Failed(cause));
        }

        let files = write_files(source, &chosen, &records)?;
        let findings = SelectionFindings::of(chosen, &records);
        Fetched::of_selection(&folder, files, records.release(), findings)
    }
}

/// One file for each kind that has records.
fn write_files(
    source: &Source,
    chosen: &Chosen<'_>,
    records: &FetchedRecords,
) -> Result<Vec<FetchedFile>> {
    let mut files = Vec::new();
    for kind in &source.provenance.files {
        let is_of_kind = |id: &str| chosen.kind_of(id) == Some(&kind.id);
        let Some(download) = records.write(&format!("{SELECTED}{}", kind.id), is_of_kind)? else {
            continue;
        };

        let name = download.path.file_name().unwrap_or_default();
        files.push(FetchedFile {
            ids: vec![kind.id.clone()],
            is_archive: records.is_archive(),
            facts: InputFile {
                name: name.to_string_lossy().into_owned(),
                address: Some(download.address),
                downloaded: true,
                sha256: download.sha256,
                size: download.size,
                retrieved: download.retrieved,
                last_modified: None,
            },
            path: download.path,
        });
    }
    Ok(files)
}
