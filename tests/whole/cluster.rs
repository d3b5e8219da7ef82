//! Conversions split into shards, and merged.
