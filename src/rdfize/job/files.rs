//! Opens the inputs, and tells which kind of file each member is.

use super::{Conversion, Job};
use crate::fetch::sha256_of;
use crate::formats::container::{self, Member};
use crate::formats::workbook::Content;
use crate::formats::{FormatError, NotText, TextReader};
use crate::rdfize::provenance::rank;
use crate::rdfize::{FileSpec, Input, Result};
use std::io::Read;

/// Where a text is from.
#[derive(Clone, Copy)]
pub(super) struct TextOrigin {
    /// The index of its file or archive among the inputs.
    pub input: usize,
    /// The index of its kind among the ids that were asked for.
    pub kind: usize,
}

/// A kind of file that was asked for, and that one input is or holds.
struct WantedFile<'a> {
    /// Its index among the ids that were asked for.
    kind: usize,
    spec: &'a FileSpec,
    is_seen: bool,
}

impl Job<'_> {
    /// Calls `read` with the text of each file of these kinds, in the inputs at these indexes.
    pub(super) fn read_files(
        &self,
        indexes: impl IntoIterator<Item = usize>,
        ids: &[&str],
        read: &mut ReadFile<'_>,
    ) -> Result {
        for index in indexes {
            let input = &self.conversion.inputs[index];
            let mut wanted = self.wanted_in(input, ids);
            if wanted.is_empty() {
                continue;
            }

            self.confirm(index)?;
            self.read_input(index, &mut wanted, read)?;
            self.check_all_seen(input, &wanted)?;
        }
        Ok(())
    }

    fn wanted_in(&self, input: &Input, ids: &[&str]) -> Vec<WantedFile<'_>> {
        let specs = &self.source().provenance.files;
        let mut wanted = Vec::new();
        for (kind, id) in ids.iter().enumerate() {
            if input.ids.iter().any(|held| held == id)
                && let Some(spec) = specs.iter().find(|spec| spec.id == *id)
            {
                wanted.push(WantedFile {
                    kind,
                    spec,
                    is_seen: false,
                });
            }
        }
        wanted
    }

    fn read_input(
        &self,
        index: usize,
        wanted: &mut [WantedFile<'_>],
        read: &mut ReadFile<'_>,
    ) -> Result {
        let Conversion {
            source,
            inputs,
            progress,
            ..
        } = self.conversion;
        let input = &inputs[index];
        let name = input.name();

        let unreadable =
            |error| FormatError::unreadable(&input.path.display().to_string(), None, &error);
        let file = std::fs::File::open(&input.path).map_err(unreadable)?;
        progress.reset();
        progress.set_length(file.metadata().map_err(unreadable)?.len());
        progress.set_message(format!("{}: reading {name}", source.name));

        let mut read_member = |member: &Member<'_>, bytes: &mut dyn Read| -> Result {
            let file = match self.identify(member, input, wanted) {
                Some(position) => &mut wanted[position],
                None if member.path.is_some() => return Ok(()),
                // An archive that is no archive is most likely an error page, or empty.
                None => return Err(not_an_archive(member.name, bytes).into()),
            };
            if file.is_seen && !file.spec.many {
                self.notice(format!(
                    "{}: not read, because the archive has another such file before it",
                    member.name
                ));
                return Ok(());
            }
            file.is_seen = true;

            let sheet = source.mapping.sheet_of(&file.spec.id);
            let mut content = Content::of(member.name, bytes, &sheet)?;
            let mut text = content.text()?;
            if !text.is_blank() {
                let origin = TextOrigin {
                    input: index,
                    kind: file.kind,
                };
                read(origin, &mut text)?;
            } else if !file.spec.optional {
                return Err(FormatError::new(member.name, None, "the file is empty").into());
            }

            self.found.borrow_mut().note(text.findings);
            Ok(())
        };
        container::walk(&name, progress.wrap_read(file), &mut read_member)
    }

    /// Which of `wanted` a member is: by its name, or because it is all that the input holds.
    fn identify(
        &self,
        member: &Member<'_>,
        input: &Input,
        wanted: &[WantedFile<'_>],
    ) -> Option<usize> {
        let is_named_as = |spec: &FileSpec| {
            member
                .path
                .is_some_and(|path| rank(&spec.names, path).is_some())
        };
        if let Some(position) = wanted.iter().position(|file| is_named_as(file.spec)) {
            return Some(position);
        }

        let stands_alone =
            member.alone && wanted.len() == 1 && (!input.is_archive || member.path.is_some());
        let is_another_kind = self.source().provenance.files.iter().any(is_named_as);
        (stands_alone && !is_another_kind).then_some(0)
    }

    /// A download must hold every file that is not optional. A user's archive need only hold one.
    fn check_all_seen(&self, input: &Input, wanted: &[WantedFile<'_>]) -> Result {
        let name = input.name();
        let holds_none = wanted.len() == input.ids.len() && !wanted.iter().any(|file| file.is_seen);

        for file in wanted {
            if file.is_seen || file.spec.optional {
                continue;
            }

            let cause = format!("it does not hold {}", file.spec.names.join(" or "));
            if self.conversion.downloaded || holds_none {
                return Err(FormatError::new(&name, None, cause).into());
            }
            self.notice(format!("{name}: {cause}"));
        }
        Ok(())
    }

    /// Checks a download against its checksum, since until now only its size and time stamp were looked at.
    fn confirm(&self, index: usize) -> Result {
        let Conversion {
            source,
            inputs,
            downloaded,
            cache,
            ..
        } = self.conversion;
        let is_due = *downloaded && self.confirmed.borrow_mut().insert(index);
        if !is_due {
            return Ok(());
        }

        let path = &inputs[index].path;
        let is_intact = sha256_of(path).is_ok_and(|(sha256, _)| sha256 == cache.checksums[index]);
        if !is_intact {
            let cause = format!(
                "it has changed since the last complete download; run `bioquad verify`, and then `bioquad fetch {}`",
                source.name
            );
            return Err(FormatError::new(&path.display().to_string(), None, cause).into());
        }
        Ok(())
    }
}

pub(super) fn no_records(name: &str) -> FormatError {
    FormatError::new(
        name,
        None,
        "the file holds no records; is it cut off after its header?",
    )
}

fn not_an_archive(name: &str, bytes: &mut dyn Read) -> FormatError {
    match TextReader::open(name, bytes) {
        Ok(text) if text.is_blank() => FormatError::new(name, None, "the file is empty"),
        Err(NotText::Other(error)) => error,
        Ok(_) | Err(NotText::Binary) => {
            FormatError::new(name, None, "it is not a zip or tar archive, or is cut off")
        }
    }
}

type ReadFile<'a> = dyn FnMut(TextOrigin, &mut TextReader<'_>) -> Result + 'a;
