//! Whether a text can be an identifier of a namespace.
//!
//! A symbol in a column of numbers, a placeholder, or another database's CURIE would otherwise become a link to a
//! record that does not exist, or to an unrelated one.

use super::record::is_number;
use super::{Name, Namespace, Registry};

/// What files write where they have no identifier. `NA` is not among them, since it is a ligand and a gene.
const PLACEHOLDERS: [&str; 9] = ["0", "-", ".", "?", "N/A", "n/a", "#N/A", "NULL", "null"];

#[derive(Debug, PartialEq, Eq)]
pub enum Fit {
    AsWritten,
    /// It can only mean this record.
    Respelt(Name),
    Misfit,
}

impl Registry {
    /// `identifier` is without the namespace's own prefix.
    pub(crate) fn fit(&self, namespace: &Namespace, identifier: &str) -> Fit {
        if let Some(name) = self.alias(namespace, identifier) {
            return Fit::Respelt(name);
        }
        if self.admits(namespace, identifier) {
            return Fit::AsWritten;
        }

        let repaired = repairs(namespace, identifier).find(|repaired| {
            namespace.matches(repaired) == Some(true) && self.admits(namespace, repaired)
        });
        match repaired {
            Some(identifier) => Fit::Respelt(Name {
                prefix: namespace.prefix.clone(),
                identifier,
            }),
            None => Fit::Misfit,
        }
    }

    fn admits(&self, namespace: &Namespace, identifier: &str) -> bool {
        if PLACEHOLDERS.contains(&identifier) {
            return false;
        }
        if namespace.matches(identifier) != Some(false) && !self.is_foreign(namespace, identifier) {
            return true;
        }

        // Few patterns allow for a version, or for KEGG's own prefixes.
        namespace
            .common_spelling(identifier)
            .is_some_and(|(prefix, common)| {
                self.lookup(prefix)
                    .is_some_and(|shared| shared.matches(&common) != Some(false))
            })
    }

    /// Whether it is a well-formed CURIE of another namespace, in one whose identifiers are not made of such.
    fn is_foreign(&self, namespace: &Namespace, identifier: &str) -> bool {
        let Some((prefix, rest)) = identifier.split_once(':') else {
            return false;
        };
        // The colon of a group, `(?:…)`, matches nothing.
        let expects_colon = namespace
            .pattern()
            .is_some_and(|pattern| pattern.replace("(?:", "(").contains(':'));

        !expects_colon
            && self
                .lookup(prefix)
                .is_some_and(|other| other.matches(rest) == Some(true))
    }

    /// The spellings that providers themselves give for a record that has another name here.
    fn alias(&self, namespace: &Namespace, identifier: &str) -> Option<Name> {
        let (prefix, identifier) = match namespace.prefix() {
            "omim" | "omim.ps" => (
                "omim.ps",
                identifier
                    .strip_prefix("PS")
                    .filter(|rest| is_number(rest))?
                    .to_owned(),
            ),
            "pdb" => ("pdb", short_pdb_id(identifier)?),
            _ => return None,
        };
        Some(Name {
            prefix: self.prefix(prefix)?,
            identifier,
        })
    }
}

/// `9ZZ2` for the extended `pdb_00009zz2`.
fn short_pdb_id(identifier: &str) -> Option<String> {
    let (padding, short) = identifier.split_at_checked("pdb_0000".len())?;
    let is_short = short.len() == 4 && short.bytes().all(|byte| byte.is_ascii_alphanumeric());

    (padding.eq_ignore_ascii_case("pdb_0000") && is_short).then(|| short.to_ascii_uppercase())
}

/// Slips that leave no doubt about the record.
fn repairs(namespace: &Namespace, identifier: &str) -> impl Iterator<Item = String> {
    // The last segment of an OBO PURL, as in `OBI_0000070`.
    let unprefixed = identifier
        .split_once('_')
        .filter(|(prefix, _)| namespace.is_spelt(prefix))
        .map(|(_, rest)| rest);
    // Data frames write the number 60 as `60.0`.
    let whole = identifier
        .strip_suffix(".0")
        .filter(|whole| is_number(whole));
    // The full stop of a sentence.
    let without_stop = identifier.strip_suffix('.');
    let other_cases = [
        identifier.to_ascii_uppercase(),
        identifier.to_ascii_lowercase(),
    ];

    unprefixed
        .into_iter()
        .chain(whole)
        .chain(without_stop)
        .map(str::to_owned)
        .chain(other_cases)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(registry: &Registry, curie: &str) -> Option<String> {
        let (prefix, identifier) = curie.split_once(':').unwrap();
        match registry.fit(registry.lookup(prefix).unwrap(), identifier) {
            Fit::AsWritten => Some(curie.to_owned()),
            Fit::Respelt(name) => Some(name.to_string()),
            Fit::Misfit => None,
        }
    }

    #[test]
    fn real_identifiers_fit_as_written() {
        let registry = Registry::builtin().unwrap();
        for curie in [
            "so:0000000",
            "uniprot:P04637.4",
            "ccd:NA",
            "kegg:path:hsa00232",
            "agr:HGNC:5",
            "symbol:mt:CoI",
        ] {
            assert_eq!(fit(&registry, curie).as_deref(), Some(curie));
        }
    }

    #[test]
    fn symbols_placeholders_and_foreign_curies_do_not() {
        let registry = Registry::builtin().unwrap();
        for curie in [
            "ncbigene:TP53",
            "pubmed:0",
            "pubmed:0.0",
            "sgd:N/A",
            "iuphar:HGNC:5",
            "sgd:GO:0000001",
        ] {
            assert_eq!(fit(&registry, curie), None, "{curie}");
        }
    }

    #[test]
    fn a_spelling_that_leaves_no_doubt_is_mended() {
        let registry = Registry::builtin().unwrap();
        for (curie, name) in [
            ("omim:PS100070", "omim.ps:100070"),
            ("pdb:pdb_00004hhb", "pdb:4HHB"),
            ("obi:OBI_0000070", "obi:0000070"),
            ("ncbigene:60.0", "ncbigene:60"),
            ("ec:1.2.-.-.", "ec:1.2.-.-"),
            ("uniprot:p04637", "uniprot:P04637"),
            ("dbsnp:RS334", "dbsnp:rs334"),
        ] {
            assert_eq!(fit(&registry, curie).as_deref(), Some(name));
        }
    }
}
