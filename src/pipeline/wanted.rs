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
    /// The first of the kinds, which says how to download it.
    pub kind: &'a FileSpec,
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
    for &kind in kinds {
        for request in addresses.requests(kind, &selection)? {
            let same_file = wanted
                .iter_mut()
                .find(|other| other.request.file_name == request.file_name);
            match same_file {
                Some(other) => other.ids.push(kind.id.clone()),
                None => wanted.push(Wanted {
                    request,
                    kind,
                    ids: vec![kind.id.clone()],
                }),
            }
        }
    }

    for word in words {
        check_listed(source, word, &wanted)?;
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

/// Fails if `word` picks files from upstream's listings, and none of the downloads is such a file.
fn check_listed(source: &Source, word: &String, wanted: &[Wanted<'_>]) -> Result {
    let of_word = Selection::new(source, std::slice::from_ref(word))?;
    let picks_from_listings = of_word
        .files()
        .all(|kind| comes_from_listing(kind) && !kind.id.eq_ignore_ascii_case(word));
    let is_picked = |download: &Wanted<'_>| {
        download.kind.answers_to(word) && of_word.wants(download.kind, &download.request.file_name)
    };

    if picks_from_listings && !wanted.iter().any(is_picked) {
        return Err(PipelineError::Failed(format!(
            "upstream lists no file like {word}"
        )));
    }
    Ok(())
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

fn comes_from_listing(kind: &FileSpec) -> bool {
    kind.many && kind.url.as_ref().is_some_and(|url| url.contains('*'))
}

/// Logs the total size, where the selection may be a large one.
pub(super) fn state_size(source: &Source, wanted: &[Wanted<'_>], fetcher: &Fetcher, folder: &Path) {
    let may_be_large = wanted
        .iter()
        .any(|download| download.kind.on_request || comes_from_listing(download.kind));
    if !may_be_large {
        return;
    }

    let plain_files = wanted
        .iter()
        .filter(|download| download.kind.service.is_none());
    let sizes: Vec<_> = plain_files
        .filter_map(|download| fetcher.size(&download.request, folder))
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
