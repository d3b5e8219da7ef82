//! Which of a source's files are wanted, and where they are on disk.

use super::provenance::rank;
use super::{FileSpec, Result, Source, SourceError};
use crate::formats::container::bare_name;
use crate::formats::{FormatError, suggestion};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// How far below the input folder an unpacked archive may put its files.
const MAX_FOLDER_DEPTH: usize = 4;

/// A file on disk, and the kinds of file that it is or holds.
#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    pub ids: Vec<String>,
    /// Whether it was found by the name of an archive, so that its members are told apart by their own names.
    pub is_archive: bool,
}

impl Input {
    pub fn name(&self) -> String {
        file_name(&self.path)
    }
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The files that a run is about.
pub struct Selection<'a> {
    source: &'a Source,
    words: &'a [String],
}

impl<'a> Selection<'a> {
    /// Each word is a file's id or upstream name. No words mean every file.
    pub fn new(source: &'a Source, words: &'a [String]) -> Result<Self> {
        let files = &source.provenance.files;
        match words
            .iter()
            .find(|word| !files.iter().any(|file| file.answers_to(word)))
        {
            None => Ok(Self { source, words }),
            Some(word) => {
                let ids: Vec<_> = files.iter().map(|file| file.id.as_str()).collect();
                let name = &source.name;
                let hint = suggestion(word, ids.iter().copied());
                Err(SourceError::Usage(format!(
                    "{name} has no file `{word}`; its files are {}{hint}",
                    ids.join(", ")
                )))
            }
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &'a FileSpec> + use<'a> {
        let words = self.words;
        self.source
            .provenance
            .files
            .iter()
            .filter(|file| words.is_empty() || words.iter().any(|word| file.answers_to(word)))
    }

    /// The files to fetch when there is no input folder.
    pub fn downloads(&self) -> impl Iterator<Item = &'a FileSpec> + use<'a> {
        let is_named_by_user = !self.words.is_empty();
        self.files()
            .filter(move |file| is_named_by_user || (!file.on_request && file.url.is_some()))
    }

    /// Whether one of a kind of many files is wanted: the user may have named only some.
    pub fn wants(&self, file: &FileSpec, name: &str) -> bool {
        let whole_kind = self.words.is_empty()
            || self
                .words
                .iter()
                .any(|word| file.id.eq_ignore_ascii_case(word));
        !file.many || whole_kind || rank(self.words, name).is_some()
    }

    /// Finds the files in a folder, or takes `path` itself if it is a file.
    pub fn find(&self, path: &Path) -> Result<Vec<Input>> {
        let mut paths = Vec::new();
        list(path, 0, &mut paths)?;
        let mut inputs = self.assign(&paths);

        // A single file may have any name, if only one kind is wanted.
        let mut files: Vec<_> = self.files().collect();
        if files.len() > 1 {
            files.retain(|file| !file.supplement);
        }
        if inputs.is_empty()
            && path.is_file()
            && let [only] = files[..]
        {
            inputs.push(Input {
                path: path.to_owned(),
                ids: vec![only.id.clone()],
                is_archive: false,
            });
        }

        let is_found = |file: &FileSpec| {
            inputs.iter().any(|input| {
                input.ids.contains(&file.id) || rank(&file.names, &input.name()).is_some()
            })
        };
        let missing: Vec<_> = self.files().filter(|file| !is_found(file)).collect();

        let lacks_named_file = !self.words.is_empty() && !missing.is_empty();
        if inputs.is_empty() || lacks_named_file {
            let names: BTreeSet<_> = missing
                .iter()
                .flat_map(|file| file.names.iter().chain(&file.archives))
                .cloned()
                .collect();
            let source = &self.source.name;
            let names = Vec::from_iter(names).join(", ");
            let cause = format!("the input of {source} is missing: found none of {names}");
            return Err(FormatError::new(&path.display().to_string(), None, cause).into());
        }
        Ok(inputs)
    }

    /// Gives each kind of file its best match, or all its matches if it is a kind of many files.
    fn assign(&self, paths: &[PathBuf]) -> Vec<Input> {
        let mut inputs = Vec::<Input>::new();
        for file in self.files() {
            let mut matches = self.best_matches(file, paths, &inputs);
            matches.sort_by_key(|(_, path)| file_name(path));

            let earlier = inputs.len();
            for (Score { is_archive, .. }, path) in matches {
                let same_archive = inputs[..earlier]
                    .iter_mut()
                    .find(|input| input.path == *path && input.is_archive && is_archive);
                match same_archive {
                    Some(input) => input.ids.push(file.id.clone()),
                    None => inputs.push(Input {
                        path: path.clone(),
                        ids: vec![file.id.clone()],
                        is_archive,
                    }),
                }
            }
        }
        inputs
    }

    /// The paths to read for one kind of file. It warns of those that fit and are passed over.
    fn best_matches<'p>(
        &self,
        file: &FileSpec,
        paths: &'p [PathBuf],
        assigned: &[Input],
    ) -> Vec<(Score, &'p PathBuf)> {
        let mut matches: Vec<_> = paths
            .iter()
            .filter_map(|path| Some((self.score(file, path)?, path)))
            .collect();
        // Of two that fit equally, the later name is the later version.
        matches.sort_by_key(|&(score, path)| (score, Reverse(path)));

        let mut taken: BTreeMap<String, &PathBuf> = BTreeMap::new();
        matches.retain(|&(Score { is_archive, .. }, path)| {
            // A loose file may fit several kinds, as PubMed's baseline and updates are named alike. The first takes it.
            if file.many && !is_archive && assigned.iter().any(|input| input.path == *path) {
                return false;
            }

            // Of many files, only those of one name compete.
            let name = bare_name(&file_name(path));
            let contest = if file.many {
                name.clone()
            } else {
                String::new()
            };
            let better = *taken.entry(contest).or_insert(path);

            let is_packed_copy =
                better.parent() == path.parent() && bare_name(&file_name(better)) == name;
            if !is_archive && !is_packed_copy {
                tracing::warn!(
                    "{}: not read, because {} fits `{}` better",
                    path.display(),
                    better.display(),
                    file.id
                );
            }
            better == path
        });
        matches
    }

    fn score(&self, file: &FileSpec, path: &Path) -> Option<Score> {
        let name = file_name(path);
        // `*.xml.gz` must not take `a.xml.gz.md5`, nor `a*` either.
        let is_checksum = name.ends_with(".md5") || name.ends_with(".sha256");
        if is_checksum || !self.wants(file, &name) {
            return None;
        }

        let as_loose_file = rank(&file.names, &name);
        Some(Score {
            depth: path.components().count(),
            is_archive: as_loose_file.is_none(),
            rank: as_loose_file.or_else(|| rank(&file.archives, &name))?,
        })
    }
}

/// How well a path fits a kind of file. The least is best: the shallowest, then a loose file, then the usual name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    depth: usize,
    is_archive: bool,
    rank: usize,
}

/// Gathers the files at or below `path`.
fn list(path: &Path, depth: usize, paths: &mut Vec<PathBuf>) -> Result {
    let unreadable = |error| FormatError::new(&path.display().to_string(), None, error);
    // The path that the user gave must exist. One below it may be a broken link, which matters only if it is read.
    let is_file = (depth > 0 && !path.is_dir()) || !path.metadata().map_err(unreadable)?.is_dir();

    if is_file {
        paths.push(path.to_owned());
    } else if depth <= MAX_FOLDER_DEPTH {
        for entry in std::fs::read_dir(path).map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            if !file_name(&path).starts_with('.') && file_name(&path) != "lost+found" {
                list(&path, depth + 1, paths)?;
            }
        }
    }
    Ok(())
}
