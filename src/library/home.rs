//! Running sources in a home folder.

use super::rdfizer::Source;
use super::{Error, ErrorKind, Store};
use crate::home::Workspace;
use crate::pipeline::{self, Outcome};
use crate::registry::SourceName;
use indicatif::ProgressBar;
use std::path::{Path, PathBuf};

/// A home folder, as the program's `--home` names it: settings, releases and the store.
pub struct Home {
    pub(super) workspace: Workspace,
}

/// How to run a source. The default downloads it, as `bioquad run` does.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RunOptions(pipeline::RunOptions);

impl RunOptions {
    /// Takes the files from a folder, or one file, in place of a download.
    pub fn input(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.input = Some(path.into());
        self
    }

    /// Converts only these files, by their ids or upstream names.
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.files = files.into_iter().map(Into::into).collect();
        self
    }

    /// Fetches only the records that this file names, one to a line.
    pub fn records(mut self, list: impl Into<PathBuf>) -> Self {
        self.0.records = Some(list.into());
        self
    }

    /// Makes a release even if nothing has changed.
    pub fn force(mut self, force: bool) -> Self {
        self.0.force = force;
        self
    }

    /// Publishes even if data was lost since the last release, or upstream has gone back.
    pub fn accept_drop(mut self, accept: bool) -> Self {
        self.0.accept_drop = accept;
        self
    }
}

/// The release of a source that is published after a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Release {
    /// Its name, which is the time at which it was made.
    pub name: String,
    /// False if the run found nothing new.
    pub is_new: bool,
    /// The gzipped N-Quads. `report.json` and `rejects.tsv` are beside it. With `full_dump_days` set, the file is there only for
    /// some releases, and the others have a patch beside that path.
    pub dump: PathBuf,
    /// The quads in the dump.
    pub quads: u64,
    /// The records that were read, whether converted or not.
    pub records: u64,
    /// The faulty records, which gave no output.
    pub rejected: u64,
}

impl Home {
    /// Reads the folder's settings. It writes nothing, and the folder need not exist yet.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self {
            workspace: Workspace::open(folder.as_ref()).map_err(Error::of)?,
        })
    }

    /// The names of the sources that can be run.
    pub fn sources(&self) -> Vec<String> {
        self.workspace
            .catalogue
            .names()
            .iter()
            .map(SourceName::to_string)
            .collect()
    }

    /// Adds a source for as long as this value lives, in place of any other of its name.
    /// Its releases stay in the folder, and the program queries and serves them like any other.
    pub fn add_source(&mut self, source: Source) {
        self.workspace.catalogue.add(source.0);
    }

    /// Fetches, converts, checks and publishes a source. After an error, what was published is unchanged.
    ///
    /// This uses all of rayon's global threads, so do not call it from one of them.
    pub fn run(&self, source: &str, options: &RunOptions) -> Result<Release, Error> {
        let name: SourceName = source
            .parse()
            .map_err(|cause| Error::new(ErrorKind::Usage, cause))?;
        self.workspace.catalogue.expect(&name).map_err(Error::of)?;

        let pipeline = self
            .workspace
            .pipeline(ProgressBar::hidden())
            .map_err(Error::of)?;
        let outcomes = pipeline.run(&[name], &options.0).map_err(Error::of)?;
        let outcome = outcomes.into_iter().next().map(|(_, outcome)| outcome);
        let (release, is_new) = match outcome.transpose().map_err(Error::of)? {
            Some(Outcome::Published(release)) => (release, true),
            Some(Outcome::Unchanged(release)) => (release, false),
            _ => {
                return Err(Error::new(
                    ErrorKind::Failed,
                    format_args!("{source} was not published"),
                ));
            }
        };

        let report = release.report().map_err(Error::of)?;
        Ok(Release {
            name: release.name.to_string(),
            is_new,
            dump: release.folder.join(release.dump_name()),
            quads: report.quads,
            records: report.tally.records,
            rejected: report.tally.rejected,
        })
    }

    /// Opens what is published now. It fails if nothing is.
    pub fn store(&self) -> Result<Store, Error> {
        Store::open(&self.workspace)
    }

    /// The IRI of an identifier in any spelling, or of a provider's address.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let home = bioquad::Home::open(&folder)?;
    /// assert_eq!(home.normalize("NCBITaxon:9606")?, "http://bio2rdf.org/taxonomy:9606");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn normalize(&self, identifier: &str) -> Result<String, Error> {
        let name = self
            .workspace
            .registry
            .normalize(identifier)
            .map_err(|cause| Error::new(ErrorKind::Usage, cause))?;
        Ok(name.iri(self.workspace.settings.base.as_str()))
    }
}
