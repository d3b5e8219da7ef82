//! The command line itself.

mod analyze_log;
mod usage;
