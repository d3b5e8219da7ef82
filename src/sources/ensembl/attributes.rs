//! The last column of GTF and GFF3, and which kind of feature a line is.

use percent_encoding::percent_decode_str;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `gene_id "ENSG00000141510"; tag "a"; tag "b";`
    Gtf,
    /// `ID=gene:ENSG00000141510;tag=a,b`, percent-encoded.
    Gff3,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    Gene,
    Transcript,
    Exon,
    /// A coding part of an exon. Only these lines name the protein.
    Cds,
}

pub struct Attributes<'a> {
    dialect: Dialect,
    /// The values are still encoded.
    pairs: Vec<(&'a str, &'a str)>,
}

impl<'a> Attributes<'a> {
    /// `None` if the cell is not in this dialect.
    pub fn parse(cell: &'a str, dialect: Dialect) -> Option<Self> {
        let pairs = match dialect {
            Dialect::Gtf => gtf_pairs(cell)?,
            Dialect::Gff3 => gff3_pairs(cell)?,
        };
        Some(Self { dialect, pairs })
    }

    /// Empty if the line lacks it.
    pub fn get(&self, key: &str) -> Cow<'a, str> {
        let value = self.raw(key).next();
        self.decoded(value.unwrap_or_default())
    }

    pub fn list(&self, key: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let values = self.raw(key).flat_map(|value| value.split(','));
        values.map(|value| self.decoded(value))
    }

    /// GFF3's types for genes and transcripts are many, so there the prefix of the `ID` decides.
    pub fn feature(&self, type_column: &str) -> Option<Feature> {
        let kind = match self.raw("ID").next().and_then(|id| id.split_once(':')) {
            Some((prefix, _)) if self.dialect == Dialect::Gff3 => prefix,
            _ => type_column,
        };

        match kind {
            "gene" => Some(Feature::Gene),
            "transcript" => Some(Feature::Transcript),
            "exon" => Some(Feature::Exon),
            "CDS" => Some(Feature::Cds),
            _ => None,
        }
    }

    /// The line's own `version`, `name` or `biotype`. GTF also repeats those of the features above it.
    pub fn own(&self, feature: Feature, key: &str) -> Cow<'a, str> {
        match self.dialect {
            Dialect::Gtf => self.get(&format!("{}_{key}", feature.word())),
            Dialect::Gff3 if key == "name" => self.get("Name"),
            Dialect::Gff3 => self.get(key),
        }
    }

    pub fn id(&self, feature: Feature) -> Cow<'a, str> {
        let id = self.get(&format!("{}_id", feature.word()));
        if !id.is_empty() {
            return id;
        }
        self.without_prefix(self.raw("ID").next().unwrap_or_default())
    }

    /// The identifiers of the genes or transcripts that the line belongs to.
    pub fn parents(&self, parent: Feature) -> Vec<Cow<'a, str>> {
        match self.dialect {
            Dialect::Gtf => vec![self.id(parent)],
            Dialect::Gff3 => {
                let parents = self.raw("Parent").flat_map(|value| value.split(','));
                parents.map(|id| self.without_prefix(id)).collect()
            }
        }
    }

    fn raw(&self, key: &str) -> impl Iterator<Item = &'a str> {
        let pairs = self.pairs.iter().filter(move |(name, _)| *name == key);
        pairs.map(|(_, value)| *value)
    }

    fn without_prefix(&self, id: &'a str) -> Cow<'a, str> {
        self.decoded(id.split_once(':').map_or(id, |(_, id)| id))
    }

    fn decoded(&self, value: &'a str) -> Cow<'a, str> {
        match self.dialect {
            Dialect::Gtf => value.into(),
            Dialect::Gff3 => percent_decode_str(value)
                .decode_utf8()
                .unwrap_or(value.into()),
        }
    }
}

impl Feature {
    /// What its keys start with.
    fn word(self) -> &'static str {
        match self {
            Self::Gene => "gene",
            Self::Transcript => "transcript",
            Self::Exon => "exon",
            Self::Cds => "protein",
        }
    }
}

fn gff3_pairs(cell: &str) -> Option<Vec<(&str, &str)>> {
    cell.split(';')
        .map(str::trim)
        .filter(|pair| !pair.is_empty())
        .map(|pair| pair.split_once('='))
        .collect()
}

/// A value in quotes may hold a semicolon, and a number may lack the quotes.
fn gtf_pairs(mut cell: &str) -> Option<Vec<(&str, &str)>> {
    let mut pairs = Vec::new();
    while !cell.is_empty() {
        let (key, rest) = cell.split_once(' ').filter(|(key, _)| !key.contains('='))?;
        let (value, rest) = match rest.trim_start().strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => rest.split_once(';').unwrap_or((rest, "")),
        };

        pairs.push((key, value.trim()));
        cell = rest.trim_start_matches([';', ' ']);
    }
    Some(pairs)
}
