//! Second names for files that are never changed.

use super::{IndexError, Result};
use std::fs;
use std::path::Path;

/// Makes a symbolic link.
pub fn link_to(target: &Path, link: &Path) -> Result<()> {
    let target = std::path::absolute(target).map_err(IndexError::io(target))?;
    std::os::unix::fs::symlink(target, link).map_err(IndexError::io(link))
}

/// Gives a file, or each file below a folder, a second name. Where the file system cannot, it is copied.
pub fn link(from: &Path, to: &Path) -> Result<()> {
    if !fs::metadata(from).map_err(IndexError::io(from))?.is_dir() {
        let linked = fs::hard_link(from, to).or_else(|_| fs::copy(from, to).map(drop));
        return linked.map_err(IndexError::io(to));
    }

    fs::create_dir_all(to).map_err(IndexError::io(to))?;
    for entry in fs::read_dir(from).map_err(IndexError::io(from))? {
        let name = entry.map_err(IndexError::io(from))?.file_name();
        link(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
