//! Drugs and chemicals.

mod chembl;
mod ctd;
mod drugbank;
mod names;
mod ndc;
mod pharmgkb;
mod sider;
mod versioned;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("chembl", chembl::convert),
    builtin!("ctd", ctd::convert),
    builtin!("drugbank", drugbank::convert),
    builtin!("ndc", ndc::convert),
    builtin!("pharmgkb", pharmgkb::convert),
    builtin!("sider", sider::convert),
];
