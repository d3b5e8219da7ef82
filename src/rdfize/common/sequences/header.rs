//! The keywords of a record, apart from its features and sequence.

use super::Subjects;
use crate::formats::entries::genbank::Field;
use crate::rdfize::Entity;

pub(super) fn fields(subjects: Subjects<'_, '_>, fields: &[Field<'_>]) {
    let record = subjects.whole;
    let shown = subjects.shown;
    let out = record.output();

    // The keywords from `AUTHORS` to `REMARK` belong to the `REFERENCE` before them.
    let mut reference = out.absent();

    for field in fields {
        let text = field.text();
        match field.keyword {
            "ACCESSION" | "VERSION" => record,
            "DEFINITION" => record.label(&text),
            "DBLINK" | "PROJECT" => database_links(record, &field.lines),
            "DBSOURCE" => {
                let nucleotide = text.strip_prefix("REFSEQ: accession ").unwrap_or_default();
                record
                    .text("dbsource", &text)
                    .xref("x-refseq", "refseq", nucleotide)
            }
            "KEYWORDS" => {
                for keyword in text.strip_suffix('.').unwrap_or(&text).split(';') {
                    record.text("keyword", keyword);
                }
                record
            }
            "SEGMENT" => {
                let (number, total) = text.split_once(" of ").unwrap_or((&text, ""));
                record
                    .integer("segment-number", number)
                    .integer("total-segments", total)
            }
            "SOURCE" => record.text("source", &text),
            "ORGANISM" => organism(record, &field.lines),
            "REFERENCE" => {
                reference = reference_heading(subjects, &text);
                record.link("reference", reference)
            }
            "AUTHORS" => reference.text("authors", &text),
            "CONSRTM" => reference.text("consortium", &text),
            "TITLE" => reference.text("title", &text),
            "JOURNAL" => reference.text("citation", &text),
            "PUBMED" => reference.xref("x-pubmed", "pubmed", &text),
            "MEDLINE" => reference.text("medline-id", &text),
            "REMARK" => reference.text("remark", &text),
            "COMMENT" => {
                let status = text
                    .split_once(" REFSEQ:")
                    .map(|(status, _)| status)
                    .filter(|word| !word.contains(' '));
                record
                    .text("comment", field.lines.join("\n"))
                    .text("status", status.unwrap_or_default())
            }
            "PRIMARY" => shown.text("primary", field.lines.join("\n")),
            "CONTIG" => shown.text("contig", field.lines.concat()),
            "BASE COUNT" => shown.text("base-count", &text),
            "NID" | "PID" | "TLS" | "TSA" | "WGS" | "WGS_SCAFLD" => record.text(
                out.term(field.keyword.to_ascii_lowercase().replace([' ', '_'], "-")),
                &text,
            ),
            keyword => {
                out.warn(
                    &format!("unknown keyword {keyword} is not converted"),
                    &text,
                );
                record
            }
        };
    }
}

/// `1  (bases 1 to 5028)`.
fn reference_heading<'r, 'd>(
    Subjects { whole, shown }: Subjects<'r, 'd>,
    text: &str,
) -> Entity<'r, 'd> {
    let (number, range) = text.split_once(' ').unwrap_or((text, ""));
    let reference = whole
        .output()
        .hashed(format_args!("reference {text} for {whole}"))
        .a("reference")
        .label(format_args!("reference for {whole}"))
        .integer("reference-number", number);

    // In a region the bases are renumbered, so they are not the record's.
    if shown == whole {
        reference.text("coordinates", range.trim_matches([' ', '(', ')']));
    }
    reference
}

/// A long name wraps too. The lineage starts at the first later line with a `;`, or else is the last line.
fn organism<'r, 'd>(record: Entity<'r, 'd>, lines: &[&str]) -> Entity<'r, 'd> {
    let last_line = lines.len().saturating_sub(1).max(1);
    let lineage_start = (1..lines.len())
        .find(|&index| lines[index].contains(';'))
        .unwrap_or(last_line);
    let (name, lineage) = lines.split_at(lineage_start.min(lines.len()));

    record
        .text("organism", name.join(" "))
        .text("lineage", lineage.join(" ").trim_end_matches('.'))
}

/// `BioProject: PRJNA132, PRJNA133`. A line without a colon goes on with the list above it.
fn database_links<'r, 'd>(record: Entity<'r, 'd>, lines: &[&str]) -> Entity<'r, 'd> {
    let mut database = "";
    for &line in lines {
        let identifiers;
        (database, identifiers) = line.split_once(':').unwrap_or((database, line));
        let prefix = match database {
            "Sequence Read Archive" => "insdc.sra",
            other => other,
        };
        let is_known = record.output().registry().lookup(prefix).is_some();

        let identifiers = identifiers.split([',', ' ']);
        for identifier in identifiers.filter(|identifier| !identifier.is_empty()) {
            if is_known {
                record.database_xref(prefix, identifier);
            } else {
                record.text("dblink", format_args!("{database}: {identifier}"));
            }
        }
    }
    record
}
