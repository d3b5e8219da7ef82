//! The downloads that a selection comes to, and their size.

use super::addresses::Addresses;
use super::{PipelineError, Result};
use crate::fetch::{Fetcher, Request};
use crate::rdfize::{FileSpec, Selection, Source};
use indicatif::HumanBytes;
use std::path::Path;

/// One download, and the kinds of file that it is or holds.
pub(super) struct Wanted<'a> {
    pub request: Request,
    pub file: &'a FileSpec,
    pub ids: Vec<String>,
}

/// Fails if that is nothing, or if one of the user's `words` names a file that upstream does not list.
pub(super) fn find<'a>(
    source: &'a Source,
    kinds: &[&'a FileSpec],
    words: &[String],
    addresses: &Addresses<'_>,
) -> Result<Vec<Wanted<'a>>> {
    let selection = Selection::new(source, words)?;
    let mut wanted = Vec::<Wanted<'a>>::new();
    for &file in kinds {
        for request in addresses.requests(file, &selection)? {
            let same_file = wanted
                .iter_mut()
                .find(|other| other.request.file_name == request.file_name);
            match same_file {
                Some(other) => other.ids.push(file.id.clone()),
                None => wanted.push(Wanted {
                    request,
                    file,
                    ids: vec![file.id.clone()],
                }),
            }
        }
    }

    for word in words {
        let alone = Selection::new(source, std::slice::from_ref(word))?;
        let picks_from_listings = alone
            .files()
            .all(|file| is_listed(file) && !file.id.eq_ignore_ascii_case(word));
        let is_meant = |one: &Wanted<'_>| {
            one.file.answers_to(word) && alone.wants(one.file, &one.request.file_name)
        };
        if picks_from_listings && !wanted.iter().any(is_meant) {
            return Err(PipelineError::Failed(format!(
                "upstream lists no file like {word}"
            )));
        }
    }

    if !wanted.is_empty() {
        return Ok(wanted);
    }
    if !kinds.is_empty() {
        return Err(PipelineError::Failed(
            "upstream lists no file of the chosen kinds".into(),
        ));
    }
    Err(no_default_download(source))
}

fn no_default_download(source: &Source) -> PipelineError {
    let ids: Vec<_> = source
        .provenance
        .files
        .iter()
        .filter(|file| file.url.is_some())
        .map(|file| file.id.as_str())
        .collect();
    let choice = if ids.is_empty() {
        String::new()
    } else {
        format!("choose among {} with --files, or ", ids.join(", "))
    };

    PipelineError::Failed(format!(
        "nothing is downloaded by default; {choice}give the files with --input"
    ))
}

fn is_listed(file: &FileSpec) -> bool {
    file.many && file.url.as_ref().is_some_and(|url| url.contains('*'))
}

/// Logs the total size, where the selection may be a large one.
pub(super) fn state_size(source: &Source, wanted: &[Wanted<'_>], fetcher: &Fetcher, folder: &Path) {
    let may_be_large = wanted
        .iter()
        .any(|one| one.file.on_request || is_listed(one.file));
    if !may_be_large {
        return;
    }

    let plain_files = wanted.iter().filter(|one| one.file.service.is_none());
    let sizes: Vec<_> = plain_files
        .filter_map(|one| fetcher.size(&one.request, folder))
        .collect();
    let total = HumanBytes(sizes.iter().copied().fold(0, u64::saturating_add));
    let amount = match wanted.len() - sizes.len() {
        0 => format!("{total} in all"),
        _ if sizes.is_empty() => "of a size that upstream does not state".to_owned(),
        unknown => format!("{total} and {unknown} of unstated size"),
    };

    tracing::info!(
        "{}: the download is {} file(s), {amount}",
        source.name,
        wanted.len()
    );
}
