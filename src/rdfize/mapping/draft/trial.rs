//! Converts the table with its drafted mapping, to tell the user what a run will make of it.

use crate::formats::{Format, FormatError, Item, TextReader};
use crate::rdfize::mapping::Repeats;
use crate::rdfize::{Dataset, Model, Source, Tally, Unconverted, Verdict, Writer};
use crate::registry::{Registry, SourceName};
use crate::store::Chunk;
use crate::store::term::View;

/// The quads are dropped after so many, since only the counts are wanted.
const QUADS_HELD: usize = 100_000;

/// What the draft of a table makes of it.
pub struct Understanding {
    pub source: SourceName,
    /// How many records there are, and how the file is read.
    pub reading: String,
    pub columns: Vec<DraftedColumn>,
    /// Its own statements, with prefixes in place of the base.
    pub first_record: Vec<String>,
    pub warnings: Vec<String>,
}

pub struct DraftedColumn {
    pub name: String,
    /// In words, such as `decimal` or `link to hgnc`.
    pub kind: String,
    pub predicate: Option<String>,
    /// The mapping's `link`.
    pub link: Option<String>,
    /// Whether it is text of one word, as a gene symbol is.
    pub is_word: bool,
    pub examples: Vec<String>,
}

impl Understanding {
    pub(super) fn try_out(
        &mut self,
        source: &Source,
        text: &mut TextReader<'_>,
        model: &Model,
        registry: &Registry,
    ) -> Result<(), FormatError> {
        let table = &source.mapping.tables[0];
        let dataset = Dataset {
            source: &source.name,
            is_builtin: false,
            model,
            registry,
            vocabulary: source.name.as_str(),
            labels: &source.mapping.vocabulary,
        };
        let mut writer = Writer::new(&dataset);
        writer.location().file = text.name().into();

        let mut repeats = Repeats::default();
        let mut first_reject = None;
        let mut failure = None;
        table.format.split(text, &mut |batch| {
            table.format.parse(&batch, &mut |line, item| {
                writer.location().line = line;
                let verdict = match item {
                    Item::Record(row) => {
                        repeats.observe(table, row);
                        writer.record(|out| table.convert(row, out).map(drop))
                    }
                    Item::Malformed(cause) => writer.record(|_| Err(Unconverted::Rejected(cause))),
                    Item::Warning(kind, example) | Item::Unread(kind, example) => {
                        return writer.warn(kind, example);
                    }
                };

                match verdict {
                    Verdict::Converted if self.first_record.is_empty() => {
                        self.first_record = statements(writer.chunk(), &dataset);
                    }
                    Verdict::Rejected(cause) => drop(first_reject.get_or_insert((line, cause))),
                    Verdict::Failed(cause) => drop(failure.get_or_insert((line, cause))),
                    Verdict::Converted | Verdict::Skipped => {}
                }
                if writer.chunk().count() > QUADS_HELD {
                    writer.take_chunk();
                }
            });
            true
        })?;

        let (_, mut tally, _) = writer.finish();
        repeats.report(&mut tally);
        self.reading = format!("{} record(s), {}:", tally.records, self.reading);

        self.warnings.append(&mut text.findings.notices);
        if let Some((line, cause)) = failure {
            self.warnings
                .push(format!("a run will fail at line {line}: {cause}"));
        }
        if let Some((line, cause)) = first_reject {
            let count = tally.rejected;
            self.warnings.push(format!(
                "{count} row(s) will be rejected, first line {line}: {cause}"
            ));
        }
        self.add_warnings(&tally);
        Ok(())
    }

    fn add_warnings(&mut self, tally: &Tally) {
        for (kind, warning) in &tally.warnings {
            let count = warning.count;
            let example = &warning.example;
            self.warnings.push(match warning.location() {
                Some(_) => format!(
                    "{kind} ({count} time(s), first on line {}: {example})",
                    warning.line
                ),
                None => format!("{kind} ({count} time(s), such as {example})"),
            });
        }
    }
}

/// What the mapping says of the one record in `chunk`, without the triples that every entity gets.
fn statements(chunk: &Chunk, dataset: &Dataset<'_>) -> Vec<String> {
    let base = dataset.model.base.as_str();
    let shown = |id| {
        let term = View::of(chunk.stored(id))
            .map(|view| view.into_term().to_string())
            .unwrap_or_default();
        shortened(&term, base)
    };

    let quads = (0..chunk.count()).map(|index| chunk.quad(index));
    let triples: Vec<_> = quads
        .map(|[subject, predicate, object, _]| [subject, predicate, object].map(shown))
        .collect();

    let own = format!("{}_vocabulary:", dataset.vocabulary);
    let is_class = |[_, predicate, object]: &&[String; 3]| {
        predicate == "a" && *object == format!("{own}Record")
    };
    let record = triples.iter().find(is_class).map(|[subject, ..]| subject);

    triples
        .iter()
        .filter(|[subject, ..]| Some(subject) == record)
        .filter(|triple| {
            is_class(triple) || triple[1].starts_with(&own) || triple[1] == "dct:title"
        })
        .map(|triple| format!("{} .", triple.join(" ")))
        .collect()
}

/// A term of N-Triples, with the usual prefixes.
fn shortened(term: &str, base: &str) -> String {
    const XSD: &str = "^^<http://www.w3.org/2001/XMLSchema#";

    let Some(iri) = term
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'))
    else {
        return match term
            .strip_suffix('>')
            .and_then(|typed| typed.rsplit_once(XSD))
        {
            Some((value, datatype)) => format!("{value}^^xsd:{datatype}"),
            None => term.to_owned(),
        };
    };
    match iri {
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#type" => "a",
        "http://purl.org/dc/terms/title" => "dct:title",
        _ => iri.strip_prefix(base).unwrap_or(term),
    }
    .to_owned()
}
