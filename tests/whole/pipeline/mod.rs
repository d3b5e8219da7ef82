//! The steps of a run, from the download to the checks.

mod cluster;
mod nights;
mod records;
mod refreshing;
