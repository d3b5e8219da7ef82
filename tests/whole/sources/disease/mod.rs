//! Diseases, variants and trials.
