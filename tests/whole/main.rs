//! The program as its users run it. Tests that read `../shared` are ignored unless asked for.

mod analyzing;
mod cluster;
mod command_line;
mod exchange;
mod importing;
mod inputs;
mod layout;
mod library;
mod nights;
mod operating;
mod oversized;
mod own_source;
mod querying;
mod refreshing;
mod serving;
mod sources;
mod stored_homes;
mod support;
mod surviving;
