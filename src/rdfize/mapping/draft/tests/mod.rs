//! Random tables, saved in every way that labs save them, give the statements of the table itself.

mod random;
mod saving;

use super::{DraftOptions, SourceDraft};
use crate::formats::workbook::Content;
use crate::formats::{Format, Item, Row};
use crate::rdfize::{Dataset, Model, Source, Verdict, Writer};
use crate::registry::Registry;
use crate::store::term::View;
use random::RandomTable;
use std::collections::BTreeSet;

const TABLES: u64 = 40;

/// Drafts a mapping and converts the file with it. Of the statements, those with a column's predicate are kept.
fn converted(bytes: &[u8], registry: &Registry) -> Result<BTreeSet<String>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();

    let name = "t".parse().unwrap();
    let model = Model::default();
    let draft = SourceDraft::of(
        &name,
        file.path(),
        &DraftOptions::default(),
        &model,
        registry,
    )
    .map_err(|error| error.to_string())?;
    let source = Source::new(name, &draft.provenance, &draft.mapping, None).unwrap();
    let table = &source.mapping.tables[0];

    let dataset = Dataset {
        source: &source.name,
        is_builtin: false,
        model: &model,
        registry,
        vocabulary: "t",
        labels: &source.mapping.vocabulary,
    };
    let mut writer = Writer::new(&dataset);

    let mut bytes = bytes;
    let mut content = Content::of("file", &mut bytes, &table.sheet).unwrap();
    let mut faults = Vec::new();
    let mut convert = |line, item: Item<'_, Row<'_>>| match item {
        Item::Record(row) => {
            assert!(writer.record(|out| table.convert(row, out).map(drop)) == Verdict::Converted)
        }
        Item::Malformed(cause) => faults.push(format!("line {line}: {cause}")),
        Item::Warning(..) | Item::Unread(..) => {}
    };
    let mut emit = |batch| {
        table.format.parse(&batch, &mut convert);
        true
    };
    table
        .format
        .split(&mut content.text().unwrap(), &mut emit)
        .unwrap();
    if !faults.is_empty() {
        return Err(faults.join("; "));
    }

    let (chunk, ..) = writer.finish();
    let shown = |id| View::of(chunk.stored(id)).unwrap().into_term().to_string();
    let triples = (0..chunk.count()).map(|index| chunk.quad(index).map(shown));
    Ok(triples
        .filter(|[_, predicate, ..]| predicate.contains("/t_vocabulary:"))
        .map(|triple| triple[..3].join(" "))
        .collect())
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_quads() {
    let registry = Registry::builtin().unwrap();
    let mut failures = Vec::new();

    for seed in 0..TABLES {
        let table = RandomTable::new(seed);
        for saved in saving::every_way(&table) {
            let expected = table.statements(saved.naming);
            let fault = match converted(&saved.bytes, &registry) {
                Ok(found) if found == expected => continue,
                Ok(found) => format!(
                    "{:#?}",
                    Vec::from_iter(found.symmetric_difference(&expected).take(4))
                ),
                Err(error) => error,
            };

            let text = str::from_utf8(&saved.bytes).unwrap_or_default();
            failures.push(format!("table {seed}, {}: {fault}\n{text}", saved.way));
        }
    }
    assert!(
        failures.is_empty(),
        "{} failed:\n{}",
        failures.len(),
        failures[..failures.len().min(5)].join("\n")
    );
}
