//! RDFS and `owl:sameAs` at query time: each pattern is rewritten as one over the stated triples.
//!
//! - `rdfs` turns `?x a C` into `SELECT DISTINCT ?x { ?x a ?d . ?d rdfs:subClassOf* C }`, with a branch for each kind
//!   of domain and range that leads to `C`.
//! - `same_as` binds each variable to one name of its thing. `?x p ?y` becomes
//!   `SELECT DISTINCT ?x ?y { ?a p ?b . ?a link* ?x . ?b link* ?y FILTER (?x and ?y are first among their names) }`,
//!   where `link` is `owl:sameAs|^owl:sameAs`.
//!
//! [`super::duplicates`] then moves each DISTINCT outwards, so that the planner orders all patterns together.
//!
//! The hierarchy of classes and the links can be huge, so they are left to paths, which read only what the rows lead to.
//! What is known of properties is small, and is asked for beforehand.
//!
//! Facts come from the graphs that a pattern reads, but the schema and the links from all loaded data. So FROM is
//! turned into GRAPH, and GRAPH moves down to the patterns that read facts.

mod data;
mod given_values;
mod rdfs;
mod rewriter;
mod same_as;
mod schema;

use super::dialect::{dissolve_dataset, walk};
use super::patterns::name_blank_nodes;
use super::{Control, Engine, Result};
use data::Data;
use rewriter::Rewriter;
use schema::Schema;
use spargebra::Query;
use spargebra::algebra::QueryDataset;
use std::str::FromStr;

/// What a query takes to follow from the data, beside what is stated. Combine two with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Inference {
    pub(crate) rdfs: bool,
    pub(crate) same_as: bool,
}

impl Inference {
    /// Only what is stated.
    pub const NONE: Self = Self {
        rdfs: false,
        same_as: false,
    };
    /// Subclasses, subproperties, domains and ranges.
    pub const RDFS: Self = Self {
        rdfs: true,
        same_as: false,
    };
    /// `owl:sameAs`, both ways and transitively.
    pub const SAME_AS: Self = Self {
        rdfs: false,
        same_as: true,
    };
}

impl std::ops::BitOr for Inference {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            rdfs: self.rdfs || other.rdfs,
            same_as: self.same_as || other.same_as,
        }
    }
}

impl FromIterator<Self> for Inference {
    fn from_iter<T: IntoIterator<Item = Self>>(kinds: T) -> Self {
        kinds.into_iter().fold(Self::NONE, |all, kind| all | kind)
    }
}

/// From `rdfs`, `same-as`, or both with a comma between them.
impl FromStr for Inference {
    type Err = String;

    fn from_str(names: &str) -> std::result::Result<Self, String> {
        let kind = |name: &str| match name.trim().to_ascii_lowercase().as_str() {
            "rdfs" => Ok(Self::RDFS),
            "same-as" => Ok(Self::SAME_AS),
            _ => Err("expected rdfs, same-as, or both with a comma between them".to_owned()),
        };
        names.split(',').map(kind).collect()
    }
}

pub(super) fn rewrite(
    query: &mut Query,
    inference: Inference,
    readable: Option<&QueryDataset>,
    engine: Engine<'_>,
    control: &Control,
) -> Result<()> {
    let schema = Schema::read(Data::new(engine, readable, control), inference)?;
    if !schema.infers_rdfs && schema.link.is_none() {
        return Ok(());
    }

    // A description is read from the query's own dataset, which must therefore stay.
    let is_description = matches!(query, Query::Describe { .. });
    if !is_description {
        // So must one whose graphs a repeated path crosses. The hierarchies and links are then read from those graphs.
        let mut dissolved = query.clone();
        if dissolve_dataset(&mut dissolved).is_ok() {
            *query = dissolved;
        }
    }

    let (_, pattern) = walk::query_parts(query);
    name_blank_nodes(pattern);

    let mut rewriter = Rewriter::new(schema, pattern);
    rewriter.pattern(pattern, None)?;
    if is_description {
        rewriter.describe_all_names(pattern);
    }
    Ok(())
}
