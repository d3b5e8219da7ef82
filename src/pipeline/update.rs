//! The releases between two whole dumps, which are made from the published one and what has changed.

use super::recipe::{Extent, Recipe};
use super::{Pipeline, Result};
use crate::rdfize::{SeriesUpdate, ShardResult};
use crate::registry::SourceName;
use crate::release::{Assembled, Dumping, Report, Update};
use jiff::{SignedDuration, Timestamp};
use std::collections::BTreeSet;

const HOURS_IN_A_DAY: i64 = 24;

impl Pipeline<'_> {
    /// Whether a source's next release gets a whole dump.
    pub(super) fn dumping(&self, source: &SourceName, force: bool) -> Result<Dumping> {
        let settings = &self.workspace.settings;
        let Some(days) = settings.of_source(source).full_dump_days else {
            return Ok(Dumping::Always);
        };

        let history = self.lock.home.history(source)?;
        let last_dump = history.latest.as_ref().and_then(|latest| {
            history.check_sizes(latest).ok()?;
            history.chain(latest).ok()?.dumped.report().ok()
        });

        let period = SignedDuration::from_hours(i64::from(days) * HOURS_IN_A_DAY);
        let serves = |last: Report| {
            // The other formats are written only with a dump.
            let has_formats = last.formats.is_superset(settings.formats_of(source));
            has_formats && last.created.duration_until(Timestamp::now()) < period
        };
        Ok(if !force && last_dump.is_some_and(serves) {
            Dumping::NotDue
        } else {
            Dumping::Due
        })
    }

    /// A release whose input is the published one's with more files. `None` if all must be converted.
    pub(super) fn update(&self, recipe: &Recipe<'_>) -> Result<Option<Assembled>> {
        let source = &recipe.source.name;
        if self.dumping(source, recipe.force)? != Dumping::NotDue {
            return Ok(None);
        }

        let history = self.lock.home.history(source)?;
        let published = history.published()?;
        let report = published.checked_report()?;
        let Some(known) = known_inputs(recipe, &report)? else {
            return Ok(None);
        };

        let Some(store) = self.lock.usable_store()? else {
            return Ok(None);
        };
        let stored = store.manifest.sources.get(source);
        if stored.is_none_or(|stored| stored.release != published.name) {
            return Ok(None);
        }

        let attempt = || -> Result<Option<Assembled>> {
            let draft = self.lock.draft(source, self.memory)?;
            let asked = SeriesUpdate::new(known, draft.scratch(), self.memory);
            let extent = Extent::Update(&asked);
            let result = recipe.convert(extent, &draft.builder, &draft.rejects, &self.progress)?;
            let converted = ShardResult::join([result])?;

            let Some(difference) = asked.into_difference() else {
                return self.assemble(recipe, draft, converted, None).map(Some);
            };
            match Update::of(&difference, published, &store.segment)? {
                Some(update) => self
                    .assemble(recipe, draft, converted, Some(update))
                    .map(Some),
                None => Ok(None),
            }
        };

        // A whole conversion needs neither the store nor the cache, and meets any other fault again.
        Ok(attempt().unwrap_or_else(|fault| {
            tracing::info!("{source}: converting all files, because {fault}");
            None
        }))
    }
}

/// The indexes of the inputs that a release was made of, if it has no others and was made as this one would be.
fn known_inputs(recipe: &Recipe<'_>, report: &Report) -> Result<Option<BTreeSet<usize>>> {
    let inputs = report.inputs.iter();
    let earlier: BTreeSet<_> = inputs.map(|input| (&input.name, &input.sha256)).collect();

    let files = recipe.fetched.files.iter().enumerate();
    let (known, files): (BTreeSet<_>, Vec<_>) = files
        .filter(|(_, file)| earlier.contains(&(&file.facts.name, &file.facts.sha256)))
        .unzip();

    let is_made_alike = recipe.fingerprint_of(files)? == report.fingerprint;
    let is_offered_alike = recipe.about() == report.about && recipe.text_index == report.text_index;
    Ok((is_made_alike && is_offered_alike).then_some(known))
}
