//! Write a source of your own in Rust. A table with no logic needs only a mapping file; see the manual.
//!
//! An RDFizer says which format each of its files has, and converts one record at a time. It builds no IRI and
//! escapes no text. It gets what the built-in sources have: downloads, archives, encodings, all cores, rejects with
//! their lines, provenance, statistics and checks.
//!
//! ```
//! use bioquad::rdfizer::{Outcome, Output, Row, Source, Table};
//! use bioquad::{Home, RunOptions};
//!
//! const PROVENANCE: &str = r#"
//!     title = "Our screen"
//!     redistributable = false
//!     files = [{ id = "hits", names = ["hits.tsv"] }]
//! "#;
//!
//! fn hit(row: &Row<'_>, out: &Output<'_>) -> Outcome {
//!     let hit = out.record("screen", row.get("id"))?.a("Hit").label(row.get("name"));
//!     hit.decimal("score", row.get("score")).xref("x-hgnc", "hgnc", row.get("gene"));
//!     Ok(())
//! }
//!
//! # let folder = tempfile::tempdir()?;
//! # let file = folder.path().join("hits.tsv");
//! std::fs::write(&file, "id\tname\tscore\tgene\nH1\tp53\t0.93\tHGNC:11998\n\tnameless\t0.1\t\n")?;
//! let mut home = Home::open(&folder)?;
//! home.add_source(Source::new("screen", "1", PROVENANCE, |job| {
//!     job.table("hits", Table::with_header(&["id", "name", "score", "gene"]), hit)
//! })?);
//!
//! let release = home.run("screen", &RunOptions::default().input(&file))?;
//! assert_eq!((release.records, release.rejected), (2, 1));
//! assert!(home.store()?.ask("ASK { screen:H1 screen_vocabulary:x-hgnc hgnc:11998 }")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::formats::json::{Field, Json};
pub use crate::formats::markup;
pub use crate::formats::xml::{Element, Xml};
pub use crate::formats::{Row, Table};
pub use crate::rdfize::{Entity, Outcome, Output, Stance, Term, Unconverted};

use super::{Error, ErrorKind};
use crate::formats::{Format, TomlFile};
use crate::rdfize;
use crate::rdfize::SourceError;
use std::sync::Arc;

/// A database and the code that converts it, for [`Home::add_source`](crate::Home::add_source).
pub struct Source(pub(super) rdfize::Supplied);

impl Source {
    /// `provenance` is the text of a provenance file, as the manual's page on adding a source describes it.
    ///
    /// A run converts nothing if its input is unchanged, so give another `version` whenever `convert` changes.
    pub fn new(
        name: &str,
        version: &str,
        provenance: &str,
        convert: impl Fn(&Job<'_, '_>) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        let rdfizer = move |job: &rdfize::Job<'_>| {
            convert(&Job(job)).map_err(|error| match error.kind() {
                ErrorKind::Usage => SourceError::Usage(error.to_string()),
                _ => SourceError::Failed(error.to_string()),
            })
        };

        let supplied = rdfize::Supplied {
            name: name
                .parse()
                .map_err(|cause| Error::new(ErrorKind::Usage, cause))?,
            version: version.into(),
            provenance: TomlFile {
                name: format!("the provenance of {name}"),
                text: provenance.into(),
            },
            single_valued: Vec::new(),
            rdfizer: Arc::new(rdfizer),
        };

        // A fault in the provenance is told now, and not at the first run.
        supplied
            .source()
            .map_err(|cause| Error::new(ErrorKind::Usage, cause))?;
        Ok(Self(supplied))
    }

    /// Names the predicates that a node has only once. The report counts the nodes that get several values of one,
    /// which shows that two facts share a node.
    pub fn single_valued(mut self, predicates: &[&str]) -> Self {
        self.0
            .single_valued
            .extend(predicates.iter().map(|&predicate| predicate.to_owned()));
        self
    }
}

/// One conversion of a source's files.
///
/// A file is named by its `id` in the provenance, and is passed over if the inputs do not include it. Its records
/// are converted on all cores, in no order. A record whose function returns an error gives no quads at all.
pub struct Job<'a, 'd>(&'a rdfize::Job<'d>);

impl Job<'_, '_> {
    /// Converts each row of a delimited file.
    pub fn table(
        &self,
        file: &str,
        table: Table,
        convert: impl Fn(&Row<'_>, &Output<'_>) -> Outcome + Send + Sync,
    ) -> Result<(), Error> {
        self.convert(file, table, convert)
    }

    /// Converts each record of an XML file. What `convert` does not read is counted in the report.
    pub fn xml(
        &self,
        file: &str,
        xml: Xml,
        convert: impl Fn(&Element<'_>, &Output<'_>) -> Outcome + Send + Sync,
    ) -> Result<(), Error> {
        self.convert(file, xml, convert)
    }

    /// Converts each record of a JSON file. What `convert` does not read is counted in the report.
    pub fn json(
        &self,
        file: &str,
        json: Json,
        convert: impl Fn(&Field<'_>, &Output<'_>) -> Outcome + Send + Sync,
    ) -> Result<(), Error> {
        self.convert(file, json, convert)
    }

    fn convert<F: Format>(
        &self,
        file: &str,
        format: F,
        convert: impl Fn(&F::Record<'_>, &Output<'_>) -> Outcome + Send + Sync,
    ) -> Result<(), Error> {
        let files = &self.0.source().provenance.files;
        if files.iter().all(|known| known.id != file) {
            return Err(Error::new(
                ErrorKind::Usage,
                format_args!("the provenance has no file with the id `{file}`"),
            ));
        }

        self.0
            .pass()
            .file(file, format, convert)
            .run()
            .map_err(Error::of)
    }
}
