//! Proteins, sequences and structures.
