//! Finds the namespace whose IRI form fits an address.

use hashbrown::HashMap;

use super::{Namespace, decode_identifier};

/// An http or https IRI without its scheme and any `www.`, which providers change freely.
pub(super) fn address(iri: &str) -> Option<&str> {
    let (scheme, rest) = iri.split_once("://")?;
    let is_web = scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https");
    is_web.then(|| rest.strip_prefix("www.").unwrap_or(rest))
}

#[derive(Debug)]
struct IriForm {
    /// A position among the registry's namespaces.
    namespace: usize,
    /// What follows the identifier.
    after: Box<str>,
}

/// Every IRI form, by the address that comes before the identifier.
#[derive(Debug, Default)]
pub(super) struct UrlIndex {
    forms: HashMap<Box<str>, Vec<IriForm>>,
    longest_start: usize,
}

impl UrlIndex {
    pub(super) fn new(namespaces: &[Namespace]) -> UrlIndex {
        let mut index = UrlIndex::default();
        // Of namespaces that share a form, the one whose RDF IRI it is comes first.
        for (position, namespace) in namespaces.iter().enumerate() {
            index.add(position, namespace.provider_iri());
        }
        for (position, namespace) in namespaces.iter().enumerate() {
            index.add(
                position,
                namespace
                    .provider_page()
                    .into_iter()
                    .chain(namespace.other_iris()),
            );
        }
        index
    }

    fn add<'a>(&mut self, namespace: usize, forms: impl IntoIterator<Item = (&'a str, &'a str)>) {
        for (before, after) in forms {
            let Some(before) = address(before) else {
                continue;
            };
            self.longest_start = self.longest_start.max(before.len());
            self.forms.entry(before.into()).or_default().push(IriForm {
                namespace,
                after: after.trim_end_matches('/').into(),
            });
        }
    }

    /// The form with the longest start wins; then one whose pattern fits, over one with no pattern.
    /// A pattern that refuses rules out.
    pub(super) fn find<'r>(
        &self,
        namespaces: &'r [Namespace],
        address: &str,
    ) -> Option<(&'r Namespace, String)> {
        let mut lengths = (1..=address.len().min(self.longest_start)).rev();
        lengths.find_map(|length| {
            let (before, rest) = address.split_at_checked(length)?;
            best_fit(self.forms.get(before)?, namespaces, rest)
        })
    }
}

/// Of forms that start alike, the first whose pattern fits `rest`, or else the first that has no pattern.
fn best_fit<'r>(
    forms: &[IriForm],
    namespaces: &'r [Namespace],
    rest: &str,
) -> Option<(&'r Namespace, String)> {
    let mut unchecked = None;
    for form in forms {
        let Some(encoded) = rest.trim_end_matches('/').strip_suffix(&*form.after) else {
            continue;
        };
        let namespace = &namespaces[form.namespace];
        let id = decode_identifier(encoded);
        let id = namespace.local_id(&id);

        // An empty identifier is let through, for the caller to name as the fault.
        let fits = if id.is_empty() {
            None
        } else {
            namespace.matches(id)
        };
        match fits {
            Some(true) => return Some((namespace, id.to_owned())),
            None if unchecked.is_none() => unchecked = Some((namespace, id.to_owned())),
            _ => {}
        }
    }
    unchecked
}
