//! From symbols, names and identifiers to the identifiers of the same things in other namespaces.

mod coverage;
mod resolve;

use super::{Biology, Thing};
use crate::display::Sheet;
use crate::lookup::{LookupError, Result};
use crate::meaning::Kind;
use crate::store::TermId;
use resolve::Resolution;

const FIXED_COLUMNS: [&str; 5] = ["input", "status", "matched_by", "id", "name"];

#[derive(Clone, Debug, Default)]
pub struct MapRequest {
    /// The namespaces that are asked for, in any spelling.
    pub to: Vec<String>,
    /// The namespace of inputs that have no prefix.
    pub from: Option<String>,
    /// Names are looked for in this species alone. Without it, human is preferred.
    pub taxon: Option<u32>,
}

/// How an input fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapStatus {
    /// It stands for one thing.
    Match,
    /// It fits several things equally well.
    Ambiguous,
    /// Its record was withdrawn, and nothing has taken its place.
    Withdrawn,
    /// No loaded source knows it.
    None,
}

impl MapStatus {
    /// The word in the column `status`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Match => "match",
            Self::Ambiguous => "ambiguous",
            Self::Withdrawn => "withdrawn",
            Self::None => "none",
        }
    }
}

/// What one input stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MapRow {
    /// As it was given.
    pub input: String,
    /// Whether it stands for one thing.
    pub status: MapStatus,
    /// Such as `symbol`, `previous symbol`, `alias` or `identifier`. Empty if nothing matched.
    pub matched_by: &'static str,
    /// The CURIE of the thing, or of each candidate.
    pub ids: Vec<String>,
    /// The symbol or name that goes with each of `ids`.
    pub names: Vec<String>,
    /// The CURIEs in each namespace that was asked for. Only a match has any.
    pub targets: Vec<Vec<String>>,
}

/// A list of inputs, mapped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MapResults {
    /// The namespaces that were asked for, by their preferred prefixes.
    pub namespaces: Vec<String>,
    /// One for each input, in order.
    pub rows: Vec<MapRow>,
    /// What the loaded sources cannot answer, and which to run.
    pub notes: Vec<String>,
}

impl MapResults {
    pub(crate) fn sheet(&self) -> Sheet {
        let cells = |row: &MapRow| {
            let fixed = [
                row.input.clone(),
                row.status.as_str().into(),
                row.matched_by.into(),
                row.ids.join("|"),
                row.names.join("|"),
            ];
            fixed
                .into_iter()
                .chain(row.targets.iter().map(|ids| ids.join("|")))
                .collect()
        };

        let fixed = FIXED_COLUMNS.map(str::to_owned);
        Sheet {
            header: fixed.into_iter().chain(self.namespaces.clone()).collect(),
            rows: self.rows.iter().map(cells).collect(),
        }
    }

    /// Such as `3 match, 1 ambiguous, 2 none`.
    pub(crate) fn tally(&self) -> String {
        let count = |status: MapStatus| {
            let count = self.rows.iter().filter(|row| row.status == status).count();
            (count > 0).then(|| format!("{count} {}", status.as_str()))
        };

        let statuses = [
            MapStatus::Match,
            MapStatus::Ambiguous,
            MapStatus::Withdrawn,
            MapStatus::None,
        ];
        Vec::from_iter(statuses.into_iter().filter_map(count)).join(", ")
    }
}

impl Biology<'_> {
    pub fn map(&self, inputs: &[impl AsRef<str>], request: &MapRequest) -> Result<MapResults> {
        let mut checked = MapRequest {
            taxon: request.taxon,
            ..MapRequest::default()
        };
        checked.from = request
            .from
            .as_deref()
            .map(|from| self.prefix(from))
            .transpose()?;
        for written in &request.to {
            let prefix = self.prefix(written)?;
            if !checked.to.contains(&prefix) {
                checked.to.push(prefix);
            }
        }

        let mut rows = Vec::new();
        for input in inputs {
            self.lookup.control.check()?;
            rows.push(self.map_one(input.as_ref(), &checked)?);
        }

        let notes = self.gaps(&checked.to, &rows)?;
        Ok(MapResults {
            namespaces: checked.to,
            rows,
            notes,
        })
    }

    /// The preferred spelling of a namespace.
    fn prefix(&self, written: &str) -> Result<String> {
        let written = written.trim();
        let in_store = &self.lookup.summary.namespaces;

        match self.lookup.workspace.registry.lookup(written) {
            Some(namespace) => Ok(namespace.prefix().to_owned()),
            None if in_store.contains(written) => Ok(written.to_owned()),
            None => Err(LookupError::BadQuestion(format!(
                "there is no namespace {written:?}{}",
                crate::formats::suggestion(written, in_store.iter().map(String::as_str))
            ))),
        }
    }

    fn map_one(&self, input: &str, request: &MapRequest) -> Result<MapRow> {
        let Resolution {
            matched_by,
            candidates,
        } = self.resolve(input, request)?;
        let mut row = MapRow {
            input: input.to_owned(),
            status: MapStatus::None,
            matched_by,
            ids: Vec::new(),
            names: Vec::new(),
            targets: vec![Vec::new(); request.to.len()],
        };

        for candidate in &candidates {
            row.ids.push(self.curie(candidate.thing.id)?);
            row.names
                .push(self.name_of(&candidate.thing.members)?.unwrap_or_default());
        }

        match &candidates[..] {
            [] => {}
            [one] if self.is_withdrawn(one.thing.id)? => row.status = MapStatus::Withdrawn,
            [one] => {
                row.status = MapStatus::Match;
                let targets = self.targets(&one.thing, one.product.as_ref(), &request.to)?;
                for (cell, terms) in row.targets.iter_mut().zip(targets) {
                    *cell = terms
                        .into_iter()
                        .map(|term| self.curie(term))
                        .collect::<Result<_>>()?;
                }
            }
            _ => row.status = MapStatus::Ambiguous,
        }
        Ok(row)
    }

    /// For each namespace, the thing's own identifiers; or else those of its products. An input that named one product gets only that.
    fn targets(
        &self,
        thing: &Thing,
        product: Option<&Thing>,
        namespaces: &[String],
    ) -> Result<Vec<Vec<TermId>>> {
        let within = |terms: &[TermId], namespace: &str| -> Vec<TermId> {
            let is_inside = |term: &TermId| self.model.namespace_of(*term) == Some(namespace);
            terms.iter().copied().filter(is_inside).collect()
        };

        let mut targets: Vec<_> = namespaces
            .iter()
            .map(|namespace| within(&thing.members, namespace))
            .collect();
        if thing.kind() != Kind::Gene || targets.iter().all(|terms| !terms.is_empty()) {
            return Ok(targets);
        }

        let products = match product {
            Some(product) => product.members.clone(),
            None => [self.proteins_of(thing)?, self.transcripts_of(thing)?].concat(),
        };
        for (terms, namespace) in targets.iter_mut().zip(namespaces) {
            if terms.is_empty() {
                *terms = within(&products, namespace);
            }
        }
        Ok(targets)
    }
}

/// The inputs of a pasted list or a file: one to a line, and of a row of a table its first cell.
pub fn inputs_of(text: &str) -> Vec<&str> {
    let lines = text.trim_end().lines();
    lines
        .map(|line| line.split('\t').next().unwrap_or_default())
        .collect()
}

/// A taxon's number, bare or with any prefix.
pub fn parse_taxon(text: &str) -> std::result::Result<u32, String> {
    let number = text.rsplit([':', '_']).next().unwrap_or_default().trim();
    number.parse().map_err(|_| {
        "a taxon is its number in the NCBI Taxonomy, such as 10090 for the mouse".into()
    })
}
