//! From a full set of shards to a pending release.

use super::convert::ConversionOutcome;
use super::download::Fetched;
use super::merge_steps::adopt;
use super::recipe::Recipe;
use super::{Pipeline, PipelineError, Result, RunOptions};
use crate::home::{Home, StoredShard};
use crate::rdfize::{Shard, ShardResult};
use crate::registry::SourceName;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// A message names no more shards than this for one fault.
const MAX_NAMED: usize = 20;

impl Pipeline<'_> {
    /// The shards are deleted once their release is safe, and only then.
    pub(super) fn merge(
        &self,
        name: &SourceName,
        options: &RunOptions,
    ) -> Result<ConversionOutcome> {
        let shards = all_shards(&self.lock.home, name)?;
        let recipe = self.workspace.recipe(
            name,
            &as_the_shards_had(options, &shards),
            |source, _, selection| Fetched::verified(&self.lock.home, source, selection),
        );
        if shards.is_empty() {
            // A merge that is run again finds its own release.
            if let Ok(recipe) = recipe
                && let Some(earlier) = self.made_already(&recipe)?
            {
                return Ok(earlier);
            }
            let advice = format!(
                "there are no shards; run `bioquad convert {name} --shard K/N` for each K from 1 to N"
            );
            return Err(PipelineError::Failed(advice));
        }

        let recipe = recipe?;
        let mut faults = repeated(&shards);
        faults.extend(stale(&shards, &recipe)?);
        faults.extend(missing(&shards));
        refuse(faults)?;

        let candidate = match self.made_already(&recipe)? {
            Some(candidate) => candidate,
            None => self.join(shards, recipe)?,
        };
        self.lock.drop_shards(name)?;
        Ok(candidate)
    }

    fn join(&self, shards: Vec<StoredShard>, recipe: Recipe<'_>) -> Result<ConversionOutcome> {
        let name = &recipe.source.name;
        self.announce(format!("{name}: checking {} shards", shards.len()));
        refuse(unusable(&shards))?;

        let mut draft = self.lock.draft(name, self.memory)?;
        adopt(&self.lock.home.merge_steps(name, &shards), &mut draft)?;
        let results = shards
            .into_iter()
            .filter_map(|shard| shard.add_to(&mut draft).transpose());
        let converted = ShardResult::join(results.collect::<std::result::Result<Vec<_>, _>>()?)?;
        recipe.cache()?.prune(&recipe.fetched.inputs())?;
        self.write_release(recipe, draft, converted)
    }
}

/// In order.
pub(super) fn all_shards(home: &Home, name: &SourceName) -> Result<Vec<StoredShard>> {
    let unreadable =
        |error| PipelineError::Failed(format!("not merged: {error}; delete that shard's folder"));

    let mut shards = Vec::new();
    for shard in home.stored_shards(name)? {
        shards.push(shard.map_err(unreadable)?);
    }
    shards.sort_by_key(|stored| stored.label.shard);
    Ok(shards)
}

/// The flags that `merge` is not given are those of the shard that finished last.
fn as_the_shards_had(options: &RunOptions, shards: &[StoredShard]) -> RunOptions {
    let mut options = options.clone();
    if let Some(last) = shards.iter().max_by_key(|stored| stored.label.finished) {
        options.input = options.input.or(last.label.origin.input.clone());
        if options.files.is_empty() {
            options.files.clone_from(&last.label.origin.files);
        }
        options.force |= last.label.origin.forced;
    }
    options
}

pub(super) fn refuse(faults: Vec<String>) -> Result {
    if faults.is_empty() {
        Ok(())
    } else {
        Err(PipelineError::Failed(format!(
            "not merged: {}",
            faults.join(". ")
        )))
    }
}

/// "shard 2/3 is" or "shards 1/3, 2/3 are", and the fault; nothing if there are none.
fn fault_of(shards: impl Iterator<Item = Shard>, fault: &str) -> Vec<String> {
    let names: Vec<_> = shards.map(|shard| shard.to_string()).collect();
    match names.len() {
        0 => Vec::new(),
        1 => vec![format!("shard {} is {fault}", names[0])],
        2..=MAX_NAMED => vec![format!("shards {} are {fault}", names.join(", "))],
        all => vec![format!(
            "shards {} and {} more are {fault}",
            names[..MAX_NAMED].join(", "),
            all - MAX_NAMED
        )],
    }
}

/// The number of shards in the split that was worked on last.
fn split(shards: &[StoredShard]) -> u32 {
    shards
        .iter()
        .max_by_key(|stored| stored.label.finished)
        .map_or(0, |last| last.label.shard.count)
}

pub(super) fn repeated(shards: &[StoredShard]) -> Vec<String> {
    let copies = shards
        .chunk_by(|a, b| a.label.shard == b.label.shard)
        .filter(|same| same.len() > 1)
        .map(|same| {
            let folders: Vec<_> = same
                .iter()
                .map(|stored| stored.folder.display().to_string())
                .collect();
            format!(
                "shard {} is repeated, in {}; keep one",
                same[0].label.shard,
                folders.join(" and ")
            )
        });

    let count = split(shards);
    let folder = shards[0]
        .folder
        .parent()
        .unwrap_or(&shards[0].folder)
        .display();
    let others = shards
        .iter()
        .map(|stored| stored.label.shard)
        .filter(|shard| shard.count != count);
    let fault = format!(
        "of another split, and would repeat records of the split into {count}; delete one split from {folder}"
    );
    copies.chain(fault_of(others, &fault)).collect()
}

fn stale(shards: &[StoredShard], recipe: &Recipe<'_>) -> Result<Vec<String>> {
    let settings = recipe.settings_digest()?;
    let inputs = recipe.inputs_digest()?;
    let labels = || shards.iter().map(|stored| &stored.label);
    let by_input = labels().filter(|label| label.origin.inputs_digest != inputs);
    let by_settings = labels().filter(|label| {
        label.origin.inputs_digest == inputs && label.origin.settings_digest != settings
    });

    Ok([
        fault_of(
            by_input.map(|label| label.shard),
            "stale, made from other input files; convert again",
        ),
        fault_of(
            by_settings.map(|label| label.shard),
            "stale, made with other settings, mappings or version of bioquad; convert again",
        ),
    ]
    .concat())
}

pub(super) fn missing(shards: &[StoredShard]) -> Vec<String> {
    let count = split(shards);
    let present: BTreeSet<_> = shards.iter().map(|stored| stored.label.shard).collect();
    let absent = (1..=count)
        .map(|number| Shard { number, count })
        .filter(|shard| !present.contains(shard));
    fault_of(absent, "missing or unfinished")
}

/// The shards whose quads cannot be had.
fn unusable(shards: &[StoredShard]) -> Vec<String> {
    let skipped = shards
        .iter()
        .filter(|stored| stored.label.content.is_none())
        .map(|stored| stored.label.shard);
    let mut faults = fault_of(
        skipped,
        "stale, left empty for a release that does not serve now; convert again with the flags of `merge`",
    );
    faults.par_extend(shards.par_iter().filter_map(|stored| {
        Some(format!(
            "shard {} is damaged ({}); convert again",
            stored.label.shard,
            stored.damage()?
        ))
    }));
    faults
}
