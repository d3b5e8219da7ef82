//! Opens the inputs, and tells which kind of file each member is.

use super::{Conversion, Job};
use crate::fetch::sha256_of;
use crate::formats::container::{self, Member};
use crate::formats::{FormatError, TextReader};
use crate::rdfize::provenance::rank;
use crate::rdfize::{FileSpec, Result};
use std::io::Read;

/// Where a text is from.
#[derive(Clone, Copy)]
pub(super) struct Found {
    /// The place of its file or archive among the inputs.
    pub input: usize,
    /// The place of its kind among the ids that were asked for.
    pub kind: usize,
}

impl Job<'_> {
    /// Calls `read` with the text of each file of these kinds, in the inputs at these places.
    pub(super) fn read_files(
        &self,
        places: impl IntoIterator<Item = usize>,
        ids: &[&str],
        read: &mut ReadFile<'_>,
    ) -> Result {
        let Conversion {
            source,
            inputs,
            progress,
            downloaded,
            ..
        } = self.conversion;
        let spec = |id: &str| source.provenance.files.iter().find(|file| file.id == id);
        for place in places {
            let input = &inputs[place];
            let held = ids
                .iter()
                .enumerate()
                .filter(|(_, id)| input.ids.iter().any(|other| other == *id));
            let wanted: Vec<(usize, &FileSpec)> = held
                .filter_map(|(index, id)| Some((index, spec(id)?)))
                .collect();
            if wanted.is_empty() {
                continue;
            }
            self.confirm(place)?;
            let name = input.name();
            let mut seen = vec![false; ids.len()];
            let unreadable =
                |error| FormatError::unreadable(&input.path.display().to_string(), None, &error);
            let file = std::fs::File::open(&input.path).map_err(unreadable)?;
            progress.reset();
            progress.set_length(file.metadata().map_err(unreadable)?.len());
            progress.set_message(format!("{}: reading {name}", source.name));
            container::walk(
                &name,
                progress.wrap_read(file),
                &mut |member: &Member<'_>, bytes: &mut dyn Read| -> Result {
                    let by_name = wanted.iter().find(|(_, file)| {
                        member
                            .path
                            .is_some_and(|path| rank(&file.names, path).is_some())
                    });
                    let stands_alone = member.alone
                        && wanted.len() == 1
                        && (!input.is_archive || member.path.is_some());
                    let is_other = |path| {
                        source
                            .provenance
                            .files
                            .iter()
                            .any(|file| rank(&file.names, path).is_some())
                    };
                    let only = wanted
                        .first()
                        .filter(|_| stands_alone && !member.path.is_some_and(is_other));
                    let Some(&(index, file)) = by_name.or(only) else {
                        // An archive that is no archive is most likely an error page, or empty.
                        return if member.path.is_some() {
                            Ok(())
                        } else {
                            Err(not_an_archive(member.name, bytes).into())
                        };
                    };
                    if std::mem::replace(&mut seen[index], true) && !file.many {
                        self.notice(format!(
                            "{}: not read, because the archive has another such file before it",
                            member.name
                        ));
                        return Ok(());
                    }
                    let mut text = TextReader::new(member.name, bytes)?;
                    if !text.is_blank() {
                        read(
                            Found {
                                input: place,
                                kind: index,
                            },
                            &mut text,
                        )?;
                    } else if !file.optional {
                        return Err(FormatError::new(member.name, None, "the file is empty").into());
                    }
                    self.found.borrow_mut().note(text.findings);
                    Ok(())
                },
            )?;
            let holds_none = !seen.contains(&true)
                && wanted.len() == input.ids.len()
                && wanted.iter().any(|(_, file)| !file.optional);
            for (_, file) in wanted
                .iter()
                .filter(|(index, file)| !seen[*index] && !file.optional)
            {
                let cause = format!("it does not hold {}", file.names.join(" or "));
                if *downloaded || holds_none {
                    return Err(FormatError::new(&name, None, cause).into());
                }
                self.notice(format!("{name}: {cause}"));
            }
        }
        Ok(())
    }

    /// Checks a download against its checksum, since until now only its size and time stamp were looked at.
    fn confirm(&self, place: usize) -> Result {
        let Conversion {
            source,
            inputs,
            downloaded,
            cache,
            ..
        } = self.conversion;
        let path = &inputs[place].path;
        let is_due = *downloaded && self.confirmed.borrow_mut().insert(place);
        if is_due
            && sha256_of(path)
                .ok()
                .is_none_or(|(sha256, _)| sha256 != cache.checksums[place])
        {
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
    match TextReader::new(name, bytes) {
        Ok(text) if text.is_blank() => FormatError::new(name, None, "the file is empty"),
        Err(error) if !error.cause.contains("binary") => error,
        _ => FormatError::new(name, None, "it is not a zip or tar archive, or is cut off"),
    }
}

type ReadFile<'a> = dyn FnMut(Found, &mut TextReader<'_>) -> Result + 'a;
