//! Genes, their annotations, and the model organisms.
