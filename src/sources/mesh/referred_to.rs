//! The references that one record makes to a descriptor, a qualifier, or a pair of them.

use crate::formats::xml::Element;
use crate::rdfize::common::nlm::joined;
use crate::rdfize::{Entity, Output};

/// A `DescriptorReferredTo`, a `QualifierReferredTo`, or both.
pub struct ReferredTo<'a, 'r, 'd> {
    pub descriptor: Entity<'r, 'd>,
    pub qualifier: Entity<'r, 'd>,
    /// The descriptor's and the qualifier's, as are `names`.
    ids: [&'a str; 2],
    pub names: [&'a str; 2],
    /// A `*` before an identifier marks the heading that a supplementary record is chiefly mapped to.
    pub is_starred: bool,
}

impl<'a, 'r, 'd> ReferredTo<'a, 'r, 'd> {
    pub fn by(element: Element<'a>, out: &'r Output<'d>) -> Self {
        let descriptor = element.child("DescriptorReferredTo");
        let qualifier = element.child("QualifierReferredTo");
        let written = [descriptor.get("DescriptorUI"), qualifier.get("QualifierUI")];
        let ids = written.map(|id| id.trim_start_matches('*'));

        Self {
            descriptor: out.entity("mesh", ids[0]),
            qualifier: out.entity("mesh", ids[1]),
            ids,
            names: [
                descriptor.get("DescriptorName/String"),
                qualifier.get("QualifierName/String"),
            ],
            is_starred: ids != written,
        }
    }

    pub fn name(&self) -> impl std::fmt::Display {
        joined("/", || self.names)
    }

    /// The one that is given, or a node for the pair.
    pub fn heading(&self) -> Entity<'r, 'd> {
        match self.ids {
            [_, ""] => self.descriptor,
            ["", _] => self.qualifier,
            [descriptor, qualifier] => self
                .descriptor
                .output()
                .resource(format_args!("{descriptor}{qualifier}"))
                .a("Descriptor-Qualifier-Pair")
                .label(self.name())
                .link("descriptor", self.descriptor)
                .link("qualifier", self.qualifier),
        }
    }
}
