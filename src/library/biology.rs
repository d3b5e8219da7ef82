//! Questions about genes, diseases and drugs that need no SPARQL.

use super::{Error, ErrorKind, Store};
use crate::lookup::biology::description::Description;
use crate::lookup::biology::hits::SearchAnswer;
use crate::lookup::biology::mapping::{MapRequest, MapResults};
use crate::lookup::search::{SearchRequest, USUAL_EFFORT};
use crate::lookup::{Lookup, LookupError};
use crate::sparql::Control;

/// What [`Store::map`] is asked for.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MapOptions(MapRequest);

impl MapOptions {
    /// The namespaces whose identifiers are wanted.
    pub fn to(mut self, namespaces: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.to = namespaces.into_iter().map(Into::into).collect();
        self
    }

    /// Takes inputs without a prefix as identifiers of this namespace.
    pub fn from(mut self, namespace: impl Into<String>) -> Self {
        self.0.from = Some(namespace.into());
        self
    }

    /// Looks in one species alone, by its number in the NCBI Taxonomy. Otherwise human is preferred.
    pub fn taxon(mut self, taxon: u32) -> Self {
        self.0.taxon = Some(taxon);
        self
    }
}

impl Store {
    /// What each symbol, name or identifier stands for, as `bioquad map` tells it.
    ///
    /// ```
    /// # use bioquad::{Home, MapOptions, RunOptions};
    /// # let folder = tempfile::tempdir()?;
    /// # let home = Home::open(&folder)?;
    /// # home.run("hgnc", &RunOptions::default().input(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/hgnc")))?;
    /// let mapped = home.store()?.map(&["p53"], &MapOptions::default().to(["uniprot"]))?;
    /// assert_eq!(mapped.rows[0].matched_by, "alias");
    /// assert_eq!(mapped.rows[0].targets[0], ["uniprot:P04637"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn map(
        &self,
        inputs: &[impl AsRef<str>],
        options: &MapOptions,
    ) -> Result<MapResults, Error> {
        self.look_up(|lookup| lookup.biology()?.map(inputs, &options.0))
    }

    /// The best `most` things for some words, a name or an identifier, as the search page ranks them.
    pub fn search(&self, text: &str, most: usize) -> Result<SearchAnswer, Error> {
        let request = SearchRequest {
            text,
            effort: USUAL_EFFORT,
            ..SearchRequest::default()
        };
        self.look_up(|lookup| {
            lookup
                .biology()?
                .search_answer(text.trim(), &lookup.search(&request)?, 0, most)
        })
    }

    /// What all loaded sources say of the thing with this identifier, symbol or name, with all rows of its tables.
    pub fn describe(&self, id: &str) -> Result<Description, Error> {
        self.look_up(|lookup| {
            let biology = lookup.biology()?;
            biology.describe(biology.find(id)?, usize::MAX)
        })
    }

    fn look_up<T>(
        &self,
        ask: impl FnOnce(&Lookup<'_>) -> Result<T, LookupError>,
    ) -> Result<T, Error> {
        let control = Control::new(self.workspace.settings.query.timeout());
        let lookup = Lookup::new(&self.workspace, &self.store, &self.summary, &control);

        lookup
            .and_then(|lookup| ask(&lookup))
            .map_err(|error| match error {
                LookupError::BadQuestion(_) | LookupError::NotFound(_) => {
                    Error::new(ErrorKind::Usage, error)
                }
                _ => Error::new(ErrorKind::Failed, error),
            })
    }
}
