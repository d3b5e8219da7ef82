//! Files as people and programs really write them.

mod inputs;
mod oversized;
