//! A gene's location on a sequence, in FALDO.

use crate::formats::{Row, Table};
use crate::rdfize::common::taxa::Taxa;
use crate::rdfize::{Entity, Job, Result, Unconverted};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strand {
    Forward,
    Reverse,
    Unknown,
}

impl Strand {
    fn of(row: &Row<'_>) -> Option<Self> {
        match row.verbatim("orientation") {
            "+" => Some(Self::Forward),
            "-" => Some(Self::Reverse),
            "?" | "" => Some(Self::Unknown),
            _ => None,
        }
    }

    fn class(self) -> &'static str {
        match self {
            Self::Forward => "faldo:ForwardStrandPosition",
            Self::Reverse => "faldo:ReverseStrandPosition",
            Self::Unknown => "faldo:StrandedPosition",
        }
    }

    /// Keeps apart the nodes of genes that have the same coordinates on different strands.
    fn key_suffix(self) -> &'static str {
        match self {
            Self::Forward => "",
            Self::Reverse => "/reverse",
            Self::Unknown => "/unknown-strand",
        }
    }
}

/// The bases at which genes on different strands start or stop.
///
/// Bio2RDF names a position by its sequence and number alone, which is sound everywhere else.
#[derive(Default)]
pub struct SharedBases(HashSet<(String, u64)>);

impl SharedBases {
    /// Rows come taxon by taxon, and a sequence has one taxon, so only one taxon's positions are held at a time.
    pub fn scan(&mut self, job: &Job<'_>, file: &str, table: &Table, taxa: &Taxa) -> Result {
        let mut current_taxon = String::new();
        let mut strands = HashMap::new();

        job.scan(file, table, |row| {
            let [taxon, .., accession, _, start, end] = row.first::<11>();
            if start.is_empty() || taxa.admit(taxon).is_err() {
                return;
            }
            if taxon != current_taxon {
                taxon.clone_into(&mut current_taxon);
                strands = HashMap::new();
            }

            let strand = Strand::of(row).unwrap_or(Strand::Unknown);
            for offset in [start, end] {
                let Ok(offset) = offset.parse::<u64>() else {
                    continue;
                };

                let first_strand = *strands
                    .entry((accession.to_owned(), offset))
                    .or_insert(strand);
                if first_strand != strand {
                    self.0.insert((accession.to_owned(), offset));
                }
            }
        })
    }

    /// What a node's name ends with: its strand if all its bases are shared, and else nothing.
    fn key_suffix(&self, accession: &str, offsets: &[u64], strand: Strand) -> &'static str {
        let is_shared = offsets
            .iter()
            .all(|&offset| self.0.contains(&(accession.to_owned(), offset)));
        if is_shared { strand.key_suffix() } else { "" }
    }
}

/// The region that a row of `gene2accession` gives on `reference`. Absent if it gives none.
pub fn region<'r, 'd>(
    row: &Row<'_>,
    gene: Entity<'r, 'd>,
    reference: Entity<'r, 'd>,
    shared: &SharedBases,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let out = gene.output();
    let [.., accession, _, start, end, orientation] = row.first::<12>();
    if start.is_empty() && end.is_empty() {
        return Ok(out.absent());
    }

    let offsets = start.parse::<u64>().ok().zip(end.parse::<u64>().ok());
    let Some((start, end)) = offsets.filter(|_| !accession.is_empty()) else {
        return Err(Unconverted::reject(
            "a location needs a genomic accession and two numbers",
        ));
    };
    let strand = Strand::of(row).unwrap_or_else(|| {
        gene.unknown("orientation", orientation);
        Strand::Unknown
    });

    let position = |name: &str, offset: u64| {
        let suffix = shared.key_suffix(accession, &[offset], strand);
        out.resource(format_args!("{accession}/{offset}{suffix}"))
            .a("faldo:ExactPosition")
            .a(strand.class())
            .label(format_args!("{name} of {gene} on {accession}"))
            // The file counts from 0, and FALDO from 1.
            .integer("faldo:position", u128::from(offset) + 1)
            .link("faldo:reference", reference)
    };

    let [first, last] = if strand == Strand::Reverse {
        [end, start]
    } else {
        [start, end]
    };

    let suffix = shared.key_suffix(accession, &[start, end], strand);
    Ok(out
        .resource(format_args!("{accession}/{start}-{end}{suffix}"))
        .a("faldo:Region")
        .label(format_args!("location of {gene} on {accession}"))
        .link("faldo:begin", position("start", first))
        .link("faldo:end", position("stop position", last)))
}
