//! One spelling for a record that databases cite in several.

use super::{Name, Namespace, Registry};

/// What KEGG writes before a colon when it is no organism.
const KEGG_DATABASES: [&str; 12] = [
    "br", "cpd", "dg", "dr", "ds", "ec", "gl", "ko", "md", "path", "rc", "rn",
];

/// A prefix and an identifier.
type Spelling = (&'static str, String);

impl Registry {
    /// A record, spelt as the source for its database spells it.
    pub(crate) fn record_name(&self, namespace: &Namespace, identifier: &str) -> Name {
        let identifier = namespace.local_id(identifier);
        let respelt =
            own_spelling(namespace.prefix(), identifier).and_then(|(prefix, identifier)| {
                Some(Name {
                    prefix: self.prefix(prefix)?,
                    identifier,
                })
            });
        respelt.unwrap_or_else(|| Name {
            prefix: namespace.prefix.clone(),
            identifier: identifier.to_owned(),
        })
    }
}

impl Namespace {
    /// Where all sources' links to this record meet, if that is not the identifier as it stands. It may say less:
    /// a sequence loses its version.
    pub(crate) fn common_spelling(&self, identifier: &str) -> Option<Spelling> {
        let prefix = self.prefix();
        let bare = unversioned(identifier);

        let common = match prefix {
            "refseq" => ("refseq", bare.to_owned()),
            "ccds" => ("ccds", bare.to_owned()),
            "genbank" | "ena" | "insdc" | "ncbi.protein" | "nucleotide" if is_refseq(bare) => {
                ("refseq", bare.to_owned())
            }
            "genbank" => ("genbank", bare.to_owned()),
            "ena" | "insdc" | "ncbi.protein" | "nucleotide" if is_insdc(bare) => {
                ("genbank", bare.to_owned())
            }
            "rnacentral" => ("rnacentral", identifier.split_once('_')?.0.to_owned()),
            "hmdb" => {
                let digits = identifier
                    .strip_prefix("HMDB")
                    .filter(|digits| digits.len() == 5)?;
                ("hmdb", format!("HMDB00{digits}"))
            }
            "ec" => ("ec", padded_enzyme_class(identifier)?),
            _ => own_spelling(prefix, identifier)?,
        };

        let (common_prefix, common_identifier) = &common;
        let is_as_written = *common_prefix == prefix && common_identifier == identifier;
        (!is_as_written).then_some(common)
    }
}

/// How the source for a database spells a record, for the databases that others cite differently.
fn own_spelling(prefix: &str, identifier: &str) -> Option<Spelling> {
    let bare = || unversioned(identifier).to_owned();
    Some(match prefix {
        "pdb" if identifier.len() == 4 => ("pdb", identifier.to_ascii_uppercase()),
        "uniprot" | "uniprot.isoform" => ("uniprot", bare()),
        "reactome" => ("reactome", bare()),
        "ensembl" if identifier.starts_with("ENS") => ("ensembl", bare()),
        "ncbifam" if identifier.starts_with("TIGR") => ("tigrfams", identifier.to_owned()),
        "kegg" | "kegg.gene" => match identifier.split_once(':')? {
            (tag, entry)
                if KEGG_DATABASES
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(tag)) =>
            {
                ("kegg", entry.to_owned())
            }
            (organism, locus) => ("kegg", format!("{}_{locus}", organism.to_ascii_uppercase())),
        },
        _ => return None,
    })
}

/// `NM_000014` for `NM_000014.4`.
pub(crate) fn unversioned(accession: &str) -> &str {
    accession
        .rsplit_once('.')
        .filter(|(_, version)| is_number(version))
        .map_or(accession, |(bare, _)| bare)
}

/// Only RefSeq's accessions have an underscore after two letters.
pub(crate) fn is_refseq(accession: &str) -> bool {
    matches!(accession.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', b'_', ..])
}

/// A sequence that GenBank, ENA and DDBJ share. ENA's studies, samples and runs have other numbers of letters and digits.
pub(crate) fn is_insdc(accession: &str) -> bool {
    let digits = accession.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let is_run_or_sample = ["SAM", "ER", "SR", "DR"]
        .iter()
        .any(|start| accession.starts_with(start));
    let letter_count = accession.len() - digits.len();
    let has_sequence_shape = match (letter_count, digits.len()) {
        (1, 5) | (2, 6 | 8) => true,
        (3, 5 | 7) | (4, 8..=10) | (6, 9..=11) => !is_run_or_sample,
        _ => false,
    };
    is_number(digits) && has_sequence_shape
}

/// `3.1.13.-` for `3.1.13`.
fn padded_enzyme_class(class: &str) -> Option<String> {
    // A whole EC number has four levels.
    let missing = 4_usize
        .checked_sub(class.split('.').count())
        .filter(|&missing| missing > 0)?;
    class
        .split('.')
        .all(|level| level == "-" || is_number(level))
        .then(|| [class, &".-".repeat(missing)].concat())
}

/// Whether a text is digits, and at least one.
pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_record_meet() {
        let registry = Registry::builtin().unwrap();
        for (written, common) in [
            ("refseq:NM_000014.4", Some("refseq:NM_000014")),
            ("refseq:NM_000014", None),
            ("ccds:CCDS8702.1", Some("ccds:CCDS8702")),
            ("genbank:AAH01359.1", Some("genbank:AAH01359")),
            ("genbank:NP_570602.2", Some("refseq:NP_570602")),
            ("ena:Y08110", Some("genbank:Y08110")),
            ("insdc:AB451243.1", Some("genbank:AB451243")),
            ("ncbi.protein:AAH01359", Some("genbank:AAH01359")),
            ("ena:ERR1234567", None),
            ("ena:SAMN10491283", None),
            ("ena:PRJEB1234", None),
            (
                "ensembl:ENST00000260197.12",
                Some("ensembl:ENST00000260197"),
            ),
            ("ensembl:F43G9.6", None),
            (
                "rnacentral:URS00000019BC_9606",
                Some("rnacentral:URS00000019BC"),
            ),
            ("hmdb:HMDB00122", Some("hmdb:HMDB0000122")),
            ("hmdb:HMDB0000122", None),
            ("ec:3.1.13", Some("ec:3.1.13.-")),
            ("ec:1.7.-", Some("ec:1.7.-.-")),
            ("ec:3.4.21.68", None),
            ("pdb:1a5h", Some("pdb:1A5H")),
            ("pdb:1A5H", None),
            ("kegg.gene:hsa:813", Some("kegg:HSA_813")),
            ("kegg:path:hsa00232", Some("kegg:hsa00232")),
            ("kegg:6.2.1.25", None),
            ("omim:100640.0001", None),
        ] {
            let (prefix, identifier) = written.split_once(':').unwrap();
            let found = registry.lookup(prefix).unwrap().common_spelling(identifier);
            assert_eq!(
                found
                    .map(|(prefix, id)| format!("{prefix}:{id}"))
                    .as_deref(),
                common,
                "{written}"
            );
        }
    }
}
