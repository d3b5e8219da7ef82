//! One shard of a conversion. It runs beside the others, and beside any run that holds the home's lock.

use super::download::Fetched;
use super::recipe::Extent;
use super::{Result, RunOptions};
use crate::home::{ShardLabel, ShardOrigin, Workspace};
use crate::rdfize::{Shard, ShardInput};
use crate::registry::SourceName;
use crate::release::ReleaseError;
use indicatif::ProgressBar;

/// How a shard fared. In each case it is ready for `merge`.
#[derive(Debug)]
pub enum ShardOutcome {
    Converted {
        quads: u64,
    },
    /// An earlier attempt finished it, from the same input.
    Kept,
    /// There is a release of this input already.
    Needless,
}

impl Workspace {
    /// Use it from outside rayon's threads.
    pub fn convert_shard(
        &self,
        name: &SourceName,
        shard: Shard,
        options: &RunOptions,
        progress: &ProgressBar,
    ) -> Result<ShardOutcome> {
        // A shard checks a download when it opens it, for it may need few of them.
        let recipe = self.recipe(name, options, |source, _, selection| {
            Fetched::recorded(&self.home, source, selection)
        })?;

        let absolute = |input| std::path::absolute(input).map_err(ReleaseError::io(input));
        let origin = ShardOrigin {
            input: options.input.as_deref().map(absolute).transpose()?,
            files: options.files.clone(),
            forced: options.force,
            settings_digest: recipe.settings_digest()?,
            inputs_digest: recipe.inputs_digest()?,
        };

        let lock = self.home.lock_shard(name, shard)?;
        if !options.force {
            let is_current =
                |earlier: ShardLabel| earlier.content.is_some() && earlier.origin.is_like(&origin);
            if lock.finished().is_some_and(is_current) {
                return Ok(ShardOutcome::Kept);
            }

            let fingerprint = recipe.fingerprint()?;
            if recipe.expected(&fingerprint).find(&self.home)?.is_some() {
                lock.skip(origin)?;
                return Ok(ShardOutcome::Needless);
            }
        }

        let sizes = recipe.fetched.files.iter().map(|file| file.facts.size);
        let input = ShardInput::new(shard, sizes, lock.scratch().to_owned());
        let (builder, rejects) = lock.begin(self.settings.memory.0)?;
        let result = recipe.convert(Extent::Shard(&input), &builder, &rejects, progress)?;
        progress.unset_length();
        progress.set_message(format!("{name}: writing shard {shard}"));
        Ok(ShardOutcome::Converted {
            quads: lock.finish(origin, builder, rejects, result)?,
        })
    }
}
