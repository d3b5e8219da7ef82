//! Drugs and chemicals.
