//! Any RDF file as a release of its own.

use super::convert::{ConversionOutcome, Expected};
use super::download::local_file;
use super::run::Outcomes;
use super::{Pipeline, Result, RunOptions};
use crate::rdfize::import::Import;
use crate::rdfize::{About, Rewriter};
use crate::registry::SourceName;
use crate::release::Origin;
use md5::{Digest, Md5};
use oxrdfio::RdfFormat;
use std::path::Path;

/// How many hexadecimal digits of a name's digest keep one import's blank nodes from another's.
const SCOPE_DIGITS: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    pub format: Option<RdfFormat>,
    /// Leave out and count the statements that cannot be parsed, where otherwise the first one fails the import.
    pub skip_invalid: bool,
    /// Rewrite third parties' IRIs to `namespace:identifier`, with `owl:sameAs` back.
    pub normalize: bool,
    pub title: Option<String>,
    pub license: Option<String>,
    /// Keep the dump out of `/dumps/`.
    pub not_redistributable: bool,
}

impl Pipeline<'_> {
    pub fn import(
        &self,
        file: &Path,
        name: &SourceName,
        import: &ImportOptions,
        options: &RunOptions,
    ) -> Result<Outcomes> {
        self.lock.restore_links()?;
        let outcome = self
            .convert_import(file, name, import, options)
            .map(Into::into);
        self.conclude(vec![(name.clone(), outcome)], options)
    }

    fn convert_import(
        &self,
        file: &Path,
        name: &SourceName,
        import: &ImportOptions,
        options: &RunOptions,
    ) -> Result<ConversionOutcome> {
        let settings = &self.workspace.settings;
        let input = local_file(file)?;

        // An old dump of a known source is under that source's terms.
        let known = self.workspace.catalogue.get(name).ok();
        let mut about = match &known {
            Some(source) => source.provenance.about(),
            None => About {
                title: name.to_string(),
                description: format!("Imported from {}.", input.name),
                redistributable: true,
                ..About::default()
            },
        };
        about.title = import.title.clone().unwrap_or(about.title);
        about.license = import.license.clone().or(about.license);
        about.redistributable &= !import.not_redistributable;

        let text_index = settings.text_index && !options.no_text_index;
        let format = import.format.map(RdfFormat::name);
        let reading = (format, import.skip_invalid, import.normalize);
        let fingerprint = self.fingerprint((&input.sha256, &settings.base, &about, reading))?;
        let expected = Expected {
            source: name,
            fingerprint: &fingerprint,
            text_index,
            formats: settings.formats_of(name),
        };
        if !options.force
            && let Some(candidate) = self.existing(expected)?
        {
            return Ok(candidate);
        }

        let draft = self.lock.draft(name, self.memory)?;
        self.announce(format!("{name}: reading {}", input.name));
        let digest = hex::encode(Md5::digest(name.as_str()));
        let reader = Import {
            builder: &draft.builder,
            graph: &settings.base.data_graph(name),
            format: import.format,
            base: &format!("{}{name}/", settings.base.as_str()),
            scope: Some(&format!("b{}", &digest[..SCOPE_DIGITS])),
            rejects: import.skip_invalid.then_some(&draft.rejects),
            memory: self.memory,
            progress: &self.progress,
        };
        let rewriter = import
            .normalize
            .then(|| Rewriter::new(&self.workspace.registry, &settings.base));
        let converted = reader.read_through(file, rewriter)?;

        self.announce(format!("{name}: writing the release"));
        let origin = Origin {
            about,
            base: &settings.base,
            publisher: &self.publisher(),
            inputs: vec![input],
            derived_from: None,
            namespaces: known.map_or_else(|| vec![name.to_string()], |source| source.namespaces()),
            single_valued: Vec::new(),
            imported: true,
            text_index,
            formats: settings.formats_of(name),
            fingerprint,
            made_with: self
                .workspace
                .made_with(&[], "", (&settings.base, reading))?,
            dumping: self.dumping(name, options.force)?,
        };
        self.submit(draft.finish(converted, origin, None)?, options.force)
    }
}
