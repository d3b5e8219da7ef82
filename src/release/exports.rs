//! A release's files in other formats, and what writing them takes from it.

use super::{Release, ReleaseError, Result};
use crate::fetch::sha256_of;
use crate::registry::BaseIri;
use crate::release::export::{Export, ExportError, ExportFormat};
use crate::release::folder::PROVENANCE;
use crate::release::metadata::{ExportedFile, void_description};
use oxrdf::Triple;
use rayon::prelude::*;
use std::collections::BTreeSet;

impl Release {
    /// What the provenance says of the data in any format.
    pub fn description(&self, base: &BaseIri) -> Result<Vec<Triple>> {
        let path = self.folder.join(PROVENANCE);
        let provenance = std::fs::read(&path).map_err(ReleaseError::io(&path))?;
        void_description(&provenance, &base.data_graph(&self.source)).map_err(|error| {
            ReleaseError::Damaged {
                path,
                cause: error.to_string(),
            }
        })
    }

    /// A format that cannot hold the data is left out with a notice, since the release is sound without it.
    pub(super) fn write_exports(
        &self,
        export: &Export<'_>,
        formats: &BTreeSet<ExportFormat>,
        notices: &mut Vec<String>,
    ) -> Result<Vec<ExportedFile>> {
        let write = |&format: &ExportFormat| {
            let path = self.folder.join(format.file_name(&self.source));
            export.write_file(format, &path)?;
            let (sha256, size) =
                sha256_of(&path).map_err(|source| ExportError::File { path, source })?;
            Ok(ExportedFile {
                format,
                sha256,
                size,
            })
        };
        let outcomes: Vec<_> = formats.par_iter().map(write).collect();

        let mut files = Vec::new();
        for (format, written) in formats.iter().zip(outcomes) {
            match written {
                Err(ExportError::Unfit(cause)) => {
                    // Only the first few notices are printed.
                    notices.insert(
                        0,
                        format!("{} is left out: {cause}", format.file_name(&self.source)),
                    );
                }
                other => files.push(other?),
            }
        }
        Ok(files)
    }
}
