//! Biomedical databases as Bio2RDF-compatible linked data.
//!
//! This is the library under the `bioquad` program, and it works on the same home folders. Open a [`Home`], run a
//! source in it, and query its [`Store`]. [`rdfizer`] is for sources of your own.
//!
//! ```
//! use bioquad::{Format, Home, RunOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! # let downloaded = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/hgnc");
//! let home = Home::open(&folder)?;
//! // Without `input`, the files are downloaded.
//! let release = home.run("hgnc", &RunOptions::default().input(downloaded))?;
//! assert!(release.is_new && release.rejected == 0);
//!
//! let (store, query) = (home.store()?, "SELECT ?symbol { hgnc:11998 hgnc_vocabulary:approved-symbol ?symbol }");
//! let rows = store.select(query)?;
//! assert_eq!(rows[0].get("symbol").map(|term| term.text()), Some("TP53"));
//!
//! let mut csv = Vec::new();
//! store.write(query, Format::Csv, &mut csv)?;
//! assert_eq!(csv, b"symbol\r\nTP53\r\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod cli;
mod display;
mod fetch;
mod formats;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod home;
mod library;
mod lookup;
mod meaning;
mod pipeline;
mod rdfize;
mod registry;
mod release;
mod server;
mod sources;
mod sparql;
mod store;

pub use cli::main;
pub use library::{
    Description, Error, ErrorKind, Fact, Format, Home, Inference, MapOptions, MapResults, MapRow,
    MapStatus, Release, RunOptions, SearchAnswer, SearchHit, Solution, Store, Table, Term, Value,
    rdfizer,
};
