//! Runs the program on a home folder.

use super::Dump;
use super::upstream::Upstream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use tempfile::TempDir;

/// A home folder of a test's own. It is removed with its last clone.
#[derive(Clone)]
pub struct Home(Arc<TempDir>);

/// How a command ended.
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Home {
    pub fn new() -> Self {
        Self(Arc::new(tempfile::tempdir().unwrap()))
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    /// Writes a file below the home folder, and returns its path.
    pub fn write(&self, relative: &str, bytes: impl AsRef<[u8]>) -> String {
        let path = self.path(relative);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub fn settings(&self, text: &str) -> &Self {
        self.write("bioquad.toml", text);
        self
    }

    /// Settings that send these sources to a server on loopback. `rest` follows the last source's table.
    pub fn mirror(&self, upstream: &Upstream, sources: &[&str], rest: &str) -> &Self {
        let tables: String = sources
            .iter()
            .map(|source| format!("[sources.{source}]\nmirror = {:?}\n", upstream.url("/")))
            .collect();
        self.settings(&format!(
            "[fetch]\nbackoff_seconds = 0\nrequests_per_second = 10000\n{tables}{rest}"
        ))
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bioquad"));
        command
            .arg("--home")
            .arg(self.0.path())
            .args(args)
            .env("NO_PROXY", "127.0.0.1,localhost")
            .stdin(Stdio::null());
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        let output = self.command(args).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Expects status 0, and returns standard output.
    #[track_caller]
    pub fn ok(&self, args: &[&str]) -> String {
        let ran = self.run(args);
        assert_eq!(ran.code, Some(0), "{args:?}: {}", ran.stderr);
        ran.stdout
    }

    /// Expects status 1, and returns standard error.
    #[track_caller]
    pub fn fails(&self, args: &[&str]) -> String {
        let ran = self.run(args);
        assert_eq!(ran.code, Some(1), "{args:?}: {}", ran.stderr);
        ran.stderr
    }

    /// Runs a source on a folder or file, and reads the release.
    #[track_caller]
    pub fn convert(&self, source: &str, input: impl AsRef<Path>) -> Dump {
        let input = input.as_ref().to_str().unwrap();
        self.ok(&["run", source, "--input", input, "--no-text-index"]);
        self.dump(source)
    }

    /// The published release of a source.
    pub fn dump(&self, source: &str) -> Dump {
        Dump::read(self, source, "latest")
    }

    /// The names of a source's releases, oldest first.
    pub fn releases(&self, source: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(&format!("releases/{source}")))
            .into_iter()
            .flatten();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.retain(|name| name.starts_with('2'));
        names.sort();
        names
    }

    /// The folders that the store's generations share and whose names have `kind`, oldest first.
    pub fn shared_folders(&self, kind: &str) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(self.path("store/shared")).unwrap();
        let mut folders: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        folders.retain(|folder| folder.file_name().unwrap().to_str().unwrap().contains(kind));
        folders.sort();
        folders
    }

    /// The newest base of the store.
    pub fn base(&self) -> PathBuf {
        self.shared_folders("-base").pop().unwrap()
    }

    /// The rows of a query's answer as lines of CSV, with the base taken off IRIs.
    #[track_caller]
    pub fn select(&self, query: &str) -> Vec<String> {
        self.ok(&["query", "--format", "csv", query])
            .lines()
            .skip(1)
            .map(|line| line.replace("http://bio2rdf.org/", ""))
            .collect()
    }
}
