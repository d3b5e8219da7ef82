//! Drugs and chemicals.

mod ctd;
mod drugbank;
mod names;
mod pharmgkb;
mod sider;
mod versioned;

use super::builtin::{Builtin, builtin};

pub const SOURCES: &[Builtin] = &[
    builtin!("ctd", ctd::convert),
    builtin!("drugbank", drugbank::convert),
    builtin!("pharmgkb", pharmgkb::convert),
    builtin!("sider", sider::convert),
];
