//! Pathways and reactions.
