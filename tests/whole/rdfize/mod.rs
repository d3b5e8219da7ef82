//! Sources of the user's own, and imports.

mod import;
mod mapping;
mod tables;
