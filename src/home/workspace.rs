//! A home folder as every front end opens it.

use super::{Catalogue, History, Home, HomeError, HttpServices, Result, Settings};
use crate::registry::{Registry, SourceName};
use crate::sparql::Engine;
use crate::store::Store;
use std::path::Path;
use std::sync::Arc;

/// A home folder, with its settings and what it adds to the built-in registry and sources.
#[derive(Clone)]
pub struct Workspace {
    pub home: Home,
    pub settings: Settings,
    pub registry: Arc<Registry>,
    pub catalogue: Catalogue,
}

impl Workspace {
    /// Writes nothing, and the folder need not exist.
    pub fn open(folder: &Path) -> Result<Self> {
        Ok(Self {
            home: Home::new(folder),
            settings: Settings::read(folder)?,
            registry: Arc::new(Registry::with_overrides(
                &folder.join("mappings/namespaces.tsv"),
            )?),
            catalogue: Catalogue::new(folder),
        })
    }

    /// The sources that the settings list, singly or in bundles.
    pub fn listed_sources(&self) -> Vec<SourceName> {
        let listed = Vec::from_iter(self.settings.sources.keys().cloned());
        self.catalogue.unbundled(&listed, &[])
    }

    /// The releases of a source. For a name that neither the home nor the catalogue has, the error suggests one.
    pub fn history(&self, source: &SourceName) -> Result<History> {
        let present = self.home.sources()?;
        if !present.contains(source) {
            self.catalogue.expect_among(source, &present)?;
        }
        self.home.history(source)
    }

    /// For steps that work on what is there, so that taking the lock does not create a mistyped home.
    pub fn existing(&self) -> Result<&Self> {
        let home = self.home.path();
        if home.exists() {
            Ok(self)
        } else {
            Err(HomeError::NoStore {
                home: home.to_owned(),
            })
        }
    }

    /// Answers queries on `store`, with this home's prefixes and limits.
    pub fn engine<'a>(&'a self, store: &'a Store) -> Engine<'a> {
        Engine {
            store,
            registry: &self.registry,
            base: &self.settings.base,
            limits: &self.settings.query,
            services: &HttpServices,
        }
    }
}
