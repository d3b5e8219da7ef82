//! Pathways, models and kinetics.

mod biomodels;
mod biopax;
mod pathwaycommons;
mod reactome;
mod sabiork;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("biomodels", biomodels::convert),
    builtin!("pathwaycommons", pathwaycommons::convert),
    builtin!("reactome", reactome::convert),
    builtin!("sabiork", sabiork::convert),
];
