//! The literature and its subject headings.
