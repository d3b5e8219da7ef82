//! CURIEs, IRIs and web addresses to names.

use super::url_index::{self, UrlIndex};
use super::{Fit, Name, Namespace, Prefix, Registry, decode_identifier, vocabulary};

/// Why a text names nothing. Each variant holds the text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NotAnIdentifier {
    #[error("{0:?} has no prefix; write it as prefix:identifier")]
    NoPrefix(String),
    #[error("{0:?} has an empty identifier")]
    EmptyIdentifier(String),
    #[error("no namespace claims the IRI {0:?}")]
    UnclaimedIri(String),
}

impl Registry {
    /// The name that a CURIE, an IRI or the address of a record's page stands for.
    ///
    /// A CURIE's unknown prefix is no error: see [`Prefix::is_known`].
    pub fn normalize(&self, text: &str) -> Result<Name, NotAnIdentifier> {
        let text = text.trim();
        let name = if let Some(rest) = text.strip_prefix("urn:miriam:") {
            self.resolver_name(rest)
                .ok_or_else(|| NotAnIdentifier::UnclaimedIri(text.to_owned()))?
        } else if text.contains("://") {
            self.iri_name(text)
                .ok_or_else(|| NotAnIdentifier::UnclaimedIri(text.to_owned()))?
        } else {
            self.curie_name(text)
                .ok_or_else(|| NotAnIdentifier::NoPrefix(text.to_owned()))?
        };
        if name.identifier.is_empty() {
            Err(NotAnIdentifier::EmptyIdentifier(text.to_owned()))
        } else {
            Ok(name)
        }
    }

    fn curie_name(&self, curie: &str) -> Option<Name> {
        let (written, id) = curie.split_once(':')?;
        let prefix = self.prefix(written)?;
        let id = id.trim();
        let identifier = match self.lookup(prefix.root()) {
            Some(namespace) if prefix == namespace.prefix => {
                return Some(self.name_in(namespace, id));
            }
            // SIO's terms are written both as `sio:SIO_000001` and as `SIO:000001`.
            _ if prefix.as_str() == "sio" && id.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("SIO_{id}")
            }
            _ => id.to_owned(),
        };
        Some(Name { prefix, identifier })
    }

    fn iri_name(&self, iri: &str) -> Option<Name> {
        if let Some((prefix, term)) = vocabulary::split(iri) {
            return Some(Name {
                prefix: Prefix::known(prefix),
                identifier: decode_identifier(term).into_owned(),
            });
        }
        let address = url_index::address(iri)?;
        let (host, path) = address.split_once('/')?;
        match host.to_ascii_lowercase().as_str() {
            "bio2rdf.org" => self.curie_name(&decode_identifier(path)),
            "identifiers.org" | "bioregistry.io" => self.resolver_name(path),
            "purl.obolibrary.org" => self.provider_name(address).or_else(|| self.obo_name(path)),
            _ => self.provider_name(address),
        }
    }

    /// `ns/id` or `ns:id`.
    fn resolver_name(&self, path: &str) -> Option<Name> {
        let path = decode_identifier(path);
        let (written, id) = path.split_once(['/', ':']).unwrap_or((&path, ""));
        // MIRIAM once had `obo.` before the prefixes of ontologies.
        let namespace = self
            .lookup(written)
            .or_else(|| self.lookup(written.strip_prefix("obo.")?))?;

        Some(self.name_in(namespace, id.trim_end_matches('/')))
    }

    /// `obo/NS_id`, which is also written for databases that have no PURL of their own.
    fn obo_name(&self, path: &str) -> Option<Name> {
        let term = path
            .strip_prefix("obo/")
            .filter(|term| !term.contains(['/', '#']))?;
        let (written, id) = term.rsplit_once('_')?;
        self.checked_name(written, &decode_identifier(id))
    }

    fn provider_name(&self, address: &str) -> Option<Name> {
        let urls = self.urls.get_or_init(|| UrlIndex::new(&self.namespaces));
        let (namespace, identifier) = urls.find(&self.namespaces, address)?;
        Some(Name {
            prefix: namespace.prefix.clone(),
            identifier,
        })
    }

    /// The identifier is mended where that is safe, and otherwise left as written.
    fn name_in(&self, namespace: &Namespace, id: &str) -> Name {
        let identifier = namespace.local_id(id);
        match self.fit(namespace, identifier) {
            Fit::Respelt(name) => name,
            Fit::AsWritten | Fit::Misfit => Name {
                prefix: namespace.prefix.clone(),
                identifier: identifier.to_owned(),
            },
        }
    }

    /// `None` if the database is unknown, or the identifier is none of its.
    pub(super) fn checked_name(&self, database: &str, id: &str) -> Option<Name> {
        let namespace = self.lookup(database)?;
        let is_misfit = self.fit(namespace, namespace.local_id(id)) == Fit::Misfit;

        (!is_misfit).then(|| self.name_in(namespace, id))
    }
}
