//! Finds a namespace for each prefix that a query uses without declaring it.
//!
//! The same pass adds up what namespaces and the base add to each name, and refuses a query that would grow too much.

use std::collections::HashMap;

use super::Dialect;
use super::error::{DialectError, quoted};
use super::limits::MAX_COPIED_BYTES;
use super::token::{Token, TokenKind};

/// Each namespace is copied once more for every `;` and `,`, which the limit on those does not see.
pub(super) const MAX_NAMESPACE_BYTES: usize = 512;

/// Each undeclared prefix, with its namespace.
pub(super) fn undeclared<'a>(
    dialect: &Dialect,
    text: &str,
    tokens: &'a [Token],
) -> Result<Vec<(&'a str, String)>, DialectError> {
    let mut supplied = Vec::new();
    let mut namespace_lengths: HashMap<&str, usize> = HashMap::new();
    let mut base_length = dialect.query_base.map_or(0, str::len);
    let mut copied: usize = 0;

    for (index, token) in tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| token.is_name())
    {
        let follows = |keyword: &str| index > 0 && tokens[index - 1].is(keyword);
        let added_length = if token.kind == TokenKind::Iri {
            if follows("BASE") {
                base_length += token.text.len();
            }
            base_length
        } else {
            let prefix = token.text.split(':').next().unwrap_or_default();
            if follows("PREFIX") {
                let declared_length = tokens.get(index + 1).map_or(0, |iri| iri.text.len());
                namespace_lengths.insert(prefix, base_length + declared_length);
            } else if !namespace_lengths.contains_key(prefix) {
                let namespace = dialect.namespace(prefix).ok_or_else(|| {
                    DialectError::syntax(
                        text,
                        token.offset,
                        format!("the prefix {} is not declared", quoted(prefix)),
                    )
                })?;
                namespace_lengths.insert(prefix, namespace.len());
                supplied.push((prefix, namespace));
            }
            namespace_lengths[prefix]
        };

        copied += added_length;
        if added_length > MAX_NAMESPACE_BYTES || copied > MAX_COPIED_BYTES {
            return Err(DialectError::TooComplex {
                reason: "PREFIX and BASE expand to too much text",
            });
        }
    }
    Ok(supplied)
}

impl Dialect<'_> {
    /// What an undeclared prefix stands for.
    pub(super) fn namespace(&self, prefix: &str) -> Option<String> {
        match prefix {
            _ if self.strict => None,
            "bv" => Some(format!("{}bio2rdf_vocabulary:", self.base)),
            "ds" => Some(format!("{}bio2rdf.dataset_vocabulary:", self.base)),
            _ => common_namespace(prefix)
                .map(str::to_owned)
                .or_else(|| (self.prefix)(prefix)),
        }
    }
}

fn common_namespace(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "rdf" => "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        "rdfs" => "http://www.w3.org/2000/01/rdf-schema#",
        "owl" => "http://www.w3.org/2002/07/owl#",
        "xsd" => "http://www.w3.org/2001/XMLSchema#",
        // Bio2RDF's `dc:` is the terms namespace; the elements namespace would match nothing in its data.
        "dc" | "dct" | "dcterms" => "http://purl.org/dc/terms/",
        "dctypes" => "http://purl.org/dc/dcmitype/",
        "void" => "http://rdfs.org/ns/void#",
        "void-ext" => "http://ldf.fi/void-ext#",
        "foaf" => "http://xmlns.com/foaf/0.1/",
        "skos" => "http://www.w3.org/2004/02/skos/core#",
        "dcat" => "http://www.w3.org/ns/dcat#",
        "pav" => "http://purl.org/pav/",
        "prov" => "http://www.w3.org/ns/prov#",
        "sd" => "http://www.w3.org/ns/sparql-service-description#",
        "bif" => "bif:",
        "sql" => "sql:",
        "fn" => "http://www.w3.org/2005/xpath-functions#",
        _ => return None,
    })
}
