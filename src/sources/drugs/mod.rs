//! Drugs and chemicals.

mod chembl;
mod ctd;
mod dailymed;
mod drugbank;
mod names;
mod ndc;
mod pharmgkb;
mod pubchem;
mod sider;
mod versioned;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("chembl", chembl::convert),
    builtin!("ctd", ctd::convert),
    builtin!("dailymed", dailymed::convert),
    builtin!("drugbank", drugbank::convert),
    builtin!("ndc", ndc::convert),
    builtin!("pharmgkb", pharmgkb::convert),
    builtin!("pubchem", pubchem::convert),
    builtin!("sider", sider::convert),
];
