//! PDBx/mmCIF files, without their coordinates.
//!
//! A file is a run of `data_` blocks. A block holds categories, written as `_category.item value` pairs or as a
//! `loop_` of item names and then rows of values. A value of several lines stands between lines that start with `;`.

mod block;
mod tokens;

pub use block::{Block, Row};

use crate::formats::{Batch, Emit, Format, FormatError, Item, Limit, TextReader};

const MAX_BLOCK_BYTES: usize = 256 << 20;
const BYTES: Limit = Limit {
    most: MAX_BLOCK_BYTES >> 20,
    what: "MiB without its atoms",
};
const VALUES: Limit = Limit {
    most: 32_000_000,
    what: "values without its atoms",
};
const ITEMS: Limit = Limit {
    most: 1_000_000,
    what: "item names",
};

/// A record is a `data_` block. Of its atoms, only the first of each model is kept.
pub struct MmCif;

impl Format for MmCif {
    type Context = ();
    type Record<'a> = Block<'a>;

    fn split(
        &self,
        input: &mut TextReader<'_>,
        emit: &mut Emit<'_, ()>,
    ) -> Result<(), FormatError> {
        let is_comment = |line: &&str| line.trim().is_empty() || line.starts_with('#');
        let first_line = input.pending().lines().find(|line| !is_comment(line));
        if !first_line.is_some_and(|line| line.starts_with("data_")) {
            return Err(input.error(
                0,
                "the layout has changed: the file does not start with a `data_` line",
            ));
        }

        let mut block = None::<Batch<()>>;
        let mut atoms = AtomFilter::default();
        let file = input.name();
        let mut in_text_field = false;
        let mut refusal = None;

        // The file is read in batches of lines, which are regrouped here into one batch for each block.
        let mut gather = |lines: Batch<()>| {
            for (line, number) in lines.text.lines().zip(lines.first_line..) {
                in_text_field ^= line.starts_with(';');
                if !in_text_field && line.starts_with("data_") {
                    let done = block.replace(Batch {
                        text: String::new(),
                        first_line: number,
                        context: (),
                    });
                    refusal = done
                        .as_ref()
                        .and_then(|done| check_limits(file, done).err());
                    if refusal.is_some() || done.is_some_and(|done| !emit(done)) {
                        block = None;

                        return false;
                    }
                }

                if let Some(block) = &mut block {
                    // An empty line in place of an atom keeps the line numbers.
                    if in_text_field || atoms.keeps(line) {
                        block.text.push_str(line);
                    }
                    block.text.push('\n');

                    // The block is refused as it grows, before it takes more memory.
                    if block.text.len() > MAX_BLOCK_BYTES {
                        refusal = Some(FormatError::new(
                            file,
                            Some(block.first_line),
                            BYTES.refusal(),
                        ));
                        return false;
                    }
                }
            }
            true
        };

        input.split(MAX_BLOCK_BYTES, &mut gather, |input| {
            Ok((input.whole_lines().len(), ()))
        })?;

        if let Some(refusal) = refusal {
            return Err(refusal);
        }
        if let Some(last) = block {
            check_limits(file, &last)?;
            emit(last);
        }
        Ok(())
    }

    fn parse(&self, batch: &Batch<()>, visit: &mut dyn FnMut(u64, Item<'_, Block<'_>>)) {
        match Block::parse(&batch.text) {
            Ok(block) => visit(batch.first_line, Item::Record(&block)),
            Err((lines, cause)) => visit(batch.first_line + lines, Item::Malformed(cause)),
        }
    }
}

fn check_limits(file: &str, block: &Batch<()>) -> Result<(), FormatError> {
    let text = &block.text;
    let names = memchr::memchr_iter(b'_', text.as_bytes())
        .filter(|&at| text[..at].ends_with(char::is_whitespace));

    let checked = ITEMS
        .check(text, names)
        .and_then(|()| VALUES.check(text, text.split_ascii_whitespace()));
    checked.map_err(|cause| FormatError::new(file, Some(block.first_line), cause))
}

/// Thins out the loops with a row for each atom, so that memory does not grow with the structure.
#[derive(Default)]
struct AtomFilter {
    /// Zero outside such a loop.
    columns: usize,
    model_column: Option<usize>,
    last_model: Option<String>,
}

impl AtomFilter {
    fn keeps(&mut self, line: &str) -> bool {
        if line.starts_with("_atom_site.") || line.starts_with("_atom_site_anisotrop.") {
            if line.trim_end().ends_with(".pdbx_PDB_model_num") {
                self.model_column = Some(self.columns);
            }
            self.columns += 1;
        } else if line.starts_with('_') || line.starts_with("loop_") || line.starts_with("data_") {
            *self = Self::default();
        } else if self.columns > 0 && line.split_ascii_whitespace().count() == self.columns {
            let model = self
                .model_column
                .and_then(|at| line.split_ascii_whitespace().nth(at))
                .unwrap_or_default();
            if self.last_model.as_deref() == Some(model) {
                return false;
            }
            self.last_model = Some(model.to_owned());
        }
        true
    }
}
