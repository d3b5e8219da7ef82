//! One reading of the inputs, in which each kind of file goes to its own function.

use super::Job;
use super::shard_result::Reading;
use crate::formats::{Format, Item, TextReader};
use crate::rdfize::workers::{Queue, distribute};
use crate::rdfize::{MappedTable, Outcome, Output, Result, Writer};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Cuts a file into batches, and queues the conversion of each.
type Split<'a, 'd> = dyn Fn(&mut TextReader<'_>, &mut Queue<'_, 'a, Writer<'d>>) -> Result + 'a;

/// One kind of file in a pass, with its format and its function hidden in `split`.
struct Handler<'a, 'd> {
    id: &'a str,
    split: Box<Split<'a, 'd>>,
    records: Arc<AtomicU64>,
}

/// Files and the functions that convert their records, on all cores and in no order.
#[must_use = "a pass does nothing until it is run"]
pub struct Pass<'a, 'd> {
    job: &'a Job<'d>,
    handlers: Vec<Handler<'a, 'd>>,
}

impl<'a, 'd: 'a> Pass<'a, 'd> {
    pub(super) fn new(job: &'a Job<'d>) -> Self {
        Self {
            job,
            handlers: Vec::new(),
        }
    }

    /// Adds a file. It is passed over if the inputs do not include it.
    pub fn file<F: Format>(
        mut self,
        id: &'a str,
        format: F,
        convert: impl Fn(&F::Record<'_>, &Output<'_>) -> Outcome + Send + Sync + 'a,
    ) -> Self {
        let conversion = self.job.conversion;
        let records = Arc::new(AtomicU64::new(0));
        let shared = Arc::new((format, convert, Arc::clone(&records)));

        let split = move |input: &mut TextReader<'_>, queue: &mut Queue<'_, 'a, Writer<'d>>| {
            let file = Arc::<str>::from(input.name());
            let (format, ..) = &*shared;
            Ok(format.split(input, &mut |batch| {
                let shared = Arc::clone(&shared);
                let file = Arc::clone(&file);
                queue(Box::new(move |writer| {
                    let (format, convert, records) = &*shared;
                    let mut result = Ok(());
                    let mut count = 0;
                    writer.location().file = file;

                    format.parse(&batch, &mut |line, item| {
                        count += u64::from(matches!(item, Item::Record(_) | Item::Malformed(_)));
                        if result.is_ok() {
                            writer.location().line = line;
                            result = conversion.settle(writer, item, convert);
                        }
                    });

                    records.fetch_add(count, Relaxed);
                    result
                }))
            })?)
        };

        self.handlers.push(Handler {
            id,
            split: Box::new(split),
            records,
        });
        self
    }

    /// Adds a file that the mapping converts with no help.
    pub fn mapped(self, table: &'a MappedTable) -> Self {
        self.file(&table.file, table.format.clone(), |row, out| {
            table.convert(row, out).map(drop)
        })
    }

    pub fn run(self) -> Result {
        let Self { job, handlers } = self;
        let ids: Vec<_> = handlers.iter().map(|handler| handler.id).collect();
        let conversion = job.conversion;
        // By kind, the name of the first such file. By input, how many batches it has had.
        let mut first_names = vec![None; ids.len()];
        let mut batches = vec![0; conversion.inputs.len()];

        distribute(&mut job.writers.borrow_mut(), |queue| {
            let indexes = (0..conversion.inputs.len()).filter(|&index| conversion.reads(index));
            job.read_files(indexes, &ids, &mut |origin, text| {
                first_names[origin.kind].get_or_insert_with(|| text.name().to_owned());
                (handlers[origin.kind].split)(text, &mut |task| {
                    let batch = batches[origin.input];
                    batches[origin.input] += 1;
                    !conversion.owns(origin.input, batch) || queue(task)
                })
            })
        })?;

        for (handler, name) in handlers.iter().zip(first_names) {
            let optional = job
                .source()
                .provenance
                .files
                .iter()
                .any(|file| file.id == handler.id && file.optional);
            let records = handler.records.load(Relaxed);
            let reading = Reading {
                required: name.filter(|_| !optional),
                has_records: records > 0,
                kind: handler.id.to_owned(),
                records,
            };

            // A shard cannot tell, since the records may all have gone to others.
            if conversion.shard.is_none() {
                reading.check()?;
            }
            job.readings.borrow_mut().push(reading);
        }
        Ok(())
    }
}
