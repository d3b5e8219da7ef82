//! Diseases, variants and trials.

mod clinicaltrials;
mod clinvar;
mod conditions;
mod copy;
mod dbsnp;
mod hpoa;
mod kegg;
mod omim;
mod orphanet;
mod preamble;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("clinicaltrials", clinicaltrials::convert),
    builtin!("omim", omim::convert),
    builtin!("orphanet", orphanet::convert),
    builtin!("hpoa", hpoa::convert),
    builtin!("kegg", kegg::convert),
    builtin!("clinvar", clinvar::convert),
    builtin!("dbsnp", dbsnp::convert),
];
