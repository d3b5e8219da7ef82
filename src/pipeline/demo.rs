//! The whole pipeline on the small samples that are compiled into the program.

use super::run::Outcomes;
use super::{Pipeline, PipelineError, Result, RunOptions};
use crate::registry::SourceName;
use crate::release::ReleaseError;

macro_rules! samples {
    ($($source:literal: [$($file:literal),*]),* $(,)?) => {
        &[$(($source, &[$(($file, include_str!(concat!("../../samples/", $source, "/", $file)))),*])),*]
    };
}

/// Each source, with the name and the text of each of its files.
const SAMPLES: &[(&str, &[(&str, &str)])] = samples! {
    "go": ["go.obo"],
    "goa": ["goa_human.gaf"],
    "hgnc": ["hgnc_complete_set.txt"],
    "ncbigene": ["gene_info"],
    "taxonomy": ["names.dmp", "nodes.dmp"],
};

impl Pipeline<'_> {
    /// Publishes the samples as if they were the sources' real files, so use it in a home of its own.
    pub fn run_demo(&self) -> Result<Outcomes> {
        let staging = self.lock.staging()?;
        let mut sources = Vec::new();
        for (source, files) in SAMPLES {
            let source: SourceName = source.parse().map_err(PipelineError::Failed)?;
            sources.push(source);
            for (name, text) in *files {
                let path = staging.path().join(name);
                std::fs::write(&path, text).map_err(ReleaseError::io(&path))?;
            }
        }

        let options = RunOptions {
            input: Some(staging.path().to_owned()),
            ..RunOptions::default()
        };
        self.run(&sources, &options)
    }
}
