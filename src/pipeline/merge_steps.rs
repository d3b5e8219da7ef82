//! The steps that do most of a merge's work ahead of it, on several machines.

use super::merge::{all_shards, missing, refuse, repeated};
use super::{PipelineError, Result};
use crate::home::{MergeStep, MergeSteps, StoredShard, Workspace};
use crate::rdfize::Shard;
use crate::registry::SourceName;
use crate::release::{Draft, FileRanges, ReleaseError};
use crate::store::Segment;
use crate::store::spread::{self, Fraction};

impl Workspace {
    /// False if there is nothing to merge, since a release of this input was there already.
    pub fn take_merge_step(
        &self,
        name: &SourceName,
        step: MergeStep,
        range: Option<Shard>,
        no_text_index: bool,
    ) -> Result<bool> {
        let shards = all_shards(&self.home, name)?;
        if shards.is_empty() {
            return Err(PipelineError::Failed(format!(
                "there are no shards of {name}"
            )));
        }
        refuse([repeated(&shards), missing(&shards)].concat())?;
        let Some(parts) = shards
            .iter()
            .map(StoredShard::segment)
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(false);
        };

        let steps = self.home.merge_steps(name, &shards);
        let memory = self.settings.memory.0;
        let fraction = range.map_or(Fraction::WHOLE, |range| Fraction {
            index: u64::from(range.number - 1),
            count: range.count.into(),
        });

        let not_done = |earlier: MergeStep| {
            let ranges = if earlier.has_ranges() {
                " --range K/N` for each K from 1 to N"
            } else {
                "`"
            };
            PipelineError::Failed(format!(
                "first run `bioquad merge {name} --step {}{ranges}",
                earlier.name()
            ))
        };
        let done = |earlier| steps.done(earlier).ok_or_else(|| not_done(earlier));

        steps.make(step, range, |folder| -> Result {
            let written = match step {
                MergeStep::Terms => spread::merge_dictionaries(&parts, folder, memory),
                MergeStep::Quads => {
                    spread::merge_range(&parts, &done(MergeStep::Terms)?, fraction, folder)
                }
                MergeStep::Index => {
                    let ranges = steps.done_ranges(MergeStep::Quads)?;
                    let ranges = ranges.ok_or_else(|| not_done(MergeStep::Quads))?;
                    spread::join_ranges(&done(MergeStep::Terms)?, &ranges, folder, memory)
                }
                MergeStep::Files => {
                    let segment =
                        Segment::open(&done(MergeStep::Index)?).map_err(ReleaseError::from)?;
                    let with_text = self.settings.text_index && !no_text_index;
                    return Ok(FileRanges::write(
                        &segment, fraction, with_text, folder, memory,
                    )?);
                }
            };
            Ok(written.map_err(ReleaseError::from)?)
        })?;
        Ok(true)
    }
}

/// Gives a draft what the steps have made. What is missing or damaged, the merge makes itself.
pub(super) fn adopt(steps: &MergeSteps, draft: &mut Draft) -> Result {
    let Some(merged) = steps.done(MergeStep::Index) else {
        return Ok(());
    };
    if let Err(fault) = Segment::open(&merged).and_then(|segment| segment.verify()) {
        tracing::warn!("{} is not used: {fault}", steps.path().display());
        return Ok(());
    }
    draft.merged = Some(merged);

    if let Some(folders) = steps.done_ranges(MergeStep::Files)? {
        match FileRanges::checked(folders) {
            Ok(ranges) => draft.ranges = ranges,
            Err(fault) => tracing::warn!("{fault}; writing the dump and the text index anew"),
        }
    }
    Ok(())
}
