//! Reads all rows as a run will, and gathers what each column holds.

use super::column::ColumnProfile;
use super::file::DraftedFile;
use super::header::Top;
use super::subject::Keys;
use crate::formats::{
    DecimalMark, Format, FormatError, Item, ROW_AS_COMMENT, Table, TextReader, column_name,
};
use crate::registry::Registry;

/// R's and many others' "no value".
pub const NA: &str = "NA";

/// The keys of the mapping that only a reading of all rows can settle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Markers {
    pub comment: &'static str,
    /// Whether `NA` without quotes is no value, even among text.
    pub na_is_null: bool,
}

pub struct TableProfile<'a> {
    pub markers: Markers,
    pub columns: Vec<ColumnProfile<'a>>,
    pub keys: Keys,
    /// Whether a line that was passed over as a comment is one for sure.
    has_comments: bool,
    /// Whether one looks like a record.
    has_hash_rows: bool,
}

impl<'a> TableProfile<'a> {
    pub fn read(
        file: &mut DraftedFile,
        top: &Top,
        registry: &'a Registry,
    ) -> Result<Self, FormatError> {
        let assumed = Markers {
            comment: "#",
            na_is_null: false,
        };
        let mut profile = file.read(|text| Self::with(assumed, top, text, registry))?;

        let found = profile.markers_found(top);
        let has_na_in_text = profile
            .columns
            .iter()
            .any(|column| column.has_null(NA) && is_text(column));
        if profile.has_hash_rows || (found.na_is_null && has_na_in_text) {
            profile = file.read(|text| Self::with(found, top, text, registry))?;
        }
        profile.markers = found;
        Ok(profile)
    }

    fn markers_found(&self, top: &Top) -> Markers {
        let comment = match (self.has_comments, self.has_hash_rows) {
            (false, _) => "",
            (true, false) => "#",
            (true, true) => "# ",
        };

        let has_row_names = top.header_line.is_some() && top.headings[0].is_empty();
        let has_na = |of_text: bool| {
            self.columns
                .iter()
                .any(|column| column.has_null(NA) && is_text(column) == of_text)
        };
        Markers {
            comment,
            na_is_null: has_na(true) && (has_na(false) || has_row_names || top.is_quoted),
        }
    }

    fn with(
        markers: Markers,
        top: &Top,
        text: &mut TextReader<'_>,
        registry: &'a Registry,
    ) -> Result<Self, FormatError> {
        let column = |(position, heading): (usize, &String)| {
            // Without a header, a first column of 1, 2, 3 is as much data as any other.
            let has_heading = !heading.is_empty() || top.header_line.is_none();
            ColumnProfile::new(column_name(heading, position), has_heading, registry)
        };
        let columns: Vec<_> = top.headings.iter().enumerate().map(column).collect();

        let format = format_of(top, markers, &columns);
        let mut profile = Self {
            markers,
            keys: Keys::new(&columns),
            columns,
            has_comments: false,
            has_hash_rows: false,
        };

        let mut hash_lines = 0;
        let mut hash_rows = 0;
        let mut rows = 0_u64;
        let mut first_fault = None;
        format.split(text, &mut |batch| {
            hash_lines += batch
                .text
                .lines()
                .filter(|line| line.starts_with('#'))
                .count();
            format.parse(&batch, &mut |line, item| match item {
                Item::Record(row) => {
                    rows += 1;
                    profile.keys.observe(row);
                    for (index, column) in profile.columns.iter_mut().enumerate() {
                        column.observe(line, row.at(index));
                    }
                }
                Item::Warning(ROW_AS_COMMENT, written) if !written.starts_with("# ") => {
                    hash_rows += 1
                }
                Item::Malformed(cause) => drop(first_fault.get_or_insert((line, cause))),
                _ => {}
            });
            true
        })?;

        profile.has_hash_rows = hash_rows > 0;
        profile.has_comments = hash_lines > hash_rows;
        if rows == 0 && (hash_rows == 0 || markers.comment != "#") {
            return Err(no_rows(text.name(), top, first_fault));
        }
        Ok(profile)
    }
}

fn is_text(column: &ColumnProfile<'_>) -> bool {
    column.is_text(DecimalMark::Point) && column.is_text(DecimalMark::Comma)
}

/// How many lines the mapping must pass over. A header is found by its names, whatever stands above it.
pub fn skipped_lines(top: &Top) -> usize {
    if top.header_line.is_none() && top.lines_above > 0 {
        top.first_row_line as usize - 1
    } else {
        0
    }
}

fn format_of(top: &Top, markers: Markers, columns: &[ColumnProfile<'_>]) -> Table {
    let names: Vec<_> = columns.iter().map(|column| column.name.as_str()).collect();
    let format = match top.header_line {
        Some(_) => Table::with_header(&names),
        None => Table::without_header(&names),
    };

    let format = format
        .in_syntax(top.syntax)
        .with_row_names(top.is_short)
        .skipping(skipped_lines(top))
        .comment(markers.comment);
    if markers.na_is_null {
        format.unquoted_null(NA)
    } else {
        format
    }
}

fn no_rows(file: &str, top: &Top, first_fault: Option<(u64, String)>) -> FormatError {
    let cause = match first_fault {
        None => "the table has no rows under its header".to_owned(),
        Some((line, fault)) => format!(
            "this line was taken for the header, and no row fits it: line {line} has {fault}; say how the table is \
             written with --header-line, --no-header or --separator"
        ),
    };
    FormatError::new(file, top.header_line, cause)
}
