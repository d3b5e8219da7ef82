//! Opens the inputs, and tells which kind of file each member is.

use super::{Conversion, Job};
use crate::formats::container::{self, Member};
use crate::formats::{FormatError, TextReader};
use crate::sources::provenance::rank;
use crate::sources::{FileSpec, Input, Result};
use std::io::Read;

impl Job<'_> {
    /// Calls `read` with the place in `ids`, the name and the text of each such file.
    pub(super) fn read_files(&self, inputs: &[Input], ids: &[&str], read: &mut ReadFile<'_>) -> Result {
        let Conversion { source, progress, downloaded, .. } = self.conversion;
        let spec = |id: &str| source.provenance.files.iter().find(|file| file.id == id);
        for input in inputs {
            let held = ids.iter().enumerate().filter(|(_, id)| input.ids.iter().any(|other| other == *id));
            let wanted: Vec<(usize, &FileSpec)> = held.filter_map(|(index, id)| Some((index, spec(id)?))).collect();
            if wanted.is_empty() {
                continue;
            }
            let (name, mut seen) = (input.name(), vec![false; ids.len()]);
            let unreadable = |error| FormatError::unreadable(&input.path.display().to_string(), None, &error);
            let file = std::fs::File::open(&input.path).map_err(unreadable)?;
            progress.reset();
            progress.set_length(file.metadata().map_err(unreadable)?.len());
            progress.set_message(format!("{}: reading {name}", source.name));
            container::walk(&name, progress.wrap_read(file), &mut |member: &Member<'_>,
                                                                   bytes: &mut dyn Read|
             -> Result {
                let by_name =
                    wanted.iter().find(|(_, file)| member.path.is_some_and(|path| rank(&file.names, path).is_some()));
                let stands_alone = member.alone && wanted.len() == 1 && (!input.is_archive || member.path.is_some());
                let is_other = |path| source.provenance.files.iter().any(|file| rank(&file.names, path).is_some());
                let only = wanted.first().filter(|_| stands_alone && !member.path.is_some_and(is_other));
                let Some(&(index, file)) = by_name.or(only) else {
                    // An archive that is no archive is most likely an error page, or empty.
                    return if member.path.is_some() { Ok(()) } else { Err(not_an_archive(member.name, bytes).into()) };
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
                    read(index, member.name, &mut text)?;
                } else if !file.optional {
                    return Err(FormatError::new(member.name, None, "the file is empty").into());
                }
                self.found.borrow_mut().note(text.findings);
                Ok(())
            })?;
            let holds_none = !seen.contains(&true)
                && wanted.len() == input.ids.len()
                && wanted.iter().any(|(_, file)| !file.optional);
            for (_, file) in wanted.iter().filter(|(index, file)| !seen[*index] && !file.optional) {
                let cause = format!("it does not hold {}", file.names.join(" or "));
                if *downloaded || holds_none {
                    return Err(FormatError::new(&name, None, cause).into());
                }
                self.notice(format!("{name}: {cause}"));
            }
        }
        Ok(())
    }
}

pub(super) fn no_records(name: &str) -> FormatError {
    FormatError::new(name, None, "the file holds no records; is it cut off after its header?")
}

fn not_an_archive(name: &str, bytes: &mut dyn Read) -> FormatError {
    match TextReader::new(name, bytes) {
        Ok(text) if text.is_blank() => FormatError::new(name, None, "the file is empty"),
        Err(error) if !error.cause.contains("binary") => error,
        _ => FormatError::new(name, None, "it is not a zip or tar archive, or is cut off"),
    }
}

type ReadFile<'a> = dyn FnMut(usize, &str, &mut TextReader<'_>) -> Result + 'a;
