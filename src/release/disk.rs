//! Changes to files that survive a crash whole, or not at all.

use super::{ReleaseError, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fs::{self, File, Permissions};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// The version of the JSON files that this program writes.
pub const JSON_FORMAT: u32 = 2;

/// The permission bits that let the group and all others read.
const READ_BY_OTHERS: u32 = 0o044;

fn sync(path: &Path) -> Result {
    File::open(path)
        .and_then(|file| file.sync_all())
        .map_err(ReleaseError::io(path))
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The entries of a folder, sorted; none if it does not exist.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = match fs::read_dir(folder) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(Vec::new());
        }
        other => other.map_err(ReleaseError::io(folder))?,
    };

    let mut paths = listing
        .map(|entry| Ok(entry.map_err(ReleaseError::io(folder))?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Every file below a folder.
pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in entries(folder)? {
        if path.is_dir() {
            files.extend(files_below(&path)?);
        } else {
            files.push(path);
        }
    }
    Ok(files)
}

/// A path's last component as a name of some type.
pub fn name_of<T: std::str::FromStr>(path: &Path) -> Option<T> {
    path.file_name()?.to_str()?.parse().ok()
}

fn sync_tree(path: &Path) -> Result {
    for entry in entries(path)? {
        sync_tree(&entry)?;
    }
    sync(path)
}

/// Lets whoever may list `folder` read the files below it. Tantivy writes some for their owner alone, whatever the umask.
fn share_files(folder: &Path) -> Result {
    let mode = |path: &Path| -> Result<u32> {
        let metadata = fs::metadata(path).map_err(ReleaseError::io(path))?;
        Ok(metadata.permissions().mode())
    };

    let readers = mode(folder)? & READ_BY_OTHERS;
    for file in files_below(folder)? {
        let mode = mode(&file)?;
        if mode & readers != readers {
            // Some file systems have fixed modes, and that is no reason to lose a release.
            if let Err(error) = fs::set_permissions(&file, Permissions::from_mode(mode | readers)) {
                tracing::warn!("{}: other users cannot read it: {error}", file.display());
            }
        }
    }
    Ok(())
}

pub fn create_folder(folder: &Path) -> Result {
    if !folder.is_dir() {
        fs::create_dir_all(folder).map_err(ReleaseError::io(folder))?;
        sync(&parent(folder).join("."))?;
    }
    Ok(())
}

/// Syncs the folder `from` with all that is in it, and renames it.
pub fn move_into_view(from: &Path, to: &Path) -> Result {
    share_files(from)?;
    sync_tree(from)?;
    create_folder(parent(to))?;
    fs::rename(from, to).map_err(ReleaseError::io(to))?;
    sync(parent(to))
}

/// Points a symbolic link at `target`, in one step.
pub fn relink(link: &Path, target: &str) -> Result {
    let new = parent(link).join(".link");
    remove(&new)?;
    std::os::unix::fs::symlink(target, &new)
        .and_then(|()| fs::rename(&new, link))
        .map_err(ReleaseError::io(link))?;
    sync(parent(link))
}

/// The name that a link points at; `None` if there is no link.
pub fn link_target<T: std::str::FromStr>(link: &Path) -> Result<Option<T>> {
    match fs::read_link(link) {
        Ok(target) => Ok(name_of(&target)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) if error.kind() == ErrorKind::InvalidInput => {
            let cause = "it must be a symbolic link; copy a home folder with `rsync -a`".into();
            Err(ReleaseError::Damaged {
                path: link.to_owned(),
                cause,
            })
        }
        Err(error) => Err(ReleaseError::io(link)(error)),
    }
}

/// Removes a file, link or folder, if it is there.
pub fn remove(path: &Path) -> Result {
    let removed = fs::symlink_metadata(path).and_then(|kind| {
        if kind.is_dir() {
            fs::remove_dir_all(path)
        } else {
            fs::remove_file(path)
        }
    });
    match removed {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other.map_err(ReleaseError::io(path)),
    }
}

/// Removes a file that marks a state, so that it does not come back after a crash.
pub fn remove_mark(path: &Path) -> Result {
    if !path.exists() {
        return Ok(());
    }
    remove(path)?;
    sync(parent(path))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result {
    fs::write(path, bytes).map_err(ReleaseError::io(path))
}

#[derive(Deserialize, Serialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

/// Replaces a file in one step.
pub fn replace(path: &Path, bytes: &[u8]) -> Result {
    create_folder(parent(path))?;
    let new = parent(path).join(".new");
    let write = || {
        let mut file = File::create(&new)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&new, path)
    };

    write().map_err(ReleaseError::io(path))?;
    sync(parent(path))
}

/// Replaces a JSON file in one step. It states its format.
pub fn write_json(path: &Path, content: &impl Serialize) -> Result {
    let json = serde_json::to_vec_pretty(&Versioned {
        format: JSON_FORMAT,
        content,
    });
    let mut json = json.map_err(|error| ReleaseError::io(path)(error.into()))?;
    json.push(b'\n');
    replace(path, &json)
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let bytes = fs::read(path).map_err(ReleaseError::io(path))?;
    let damaged = |error: serde_json::Error| ReleaseError::Damaged {
        path: path.to_owned(),
        cause: error.to_string(),
    };

    let Versioned::<()> { format, .. } = serde_json::from_slice(&bytes).map_err(damaged)?;
    if format > JSON_FORMAT {
        return Err(ReleaseError::Newer {
            path: path.to_owned(),
            found: format,
        });
    }
    serde_json::from_slice(&bytes).map_err(damaged)
}
