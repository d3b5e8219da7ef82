//! A small file that states the version of the files beside it.

use super::{Batch, Emit, Format, FormatError, Item, TextReader};

const HEAD_BYTES: usize = 4096;
const MAX_VERSION_BYTES: usize = 32;

/// The version is the word after this text, near the start of the file. The file has no records.
pub(crate) struct ReleaseNote(pub &'static str);

impl Format for ReleaseNote {
    type Context = ();
    type Record<'a> = ();

    fn split(&self, input: &mut TextReader<'_>, _: &mut Emit<'_, ()>) -> Result<(), FormatError> {
        input.fill(HEAD_BYTES)?;
        let word = input
            .pending()
            .split_once(self.0)
            .and_then(|(_, rest)| rest.split_whitespace().next());
        let is_version = |word: &&str| {
            word.len() <= MAX_VERSION_BYTES && word.starts_with(|c: char| c.is_ascii_digit())
        };

        match word.filter(is_version) {
            Some(version) => input.findings.version = Some(version.to_owned()),
            None => input.notice("it states no version"),
        }
        Ok(())
    }

    fn parse(&self, _: &Batch<()>, _: &mut dyn FnMut(u64, Item<'_, ()>)) {}
}
