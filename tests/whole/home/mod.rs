//! The home folder: its releases, its history and its repair.

mod operating;
mod stored_homes;
mod surviving;
