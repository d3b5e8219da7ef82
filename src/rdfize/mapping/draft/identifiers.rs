//! Which database a column's identifiers are from, by their look or by the column's heading.

use super::column::slug;
use crate::registry::{Namespace, Registry};
use regex::RegexSet;
use std::sync::LazyLock;

/// Identifiers that cannot be mistaken for anything else. The registry's patterns are wider: they say what may be one.
const TELLING_FORMS: [(&str, &str); 14] = [
    ("ensembl", r"ENS[A-Z]{0,4}[GTP]\d{11}(\.\d+)?"),
    (
        "uniprot",
        r"([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2})(-\d+)?",
    ),
    ("hgnc", r"HGNC:\d+"),
    ("mgi", r"MGI:\d+"),
    ("dbsnp", r"rs\d+"),
    ("refseq", r"[NX][CGMPRTW]_\d{6,9}(\.\d+)?"),
    ("chembl", r"CHEMBL\d+"),
    ("drugbank", r"DB\d{5}"),
    ("clinicaltrials", r"NCT\d{8}"),
    ("reactome", r"R-[A-Z]{3}-\d+(\.\d+)?"),
    ("interpro", r"IPR\d{6}"),
    ("pfam", r"PF\d{5}"),
    ("wormbase", r"WBGene\d{8}"),
    ("flybase", r"FBgn\d{7}"),
];

/// Headings that are no everyday word or measure, so that even plain numbers under them are identifiers.
const DATABASE_HEADINGS: [&str; 22] = [
    "pmid",
    "pubmed",
    "entrez",
    "entrezid",
    "entrezgene",
    "geneid",
    "ncbigene",
    "hgnc",
    "hgncsymbol",
    "mgi",
    "rgd",
    "omim",
    "mim",
    "orphanet",
    "chebi",
    "taxid",
    "taxon",
    "taxonomy",
    "ncbitaxon",
    "ensembl",
    "genbank",
    "pubchemcompound",
];

/// What a lab numbers by itself, as in `P00012` for a patient.
const LAB_WORDS: [&str; 10] = [
    "sample",
    "patient",
    "subject",
    "participant",
    "donor",
    "plate",
    "well",
    "animal",
    "specimen",
    "barcode",
];

/// A pattern that admits one of these says nothing about a column.
const ORDINARY_VALUES: [&str; 5] = ["liver", "Liver", "TP53", "A1", "B"];

pub fn namespace_of_value(value: &str) -> Option<&'static str> {
    static FORMS: LazyLock<RegexSet> = LazyLock::new(|| {
        let anchored = TELLING_FORMS.map(|(_, form)| format!("(?-u)^(?:{form})$"));
        RegexSet::new(anchored).expect("the patterns are valid")
    });

    if !value.starts_with(|first: char| first.is_ascii_alphabetic()) || !FORMS.is_match(value) {
        return None;
    }
    FORMS
        .matches(value)
        .iter()
        .next()
        .map(|index| TELLING_FORMS[index].0)
}

pub fn names_lab_things(heading: &str) -> bool {
    slug(heading)
        .split('-')
        .any(|word| LAB_WORDS.contains(&word))
}

/// The namespace that a heading names.
#[derive(Clone, Copy)]
pub struct NamedNamespace<'a> {
    pub namespace: &'a Namespace,
    /// Whether the heading says that its values are identifiers, and cannot be a word such as `protein` or `% GC`.
    pub is_explicit: bool,
}

impl<'a> NamedNamespace<'a> {
    pub fn of(heading: &str, registry: &'a Registry) -> Option<Self> {
        let words = slug(heading);
        let stem = ["-id", "-ids", "-accession"]
            .iter()
            .find_map(|suffix| words.strip_suffix(suffix));

        let joined = words.replace('-', "");
        let database = [joined.as_str(), joined.trim_end_matches('s')]
            .into_iter()
            .find(|name| DATABASE_HEADINGS.contains(name));
        let names = [
            Some(words.as_str()),
            stem,
            database,
            database.and_then(|name| name.strip_suffix("id")),
        ];
        let namespace = names
            .into_iter()
            .flatten()
            .find_map(|name| registry.lookup(name))?;

        let is_explicit = stem.is_some() || database.is_some();
        let admits_anything = ORDINARY_VALUES
            .iter()
            .any(|value| namespace.matches(value) == Some(true));
        (is_explicit || !admits_anything).then_some(Self {
            namespace,
            is_explicit,
        })
    }

    pub fn admits(&self, value: &str) -> bool {
        // Data frames write the number 60 as `60.0`.
        let local = self.namespace.local_id(value);
        let local = local
            .strip_suffix(".0")
            .filter(|_| self.is_explicit)
            .unwrap_or(local);

        let is_number = value.parse::<f64>().is_ok();
        let may_be_measure =
            is_number && !(self.is_explicit && local.bytes().all(|byte| byte.is_ascii_digit()));
        !may_be_measure && self.namespace.matches(local) == Some(true)
    }
}
