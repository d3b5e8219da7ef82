//! A user's list of records, one to a line.

use super::chosen::{Chosen, Mention};
use crate::formats::{FormatError, TextReader};
use crate::registry::Registry;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

const MAX_BYTES: usize = 256 << 20;

pub fn read(path: &Path, registry: &Registry, chosen: &mut Chosen<'_>) -> Result<(), FormatError> {
    let shown = path.display().to_string();
    let mut file =
        File::open(path).map_err(|error| FormatError::unreadable(&shown, None, &error))?;
    let mut text = TextReader::new(&shown, &mut file)?;
    text.fill(MAX_BYTES)?;
    if !text.at_end() {
        let cause = format!("the list is over the limit of {} MiB", MAX_BYTES >> 20);
        return Err(FormatError::new(&shown, None, cause));
    }

    // The release names the list, and must not tell where the user keeps it.
    let name: Arc<str> = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into();
    chosen.list = Some(name.to_string());

    for (written, line) in text.pending().lines().zip(1..) {
        let written = written.trim().trim_matches('"');
        if written.is_empty() || written.starts_with('#') {
            continue;
        }

        let local = without_prefix(written, chosen.name().as_str(), registry);
        let file = Arc::clone(&name);
        chosen.add(local.as_deref().unwrap_or(written), Mention { file, line });
    }
    Ok(())
}

/// The identifier in a CURIE or IRI of this namespace, such as `PMID: 7`.
fn without_prefix(written: &str, prefix: &str, registry: &Registry) -> Option<String> {
    let name = registry.normalize(&written.replacen(": ", ":", 1)).ok()?;
    (name.prefix.as_str() == prefix).then(|| name.identifier.to_string())
}
