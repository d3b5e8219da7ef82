//! The first step: a source's files on disk, with their checksums.

use super::addresses::Addresses;
use super::records::SelectionFindings;
use super::wanted::{self, Wanted};
use super::{Pipeline, PipelineError, Result};
use crate::fetch::{self, Address, Download, Fetcher};
use crate::home::{Home, SourceSettings};
use crate::rdfize::{FileSpec, Input, Selection, Source};
use crate::release::metadata::InputFile;
use crate::release::{self, ReleaseError, read_json, write_json};
use jiff::Timestamp;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Written when all of a source's downloads have succeeded, so that `convert` never takes half of two versions.
const MANIFEST: &str = ".fetched.json";
/// What the name of a file of chosen records starts with.
pub(super) const SELECTED: &str = "selected-";

/// A source's input files, downloaded or local. It is also what the manifest holds.
#[derive(Deserialize, Serialize)]
pub(super) struct Fetched {
    pub files: Vec<FetchedFile>,
    pub version: Option<String>,
    pub downloaded: bool,
    /// The words of `--files` that the download was made with.
    #[serde(default)]
    pub chosen: Vec<String>,
    /// If the files hold chosen records.
    #[serde(default)]
    pub selection: Option<SelectionFindings>,
    /// Downloads of earlier selections. They are not converted, only remembered until they can be deleted.
    #[serde(default)]
    left_over: Vec<FetchedFile>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct FetchedFile {
    /// The kinds of file that it is or holds.
    pub ids: Vec<String>,
    pub is_archive: bool,
    pub facts: InputFile,
    #[serde(skip)]
    pub path: PathBuf,
}

impl FetchedFile {
    fn local(source: &Source, input: Input) -> Result<Self> {
        let kinds = &source.provenance.files;
        let kind = kinds.iter().find(|kind| input.ids.contains(&kind.id));

        // A service's address, a listing and a template name no one file.
        let url = kind
            .filter(|kind| kind.service.is_none())
            .and_then(|kind| kind.url.as_deref())
            .filter(|url| !url.contains(['*', '{']));
        let facts = InputFile {
            address: url.map(|url| Address::new(url).to_string()),
            ..local_file(&input.path)?
        };

        Ok(Self {
            ids: input.ids,
            is_archive: input.is_archive,
            facts,
            path: input.path,
        })
    }

    /// Reads the file only if its record in `folder` leaves a doubt. One that cannot be read has changed.
    fn has_changed(&self, folder: &Path) -> bool {
        if fetch::seems_unchanged(folder, &self.facts.name, &self.facts.sha256) {
            return false;
        }
        match fetch::sha256_of(&self.path) {
            Ok((sha256, _)) => sha256 != self.facts.sha256,
            Err(_) => true,
        }
    }
}

impl Fetched {
    pub fn inputs(&self) -> Vec<Input> {
        self.files
            .iter()
            .map(|file| Input {
                path: file.path.clone(),
                ids: file.ids.clone(),
                is_archive: file.is_archive,
            })
            .collect()
    }

    fn into_all_files(self) -> Vec<FetchedFile> {
        self.files.into_iter().chain(self.left_over).collect()
    }

    /// Files that the user supplies.
    pub fn local(source: &Source, selection: &Selection<'_>, folder: &Path) -> Result<Self> {
        let files = selection
            .find(folder)?
            .into_par_iter()
            .map(|input| FetchedFile::local(source, input))
            .collect::<Result<_>>()?;
        Ok(Self {
            files,
            version: None,
            downloaded: false,
            chosen: Vec::new(),
            selection: None,
            left_over: Vec::new(),
        })
    }

    /// Writes the manifest for files of chosen records. Whole downloads stay, for a later run without a selection.
    pub fn of_selection(
        folder: &Path,
        files: Vec<FetchedFile>,
        version: Option<String>,
        selection: SelectionFindings,
    ) -> Result<Self> {
        let earlier =
            read_json(&folder.join(MANIFEST)).map_or_else(|_| Vec::new(), Self::into_all_files);
        let (replaced, left_over) = earlier
            .into_iter()
            .partition(|old| old.facts.name.starts_with(SELECTED));

        let fetched = Self {
            files,
            version,
            downloaded: true,
            chosen: Vec::new(),
            selection: Some(selection),
            left_over,
        };
        write_json(&folder.join(MANIFEST), &fetched)?;
        discard_replaced(replaced, &fetched, folder)?;
        Ok(fetched)
    }

    /// What the last complete `fetch` left, without asking upstream or reading the files.
    pub fn recorded(home: &Home, source: &Source, selection: &Selection<'_>) -> Result<Self> {
        let folder = home.downloads(&source.name);
        let manifest = folder.join(MANIFEST);
        if !manifest.exists() {
            return Err(fetch_again(source, "nothing has been downloaded"));
        }
        let mut fetched: Self =
            read_json(&manifest).map_err(|fault| fetch_again(source, &fault.to_string()))?;

        for file in &mut fetched.files {
            file.ids.retain(|id| {
                selection
                    .files()
                    .any(|spec| spec.id == *id && selection.wants(spec, &file.facts.name))
            });
            file.path = folder.join(&file.facts.name);
        }

        fetched.files.retain(|file| !file.ids.is_empty());
        if fetched.files.is_empty() {
            return Err(fetch_again(
                source,
                "the chosen files have not been downloaded",
            ));
        }
        Ok(fetched)
    }

    /// As [`recorded`](Self::recorded), if the files still have their checksums.
    pub fn verified(home: &Home, source: &Source, selection: &Selection<'_>) -> Result<Self> {
        let fetched = Self::recorded(home, source, selection)?;
        let folder = home.downloads(&source.name);

        let changed = fetched
            .files
            .par_iter()
            .find_first(|file| file.has_changed(&folder));
        if let Some(file) = changed {
            let cause = format!(
                "{} has changed since the last complete download",
                file.path.display()
            );
            return Err(fetch_again(source, &cause));
        }
        Ok(fetched)
    }
}

fn fetch_again(source: &Source, cause: &str) -> PipelineError {
    PipelineError::Failed(format!(
        "{cause}; run `bioquad fetch {}`, or give the files with --input",
        source.name
    ))
}

pub(super) fn local_file(path: &Path) -> Result<InputFile> {
    let metadata = path.metadata().map_err(ReleaseError::io(path))?;
    if !metadata.is_file() {
        return Err(PipelineError::Failed(format!(
            "{}: it must be a regular file, because it is read more than once",
            path.display()
        )));
    }

    let (sha256, size) = fetch::sha256_of(path).map_err(ReleaseError::io(path))?;
    let retrieved = metadata
        .modified()
        .ok()
        .and_then(|time| Timestamp::try_from(time).ok())
        .unwrap_or_else(Timestamp::now);
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();

    Ok(InputFile {
        name,
        address: None,
        downloaded: false,
        sha256,
        size,
        retrieved,
        last_modified: None,
    })
}

impl Pipeline<'_> {
    pub(super) fn download(
        &self,
        source: &Source,
        settings: &SourceSettings,
        selection: &Selection<'_>,
    ) -> Result<Fetched> {
        if let Some((name, text)) = source.supplied_file(&self.workspace.registry) {
            let folder = self.lock.home.downloads(&source.name);
            let path = folder.join(name);
            release::create_folder(&folder)?;
            release::write(&path, text.as_bytes())?;

            let fetched = Fetched::local(source, selection, &path)?;
            write_json(&folder.join(MANIFEST), &fetched)?;
            return Ok(fetched);
        }

        self.download_all(source, settings, selection)
            .map_err(|cause| match &source.provenance.access {
                Some(advice) if !cause.is_usage() => PipelineError::Access {
                    cause: cause.into(),
                    advice: advice.clone(),
                },
                _ => cause,
            })
    }

    fn download_all(
        &self,
        source: &Source,
        settings: &SourceSettings,
        selection: &Selection<'_>,
    ) -> Result<Fetched> {
        let fetcher = self.workspace.fetcher(source)?;
        let folder = self.lock.home.downloads(&source.name);
        let addresses = Addresses::new(source, settings, &fetcher)?;

        let kinds = kinds_to_download(settings, selection);
        let wanted = wanted::find(source, &kinds, &settings.files, &addresses)?;

        self.announce(format!("{}: asking for sizes", source.name));
        wanted::state_size(source, &wanted, &fetcher, &folder);
        if !addresses.has_version_in_address() || kinds.iter().any(|file| file.service.is_some()) {
            addresses.note_version();
        }

        let mut files = Vec::new();
        for download in wanted {
            self.announce(format!(
                "{}: fetching {}",
                source.name, download.request.file_name
            ));
            let may_be_absent = download.kind.supplement && settings.files.is_empty();

            match self.download_one(download, &fetcher, &folder) {
                Err(PipelineError::Fetch(error)) if may_be_absent && error.is_absence() => {
                    tracing::warn!("{}: going on without a file: {error}", source.name);
                }
                downloaded => files.push(downloaded?),
            }
        }

        let mut earlier =
            read_json(&folder.join(MANIFEST)).map_or_else(|_| Vec::new(), Fetched::into_all_files);
        supersede(&mut earlier, &files, source, &kinds, selection);
        let (replaced, left_over): (Vec<_>, _) =
            earlier.into_iter().partition(|old| old.ids.is_empty());

        let fetched = Fetched {
            files,
            version: addresses.into_version(),
            downloaded: true,
            chosen: settings.files.clone(),
            selection: None,
            left_over,
        };
        write_json(&folder.join(MANIFEST), &fetched)?;

        // Only now, so that a run that breaks off in one service's pages does not ask the services before it again.
        for file in &fetched.files {
            fetch::forget_walk(&folder, &file.facts.name)?;
        }
        discard_replaced(replaced, &fetched, &folder)?;
        Ok(fetched)
    }

    fn download_one(
        &self,
        wanted: Wanted<'_>,
        fetcher: &Fetcher,
        folder: &Path,
    ) -> Result<FetchedFile> {
        let Wanted { request, kind, ids } = wanted;
        let download = match &kind.service {
            Some(service) => fetcher.gather(&request, service, folder, &self.progress)?,
            None => {
                request.or_fallback(|request| fetcher.download(request, folder, &self.progress))?
            }
        };

        let facts = InputFile {
            name: request.file_name,
            address: Some(download.address),
            downloaded: true,
            sha256: download.sha256,
            size: download.size,
            retrieved: download.retrieved,
            last_modified: download.last_modified,
        };
        Ok(FetchedFile {
            ids,
            is_archive: !kind.archives.is_empty(),
            facts,
            path: download.path,
        })
    }
}

/// The chosen kinds that upstream has an address for, and then those that only the user may have given one.
fn kinds_to_download<'a>(
    settings: &SourceSettings,
    selection: &'a Selection<'_>,
) -> Vec<&'a FileSpec> {
    let mut kinds: Vec<_> = selection
        .downloads()
        .filter(|kind| kind.url.is_some())
        .collect();

    let has_own_address = settings.url.is_some() || !settings.urls.is_empty();
    if has_own_address {
        kinds.extend(selection.files().filter(|kind| kind.url.is_none()));
    }
    kinds
}

/// Takes from each earlier download the kinds that `files` now stand for. One that is left with none can be deleted.
///
/// A file that upstream has withdrawn, or replaced under a new name, would otherwise stay for ever.
fn supersede(
    earlier: &mut [FetchedFile],
    files: &[FetchedFile],
    source: &Source,
    kinds: &[&FileSpec],
    selection: &Selection<'_>,
) {
    let listed: BTreeSet<_> = files.iter().map(|file| file.facts.name.as_str()).collect();
    let living_series: BTreeSet<_> = listed
        .iter()
        .filter_map(|name| series_of(source, name))
        .collect();

    for FetchedFile { ids, facts, .. } in earlier {
        // A file that is missing from a series that goes on is more likely unlisted for a night.
        let series_goes_on =
            series_of(source, &facts.name).is_some_and(|series| living_series.contains(series));
        if series_goes_on && !listed.contains(facts.name.as_str()) {
            continue;
        }

        let was_asked_for = |id: &String| {
            kinds
                .iter()
                .any(|kind| kind.id == *id && selection.wants(kind, &facts.name))
        };
        ids.retain(|id| !was_asked_for(id));
    }
}

fn series_of<'a>(source: &'a Source, name: &'a str) -> Option<&'a str> {
    let (series, _) = source.provenance.number_in_series(name)?;
    Some(series)
}

/// Deletes the replaced downloads, but for those whose names are in use again.
fn discard_replaced(replaced: Vec<FetchedFile>, fetched: &Fetched, folder: &Path) -> Result {
    let kept = fetched.files.iter().chain(&fetched.left_over);
    let in_use: BTreeSet<_> = kept.map(|file| &file.facts.name).collect();

    for FetchedFile { facts, .. } in replaced {
        if in_use.contains(&facts.name) {
            continue;
        }
        fetch::discard(&Download {
            path: folder.join(facts.name),
            address: String::new(),
            sha256: facts.sha256,
            size: facts.size,
            retrieved: facts.retrieved,
            last_modified: facts.last_modified,
        })?;
    }
    Ok(())
}
