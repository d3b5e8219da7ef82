//! The program as its users run it. Tests that read `../shared` are ignored unless asked for.

mod biology;
mod cli;
mod formats;
mod home;
mod layout;
mod library;
mod pipeline;
mod rdfize;
mod release;
mod server;
mod sources;
mod sparql;
mod support;
