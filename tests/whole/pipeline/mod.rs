//! The steps of a run, from the download to the checks.

mod cluster;
mod derived;
mod nights;
mod records;
mod refreshing;
